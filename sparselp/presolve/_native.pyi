from typing import Any

import numpy as np
from numpy.typing import NDArray

from sparselp.core.model import Vector
from sparselp.core.monitor import Monitor
from sparselp.presolve.presolved import Verdict

def survey(
    arrays: tuple[NDArray[Any], ...], monitor: Monitor
) -> tuple[float, float, float, NDArray[np.uint64]]:
    """What `presolve_survey` of presolve.h finds: rows, columns, entries, and the hashes."""

class Reduction:
    """An LP's arrays are indptr, indices, data, c, row_lower, row_upper, lower and upper.

    Points are changed in place, and have an element for each of the original's columns, then rows.
    """

    status: Verdict
    reduces: bool  # if not, nothing below may be used
    arrays: tuple[NDArray[Any], ...]
    offset: float
    kept: NDArray[np.int32]
    def __init__(
        self, arrays: tuple[NDArray[Any], ...], offset: float, monitor: Monitor, least_share: float
    ) -> None:
        """It keeps nothing if it removes less than `least_share` of the rows, the columns and the entries."""
    def undo(self, value: Vector, dual: Vector | None, status: NDArray[np.int8] | None) -> None: ...
    def apply(self, value: Vector, dual: Vector | None) -> None: ...
