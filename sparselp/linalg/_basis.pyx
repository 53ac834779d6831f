"""The binding of native/basis.h; _basis.pyi documents it."""

import numpy as np

from libc.stdint cimport int64_t

from sparselp.core._meter cimport Meter, Metered
from sparselp.core.arrays cimport Matrix, doubles


cdef extern from "native/basis.h" nogil:
    enum:
        TASK_STOPPED, TASK_NO_MEMORY
    ctypedef struct BasisLU:
        pass
    int basis_begin(BasisLU *b, Matrix A, const int *candidates, int count, signed char *basic, Meter *meter)
    void basis_end(BasisLU *b)
    int64_t basis_solve(BasisLU *b, const double *source, double *to, int transposed)


class Stopped(Exception):
    pass


cdef class BasisFactor:
    cdef BasisLU _lu
    cdef bint _begun
    cdef int _m, _n
    cdef Metered _monitor
    cdef readonly object basic

    def __cinit__(self, A, wanted, Metered monitor not None):
        self._m, self._n = A.shape
        if len(wanted) != self._m + self._n:
            raise ValueError("a basis needs a flag for each column and row")
        cdef const int[::1] start = A.indptr, index = A.indices, candidates = np.flatnonzero(wanted).astype(np.intc)
        cdef const double[::1] value = A.data
        cdef Matrix matrix = Matrix(self._m, self._n, &start[0], &index[0], &value[0])
        self.basic, self._monitor, self._begun = np.empty(len(wanted), np.bool_), monitor, True
        cdef signed char[::1] basic = self.basic.view(np.int8)
        cdef int ending
        with nogil:
            ending = basis_begin(&self._lu, matrix, &candidates[0], candidates.shape[0], &basic[0], &monitor.meter)
        monitor.check()
        if ending == TASK_NO_MEMORY:
            raise MemoryError("the factor of a basis does not fit in memory")
        if ending == TASK_STOPPED:
            raise Stopped

    def __dealloc__(self):
        if self._begun:
            basis_end(&self._lu)

    def solve(self, vector):
        result = np.zeros(self._n + self._m)
        work = basis_solve(&self._lu, doubles(vector, self._m), doubles(result, self._n + self._m), 0)
        self._monitor.meter.work += work
        return result

    def solve_transposed(self, vector):
        result = np.zeros(self._m)
        work = basis_solve(&self._lu, doubles(vector, self._n + self._m), doubles(result, self._m), 1)
        self._monitor.meter.work += work
        return result
