from sparselp.model import LinearProgram, Vector
from sparselp.monitor import Monitor
from sparselp.result import Point

def push(
    lp: LinearProgram, x: Vector, y: Vector | None, rough: bool, monitor: Monitor
) -> tuple[Point, bool, Vector | None] | None:
    """A vertex, whether it is optimal, and any improving ray met. None if the monitor stopped the work."""
