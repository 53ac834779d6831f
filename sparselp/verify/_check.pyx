"""The binding of native/check.h and native/sums.h; _check.pyi documents it."""

import numpy as np

from sparselp.core.tolerances import DROP_TOLERANCE, INFINITE_BOUND

from libc.stdlib cimport free, malloc
from sparselp.core.arrays cimport Matrix, doubles


cdef extern from "native/check.h" nogil:
    ctypedef struct Sum:
        pass
    ctypedef struct Tolerance:
        double absolute, relative, floor, rounding, objective
        bint solved
    ctypedef struct Misses:
        double relative, absolute, excess
    ctypedef struct Hearing:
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
        double dust, far
        Sum *sums
        double *products
        double *primal_miss
        double *primal_room
        double *dual_miss
        double *dual_room
        Misses primal, dual
        double objective, gap, worth, worth_room

    void hear(Hearing *h)
    void sum_rows(Matrix A, const double *x, const double *x_low, Sum *rows)
    void sum_columns(Matrix A, const double *c, const double *y, const double *y_low, Sum *columns)


cdef Matrix matrix(A, int m, int n) except *:
    cdef const int[::1] start = A.indptr, index = A.indices
    cdef const double[::1] value = A.data
    return Matrix(m, n, &start[0], &index[0], &value[0])


cdef const double *optional(array, Py_ssize_t size) except? NULL:
    return NULL if array is None else doubles(array, size)


def measure(lp, x, y, tolerance):
    cdef int m = len(lp.row_lower), n = len(lp.c)
    cdef Hearing h
    h.A, h.c, h.offset, h.sense = matrix(lp.A, m, n), doubles(lp.c, n), lp.offset, -1 if lp.maximize else 1
    h.lower, h.upper = doubles(lp.lower, n), doubles(lp.upper, n)
    h.row_lower, h.row_upper = doubles(lp.row_lower, m), doubles(lp.row_upper, m)
    h.x, h.y, h.dust, h.far = doubles(x, n), optional(y, m), DROP_TOLERANCE, INFINITE_BOUND
    h.tolerance = Tolerance(tolerance[0], tolerance[1], tolerance[2], tolerance[3], tolerance[4], tolerance[5])
    products, details = np.empty(n + m), np.empty((4, n + m))
    cdef double[:, ::1] out = details
    h.products = doubles(products, n + m)
    h.primal_miss, h.primal_room, h.dual_miss, h.dual_room = &out[0, 0], &out[1, 0], &out[2, 0], &out[3, 0]
    h.sums = <Sum *>malloc((<size_t>n + m + 1) * sizeof(Sum))
    if not h.sums:
        raise MemoryError
    with nogil:
        hear(&h)
        free(h.sums)
    return (
        (h.primal.relative, h.primal.absolute, h.primal.excess),
        (h.dual.relative, h.dual.absolute, h.dual.excess),
        (h.objective, h.gap, h.worth, h.worth_room),
        products,
        details,
    )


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
