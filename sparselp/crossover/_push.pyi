import numpy as np
from numpy.typing import NDArray

from sparselp.model import LinearProgram, Vector
from sparselp.monitor import Monitor

def push(
    lp: LinearProgram, x: Vector, y: Vector | None, monitor: Monitor
) -> tuple[Vector, Vector, NDArray[np.int8], float, float, Vector | None] | None:
    """A vertex's x and y, the statuses of its columns and then its rows, its worst primal and dual violations,
    and any improving ray met on the way. None if the monitor stopped the work."""
