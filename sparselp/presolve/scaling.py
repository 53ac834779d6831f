"""Scaling by powers of two, which changes no digit: A to entries near 1, then b and c to unit size."""

import numpy as np

from sparselp.core.model import LinearProgram, assemble, csc
from sparselp.core.scaling import Scaling
from sparselp.presolve._scale import factors, scaled_entries

SCALING_WORK = 6  # for each entry, row and column
SHARED = 100_000  # entries, from which a second copy is worth avoiding


def scaled(lp: LinearProgram, scaling: Scaling) -> LinearProgram:
    rows, columns, A = scaling.rows, scaling.columns, lp.A
    entries = scaled_entries(A, rows, columns)
    if len(entries) > SHARED and np.array_equal(entries, A.data):  # as on a network
        entries = A.data
    return assemble(
        lp.c * columns / scaling.objective,
        csc(entries, A.indices, A.indptr, A.shape),
        lp.row_lower / rows,
        lp.row_upper / rows,
        lp.lower / columns if lp.lower.any() else np.zeros(len(columns)),  # unwritten pages take no memory
        lp.upper / columns,
        lp.offset / scaling.objective,
    )


def scaling_of(lp: LinearProgram) -> Scaling:
    return Scaling(*factors(lp)[:3])


def scale(lp: LinearProgram) -> tuple[LinearProgram, Scaling]:
    """The scaled form of a minimisation."""
    scaling = scaling_of(lp)
    return scaled(lp, scaling), scaling
