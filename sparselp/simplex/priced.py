"""A start from duals alone: an equivalent LP, whose basis of logicals has those duals.

An old basis is dense, and after a sweeping edit most of it has to be undone. The old duals need no undoing,
and steer the pivots as a potential steers a search for shortest paths.
"""

import numpy as np

from sparselp.core.model import LinearProgram, Vector, assemble, csc

SLIGHT = 1e-9  # a dual that is not worth a column


def priced(lp: LinearProgram, y: Vector) -> tuple[LinearProgram, Vector]:
    """The LP with the costs c − Aᵀy, and the part of y that it has used. Add that to its own duals.

    A row with a price becomes an equation at the limit that binds. Its slack is a new column, at that price.
    """
    limits = np.where(y > 0, lp.row_lower, lp.row_upper)
    y = np.where((np.abs(y) > SLIGHT) & np.isfinite(limits), y, 0.0)
    rows = np.flatnonzero((y != 0) & (lp.row_lower < lp.row_upper)).astype(np.int32)
    (m, n), A = lp.shape, lp.A
    with_slacks = csc(
        np.concatenate([A.data, np.full(len(rows), -1.0)]),
        np.concatenate([A.indices, rows]),
        np.concatenate([A.indptr, A.indptr[-1] + np.arange(1, len(rows) + 1, dtype=np.int32)]),
        (m, n + len(rows)),
    )
    shifted = assemble(
        np.concatenate([lp.c - y @ A, y[rows]]),
        with_slacks,
        np.where(y != 0, limits, lp.row_lower),
        np.where(y != 0, limits, lp.row_upper),
        np.concatenate([lp.lower, lp.row_lower[rows] - limits[rows]]),
        np.concatenate([lp.upper, lp.row_upper[rows] - limits[rows]]),
    )
    return shifted, y
