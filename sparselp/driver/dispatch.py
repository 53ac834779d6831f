"""Gathering the numbers that a plan needs, and handing its entries to the scheduler."""

from sparselp import barrier
from sparselp.core.method import Steps, complete
from sparselp.core.monitor import Monitor
from sparselp.core.options import AUTO, CONCURRENT
from sparselp.driver import simplex
from sparselp.driver.answer import Answer
from sparselp.driver.fallbacks import by_method_or_fallbacks
from sparselp.driver.job import Job
from sparselp.driver.plan import (
    HIGHS_DUAL_SIMPLEX,
    HIGHS_SIMPLEX,
    Entry,
    Structure,
    WarmStart,
    describe,
    plan,
)
from sparselp.driver.scheduler import schedule
from sparselp.driver.warm import WarmState
from sparselp.presolve.prepared import prepare

KEPT_BASIS = "kept-basis"


def run_plan(job: Job, state: WarmState, structure: Structure, start: WarmStart) -> Answer | None:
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
    if not may_choose(job):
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


def may_choose(job: Job) -> bool:
    """Simplex ends at a vertex, and has no outer iterations to limit."""
    options = job.options
    return options.method in (AUTO, CONCURRENT) and options.crossover and options.iteration_limit is None
