"""native/passes.h and native/lines.h say what each pass, product, vector and sum is."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparselp.core.model import Vector
from sparselp.first_order._lines import Lines, Threads

class Product(IntEnum):
    PLAIN = ...
    SQUARES = ...
    ABSOLUTE = ...
    LARGEST = ...
    INVERSE = ...

class Pass(IntEnum):
    STORE = ...
    PRIMAL_STEP = ...
    DUAL_STEP = ...
    PRIMAL_RECORD = ...
    DUAL_RECORD = ...
    MEASURE_COLUMNS = ...
    MEASURE_ROWS = ...

class Sums(NamedTuple):
    moved: float
    travelled: float
    coupling: float
    violation: float
    primal_objective: float
    dual_objective: float
    worst: float

class Blocks:
    """Costs or bounds, which are borrowed and must not change."""

    values: Vector

    def __init__(self, values: Vector) -> None: ...

class Side:
    """The vectors that a pass reads and writes, which are borrowed."""

    def __init__(
        self,
        point: Vector,
        lower: Blocks | None = None,
        upper: Blocks | None = None,
        cost: Blocks | None = None,
        *,
        scale: NDArray[np.float32] | None = None,
        anchor: Vector | None = None,
        state: Vector | None = None,
        move: Vector | None = None,
        size: Vector | None = None,
    ) -> None: ...
    def set(self, step: float, blend: float) -> None: ...

def run(
    kind: Pass, side: Side, lines: Lines | None, vector: Vector, threads: Threads, product: Product = ...
) -> Sums:
    """One pass, on the products of `lines` with `vector`. Without lines, `vector` holds the products."""
