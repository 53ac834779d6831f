"""An LP as native/simplex.h takes it."""

from sparselp.core.arrays cimport Matrix


cdef extern from "sparselp/simplex/native/simplex.h" nogil:
    enum:
        TASK_DONE, TASK_STOPPED, TASK_NO_MEMORY

    ctypedef struct Problem:
        Matrix A
        const double *cost
        const double *lower
        const double *upper
        double *x
        double *z
        signed char *status


cdef inline Problem problem_of(lp, vectors, statuses) except *:
    """`vectors` is five rows of n + m zeros. The first three are filled in here, and the others are x and z."""
    (m, n), A = lp.shape, lp.A
    cost, lower, upper = vectors[:3]
    cost[:n], lower[:n], lower[n:], upper[:n], upper[n:] = lp.c, lp.lower, lp.row_lower, lp.upper, lp.row_upper
    cdef const int[::1] start = A.indptr, index = A.indices
    cdef const double[::1] value = A.data
    cdef double[:, ::1] v = vectors
    cdef signed char[::1] status = statuses
    return Problem(
        Matrix(m, n, &start[0], &index[0], &value[0]), &v[0, 0], &v[1, 0], &v[2, 0], &v[3, 0], &v[4, 0], &status[0]
    )
