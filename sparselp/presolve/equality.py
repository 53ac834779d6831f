"""The equality form: minimise cᵀx + offset, Ax = b, lower ≤ x ≤ upper, with the LP's columns as they are."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from sparselp.core.model import LinearProgram, Vector

REMOTE = 1e6  # in a scaled LP, a right-hand side beyond this would take the digits of its slack


@dataclass(frozen=True, eq=False)
class EqualityForm:
    """The LP's own columns come first. Row `slack_rows[k]` then reads aᵢᵀx − sₖ = bᵢ; y is unchanged."""

    c: Vector
    A: sp.csc_array
    b: Vector
    lower: Vector
    upper: Vector
    offset: float
    slack_rows: NDArray[np.int32]

    @property
    def structurals(self) -> int:
        return len(self.c) - len(self.slack_rows)

    def extend(self, x: Vector) -> Vector:
        """x with the slacks that it implies."""
        full = np.concatenate([x, np.zeros(len(self.slack_rows))])
        full[len(x) :] = (self.A @ full - self.b)[self.slack_rows]
        return full

    def undo(self, x: Vector) -> Vector:
        return x[: self.structurals]


def equality_form(lp: LinearProgram) -> EqualityForm:
    """Give each inequality a slack, measured from the end of its range that is nearer zero.

    Where even that end is remote, or absent, the slack is the row's activity.
    """
    (m, n), A = lp.shape, lp.A
    rows = np.flatnonzero(lp.row_lower != lp.row_upper).astype(np.int32)
    k = len(rows)
    b = np.where(np.abs(lp.row_lower) <= np.abs(lp.row_upper), lp.row_lower, lp.row_upper)
    b[(np.abs(b) > REMOTE) & (lp.row_lower < 0) & (lp.row_upper > 0)] = 0.0
    data = np.concatenate([A.data, np.full(k, -1.0)])
    indptr = np.concatenate([A.indptr, np.arange(A.nnz + 1, A.nnz + k + 1, dtype=np.int32)])
    return EqualityForm(
        np.concatenate([lp.c, np.zeros(k)]),
        sp.csc_array((data, np.concatenate([A.indices, rows]), indptr), shape=(m, n + k)),
        b,
        np.concatenate([lp.lower, (lp.row_lower - b)[rows]]),
        np.concatenate([lp.upper, (lp.row_upper - b)[rows]]),
        lp.offset,
        rows,
    )
