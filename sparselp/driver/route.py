"""The route of a solve, cold or warm: see whether the start is optimal, make a plan, and run it."""

from contextlib import suppress
from dataclasses import replace

from sparselp import barrier
from sparselp.core.method import Steps, complete
from sparselp.core.monitor import Monitor
from sparselp.core.options import AUTO, CONCURRENT
from sparselp.core.result import Basis, Point
from sparselp.core.tolerances import ACCEPT, CLOSE, ROUGH
from sparselp.driver import simplex
from sparselp.driver.answer import VERDICTS, Answer, error_of
from sparselp.driver.certificates import crossed_limits
from sparselp.driver.claims import clean_optimum
from sparselp.driver.fallbacks import by_method_or_fallbacks, find_certificate
from sparselp.driver.finish import from_point
from sparselp.driver.job import Job
from sparselp.driver.plan import (
    HIGHS_DUAL_SIMPLEX,
    HIGHS_SIMPLEX,
    Entry,
    Structure,
    WarmStart,
    describe,
    is_near,
    plan,
)
from sparselp.driver.scheduler import schedule
from sparselp.driver.warm import WarmState, infeasibilities
from sparselp.linalg.basis import Stopped
from sparselp.presolve.prepared import prepare
from sparselp.verify.precise import PreciseVertex

KEPT_BASIS, PURIFICATION = "kept-basis", "purification"
STILL_OPTIMAL = 1e-9  # the relative residuals of a start that needs only crossover


def optimise(job: Job, state: WarmState) -> Answer:
    """The checked answer. `state` is what earlier solves have left, and gains what this one leaves."""
    job.start, unmoved = state.start_for(job.model.original)
    answer = crossed_limits(job) or _from_start(job, state, unmoved) or job.unanswered()
    if job.start is not None and _gap(answer) > ACCEPT.objective:
        # An old optimum at huge bounds may tie with a modest one, whose objective keeps its digits.
        job.monitor.log("the start leads to values whose rounding spoils the objective; starting afresh")
        fresh = optimise(replace(job), WarmState())
        answer = fresh if fresh.status == "optimal" and _gap(fresh) < _gap(answer) else answer
    state.remember(job.model.original, answer, job.monitor)
    return answer


def first_basis(job: Job) -> Answer:
    """An advanced start. A vertex that is not feasible may mean that nothing is."""
    steps = by_method_or_fallbacks(job) if job.start is None else from_point(job, job.start)
    answer = crossed_limits(job) or complete(steps) or job.unanswered()
    rough = (job.options.tolerance or 0) > ROUGH
    if answer.status != "near_optimal" or rough or not answer.measures or answer.measures.primal_excess <= 1:
        return answer
    if (verdict := complete(find_certificate(job))) and verdict.status in VERDICTS:
        return verdict
    if answer.measures.residuals.primal > CLOSE:
        job.monitor.warnings.append("the vertex is not feasible")
    return answer


def _from_start(job: Job, state: WarmState, unmoved: bool) -> Answer | None:
    """`unmoved` says that the start is still the basic solution of its basis."""
    point, lp, monitor = job.start, job.model.original, job.monitor
    structure = Structure(*lp.shape, len(lp.A.data))
    start = WarmStart(point is not None, None, state.method_work, state.simplex_work)
    if point is None or not job.options.crossover or job.model.consistent is not lp or monitor.stopped():
        return _run_plan(job, state, structure, start)
    if point.basis is None:
        return _purified(job, point) or _run_plan(job, state, structure, start)
    if unmoved and (answer := _kept(job, state, point)):
        return answer
    start = start._replace(pivots=state.edits_to(lp) if lp.A.nnz else None)
    if lp.A.nnz and not (_may_choose(job) and is_near(structure, start)):
        with suppress(Stopped):
            with monitor.phase("verify"):
                start = start._replace(pivots=infeasibilities(job.model.working, point.basis, monitor))
            if not start.pivots and (answer := _kept(job, state, _precise_vertex(job, point.basis))):
                return answer
            monitor.log(f"infeasibilities of the start's basis: {start.pivots:,}")
    return _run_plan(job, state, structure, start)


def _run_plan(job: Job, state: WarmState, structure: Structure, start: WarmStart) -> Answer | None:
    monitor, entries = job.monitor, _plan(job, structure, start)
    highs, state.simplex = state.simplex, None  # it comes back only with a win
    if monitor.logs:
        monitor.log(describe(entries))

    def begin(entry: Entry, own: Monitor) -> Steps[Answer | None]:
        copy = job.on(own)
        if entry.algorithm == HIGHS_SIMPLEX:
            return simplex.by_highs_from_basis(copy, highs)
        return simplex.by_dual_simplex(copy, entry) if entry.is_serial else by_method_or_fallbacks(copy)

    answer = complete(schedule(entries, begin, monitor))
    if (
        answer
        and answer.finder == HIGHS_SIMPLEX
        and answer.status == "optimal"
        and not monitor.iterations.simplex
    ):
        answer.finder = KEPT_BASIS
        monitor.log("the start's basis is still optimal")
    elif answer and answer.finder:
        monitor.log(f"the answer is that of {answer.finder}, after {monitor.iterations.simplex:,} pivots")
    return answer


def _plan(job: Job, structure: Structure, start: WarmStart) -> list[Entry]:
    """With nothing to go by from earlier solves, presolve and analyse the factor first."""
    options, monitor = job.options, job.monitor
    own = Entry(options.own_method, "point" if start.has_point else "nothing")
    if not _may_choose(job):
        return [own._replace(reason="the settings ask for it")]
    if start.pivots is None and options.method == CONCURRENT:
        return [own, Entry(HIGHS_DUAL_SIMPLEX, reason="the settings ask for both")]
    if start.pivots is None and start.method_work is None and start.simplex_work is None:
        job.prepared = prepare(job.model, monitor, options.presolve)
        if job.prepared is None or not (lp := job.prepared.lp).A.nnz or monitor.stopped():
            return [own._replace(reason="presolve has left nothing to choose by")]
        with monitor.phase("method"):
            found = job.analysis = barrier.analyse(lp, monitor)
        structure = Structure(
            *lp.shape, len(lp.A.data), found.factor_work, found.step_work, found.factor_bytes
        )
    return plan(structure, start, monitor.memory)


def _may_choose(job: Job) -> bool:
    """Simplex ends at a vertex, and has no outer iterations to limit."""
    options = job.options
    return options.method in (AUTO, CONCURRENT) and options.crossover and options.iteration_limit is None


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


def _gap(answer: Answer) -> float:
    """The relative gap of an optimum. The check allows it to be large only where rounding explains that."""
    return (answer.status == "optimal" and answer.measures and answer.measures.residuals.gap) or 0.0
