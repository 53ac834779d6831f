"""Scaling by powers of two, which changes no digit: A to entries near 1, then b and c to unit size."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from sparselp.model import LinearProgram, Vector, assemble
from sparselp.prepare._scale import geometric_factors
from sparselp.result import Point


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


def scale(lp: LinearProgram) -> tuple[LinearProgram, Scaling]:
    """The scaled form of a minimisation."""
    A = lp.A
    rows, columns, values = geometric_factors(A.indptr, A.indices, A.data, lp.shape[0])
    size = _typical(lp.row_lower / rows, lp.row_upper / rows) or _typical(
        lp.lower / columns, lp.upper / columns
    )
    rows *= size or 1.0
    columns *= size or 1.0
    c = lp.c * columns
    objective = _typical(c) or 1.0
    scaled = assemble(
        c / objective,
        sp.csc_array((values, A.indices, A.indptr), shape=A.shape),
        lp.row_lower / rows,
        lp.row_upper / rows,
        lp.lower / columns,
        lp.upper / columns,
        lp.offset / objective,
    )
    return scaled, Scaling(columns, rows, objective)


def _typical(*vectors: Vector) -> float | None:
    """The power of two nearest the geometric mean of the finite nonzero entries."""
    sizes = np.abs(np.concatenate(vectors))
    sizes = sizes[(sizes > 0) & (sizes < np.inf)]
    return 2.0 ** round(float(np.log2(sizes).sum()) / len(sizes)) if len(sizes) else None
