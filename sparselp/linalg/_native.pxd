from libc.stdint cimport int64_t
from sparselp.core._meter cimport Meter, Metered


cdef extern from "sparselp/platform/native/pool.h" nogil:
    ctypedef struct Pool:
        pass
    Pool *pool_new(int threads)
    void pool_allow(Pool *pool, int threads)
    void pool_free(Pool *pool)


cdef extern from "sparselp/linalg/native/saddle.h" nogil:
    ctypedef struct Lines:
        int count
        const int *start
        const int *index
        const double *value
    ctypedef struct Prices:
        double factor, single_factor, solve, product
    ctypedef enum Mode:
        pass
    ctypedef struct Cholesky:
        void *self
        int (*factor)(void *, const double *, int) noexcept nogil
        void (*solve)(void *, double *) noexcept nogil
    ctypedef struct Saddle:
        Lines columns, rows
        int size, solves, budget, lean
        Mode mode
        Meter *meter
        Prices prices
        const int *kept
        const int *order
        const int *start
        const int *index
        double *matrix
        Cholesky cholesky
        Pool *pool
        Pool *vector_pool
        int (*factor)(Saddle *, const double *, double) noexcept nogil
        void (*solve)(Saddle *, const double *, const double *, double *, double *) noexcept nogil
        int (*refine)(Saddle *, const double *, const double *, double *, double *, double) noexcept nogil
    void transpose_lines(Lines lines, int count, int *start, int *index, double *value)
    int *saddle_graph(Lines columns, Lines rows, const int *node, int size, int64_t limit, Meter *meter, int *start)
    int saddle_prepare(Saddle *s)
    void saddle_release(Saddle *s)


cdef inline int *ints(const int[::1] array) except? NULL:
    return <int *>&array[0]


cdef class System:
    cdef Saddle core
    cdef void *simplicial
    cdef object borrowed, theta, binding, failure
    cdef Metered monitor
    cdef readonly object start, index, matrix
    cdef int check(self) except -1
