"""The door to native/crossover.c."""

import numpy as np

from sparselp.core.result import Basis, Point

from sparselp.core._meter cimport Meter, Metered
from sparselp.core.arrays cimport Matrix


cdef extern from "native/crossover.h" nogil:
    enum:
        TASK_STOPPED, TASK_NO_MEMORY, WORTH_A_TWIN

    ctypedef struct Job:
        Matrix A
        const double *cost
        const double *lower
        const double *upper
        int has_duals, rough
        double *x
        double *z
        signed char *status
        int pushes, optimal
        double flops
        int threads, crowded

    int cross_over(Job *job, Meter *meter)


def push(lp, x, y, bint rough, double flops, Metered monitor not None):
    (m, n), A = lp.shape, lp.A
    vectors, statuses = np.zeros((5, n + m + 1)), np.empty(n + m + 1, np.int8)  # never empty
    cost, lower, upper, values, multipliers = vectors[:, : n + m]
    cost[:n], values[:n] = lp.c, x
    lower[:n], lower[n:], upper[:n], upper[n:] = lp.lower, lp.row_lower, lp.upper, lp.row_upper
    if y is not None:
        multipliers[n:] = y

    cdef const int[::1] start = A.indptr, index = A.indices
    cdef const double[::1] value = A.data
    cdef double[:, ::1] v = vectors
    cdef signed char[::1] status = statuses
    cdef int threads = 1 + (m >= WORTH_A_TWIN and monitor.threads > 1)
    cdef Job job = Job(
        Matrix(m, n, &start[0], &index[0], &value[0]), &v[0, 0], &v[1, 0], &v[2, 0], y is not None,
        rough, &v[3, 0], &v[4, 0], &status[0], 0, 0, flops, threads, 0,
    )
    cdef int ending
    with nogil:
        ending = cross_over(&job, &monitor.meter)
    monitor.iterations.pushes += job.pushes
    monitor.check()
    if ending == TASK_NO_MEMORY:
        raise MemoryError("the factor of crossover's basis does not fit in memory")
    if ending == TASK_STOPPED:
        return None
    if job.crowded:
        return Point(values[:n].copy(), multipliers[n:].copy()), False
    point = Point(values[:n].copy(), multipliers[n:].copy(), Basis(statuses[:n], statuses[n : n + m]))
    return point, bool(job.optimal)
