"""What a start is worth: it may be optimal, or a few pivots away, and otherwise it informs the plan."""

from dataclasses import replace

from sparselp.core.method import complete
from sparselp.core.result import Basis, Point
from sparselp.driver import simplex
from sparselp.driver.answer import Answer, error_of
from sparselp.driver.claims import clean_optimum
from sparselp.driver.dispatch import may_choose, run_plan
from sparselp.driver.finish import from_point
from sparselp.driver.job import Job
from sparselp.driver.named_simplex import by_named_simplex
from sparselp.driver.plan import Structure, WarmStart, head_start, is_near
from sparselp.driver.simplex import KEPT_BASIS
from sparselp.driver.warm import WarmState
from sparselp.simplex import own

PURIFICATION = "purification"
STILL_OPTIMAL = 1e-9  # the relative residuals of a start that needs only crossover


def from_start(job: Job, state: WarmState, unmoved: bool) -> Answer | None:
    """`unmoved` says that the start is still the basic solution of its basis, and may be optimal."""
    answer = _answer(job, state, unmoved)
    if answer and answer.finder == KEPT_BASIS:
        if answer.status == "optimal":
            job.monitor.log("the start's basis is still optimal")
        else:
            job.monitor.log("the model has not changed, so neither has its status")
    return answer


def _answer(job: Job, state: WarmState, unmoved: bool) -> Answer | None:
    point, lp, options = job.start, job.model.original, job.options
    is_usable = (options.crossover or options.is_simplex_only) and not job.monitor.stopped()
    if is_usable and (answer := state.same_answer(point)):
        return replace(answer, finder=KEPT_BASIS, simplex=state.simplex)
    is_usable = is_usable and not job.model.crossed
    if is_usable and point and unmoved and (answer := _kept(job, point, state.simplex)):
        return answer
    if options.is_simplex_only:
        return by_named_simplex(job, state.take_simplex())
    structure = Structure(*lp.shape, len(lp.A.data))
    start = WarmStart(point is not None, None, state.method_work, state.simplex_work)
    if point is None or not is_usable:
        return run_plan(job, state, structure, start)
    if point.basis is None:
        return _purified(job, point) or run_plan(job, state, structure, start)
    return _from_basis(job, state, point.basis, structure, start)


def _from_basis(job: Job, state: WarmState, basis: Basis, lp: Structure, start: WarmStart) -> Answer | None:
    """Simplex has its head start with no plan or scheduler, which would cost as much as a few pivots."""
    monitor, solver = job.monitor, simplex.at_basis(job, basis, state.take_simplex())
    violated, wrong, unbounded = solver.infeasibilities()
    start = start._replace(pivots=violated + wrong, is_feasible=not violated, is_dual_feasible=not unbounded)
    if monitor.logs:
        monitor.log(f"the start's basis has {violated:,} primal and {wrong:,} dual infeasibilities")
    if not may_choose(job):
        answer = None if start.pivots else _kept(job, solver.point(), solver)
        return answer or run_plan(job, state, lp, start)
    if not is_near(lp, start):
        start = start._replace(pivots=min(violated + wrong, state.edits_to(job.model.original)))
    name = own.name_of(solver)
    if work := head_start(lp, start):
        steps, until = simplex.by_ours(job, solver), monitor.work + work
        try:
            while monitor.work < until or solver.ending:
                next(steps)
        except StopIteration as end:
            return end.value or _after_head_start(job, state, lp, start._replace(pivots=None), name)
        steps.close()
    state.simplex = solver
    return _after_head_start(job, state, lp, start, name)


def _after_head_start(
    job: Job, state: WarmState, lp: Structure, start: WarmStart, name: str
) -> Answer | None:
    """The pivots so far count only if the result is that of simplex."""
    counts, pivots = job.monitor.iterations, job.monitor.iterations.simplex
    if pivots and job.monitor.stopped():
        return replace(job.unanswered(), finder=name)
    answer = run_plan(job, state, lp, start)
    if answer is None or not (answer.is_warm or answer.finder == name):
        counts.simplex -= pivots
    return answer


def _kept(job: Job, vertex: Point, solver: object) -> Answer | None:
    with job.monitor.phase("verify"):
        return clean_optimum(job.model, Answer("optimal", vertex, finder=KEPT_BASIS, simplex=solver))


def _purified(job: Job, point: Point) -> Answer | None:
    if error_of(job.model.original, point) > STILL_OPTIMAL:
        return None
    answer = complete(from_point(job, point))
    if answer is None or answer.status != "optimal":
        return None
    job.monitor.log("the start is still optimal, and crossover finds its basis")
    return replace(answer, finder=PURIFICATION)
