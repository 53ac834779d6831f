"""What a start is worth: it may still be optimal, and otherwise it informs the plan."""

from contextlib import suppress
from dataclasses import replace

from sparselp.core.method import complete
from sparselp.core.result import Basis, Point
from sparselp.driver.answer import Answer, error_of
from sparselp.driver.claims import clean_optimum
from sparselp.driver.dispatch import KEPT_BASIS, may_choose, run_plan
from sparselp.driver.finish import from_point
from sparselp.driver.job import Job
from sparselp.driver.plan import (
    Structure,
    WarmStart,
    is_near,
)
from sparselp.driver.warm import WarmState, infeasibilities
from sparselp.linalg.basis import Stopped
from sparselp.verify.precise import PreciseVertex

PURIFICATION = "purification"
STILL_OPTIMAL = 1e-9  # the relative residuals of a start that needs only crossover


def from_start(job: Job, state: WarmState, unmoved: bool) -> Answer | None:
    """`unmoved` says that the start is still the basic solution of its basis."""
    point, lp, monitor = job.start, job.model.original, job.monitor
    structure = Structure(*lp.shape, len(lp.A.data))
    start = WarmStart(point is not None, None, state.method_work, state.simplex_work)
    if point is None or not job.options.crossover or job.model.consistent is not lp or monitor.stopped():
        return run_plan(job, state, structure, start)
    if point.basis is None:
        return _purified(job, point) or run_plan(job, state, structure, start)
    if unmoved and (answer := _kept(job, state, point)):
        return answer
    start = start._replace(pivots=state.edits_to(lp) if lp.A.nnz else None)
    if lp.A.nnz and not (may_choose(job) and is_near(structure, start)):
        with suppress(Stopped):
            with monitor.phase("verify"):
                start = start._replace(pivots=infeasibilities(job.model.working, point.basis, monitor))
            if not start.pivots and (answer := _kept(job, state, _precise_vertex(job, point.basis))):
                return answer
            monitor.log(f"infeasibilities of the start's basis: {start.pivots:,}")
    return run_plan(job, state, structure, start)


def _kept(job: Job, state: WarmState, vertex: Point) -> Answer | None:
    with job.monitor.phase("verify"):
        claim = Answer("optimal", vertex, finder=KEPT_BASIS, simplex=state.simplex)
        if answer := clean_optimum(job.model.original, claim):
            job.monitor.log("the start's basis is still optimal")
    return answer


def _precise_vertex(job: Job, basis: Basis) -> Point:
    scaled, scaling = job.model.scaled
    return scaling.undo(PreciseVertex(scaled, basis, job.monitor).point())


def _purified(job: Job, point: Point) -> Answer | None:
    if error_of(job.model.original, point) > STILL_OPTIMAL:
        return None
    answer = complete(from_point(job, point))
    if answer is None or answer.status != "optimal":
        return None
    job.monitor.log("the start is still optimal, and crossover finds its basis")
    return replace(answer, finder=PURIFICATION)
