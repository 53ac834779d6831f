"""What a simplex run says of an LP, ours or HiGHS's. The driver checks it."""

from typing import NamedTuple

from sparselp.core.model import Vector
from sparselp.core.result import Point, Status


class Claim(NamedTuple):
    status: Status
    point: Point | None = None
    ray: Vector | None = None  # infeasible: Farkas row weights; unbounded: an improving direction
