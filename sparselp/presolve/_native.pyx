"""The binding of native/presolve.h."""

import numpy as np

from libc.stdint cimport uint64_t
from sparselp.core._meter cimport Meter, Metered


cdef extern from "native/presolve.h" nogil:
    ctypedef struct Model:
        int m, n
        int *start
        int *index
        double *value
        double *c
        double *lower
        double *upper
        double *row_lower
        double *row_upper
        double offset

    ctypedef struct Solution:
        double *value
        double *dual
        signed char *status

    ctypedef struct Problem
    ctypedef struct Trail
    ctypedef enum Verdict:
        REDUCED, INFEASIBLE, NO_OPTIMUM, OUT_OF_MEMORY

    ctypedef struct Candidates:
        double rows, columns, entries

    Candidates presolve_survey(const Model *, Meter *, uint64_t *)
    Verdict presolve_run(const Model *, Meter *, Problem **)
    void presolve_size(const Problem *, int *, int *, int *)
    Trail *presolve_export(Problem *, Model *, int *)
    void presolve_free(Problem *)
    void trail_free(Trail *)
    void postsolve(const Trail *, const Model *, const Model *, const int *, Solution)
    void presolve_point(const Trail *, Solution)


cdef int *integers(const int[::1] array) except? NULL:
    return <int *>&array[0]


cdef double *reals(const double[::1] array) except? NULL:
    if array is None:
        return NULL
    return <double *>&array[0]


cdef Model view(tuple arrays, double offset) except *:
    start, index, value, c, row_lower, row_upper, lower, upper = arrays
    return Model(
        len(row_lower), len(c), integers(start), integers(index), reals(value), reals(c),
        reals(lower), reals(upper), reals(row_lower), reals(row_upper), offset,
    )


def survey(tuple arrays, Metered monitor not None):
    cdef Model model = view(arrays, 0)
    hashes = np.empty(model.n + model.m, np.uint64)
    cdef uint64_t[::1] out = hashes
    cdef Candidates found
    with nogil:
        found = presolve_survey(&model, &monitor.meter, &out[0])
    monitor.check()
    return found.rows, found.columns, found.entries, hashes


cdef class Reduction:
    cdef readonly str status
    cdef readonly tuple arrays
    cdef readonly object kept
    cdef readonly double offset
    cdef readonly bint reduces
    cdef object original_arrays
    cdef Model original, reduced
    cdef Trail *trail

    def __init__(self, tuple arrays, double offset, Metered monitor not None, double least_share):
        cdef Problem *problem = NULL
        cdef Verdict verdict
        self.original_arrays, self.original = arrays, view(arrays, offset)
        try:
            with nogil:
                verdict = presolve_run(&self.original, &monitor.meter, &problem)
            monitor.check()
            if verdict == OUT_OF_MEMORY:
                raise MemoryError("presolve ran out of memory")
            self.status = ("reduced", "infeasible", "no_optimum")[<int>verdict]
            if verdict == REDUCED:
                self.export(problem, 1 - least_share)
        finally:
            presolve_free(problem)

    cdef export(self, Problem *problem, double most):
        cdef int m, n, nonzeros
        presolve_size(problem, &m, &n, &nonzeros)
        cdef Model *whole = &self.original
        if m > most * whole.m and n > most * whole.n and nonzeros > most * whole.start[whole.n]:
            return
        self.arrays = (
            np.empty(n + 1, np.int32), np.empty(nonzeros, np.int32), np.empty(nonzeros),
            np.empty(n), np.empty(m), np.empty(m), np.empty(n), np.empty(n),
        )
        self.kept = np.empty(n + m, np.int32)
        self.reduced = view(self.arrays, 0)
        cdef int *kept = integers(self.kept)
        with nogil:
            self.trail = presolve_export(problem, &self.reduced, kept)
        self.offset, self.reduces = self.reduced.offset, self.trail != NULL

    def __dealloc__(self):
        trail_free(self.trail)

    def undo(self, value, dual, signed char[::1] status):
        cdef Solution point = Solution(reals(value), reals(dual), NULL)
        cdef int *kept = integers(self.kept)
        if status is not None:
            point.status = &status[0]
        with nogil:
            postsolve(self.trail, &self.original, &self.reduced, kept, point)

    def apply(self, value, dual):
        cdef Solution point = Solution(reals(value), reals(dual), NULL)
        with nogil:
            presolve_point(self.trail, point)
