"""A simplex method that the settings ask for. It is a plan of one entry, so it needs no scheduler."""

from dataclasses import replace

from sparselp.core.method import Steps, complete
from sparselp.core.options import AUTO, DUAL_SIMPLEX, HIGHS_SIMPLEX
from sparselp.core.result import Basis
from sparselp.driver import simplex
from sparselp.driver.answer import Answer
from sparselp.driver.fallbacks import by_method_or_fallbacks
from sparselp.driver.job import Job
from sparselp.driver.plan import Entry, describe
from sparselp.simplex import own


def by_named_simplex(job: Job, kept: object) -> Answer:
    """Always an answer: a stop is one too, and so is `numerical_error` if no fallback has a better one."""
    return complete(_steps(job, job.start.basis if job.start else None, kept))


def _steps(job: Job, basis: Basis | None, kept: object) -> Steps[Answer]:
    options, monitor = job.options, job.monitor
    name = DUAL_SIMPLEX if options.method == AUTO and basis is None else options.method
    ours = simplex.at_basis(job, basis, kept, name) if basis and name != HIGHS_SIMPLEX else None
    name = own.name_of(ours) if ours else name
    if monitor.logs:
        monitor.log(
            describe([Entry(name, "basis" if basis else "nothing", reason="the settings ask for it")])
        )

    answer = None
    # Only an optimum survives postsolve, so a run that may end early is on the model as it is.
    if basis is None and options.presolve and options.cutoff is None and options.most_pivots is None:
        answer = yield from simplex.on_presolved(job, name)
    if answer is None and not monitor.stopped():
        if name == HIGHS_SIMPLEX:
            answer = yield from simplex.by_highs(job, basis, kept)
        else:
            answer = yield from simplex.by_ours(job, ours or simplex.at_basis(job, None, kept, name))
    if answer is None and not monitor.stopped():
        answer = yield from _by_method(job, name)
    return answer or replace(job.unanswered(), finder=name)


def _by_method(job: Job, name: str) -> Steps[Answer | None]:
    options = replace(job.options, crossover=True, iteration_limit=None)
    reason = f"{name} found no proof, so {options.own_method} solved the model from scratch"
    job.monitor.log(reason)
    answer = yield from by_method_or_fallbacks(replace(job, options=options, start=None))
    if answer is not None:
        answer.finder = answer.finder or options.own_method
        answer.fallback = f"{reason}; {answer.fallback}" if answer.fallback else reason
    return answer
