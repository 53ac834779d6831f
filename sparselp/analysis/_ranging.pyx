"""The binding of native/ranging.c."""

import numpy as np

from sparselp.core._meter cimport Meter, Metered
from sparselp.core.arrays cimport Matrix, doubles


cdef extern from "native/ranging.h" nogil:
    enum:
        TASK_DONE, TASK_NO_MEMORY

    ctypedef struct Ranging:
        Matrix A
        const double *cost
        const double *x
        const double *y
        const double *lower
        const double *upper
        const signed char *status
        const double *unit
        double objective_unit
        double *least
        double *most
        unsigned char *degenerate
        int singular

    int find_ranges(Ranging *job, Meter *meter)


def ranges(lp, x, y, const signed char[::1] status, unit, double objective_unit, Metered monitor not None):
    cdef int m = len(lp.row_lower), n = len(lp.c)
    cdef const int[::1] start = lp.A.indptr, index = lp.A.indices
    if status.shape[0] != n + m:
        raise ValueError("a basis needs a status for each column and row")
    lower, upper = np.concatenate([lp.lower, lp.row_lower]), np.concatenate([lp.upper, lp.row_upper])
    least, most, degenerate = np.empty(n + m), np.empty(n + m), np.empty(m, np.bool_)
    cdef unsigned char[::1] flags = degenerate.view(np.uint8)
    cdef Ranging job = Ranging(
        Matrix(m, n, &start[0], &index[0], doubles(lp.A.data, index.shape[0])),
        doubles(lp.c, n), doubles(x, n), doubles(y, m), doubles(lower, n + m), doubles(upper, n + m),
        &status[0], doubles(unit, n + m), objective_unit,
        doubles(least, n + m), doubles(most, n + m), &flags[0], 0,
    )
    cdef int ending
    with nogil:
        ending = find_ranges(&job, &monitor.meter)
    monitor.check()
    if ending == TASK_NO_MEMORY:
        raise MemoryError("the factor of the basis does not fit in memory")
    return (least, most, degenerate) if ending == TASK_DONE and not job.singular else None
