# distutils: sources = sparselp/engines/newton/native/measure.c sparselp/engines/newton/native/step.c
# distutils: depends = sparselp/engines/newton/native/newton.h sparselp/linalg/native/saddle.h sparselp/native/pool.h
# distutils: extra_compile_args = -fopenmp-simd -fno-trapping-math
"""The binding of newton.h."""

from sparselp.linalg._native cimport Saddle, System
from sparselp.native.arrays cimport doubles


cdef extern from "sparselp/engines/newton/native/newton.h" nogil:
    ctypedef struct Measures:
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
        double *x
        double *y
        double *s
        double *z
        double delta, rho, least_curvature, least_mu, primal_step, dual_step
        int correctors
        Measures measures
    int newton_prepare(Newton *k)
    void newton_release(Newton *k)
    void newton_measure(Newton *k)
    int newton_step(Newton *k)


cdef class Barrier:
    cdef Newton k
    cdef System system
    cdef object borrowed

    def __init__(self, System system, form, x, y, s, z, pi, centre):
        cdef Newton *k = &self.k
        self.system, self.borrowed = system, (form, x, y, s, z, pi, centre)
        k.system, k.m, k.n = &system.core, system.core.rows.count, system.core.columns.count
        k.boxed, k.bounded = form.boxed, form.bounded
        k.c, k.b = doubles(form.c, k.n), doubles(form.b, k.m)
        k.lower, k.upper = doubles(form.lower, k.bounded), doubles(form.upper, k.boxed)
        k.x, k.centre, k.y, k.pi = doubles(x, k.n), doubles(centre, k.n), doubles(y, k.m), doubles(pi, k.m)
        k.s, k.z = doubles(s, k.bounded + k.boxed), doubles(z, k.bounded + k.boxed)
        if newton_prepare(k):
            raise MemoryError("no memory is left for the Newton step")

    def __dealloc__(self):
        newton_release(&self.k)

    def measure(self):
        with nogil:
            newton_measure(&self.k)
        cdef Measures *found = &self.k.measures
        return (
            found.primal, found.dual, found.objective, found.dual_objective, found.gap, found.primal_ray,
            found.dual_ray, found.x_size, found.y_size,
        )

    def step(self, double delta, double rho, double least_curvature, double least_mu, int correctors):
        cdef int failed
        self.k.delta, self.k.rho, self.k.correctors = delta, rho, correctors
        self.k.least_curvature, self.k.least_mu = least_curvature, least_mu
        with nogil:
            failed = newton_step(&self.k)
        self.system.check()
        return not failed

    @property
    def lengths(self):
        return self.k.primal_step, self.k.dual_step
