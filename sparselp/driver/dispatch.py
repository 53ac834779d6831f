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
    Entry,
    Structure,
    WarmStart,
    describe,
    plan,
)
from sparselp.driver.scheduler import schedule
from sparselp.driver.warm import WarmState
from sparselp.presolve.prepared import prepare


def run_plan(job: Job, state: WarmState, structure: Structure, start: WarmStart) -> Answer | None:
    monitor, entries = job.monitor, _plan(job, structure, start)
    kept = state.take_simplex()
    if monitor.logs:
        monitor.log(describe(entries))

    def begin(entry: Entry, own: Monitor) -> Steps[Answer | None]:
        copy = job.on(own)
        return simplex.by_entry(copy, entry, kept) if entry.is_serial else by_method_or_fallbacks(copy)

    return complete(schedule(entries, begin, monitor))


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
