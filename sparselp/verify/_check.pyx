"""The binding of native/check.h, native/farkas.h and native/sums.h; _check.pyi documents it."""

import numpy as np

from sparselp.core.tolerances import (
    ACCEPT, DROP_TOLERANCE, INFINITE_BOUND, LARGE_ENTRY, LARGEST_ROUNDED, REMOTE_BOUND, SAFETY
)

from libc.stdlib cimport free, malloc
from sparselp.core.arrays cimport Matrix, doubles


cdef extern from "native/check.h" nogil:
    ctypedef struct Sum:
        pass
    ctypedef struct Tolerance:
        double absolute, relative, floor, rounding, objective, least, most
    ctypedef struct Misses:
        double relative, absolute, excess
    ctypedef struct Check:
        Matrix A
        const double *c
        const double *lower
        const double *upper
        const double *row_lower
        const double *row_upper
        double offset, sense
        const double *x
        const double *y
        Tolerance tolerance
        double drop_tolerance, infinite_bound, remote_bound, largest_rounded, large_entry, decisive
        Sum *sums
        double *products
        double *primal_miss
        double *primal_allowance
        double *dual_miss
        double *dual_allowance
        Misses primal, dual
        int primal_doubts, dual_doubts
        double objective, gap, objective_error, objective_allowance

    void check_point(Check *job)
    void sum_rows(Matrix A, const double *x, const double *x_low, Sum *rows)
    void sum_columns(Matrix A, const double *c, const double *y, const double *y_low, Sum *columns)


cdef extern from "native/farkas.h" nogil:
    ctypedef struct Farkas:
        Matrix A
        const double *lower
        const double *upper
        const double *row_lower
        const double *row_upper
        const double *y
        Tolerance tolerance
        double vanishing, safety, rounding, drop_tolerance, infinite_bound, large_entry
        Sum *sums
        double *ends
        bint is_doubtful

    bint farkas_holds(Farkas *job)


cdef Tolerance tolerance_of(t) except *:
    return Tolerance(t[0], t[1], t[2], t[3], t[4], t[5], t[6])


cdef Matrix matrix(A, int m, int n) except *:
    cdef const int[::1] start = A.indptr, index = A.indices
    cdef const double[::1] value = A.data
    return Matrix(m, n, &start[0], &index[0], &value[0])


cdef const double *optional(array, Py_ssize_t size) except? NULL:
    return NULL if array is None else doubles(array, size)


def measure(lp, x, y, tolerance):
    cdef int m = len(lp.row_lower), n = len(lp.c)
    cdef Check job
    job.A, job.c = matrix(lp.A, m, n), doubles(lp.c, n)
    job.offset, job.sense = lp.offset, -1 if lp.maximize else 1
    job.lower, job.upper = doubles(lp.lower, n), doubles(lp.upper, n)
    job.row_lower, job.row_upper = doubles(lp.row_lower, m), doubles(lp.row_upper, m)
    job.x, job.y = doubles(x, n), optional(y, m)
    job.drop_tolerance, job.infinite_bound, job.remote_bound = DROP_TOLERANCE, INFINITE_BOUND, REMOTE_BOUND
    job.largest_rounded, job.large_entry = LARGEST_ROUNDED, LARGE_ENTRY
    job.tolerance, job.decisive = tolerance_of(tolerance), max(tolerance.absolute, ACCEPT.absolute)
    products, details = np.empty(n + m), np.empty((4, n + m))
    cdef double[:, ::1] out = details
    job.products = doubles(products, n + m)
    job.primal_miss, job.primal_allowance = &out[0, 0], &out[1, 0]
    job.dual_miss, job.dual_allowance = &out[2, 0], &out[3, 0]
    job.sums = <Sum *>malloc((<size_t>n + m + 1) * sizeof(Sum))
    if not job.sums:
        raise MemoryError
    with nogil:
        check_point(&job)
        free(job.sums)
    return (
        (job.primal.relative, job.primal.absolute, job.primal.excess),
        (job.dual.relative, job.dual.absolute, job.dual.excess),
        (job.objective, job.gap, job.objective_error, job.objective_allowance),
        products,
        details,
        job.primal_doubts,
        job.dual_doubts,
    )


def farkas(lp, y, double vanishing, tolerance):
    cdef int m = len(lp.row_lower), n = len(lp.c)
    cdef Farkas job
    job.A, job.y = matrix(lp.A, m, n), doubles(y, m)
    job.lower, job.upper = doubles(lp.lower, n), doubles(lp.upper, n)
    job.row_lower, job.row_upper = doubles(lp.row_lower, m), doubles(lp.row_upper, m)
    job.tolerance, job.vanishing, job.safety, job.rounding = tolerance_of(tolerance), vanishing, SAFETY, ACCEPT.rounding
    job.drop_tolerance, job.infinite_bound, job.large_entry = DROP_TOLERANCE, INFINITE_BOUND, LARGE_ENTRY
    sums, ends = np.empty(4 * max(m, n)), np.empty(n)
    job.sums, job.ends = <Sum *>doubles(sums, len(sums)), doubles(ends, n)
    cdef bint holds
    with nogil:
        holds = farkas_holds(&job)
    return holds, job.is_doubtful


def row_sums(A, x, x_low=None):
    m, n = A.shape
    sums = np.empty((m, 4))
    cdef double[:, ::1] out = sums
    sum_rows(matrix(A, m, n), doubles(x, n), optional(x_low, n), <Sum *>&out[0, 0])
    return tuple(sums.T)


def column_sums(A, c, y, y_low=None):
    m, n = A.shape
    sums = np.empty((n, 4))
    cdef double[:, ::1] out = sums
    sum_columns(matrix(A, m, n), optional(c, n), doubles(y, m), optional(y_low, m), <Sum *>&out[0, 0])
    return tuple(sums.T)
