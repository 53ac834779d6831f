from typing import Any

import numpy as np
from numpy.typing import NDArray

from sparselp.core.model import Vector
from sparselp.core.monitor import Monitor
from sparselp.presolve.presolved import Verdict

class Reduction:
    """An LP's arrays are indptr, indices, data, c, row_lower, row_upper, lower and upper.

    Points are changed in place, and have an element for each of the original's columns, then rows.
    """

    status: Verdict
    reduces: bool  # if not, nothing below may be used
    arrays: tuple[NDArray[Any], ...]
    offset: float
    kept: NDArray[np.int32]
    def __init__(self, arrays: tuple[NDArray[Any], ...], offset: float, monitor: Monitor) -> None: ...
    def undo(self, value: Vector, dual: Vector | None, status: NDArray[np.int8] | None) -> None: ...
    def apply(self, value: Vector, dual: Vector | None) -> None: ...
