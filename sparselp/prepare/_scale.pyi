from typing import Any

from sparselp.model import Vector

def geometric_factors(start: Any, index: Any, value: Vector, m: int) -> tuple[Vector, Vector, Vector]: ...
