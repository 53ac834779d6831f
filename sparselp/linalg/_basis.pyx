"""The binding of native/basis.h; _basis.pyi documents it."""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from sparselp.core._meter cimport Meter, Metered
from sparselp.core.arrays cimport Matrix, doubles
from sparselp.linalg.task cimport TASK_NO_MEMORY, TASK_STOPPED, Limits, Need, limits_of, too_large


cdef extern from "native/basis.h" nogil:
    ctypedef struct BasisLU:
        Need need "task.need"
    int basis_begin(
        BasisLU *b, Matrix A, const int *candidates, int count, signed char *basic, Meter *meter, Limits limits
    )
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
        self.basic, self._monitor = np.empty(len(wanted), np.bool_), monitor
        cdef signed char[::1] basic = self.basic.view(np.int8)
        cdef Limits limits = limits_of(monitor, self._m, 12.0 * value.shape[0], INFINITY)
        cdef int ending
        self._begun = True
        with nogil:
            ending = basis_begin(
                &self._lu, matrix, &candidates[0], candidates.shape[0], &basic[0], &monitor.meter, limits
            )
        monitor.check()
        if ending == TASK_NO_MEMORY:
            raise too_large(self._lu.need, limits, self._m)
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
