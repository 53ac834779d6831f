from sparselp.model import LinearProgram, Vector
from sparselp.monitor import Monitor
from sparselp.result import Point

def push(
    lp: LinearProgram, x: Vector, y: Vector | None, rough: bool, monitor: Monitor
) -> tuple[Point, bool] | None:
    """A vertex, and whether it is optimal. None if the monitor stopped the work."""
