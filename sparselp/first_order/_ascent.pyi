import scipy.sparse as sp

from sparselp.core.model import Vector
from sparselp.core.monitor import Monitor

class Ascent:
    """The routine of ascent.h. Set the vectors in place, `restart`, then `run`; it moves `x` and `y`."""

    x: Vector
    anchor: Vector
    t: Vector
    y: Vector
    pi: Vector
    delta: Vector
    def __init__(
        self, A: sp.csc_array, b: Vector, c: Vector, lower: Vector, upper: Vector, idle: float, threads: int
    ) -> None: ...
    def restart(self, monitor: Monitor) -> None: ...
    def run(self, x_share: float, y_share: float, budget: int, monitor: Monitor) -> int: ...
