"""Scaling by powers of two, which changes no digit: A to entries near 1, then b and c to unit size."""

from dataclasses import dataclass

import numpy as np

from sparselp.model import LinearProgram, Vector, assemble, csc
from sparselp.prepare._scale import factors, scaled_entries
from sparselp.result import Point

SHARED = 100_000  # entries, from which a second copy is worth avoiding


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

    def scaled(self, lp: LinearProgram) -> LinearProgram:
        rows, columns, A = self.rows, self.columns, lp.A
        entries = scaled_entries(A, rows, columns)
        if len(entries) > SHARED and np.array_equal(entries, A.data):  # as on a network
            entries = A.data
        return assemble(
            lp.c * columns / self.objective,
            csc(entries, A.indices, A.indptr, A.shape),
            lp.row_lower / rows,
            lp.row_upper / rows,
            lp.lower / columns,
            lp.upper / columns,
            lp.offset / self.objective,
        )


def scaling_of(lp: LinearProgram) -> Scaling:
    return Scaling(*factors(lp)[:3])


def scale(lp: LinearProgram) -> tuple[LinearProgram, Scaling]:
    """The scaled form of a minimisation."""
    scaling = scaling_of(lp)
    return scaling.scaled(lp), scaling
