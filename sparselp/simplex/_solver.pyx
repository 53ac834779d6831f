"""The binding of native/solver.h; _solver.pyi documents it."""

import numpy as np

from sparselp.core.result import BASIC, LOWER, Basis, Point

from libc.limits cimport INT_MAX
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t
from libc.string cimport memcmp, memcpy

from sparselp.core._meter cimport Meter, Metered
from sparselp.core.arrays cimport Matrix, doubles
from sparselp.linalg.task cimport TASK_NO_MEMORY, Limits, Need, limits_of, too_large
from sparselp.simplex.problem cimport Problem


cdef extern from "native/solver.h" nogil:
    const double FEASIBILITY_TOLERANCE, TIGHT_TOLERANCE
    enum:
        LOADED, DUAL_RUN, OPTIMAL, ABANDONED

    ctypedef struct State "Simplex":
        int pivots
        double primal_tolerance
    ctypedef struct Dual:
        int phase
        double objective
    ctypedef struct Strategy:
        bint primal, phase_one, perturbed, bounding
    ctypedef struct Infeasibilities:
        int violated, wrong, unbounded
    ctypedef struct Task:
        Limits limits
        Need need
    ctypedef struct Solver:
        Task task
        Problem problem
        double *ray
        Strategy strategy
        int stage
        bint intact
        State s
        Dual dual

    void solver_create(Solver *solver, Problem problem, double *ray)
    void solver_destroy(Solver *solver)
    int solver_load(Solver *solver, Meter *meter, double primal_tolerance)
    int solver_advance(Solver *solver, Meter *meter, int64_t work, int pivot_limit, double cutoff)
    Infeasibilities solver_infeasibilities(const Solver *solver)
    void solver_inspect(const Solver *solver, double *x, double *z)


ENDINGS = None, None, None, None, "optimal", "infeasible", "unbounded", "numerical_error", "interrupted"  # by stage
cdef int FEW_ROWS = 200  # whose factor is too small to be worth a look at the memory budget
cdef double DRIFT = 1024  # the factor by which the largest cost or bound may change before the LP is scaled afresh


cdef struct Sizes:
    double cost, bound  # the largest that are finite


cdef inline bint rescale(double *to, const double *values, const double *factors, int count, double *largest) noexcept:
    """Returns whether that changed anything."""
    cdef bint changed = False
    cdef double value, most = largest[0]
    for k in range(count):
        value = values[k] * factors[k]
        changed |= to[k] != value
        to[k] = value
        most = fabs(value) if most < fabs(value) < INFINITY else most
    largest[0] = most
    return changed


cdef inline bint has_drifted(double now, double before) noexcept:
    return now > DRIFT * before or 0 < now < before / DRIFT


cdef class Simplex:
    cdef Solver solver
    cdef bint created, is_fresh
    cdef int m, n
    cdef Sizes sizes
    cdef double objective_unit, largest_unit
    cdef double *unit  # x = unit · x̃
    cdef double *to_value  # x̃ = to_value · x
    cdef double *to_cost  # c̃ = to_cost · c, and z̃ likewise
    cdef object arrays
    cdef readonly object lp

    def __cinit__(self, lp, const double[::1] entries, scaling):
        cdef int m = len(lp.row_lower), n = len(lp.c), k
        cdef const int[::1] start = lp.A.indptr, index = lp.A.indices
        cdef double[:, ::1] v = np.zeros((9, n + m))
        cdef signed char[::1] status = np.zeros(n + m, np.int8)
        self.m, self.n, self.lp, self.arrays = m, n, lp, (entries, v, status)
        self.unit, self.to_value, self.to_cost, self.objective_unit = &v[6, 0], &v[7, 0], &v[8, 0], scaling.objective
        memcpy(self.unit, doubles(scaling.columns, n), n * sizeof(double))
        memcpy(self.unit + n, doubles(scaling.rows, m), m * sizeof(double))
        for k in range(n + m):
            self.to_value[k], self.to_cost[k] = 1 / self.unit[k], self.unit[k] / self.objective_unit
            self.largest_unit = max(self.largest_unit, self.unit[k])
        cdef Matrix A = Matrix(m, n, &start[0], &index[0], &entries[0])
        solver_create(&self.solver, Problem(A, &v[0, 0], &v[1, 0], &v[2, 0], &v[3, 0], &v[4, 0], &status[0]), &v[5, 0])
        self.created = self.is_fresh = True

    def __dealloc__(self):
        if self.created:
            solver_destroy(&self.solver)

    def load(self, lp, basis, Metered monitor not None, tolerance=None, bint resume=True):
        if lp.A is not self.lp.A or self.solver.stage == ABANDONED:
            return False
        cdef Sizes sizes = Sizes(0, 0)
        cdef bint changed = self.take_vectors(lp, &sizes) | self.take_statuses(basis)
        if self.is_fresh:
            self.sizes = sizes
        elif has_drifted(sizes.cost, self.sizes.cost) or has_drifted(sizes.bound, self.sizes.bound):
            self.solver.stage = ABANDONED
            return False
        cdef double scaled = FEASIBILITY_TOLERANCE
        if tolerance is not None:  # so that it holds for the variable with the largest unit
            scaled = max(TIGHT_TOLERANCE, min(tolerance / 100, scaled), 0.5 * tolerance / (self.largest_unit or 1))
        changed |= self.is_fresh or scaled != self.solver.s.primal_tolerance
        self.lp, self.is_fresh = lp, False
        cdef double held = 72.0 * (self.n + self.m) + 20.0 * len(lp.A.data)  # our vectors, and A with its scaled values
        if self.m > FEW_ROWS:
            self.solver.task.limits = limits_of(monitor, 0, held, INFINITY)  # a plan gives simplex one thread
        cdef int ending
        if changed or not (self.solver.stage == LOADED or resume and self.solver.stage < OPTIMAL):
            with nogil:
                ending = solver_load(&self.solver, &monitor.meter, scaled)
            self.report(ending, monitor)
        return True

    cdef int take_vectors(self, lp, Sizes *sizes) except -1:
        cdef int m = self.m, n = self.n
        cdef double *lower = <double *>self.solver.problem.lower
        cdef double *upper = <double *>self.solver.problem.upper
        return (
            rescale(<double *>self.solver.problem.cost, doubles(lp.c, n), self.to_cost, n, &sizes.cost)
            | rescale(lower, doubles(lp.lower, n), self.to_value, n, &sizes.bound)
            | rescale(upper, doubles(lp.upper, n), self.to_value, n, &sizes.bound)
            | rescale(lower + n, doubles(lp.row_lower, m), self.to_value + n, m, &sizes.bound)
            | rescale(upper + n, doubles(lp.row_upper, m), self.to_value + n, m, &sizes.bound)
        )

    cdef int take_statuses(self, basis) except -1:
        if basis is None:
            basis = Basis(np.full(self.n, LOWER, np.int8), np.full(self.m, BASIC, np.int8))
        cdef const signed char[::1] columns = basis.columns, rows = basis.rows
        if columns.shape[0] != self.n or rows.shape[0] != self.m:
            raise ValueError("the basis does not fit the LP")
        cdef signed char *status = self.solver.problem.status
        cdef bint changed = memcmp(status, &columns[0], self.n) != 0 or memcmp(status + self.n, &rows[0], self.m) != 0
        memcpy(status, &columns[0], self.n)
        memcpy(status + self.n, &rows[0], self.m)
        return changed

    cdef int report(self, int ending, Metered monitor) except -1:
        monitor.check()
        if ending == TASK_NO_MEMORY:
            raise too_large(self.solver.task.need, self.solver.task.limits, self.m)
        return 0

    def choose(self, bint primal, bint phase_one=False, bint perturbed=False, bint bounding=False):
        if self.solver.stage == LOADED:
            self.solver.strategy = Strategy(primal, phase_one, perturbed, bounding)

    def advance(self, Metered monitor not None, int64_t work, double pivots=INFINITY, double cutoff=INFINITY):
        cdef int ending, before = self.solver.s.pivots, limit = <int>min(before + pivots, <double>INT_MAX)
        cdef double scaled_cutoff = self.scaled_objective(cutoff)
        with nogil:
            ending = solver_advance(&self.solver, &monitor.meter, work, limit, scaled_cutoff)
        self.report(ending, monitor)
        return self.solver.s.pivots - before

    cdef double scaled_objective(self, double objective) except? -1:
        return objective if objective == INFINITY else (objective - self.lp.offset) / self.objective_unit

    def has_reached(self, double cutoff):
        cdef Dual *dual = &self.solver.dual
        return self.solver.stage == DUAL_RUN and dual.phase == 2 and dual.objective >= self.scaled_objective(cutoff)

    @property
    def ending(self):
        return ENDINGS[self.solver.stage]

    @property
    def is_primal(self):
        return self.solver.strategy.primal

    @property
    def is_intact(self):
        return self.solver.intact and self.solver.stage != ABANDONED

    def infeasibilities(self):
        cdef Infeasibilities found = solver_infeasibilities(&self.solver)
        return found.violated, found.wrong, found.unbounded

    def point(self):
        cdef int m = self.m, n = self.n, k
        values, multipliers, statuses = np.empty(n + m), np.empty(n + m), np.empty(n + m, np.int8)
        cdef double *x = doubles(values, n + m)
        cdef double *z = doubles(multipliers, n + m)
        cdef signed char[::1] status = statuses
        solver_inspect(&self.solver, x, z)
        for k in range(n):
            x[k] *= self.unit[k]
        if self.solver.stage == ABANDONED:
            return Point(values[:n])
        for k in range(n, n + m):
            z[k] *= self.to_value[k] * self.objective_unit
        memcpy(&status[0], self.solver.problem.status, n + m)
        return Point(values[:n], multipliers[n:], Basis(statuses[:n], statuses[n:]))

    def ray(self):
        cdef bint of_rows = self.ending == "infeasible"
        cdef int first = self.n if of_rows else 0, count = self.m if of_rows else self.n, k
        cdef const double *factors = self.to_value if of_rows else self.unit
        found = np.empty(count)
        cdef double *ray = doubles(found, count)
        for k in range(count):
            ray[k] = self.solver.ray[first + k] * factors[first + k]
        return found
