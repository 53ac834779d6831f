"""The binding of native/crossover.h; _push.pyi documents it."""

import numpy as np

from sparselp.core.result import Basis, Point

from sparselp.core._meter cimport Meter, Metered
from sparselp.linalg.task cimport TASK_NO_MEMORY, TASK_STOPPED, Limits, Need, limits_of, too_large
from sparselp.simplex.problem cimport Problem, problem_of


cdef extern from "native/crossover.h" nogil:
    ctypedef struct Job:
        Problem problem
        int has_duals, rough, pushes, optimal
        Limits limits
        Need need

    int cross_over(Job *job, Meter *meter)


def push(lp, x, y, bint rough, double factor_work, Metered monitor not None):
    m, n = lp.shape
    vectors, statuses = np.zeros((5, n + m)), np.empty(n + m, np.int8)
    values, reduced_costs = vectors[3:]
    values[:n] = x
    if y is not None:
        reduced_costs[n:] = y
    cdef Job job
    job.problem, job.has_duals, job.rough = problem_of(lp, vectors, statuses), y is not None, rough
    job.limits = limits_of(monitor, m, 2 * vectors.nbytes + 12.0 * len(lp.A.data), factor_work)  # with the LP's
    cdef int ending
    with nogil:
        ending = cross_over(&job, &monitor.meter)
    monitor.iterations.pushes += job.pushes
    monitor.check()
    if ending == TASK_NO_MEMORY:
        raise too_large(job.need, job.limits, m)
    if ending == TASK_STOPPED:
        return None
    point = Point(values[:n].copy(), reduced_costs[n:].copy(), Basis(statuses[:n], statuses[n:]))
    return point, bool(job.optimal)
