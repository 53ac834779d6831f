"""The units of a scaled LP. presolve/scaling.py chooses them."""

from dataclasses import dataclass

import numpy as np

from sparselp.core.model import LinearProgram, Vector
from sparselp.core.result import Point


@dataclass(frozen=True, eq=False)
class Scaling:
    """What one unit of the scaled LP is in the unscaled one."""

    columns: Vector  # x = columns · x̃
    rows: Vector  # Ax = rows · Ãx̃
    objective: float  # cᵀx + offset = objective · (c̃ᵀx̃ + its offset)

    @classmethod
    def identity(cls, lp: LinearProgram) -> "Scaling":
        return cls(np.ones(lp.shape[1]), np.ones(lp.shape[0]), 1.0)

    def apply(self, point: Point) -> Point:
        y = None if point.y is None else point.y * self.rows / self.objective
        return Point(point.x / self.columns, y, point.basis)

    def undo(self, point: Point) -> Point:
        y = None if point.y is None else point.y * self.objective / self.rows
        return Point(point.x * self.columns, y, point.basis)

    def undo_ray(self, status: str, ray: Vector) -> Vector:
        """Row weights for `infeasible`, and otherwise a direction."""
        return ray / self.rows if status == "infeasible" else ray * self.columns
