import numpy as np
from numpy.typing import NDArray

from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor

def ranges(
    lp: LinearProgram,
    x: Vector,
    y: Vector,
    status: NDArray[np.int8],
    unit: Vector,
    objective_unit: float,
    monitor: Monitor,
) -> tuple[Vector, Vector, NDArray[np.bool_]] | None:
    """The ends for each cost and then each row, and the degenerate rows; None if stopped or singular."""
