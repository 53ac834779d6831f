"""The binding of cone.h; _cone.pyi documents it."""

import numpy as np

from sparselp.core._meter cimport Meter, Metered
from sparselp.core.arrays cimport Matrix


cdef extern from "sparselp/methods/cone/native/cone.h" nogil:
    ctypedef struct Task:
        Meter *meter
    ctypedef enum ConeRequest:
        STEP, REFRESH, PRICE
    enum:
        NO_MEMORY
    ctypedef struct CCone "Cone":
        int n, m, search, steepest, entering, factorizations
        Matrix columns, rows
        const double *objective
        const double *gain
        const double *norm
        const double *lower
        const double *upper
        const double *allowed
        double *cost
        double *x
        double *duals
        double slack, shake, wrong, violation, excess, value
        Task task
    int cone_serve(CCone *cone, ConeRequest request)
    void task_begin(Task *task, Meter *meter)
    void task_end(Task *task)

cdef tuple EVENTS = ("replaced", "pivoted", "repeat", "feasible", "empty", "stopped")


cdef double *vector(double[::1] v) except? NULL:
    return &v[0]


cdef Matrix matrix(int rows, const int[::1] start, const int[::1] index, const double[::1] value):
    return Matrix(rows, start.shape[0] - 1, &start[0], &index[0], &value[0])


cdef class Cone:
    cdef CCone cone
    cdef readonly object lower, upper, allowed, cost, objective, values, duals
    cdef object kept
    cdef Metered monitor

    def __cinit__(self, lp, face, Metered monitor not None):
        self.monitor = monitor
        task_begin(&self.cone.task, &monitor.meter)
        m, n = lp.shape
        A, by_row = lp.A, lp.A.tocsr()
        self.lower, self.upper, self.allowed, self.cost, self.objective, self.values = np.zeros((6, n + m))
        self.duals = np.zeros(m)
        self.objective[:n] = lp.c
        self.kept = kept = (
            np.concatenate([A.indptr, A.nnz + 1 + np.arange(m)]).astype(np.intc),
            np.concatenate([A.indices, np.arange(m)]).astype(np.intc),
            np.concatenate([A.data, np.full(m, -1.0)]),
            by_row.indptr.astype(np.intc),
            by_row.indices.astype(np.intc),
            by_row.data,
            face.values(-lp.c),
            face.norms,
        )
        self.cone.n, self.cone.m = n, m
        self.cone.columns = matrix(m, kept[0], kept[1], kept[2])
        self.cone.rows = matrix(n, kept[3], kept[4], kept[5])
        self.cone.gain, self.cone.norm = vector(kept[6]), vector(kept[7])
        self.cone.lower, self.cone.upper = vector(self.lower), vector(self.upper)
        self.cone.allowed, self.cone.objective = vector(self.allowed), vector(self.objective)
        self.cone.cost, self.cone.x = vector(self.cost), vector(self.values)
        self.cone.duals = vector(self.duals)

    def __dealloc__(self):
        if self.cone.task.meter:
            task_end(&self.cone.task)

    cdef str serve(self, ConeRequest request):
        cdef int event
        with nogil:
            event = cone_serve(&self.cone, request)
        self.monitor.check()
        if event == NO_MEMORY:
            raise MemoryError("the factor of the cone does not fit in memory")
        return EVENTS[event]

    def refresh(self, int search, bint steepest, double slack, double shake):
        self.cone.search, self.cone.steepest = search, steepest
        self.cone.slack, self.cone.shake = slack, shake
        self.serve(REFRESH)
        return self.cone.wrong

    def step(self):
        return self.serve(STEP)

    def price(self):
        self.serve(PRICE)
        return self.duals.copy()

    @property
    def apex(self):
        return self.cone.value, self.cone.violation

    @property
    def contradiction(self):
        return self.cone.entering, self.cone.excess

    @property
    def factorizations(self):
        return self.cone.factorizations
