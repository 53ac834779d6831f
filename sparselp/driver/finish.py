"""From a method's point to a checked vertex: crossover, simplex clean-up, postsolve."""

from dataclasses import replace

import numpy as np

from sparselp.core.errors import FactorTooLarge
from sparselp.core.method import Forecast, Outcome, Steps
from sparselp.core.model import LinearProgram
from sparselp.core.result import BASIC, FREE, LOWER, UPPER, Basis, Point
from sparselp.core.tolerances import CLOSE, ROUGH
from sparselp.core.transcript import counted
from sparselp.crossover import to_vertex
from sparselp.driver.answer import PROVED, Answer, error_of
from sparselp.driver.claims import settle
from sparselp.driver.job import Job
from sparselp.driver.tuning import FACTOR_WORK, LEAST_FACTOR_WORK
from sparselp.driver.warm import barrier_state_from
from sparselp.presolve.prepared import Prepared, prepare


def cross_over(job: Job, prepared: Prepared, outcome: Outcome) -> Steps[Answer | None]:
    """If the method fell short of its tolerance, the answer says so."""
    monitor, before = job.monitor, job.monitor.iterations.simplex
    if not prepared.is_scaled:
        prepared = prepared.scaled(monitor)
        point = prepared.scaling.apply(Point(outcome.x, outcome.y))
        outcome = replace(outcome, x=point.x, y=point.y)
    try:
        vertex = yield from _vertex(job, prepared, outcome)
    except FactorTooLarge as error:
        return _without_vertex(job, prepared.undo(Point(outcome.x, outcome.y)), outcome, error)
    answer = settle(job.model, Answer("optimal", vertex), monitor, job.pivots)
    if answer.status not in (*PROVED, "near_optimal"):
        job.keep(prepared.undo(Point(outcome.x, outcome.y)))
    if outcome.status != "converged":
        miss = f"{job.options.own_method} did not reach its tolerance ({outcome.status.replace('_', ' ')})"
        if monitor.iterations.simplex > before:
            answer.fallback = f"{miss}, so HiGHS finished from its best point"
            monitor.log(answer.fallback)
        elif answer.status == "optimal":
            monitor.log(f"{miss}, but the pushes from its best point reached the optimum")
        elif answer.status == "near_optimal":
            monitor.warnings.append(f"{miss}; the basis comes from its best point")
    answer.barrier_state = job.barrier_state and barrier_state_from(outcome, prepared)
    return job.accepted(answer)


def from_vertex(job: Job, prepared: Prepared, vertex: Point) -> Answer | None:
    with job.monitor.phase("postsolve"):
        vertex = prepared.undo(vertex)
    return job.accepted(Answer("optimal", vertex))


def _without_vertex(job: Job, point: Point, outcome: Outcome, error: FactorTooLarge) -> Answer:
    """The end of the solve, since whatever else looked for a vertex would need that factor too."""
    job.monitor.warnings.append(f"there is no vertex, only the method's point: {error}")
    job.monitor.log(job.monitor.warnings[-1])
    return Answer("near_optimal" if outcome.status == "converged" else "numerical_error", point)


def from_point(job: Job, start: Point) -> Steps[Answer | None]:
    """Crossover from a point that the user brings. Its duals help only if they nearly prove it optimal."""
    prepared = prepare(job.model, job.monitor, False)
    assert prepared is not None
    point = prepared.apply(start if error_of(job.model.original, start) <= CLOSE else Point(start.x))
    return cross_over(replace(job, pivots=False), prepared, Outcome("converged", point.x, point.y))


def _vertex(job: Job, prepared: Prepared, outcome: Outcome) -> Steps[Point | None]:
    """None if the monitor stops the work."""
    lp, monitor = prepared.lp, job.monitor
    if not lp.A.nnz and outcome.y is not None:
        return prepared.undo(_vertex_of_box(lp, outcome))
    yield Forecast(0.0, 0.0)  # a trial that has not won by now is not worth its thread
    rough = not job.pivots and (job.options.tolerance or 0) > ROUGH
    factor_work = max(LEAST_FACTOR_WORK, FACTOR_WORK * monitor.work)
    if (vertex := to_vertex(lp, outcome, monitor, rough=rough, factor_work=factor_work)) is None:
        return None
    point = vertex.point
    if job.pivots and not vertex.optimal:
        from sparselp.simplex import highs

        before = monitor.iterations.simplex
        cleaned = (yield from highs.steps(lp, point.basis, monitor)).point
        pivots = counted(monitor.iterations.simplex - before, "pivot")
        monitor.log(f"HiGHS's simplex has cleaned up the basis from crossover, in {pivots}")
        point = cleaned if cleaned and cleaned.basis else point
    with monitor.phase("postsolve"):
        return prepared.undo(point)


def _vertex_of_box(lp: LinearProgram, outcome: Outcome) -> Point:
    """For an LP without entries."""
    x = np.where(lp.c != 0, outcome.x, np.where(lp.lower > -np.inf, lp.lower, lp.upper))
    columns = np.where(np.isinf(x), FREE, np.where(x == lp.lower, LOWER, UPPER)).astype(np.int8)
    basis = Basis(columns, np.full(lp.shape[0], BASIC, np.int8))
    return Point(np.where(np.isinf(x), 0.0, x), outcome.y, basis)
