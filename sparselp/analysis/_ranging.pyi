from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from sparselp.core.model import LinearProgram, Vector

def ranges(
    lp: LinearProgram,
    x: Vector,
    y: Vector,
    status: NDArray[np.int8],
    unit: Vector,
    objective_unit: float,
    stopped: Callable[[], object],
) -> tuple[Vector, Vector, NDArray[np.bool_]] | None:
    """The ends for each cost and then each row, and the degenerate rows; None if stopped or singular."""
