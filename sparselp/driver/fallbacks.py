"""What follows a method's run that has ended without an answer. It is a plan like any other."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from sparselp.core.method import Steps
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.options import AUTO, DUAL_SIMPLEX
from sparselp.core.result import Basis
from sparselp.driver import certificates, simplex
from sparselp.driver.answer import VERDICTS, Answer
from sparselp.driver.claims import settling
from sparselp.driver.finish import cross_over
from sparselp.driver.job import Job
from sparselp.driver.method import by_method
from sparselp.driver.plan import Entry, describe
from sparselp.driver.proof import in_fractions, suits_fractions
from sparselp.driver.scheduler import schedule
from sparselp.driver.tuning import LEAST_PATIENCE, PATIENCE
from sparselp.presolve.sanitise import sanitise
from sparselp.presolve.scaling import scale

Attempt = Callable[[Job], Steps[Answer | None]]

BESIDE = "dual simplex"


def by_method_or_fallbacks(job: Job) -> Steps[Answer | None]:
    answer = yield from by_method(job, job.options.presolve)
    if answer or job.monitor.stopped():
        return answer
    attempts, may_choose = _attempts(job), job.options.method == AUTO and _may_pivot(job)
    job = replace(job, start=None, solvable=True, prepared=None, analysis=None)
    patience = max(PATIENCE * job.monitor.work, LEAST_PATIENCE)
    entries = [Entry(name, delay=turn * patience) for turn, name in enumerate(attempts)]
    if may_choose and not job.found.suspicion:
        # The method has failed on an LP that seems to have an optimum, and may have no interior. Simplex does
        # not mind that: on nesm with a second objective, it cuts the work to a fifth.
        attempts[BESIDE] = _dual_simplex
        entries.insert(1, Entry(BESIDE))
    job.monitor.log(
        f"{job.options.own_method} has no verified answer, so fallbacks follow; {describe(entries)}"
    )

    def begin(entry: Entry, monitor: Monitor) -> Steps[Answer | None]:
        return attempts[entry.algorithm](job.on(monitor))

    return (yield from schedule(entries, begin, job.monitor))


def _may_pivot(job: Job) -> bool:
    return job.options.crossover and job.pivots


def _attempts(job: Job) -> dict[str, Attempt]:
    """Those that apply, the likeliest first."""
    model, found = job.model, job.found
    is_reduced = model.working is not model.consistent
    basis = job.start.basis if job.start else None
    may_pivot = _may_pivot(job)
    by_fractions = may_pivot and not job.solvable and suits_fractions(model.original)
    candidates: list[tuple[str, Attempt, object]] = [
        ("more refinement", _refine_further, found.unrefined),
        ("the method without the start", _afresh, job.start and found.has_refused_vertex),
        ("rational arithmetic", in_fractions, by_fractions and found.is_doubtful),
        (
            "simplex from the start's basis",
            partial(_from_basis, basis),
            may_pivot and not found.suspicion and basis,
        ),
        ("a search for a certificate", find_certificate, not job.solvable),
        ("crossover from the best point", _from_best_point, found.unfinished),
        ("the model with its tiny entries and huge bounds", _whole_model, is_reduced),
        ("the model without presolve", _without_presolve, found.suspicion or is_reduced),
        ("HiGHS", _highs_from_nothing, may_pivot),
        ("rational arithmetic", in_fractions, by_fractions and not found.is_doubtful),
    ]
    return {name: attempt for name, attempt, applies in candidates if applies}


def find_certificate(job: Job) -> Steps[Answer | None]:
    """By the method, on auxiliary LPs."""
    helped: list[str] = []

    def solve(lp: LinearProgram) -> Steps[Answer]:
        auxiliary = _auxiliary(job, lp)
        answer = (yield from by_method_or_fallbacks(auxiliary)) or auxiliary.unanswered()
        helped.extend([f"in the search for a certificate, {answer.fallback}"] if answer.fallback else [])
        return answer

    claim = yield from certificates.search(job, solve, job.found.suspicion)
    return job.accepted(claim and replace(claim, fallback=helped[0] if helped else None))


def _refine_further(job: Job) -> Steps[Answer | None]:
    claim, job.found.unrefined = job.found.unrefined, None
    return claim and job.accepted((yield from settling(job.model, claim, job.monitor, job.pivots)))


def _afresh(job: Job) -> Steps[Answer | None]:
    """An old optimum at huge bounds may tie with a modest one, whose objective keeps its digits."""
    job.monitor.log("the warm start gave no verified answer, so the method starts again from scratch")
    return (yield from by_method(job, job.options.presolve))


def _from_basis(basis: Basis | None, job: Job) -> Steps[Answer | None]:
    answer = yield from simplex.by_ours(job, simplex.at_basis(job, basis, None))
    return _declared(job, answer, "went on from the start")


def _dual_simplex(job: Job) -> Steps[Answer | None]:
    return _declared(
        job, (yield from simplex.on_presolved(job, DUAL_SIMPLEX)), "solved the model from scratch"
    )


def _declared(job: Job, answer: Answer | None, deed: str) -> Answer | None:
    if answer:
        answer.fallback = f"{job.options.own_method} found no proof, so {answer.finder} {deed}"
        job.monitor.log(answer.fallback)
    return answer


def _from_best_point(job: Job) -> Steps[Answer | None]:
    unfinished, job.found.unfinished = job.found.unfinished, None
    return (yield from cross_over(job, *unfinished)) if unfinished else None


def _whole_model(job: Job) -> Steps[Answer | None]:
    job.monitor.log("solving again, with the negligible entries and very large bounds")
    return (yield from by_method(replace(job, model=job.model.plain()), job.options.presolve))


def _without_presolve(job: Job) -> Steps[Answer | None]:
    if job.found.suspicion is None:
        return None
    job.monitor.log("no certificate was found, so the model is solved again without presolve")
    return (yield from by_method(replace(job, model=job.model.plain()), False))


def _highs_from_nothing(job: Job) -> Steps[Answer | None]:
    """If HiGHS finds no optimum and has no certificate that holds, it solves the auxiliary LPs too."""
    job = replace(job, model=job.model.plain())
    reason = f"{job.options.own_method} found no proof, so HiGHS solved the model from scratch"

    def solve(lp: LinearProgram) -> Steps[Answer]:
        auxiliary = _auxiliary(job, lp)
        return auxiliary.accepted((yield from _highs_claim(auxiliary))) or auxiliary.unanswered()

    claim = yield from _highs_claim(job)
    answer = job.accepted(replace(claim, fallback=reason))
    if answer is None and claim.status in VERDICTS:
        verdict = yield from certificates.search(job, solve, claim)
        answer = job.accepted(verdict and replace(verdict, fallback=reason))
    if answer:
        job.monitor.log(reason)
    return answer


def _highs_claim(job: Job) -> Steps[Answer]:
    from sparselp.simplex import highs

    scaled, scaling = scale(job.model.working)
    found = yield from highs.steps(scaled, None, job.monitor)
    ray = None if found.ray is None else scaling.undo_ray(found.status, found.ray)
    status = "optimal" if found.status == "numerical_error" else found.status  # refinement may yet make it so
    return Answer(status, found.point and scaling.undo(found.point), ray)


def _auxiliary(job: Job, lp: LinearProgram) -> Job:
    """For an LP of our own making, which has an optimum."""
    options = replace(job.options, crossover=True, exact=False, tolerance=None, iteration_limit=None)
    return Job(sanitise(lp), options, job.monitor, solvable=True)
