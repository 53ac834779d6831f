"""The binding of form.h, newton.h and pricing.h."""

from numpy import empty, int8, int32, zeros

from libc.math cimport fabs, isfinite
from sparselp.linalg._native cimport Saddle, System, ints
from sparselp.core.arrays cimport Matrix, doubles


cdef extern from "sparselp/barrier/native/form.h" nogil:
    ctypedef struct Program:
        Matrix A
        const double *c
        const double *lower
        const double *upper
        const double *row_lower
        const double *row_upper
    ctypedef struct Form:
        int m, n, boxed, bounded, entries
        int *lines
        int *start
        int *index
        double *value
        double *b
        double *c
        double *lower
        double *upper
        double *origin
        double offset
    void form_measure(const Program *lp, Form *form)
    void form_fill(const Program *lp, Form *form)
    void form_ends(const Program *, const Form *, const double *, const double *, double *, double *, double *)
    double form_bound(const Form *, const double *, const double *, const double *, const double *, const double *, double)


cdef extern from "sparselp/barrier/native/newton.h" nogil:
    ctypedef struct Sums "Measures":
        double primal, dual, objective, dual_objective, gap, primal_ray, dual_ray, x_size, y_size
    ctypedef struct Newton:
        Saddle *system
        int m, n, boxed, bounded
        const double *c
        const double *b
        const double *lower
        const double *upper
        const double *pi
        const double *centre
        double *reduced_costs
        double *x
        double *y
        double *s
        double *z
        double pass_work, delta, rho, least_curvature, least_mu, accuracy, primal_step, dual_step
        int correctors, reflecting, effort, reflected
        Sums measures
    int newton_prepare(Newton *k)
    void newton_release(Newton *k)
    void newton_origin(Newton *k)
    int newton_start(Newton *k)
    void newton_measure(Newton *k)
    int newton_step(Newton *k)


cdef extern from "sparselp/barrier/native/pricing.h" nogil:
    ctypedef struct Pricing:
        const Form *form
        const signed char *role
        signed char *proposal
        double *reduced
        double *drift
        double *room
        double *room_drift
        double *residual
        signed char *row_taken
        double primal_share, dual_share
        int fixed, basic
    void price_step(Pricing *w, double *x, const double *y, const double *reduced, double mu, double decay, double gain)


cdef class Columns:
    cdef double[::1] ends
    cdef Program lp
    cdef Form form
    cdef object borrowed
    cdef readonly object shape, lines, indptr, indices, data, b, c, lower, upper, origin
    cdef readonly int boxed, bounded
    cdef readonly double offset, cost_size

    def __init__(self, lp):
        cdef Form *form = &self.form
        cdef int m = len(lp.row_lower), n = len(lp.c)
        self.borrowed, A = lp, lp.A
        self.lp = Program(
            Matrix(m, n, ints(A.indptr), ints(A.indices), doubles(A.data, len(A.indices))), doubles(lp.c, n),
            doubles(lp.lower, n), doubles(lp.upper, n), doubles(lp.row_lower, m), doubles(lp.row_upper, m),
        )
        form_measure(&self.lp, form)
        self.shape, self.boxed, self.bounded = (m, form.n), form.boxed, form.bounded
        self.lines, self.indptr = empty(form.n, int32), empty(form.n + 1, int32)
        self.indices, self.data = empty(form.entries, int32), empty(form.entries)
        self.b, self.origin, self.c = empty(m), empty(m), empty(form.n)
        self.lower, self.upper = empty(form.bounded), empty(form.boxed)
        form.lines, form.start, form.index = ints(self.lines), ints(self.indptr), ints(self.indices)
        form.value, form.c = doubles(self.data, form.entries), doubles(self.c, form.n)
        form.b, form.origin = doubles(self.b, m), doubles(self.origin, m)
        form.lower, form.upper = doubles(self.lower, form.bounded), doubles(self.upper, form.boxed)
        with nogil:
            form_fill(&self.lp, form)
        self.offset = lp.offset + form.offset
        for j in range(form.n):
            self.cost_size = max(self.cost_size, fabs(form.c[j]))

    def scatter(self, x, own):
        cdef const double *values = doubles(x, self.form.n)
        cdef double *out = doubles(own, self.lp.A.columns)
        cdef int j, line
        for j in range(self.form.n):
            line = self.form.lines[j]
            if max(line, ~line) < self.lp.A.columns:
                out[max(line, ~line)] = values[j] if line >= 0 else -values[j]
        return own

    def confine(self, lower, upper):
        cdef int n = self.form.n
        cdef const double *low = doubles(lower, self.lp.A.columns)
        cdef const double *high = doubles(upper, self.lp.A.columns)
        cdef double[::1] sums = empty(2 * <Py_ssize_t>self.form.m)
        self.ends = empty(2 * <Py_ssize_t>n)
        with nogil:
            form_ends(&self.lp, &self.form, low, high, &sums[0], &self.ends[0], &self.ends[n])

    def bound(self, x, y, reduced, double tolerance):
        cdef int m = self.form.m, n = self.form.n
        return self.offset + form_bound(
            &self.form, doubles(x, n), doubles(y, m), doubles(reduced, n), &self.ends[0], &self.ends[n], tolerance
        )


cdef class Measures:
    cdef readonly double primal, dual, objective, dual_objective, gap, primal_ray, dual_ray, x_size, y_size
    cdef readonly double scale, residual, relative_gap, error
    cdef readonly bint is_finite


cdef class Barrier:
    cdef Newton k
    cdef System system
    cdef Columns columns
    cdef readonly object x, y, s, z, pi, centre, reduced

    def __init__(self, System system, Columns columns, double accuracy, double pass_work):
        cdef Newton *k = &self.k
        cdef Form *form = &columns.form
        cdef int sides = form.bounded + form.boxed
        self.system, self.columns = system, columns
        k.system, k.m, k.n, k.boxed, k.bounded = &system.core, columns.lp.A.rows, form.n, form.boxed, form.bounded
        k.c, k.b, k.lower, k.upper, k.accuracy = form.c, form.b, form.lower, form.upper, accuracy
        k.pass_work = pass_work
        self.x, self.centre, self.y, self.pi = empty(k.n), empty(k.n), empty(k.m), empty(k.m)
        self.reduced = empty(k.n)
        k.reduced_costs = doubles(self.reduced, k.n)
        self.s, self.z = empty(sides), empty(sides)
        k.x, k.centre = doubles(self.x, k.n), doubles(self.centre, k.n)
        k.y, k.pi = doubles(self.y, k.m), doubles(self.pi, k.m)
        k.s, k.z = doubles(self.s, sides), doubles(self.z, sides)
        if newton_prepare(k):
            raise MemoryError("no memory is left for the Newton step")
        newton_origin(k)

    def __dealloc__(self):
        newton_release(&self.k)

    def start(self):
        cdef int ending
        with nogil:
            ending = newton_start(&self.k)
        self.system.check()
        return ending

    def measure(self, double offset, double unit):
        with nogil:
            newton_measure(&self.k)
        self.system.check()
        cdef Sums found = self.k.measures
        cdef Measures now = Measures.__new__(Measures)
        now.primal, now.dual, now.gap = found.primal, found.dual, found.gap
        now.objective, now.dual_objective = found.objective, found.dual_objective
        now.primal_ray, now.dual_ray, now.x_size, now.y_size = found.primal_ray, found.dual_ray, found.x_size, found.y_size
        now.is_finite = isfinite(
            now.primal + now.dual + now.gap + now.objective + now.dual_objective
            + now.primal_ray + now.dual_ray + now.x_size + now.y_size
        )
        now.scale, now.residual = max(unit, fabs(now.objective + offset)), max(now.primal, now.dual)
        now.relative_gap = max(fabs(now.objective - now.dual_objective), now.gap) / now.scale
        now.error = max(now.residual, now.relative_gap)
        return now

    def step(self, double delta, double rho, double least_curvature, double least_mu, int correctors, bint reflecting):
        cdef int ending
        self.k.delta, self.k.rho, self.k.correctors, self.k.reflecting = delta, rho, correctors, reflecting
        self.k.least_curvature, self.k.least_mu = least_curvature, least_mu
        with nogil:
            ending = newton_step(&self.k)
        self.system.check()
        return ending

    @property
    def effort(self):
        return self.k.effort

    @property
    def reflected(self):
        return bool(self.k.reflected)

    @property
    def lengths(self):
        return self.k.primal_step, self.k.dual_step


cdef inline signed char *chars(signed char[::1] array):
    return &array[0]


cdef class Pricer:
    cdef Pricing w
    cdef object borrowed
    cdef readonly object role, proposal, reduced, drift, room, room_drift

    def __init__(self, Columns columns):
        cdef int m = columns.form.m, n = columns.form.n
        self.role, self.proposal = zeros((2, n), int8)
        self.reduced, self.drift, self.room, self.room_drift = zeros((4, n))
        residual, taken = empty(m), empty(m, int8)
        self.borrowed = columns, residual, taken
        self.w.form, self.w.role, self.w.proposal = &columns.form, chars(self.role), chars(self.proposal)
        self.w.reduced, self.w.drift = doubles(self.reduced, n), doubles(self.drift, n)
        self.w.room, self.w.room_drift = doubles(self.room, n), doubles(self.room_drift, n)
        self.w.residual, self.w.row_taken = doubles(residual, m), chars(taken)

    def step(self, x, y, reduced, double mu, double decay, double gain):
        cdef double *values = doubles(x, self.w.form.n)
        cdef const double *duals = doubles(y, self.w.form.m)
        cdef const double *known = NULL if reduced is None else doubles(reduced, self.w.form.n)
        with nogil:
            price_step(&self.w, values, duals, known, mu, decay, gain)
        return self.w.primal_share, self.w.dual_share

    @property
    def proposals(self):
        return self.w.fixed, self.w.basic
