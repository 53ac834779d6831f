"""The binding of native/solver.h; _dual.pyi documents it."""

import numpy as np

from sparselp.core.result import BASIC, LOWER, Basis, Point

from libc.stdint cimport int64_t

from sparselp.core._meter cimport Meter, Metered
from sparselp.simplex.problem cimport TASK_NO_MEMORY, Problem, problem_of


cdef extern from "native/solver.h" nogil:
    enum:
        OPTIMAL, GIVEN_UP

    ctypedef struct Task:
        int64_t work

    ctypedef struct Simplex:
        int pivots

    ctypedef struct Solver:
        Task task
        Simplex s
        int stage

    void solver_create(Solver *solver, Problem problem, int allow_phase_one, Meter *meter)
    void solver_destroy(Solver *solver)
    int solver_advance(Solver *solver, int64_t work)
    int solver_violations(const Solver *solver)


cdef class DualSimplex:
    cdef Solver solver
    cdef bint created
    cdef Metered monitor
    cdef object lp, vectors, statuses

    def __cinit__(self, lp, Metered monitor not None, basis=None):
        m, n = lp.shape
        self.lp, self.monitor = lp, monitor
        self.vectors, self.statuses = np.zeros((5, n + m)), np.empty(n + m, np.int8)
        self.statuses[:n], self.statuses[n:] = (LOWER, BASIC) if basis is None else (basis.columns, basis.rows)
        cdef Problem problem = problem_of(lp, self.vectors, self.statuses)
        solver_create(&self.solver, problem, basis is None, &monitor.meter)  # phase 1 would lead far from a basis
        self.created = True

    def __dealloc__(self):
        if self.created:
            solver_destroy(&self.solver)

    def advance(self, int64_t work):
        cdef int ending
        with nogil:
            ending = solver_advance(&self.solver, work)
        self.monitor.check()
        if ending == TASK_NO_MEMORY:
            raise MemoryError("the factor of the simplex basis does not fit in memory")
        return self.solver.stage != OPTIMAL and self.solver.stage != GIVEN_UP

    @property
    def pivots(self):
        return self.solver.s.pivots

    @property
    def work(self):
        return self.solver.task.work

    def violations(self):
        return solver_violations(&self.solver)

    def vertex(self):
        if self.solver.stage != OPTIMAL:
            return None
        n = self.lp.shape[1]
        x, z = self.vectors[3:]
        return Point(x[:n].copy(), z[n:].copy(), Basis(self.statuses[:n], self.statuses[n:]))
