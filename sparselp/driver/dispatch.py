"""Gathering the numbers that a plan needs, and handing its entries to the scheduler."""

from dataclasses import replace
from math import inf

from sparselp import barrier
from sparselp.core.method import Steps, complete
from sparselp.core.monitor import Monitor
from sparselp.core.options import AUTO, CONCURRENT, SIMPLEX
from sparselp.core.tolerances import STALLED
from sparselp.driver import simplex, tuning
from sparselp.driver.answer import Answer
from sparselp.driver.checkpoints import CheckpointFile
from sparselp.driver.fallbacks import by_method_or_fallbacks
from sparselp.driver.job import Job
from sparselp.driver.plan import HIGHS_DUAL_SIMPLEX, PDHG, PSDA, Entry, Structure, WarmStart, describe, plan
from sparselp.driver.scheduler import schedule
from sparselp.driver.warm import WarmState
from sparselp.presolve.prepared import reduce


def run_plan(job: Job, state: WarmState, structure: Structure, start: WarmStart) -> Answer | None:
    if job.options.checkpoint is not None:
        job.checkpoint = CheckpointFile(job.options.checkpoint, job.model.original)
    entries = _plan(job, structure, start)
    try:
        return _run(job, entries, state.take_simplex())
    except MemoryError as error:
        if job.options.method != AUTO or any(
            entry.algorithm == PDHG and not entry.is_trial for entry in entries
        ):
            raise
        job.monitor.log(str(error) or "the memory has run out")
    job.prepared = job.analysis = None
    return _run(
        job, [Entry(PDHG, "point" if start.has_point else "nothing", reason="it needs no factor")], None
    )


def _run(job: Job, entries: list[Entry], kept_simplex: object) -> Answer | None:
    monitor = job.monitor
    if monitor.logs:
        monitor.log(describe(entries))

    def begin(entry: Entry, own: Monitor) -> Steps[Answer | None]:
        copy = job.on(own)
        if entry.is_serial:
            copy.prepared = copy.prepared.scaled(own) if copy.prepared and entry.start != "basis" else None
            return (yield from simplex.by_entry(copy, entry, kept_simplex))
        own.algorithm = entry.algorithm
        if entry.algorithm == job.options.own_method:
            job.analysis = None  # so that the method can free it
            return (yield from by_method_or_fallbacks(copy))
        return (yield from _by_pdhg(copy))

    answer = complete(schedule(entries, begin, monitor))
    is_another = monitor.algorithm in (PDHG, *SIMPLEX) and monitor.algorithm != job.options.own_method
    return replace(job.unanswered(), finder=monitor.algorithm) if answer is None and is_another else answer


def _by_pdhg(job: Job) -> Steps[Answer | None]:
    """In place of psda, whose options mean nothing to it, and whose least accuracy it must match."""
    tolerance = job.options.tolerance or (None if job.options.crossover else STALLED)
    job.options = replace(job.options, method=PDHG, options={}, tolerance=tolerance)
    answer = yield from by_method_or_fallbacks(job)
    return answer and replace(answer, finder=PDHG)


def _plan(job: Job, structure: Structure, start: WarmStart) -> list[Entry]:
    """With nothing to go by from earlier solves, presolve and analyse the factor first."""
    options, monitor = job.options, job.monitor
    own = Entry(options.own_method, "point" if start.has_point else "nothing")
    if options.method not in (AUTO, CONCURRENT) or options.iteration_limit is not None:
        return [own._replace(reason="the settings ask for it")]
    if job.checkpoint and job.checkpoint.found and job.checkpoint.found.method == PSDA:
        return [own._replace(reason="it wrote the checkpoint")]
    if start.pivots is None and options.method == CONCURRENT:
        return [own, Entry(HIGHS_DUAL_SIMPLEX, reason="the settings ask for both")]
    is_known = start.method_work is not None or start.simplex_work is not None
    if not is_known and (start.pivots is None or structure.size >= tuning.LARGE):
        job.prepared = reduce(job.model, monitor, options.presolve)
        if job.prepared is None or not job.prepared.lp.A.nnz or monitor.stopped():
            return [own._replace(reason="presolve has left no LP to compare the methods on")]
        return _plan_by_factor(job, start)
    return plan(structure, start, monitor.memory, options.crossover)


def _plan_by_factor(job: Job, start: WarmStart) -> list[Entry]:
    """The job keeps the scaled LP and its analysis, unless pdhg, which needs neither, is to go first."""
    assert job.prepared is not None
    reduced, monitor = job.prepared, job.monitor
    lp = Structure(*reduced.lp.shape, len(reduced.lp.A.data))
    monitor.algorithm = "the analysis of the Cholesky factor"
    if lp.is_wide:
        lp = lp._replace(factor_work=inf, step_work=inf)
    else:
        found = _factor_of(job, lp)
        needed = found.peak_bytes + lp.bytes(tuning.PREPARED_BYTES)
        lp = lp._replace(factor_work=found.factor_work, step_work=found.step_work, interior_bytes=needed)
    entries = plan(lp, start, monitor.memory, job.options.crossover)
    if any(entry.algorithm == PDHG for entry in entries):
        job.prepared, job.analysis = reduced, None
        if (least := lp.bytes(tuning.FIRST_ORDER_BYTES)) > monitor.memory:
            monitor.warnings.append(
                f"no method fits in the memory budget; pdhg takes about {least / 1e6:,.0f} MB"
            )
    return entries


def _factor_of(job: Job, lp: Structure) -> barrier.Estimate | barrier.Analysis:
    """An estimate can be far too high. But a cheap factor is quick to analyse, which settles the doubt."""
    assert job.prepared is not None
    monitor, limit = job.monitor, inf
    if lp.size >= tuning.LARGE:
        with monitor.phase("method"):
            estimate = barrier.estimate(job.prepared.lp, monitor)
        work, vector_bytes = (
            tuning.STEPS * estimate.step_work / lp.size,
            estimate.peak_bytes - estimate.factor_bytes,
        )
        if not (work <= tuning.HOPELESS and vector_bytes <= monitor.memory):
            return estimate
        limit = tuning.DOUBTFUL_ANALYSIS * lp.size if work >= tuning.FACTOR_BOUND else inf
    job.prepared = job.prepared.scaled(monitor)
    with monitor.phase("method"):
        job.analysis = barrier.analyse(job.prepared.lp, monitor, work_limit=limit)
    return job.analysis


def may_choose(job: Job) -> bool:
    """Simplex ends at a vertex, and has no outer iterations to limit."""
    options = job.options
    return options.method in (AUTO, CONCURRENT) and options.crossover and options.iteration_limit is None
