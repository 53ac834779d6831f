from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.result import Point

def push(
    lp: LinearProgram, x: Vector, y: Vector | None, rough: bool, factor_work: float, monitor: Monitor
) -> tuple[Point, bool] | None:
    """A vertex, and whether it is optimal. None if the monitor stopped the work."""
