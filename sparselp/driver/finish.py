"""The two ways to a vertex: crossover from a method's point, and the simplex method from nothing."""

import numpy as np

from sparselp.core.method import Outcome
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.result import BASIC, FREE, LOWER, UPPER, Basis, Point
from sparselp.core.tolerances import ROUGH
from sparselp.crossover import polish, to_vertex
from sparselp.driver.answer import PROVED, Answer
from sparselp.driver.claims import settle
from sparselp.driver.job import Job
from sparselp.presolve.prepared import Prepared
from sparselp.presolve.sanitise import Sanitised
from sparselp.presolve.scaling import scale


def cross_over(job: Job) -> Answer:
    """Take the job's outcome to a vertex, and have that judged. A method that fell short is declared."""
    prepared, outcome, monitor, job.outcome = job.prepared, job.outcome, job.monitor, None
    assert prepared is not None and outcome is not None
    before = monitor.iterations.simplex
    vertex = _vertex(job, prepared, outcome)
    answer = settle(job.model, Answer("optimal", vertex), monitor, job.pivots)
    if answer.status not in (*PROVED, "near_optimal"):
        job.keep(prepared.undo(Point(outcome.x, outcome.y)))
    if outcome.status != "converged":
        miss = f"{job.options.own_method} missed its tolerance ({outcome.status.replace('_', ' ')})"
        if monitor.iterations.simplex > before:
            answer.fallback = f"{miss}, so HiGHS finished from its best point"
            monitor.log(answer.fallback)
        elif answer.status == "optimal":
            monitor.log(f"{miss}, but the pushes from its best point reached the optimum")
        elif answer.status == "near_optimal":
            monitor.warnings.append(f"{miss}; the basis comes from its best point")
    return answer


def by_simplex(model: Sanitised, monitor: Monitor, presolve: bool) -> Answer:
    """What HiGHS claims of the working model."""
    with monitor.phase("simplex"):
        scaled, scaling = scale(model.working)
        found = polish(scaled, None, monitor, presolve=presolve)
    ray = None if found.ray is None else scaling.undo_ray(found.status, found.ray)
    status = "optimal" if found.status == "numerical_error" else found.status  # refinement may yet make it so
    return Answer(status, found.point and scaling.undo(found.point), ray)


def _vertex(job: Job, prepared: Prepared, outcome: Outcome) -> Point | None:
    """Purify, push, polish and postsolve; None if the monitor stops the work. The check has the last word."""
    lp, monitor = prepared.lp, job.monitor
    if not lp.A.nnz and outcome.y is not None:
        return prepared.undo(_corner(lp, outcome))
    rough = not job.pivots and (job.options.tolerance or 0) > ROUGH
    if (vertex := to_vertex(lp, outcome, monitor, rough=rough)) is None:
        return None
    point = vertex.point
    if job.pivots and not vertex.optimal:
        with monitor.phase("simplex"):
            polished = polish(lp, point.basis, monitor).point
        point = polished if polished and polished.basis else point
    with monitor.phase("postsolve"):
        return prepared.undo(point)


def _corner(lp: LinearProgram, outcome: Outcome) -> Point:
    """The vertex of an LP without entries."""
    x = np.where(lp.c != 0, outcome.x, np.where(lp.lower > -np.inf, lp.lower, lp.upper))
    columns = np.where(np.isinf(x), FREE, np.where(x == lp.lower, LOWER, UPPER)).astype(np.int8)
    basis = Basis(columns, np.full(lp.shape[0], BASIC, np.int8))
    return Point(np.where(np.isinf(x), 0.0, x), outcome.y, basis)
