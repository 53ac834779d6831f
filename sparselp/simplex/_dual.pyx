"""The door to native/dual.c."""

import numpy as np

from sparselp.core.result import BASIC, LOWER, Basis, Point

from libc.stdint cimport int64_t

from sparselp.core._meter cimport Meter, Metered
from sparselp.core.arrays cimport Matrix


cdef extern from "native/dual.h" nogil:
    enum:
        TASK_DONE, TASK_NO_MEMORY, UNDER_WAY, OPTIMAL

    ctypedef struct Task:
        int64_t work

    ctypedef struct Job:
        Matrix A
        const double *cost
        const double *lower
        const double *upper
        double *x
        double *z
        signed char *status

    ctypedef struct Dual:
        Task task
        Job job
        int phase, pivots, ending

    int dual_begin(Dual *d, Meter *meter)
    int dual_advance(Dual *d, int64_t work)
    void dual_end(Dual *d)
    int dual_violations(const Dual *d)


cdef class DualSimplex:
    cdef Dual d
    cdef bint begun, broken
    cdef Metered monitor
    cdef object lp, vectors, statuses

    def __init__(self, lp, Metered monitor not None, basis=None):
        (m, n), A = lp.shape, lp.A
        self.lp, self.monitor = lp, monitor
        self.vectors, self.statuses = np.zeros((5, n + m)), np.empty(n + m, np.int8)
        self.statuses[:n], self.statuses[n:] = (LOWER, BASIC) if basis is None else (basis.columns, basis.rows)
        self.d.phase = 0 if basis is None else 2  # phase 1 would lead far from that basis
        cost, lower, upper = self.vectors[:3]
        cost[:n], lower[:n], lower[n:], upper[:n], upper[n:] = lp.c, lp.lower, lp.row_lower, lp.upper, lp.row_upper

        cdef const int[::1] start = A.indptr, index = A.indices
        cdef const double[::1] value = A.data
        cdef double[:, ::1] v = self.vectors
        cdef signed char[::1] status = self.statuses
        cdef Job *job = &self.d.job
        job.A, job.status = Matrix(m, n, &start[0], &index[0], &value[0]), &status[0]
        job.cost, job.lower, job.upper, job.x, job.z = &v[0, 0], &v[1, 0], &v[2, 0], &v[3, 0], &v[4, 0]

    def __dealloc__(self):
        if self.begun:
            dual_end(&self.d)

    def advance(self, int64_t work):
        cdef int ending = TASK_DONE
        if self.broken:
            return False
        with nogil:
            if not self.begun:
                self.begun = True
                ending = dual_begin(&self.d, &self.monitor.meter)
            if ending == TASK_DONE:
                ending = dual_advance(&self.d, work)
        self.broken = ending != TASK_DONE
        self.monitor.check()
        if ending == TASK_NO_MEMORY:
            raise MemoryError("the factor of the simplex basis does not fit in memory")
        return not self.broken and self.d.ending == UNDER_WAY

    @property
    def pivots(self):
        return self.d.pivots

    @property
    def work(self):
        return self.d.task.work

    def violations(self):
        return 0 if self.broken or not self.begun else dual_violations(&self.d)

    def vertex(self):
        if self.broken or self.d.ending != OPTIMAL:
            return None
        n = self.lp.shape[1]
        x, z = self.vectors[3:]
        return Point(x[:n].copy(), z[n:].copy(), Basis(self.statuses[:n], self.statuses[n:]))
