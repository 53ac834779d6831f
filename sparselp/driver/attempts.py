"""The attempts on an LP, in order. Each may make a claim, and the first that the check accepts is the answer.

A method's attempt is  presolve → scale → method → purify → push → polish → postsolve.
"""

from dataclasses import replace
from functools import partial

from sparselp.core.method import Outcome
from sparselp.core.model import LinearProgram
from sparselp.core.options import CONCURRENT, Options
from sparselp.core.result import Point
from sparselp.core.tolerances import CLOSE, ROUGH
from sparselp.driver import verdicts
from sparselp.driver.answer import STOPS, VERDICTS, Answer, error_of
from sparselp.driver.approach import approach
from sparselp.driver.auto import with_rival
from sparselp.driver.finish import by_simplex, cross_over
from sparselp.driver.job import Attempt, Job, first_proved
from sparselp.driver.race import HIGHS_DUAL_SIMPLEX, race
from sparselp.presolve.prepared import prepare
from sparselp.presolve.sanitise import sanitise


def warm_method(job: Job) -> Answer | None:
    """The method, from the user's start. It may be raced, unless it has solved this Model before."""
    if job.start is None:
        return None
    method = partial(_run_method, job, job.options.presolve, job.start)
    claim = method() if job.notes and job.notes.order else with_rival(job, method)
    if claim is None and job.outcome and job.outcome.status == "numerical_error":
        job.monitor.log("the warm start led nowhere; starting afresh")
        job.start = None
    return claim


def cold_method(job: Job) -> Answer | None:
    """The method from nothing; under `auto`, perhaps in a race."""
    return with_rival(job, partial(_run_method, job, job.options.presolve)) if job.start is None else None


def verdict_by_method(job: Job) -> Answer | None:
    """No optimum has been found, so find out whether there is one."""
    if job.solvable:
        return None
    job.solvable = True
    return verdicts.search(job, partial(_auxiliary, job, ATTEMPTS))


def missed_point(job: Job) -> Answer | None:
    """Crossover from the best point of a method that fell short."""
    if job.outcome is None or job.outcome.status in VERDICTS or not job.options.crossover:
        return None
    return cross_over(job)


def whole_model(job: Job) -> Answer | None:
    """What the door left out may matter after all."""
    if job.model.working is job.model.consistent:
        return None
    job.monitor.log("solving again, with the negligible entries and far bounds")
    job.model = job.model.plain()
    return _run_method(job, job.options.presolve)


def without_presolve(job: Job) -> Answer | None:
    if job.suspicion is None:
        return None
    job.monitor.log("the verdict has no proof; solving again, without presolve")
    return _run_method(job, False)


def highs_from_scratch(job: Job) -> Answer | None:
    if not (job.options.crossover and job.pivots):
        return None
    job.fallback = f"{job.options.own_method} found no proof, so HiGHS solved the model from scratch"
    job.monitor.log(job.fallback)
    return simplex_alone(job)


def simplex_alone(job: Job) -> Answer:
    claim = by_simplex(job.model, job.monitor, job.options.presolve)
    job.suspicion = claim if claim.status in VERDICTS else None
    return replace(claim, fallback=job.fallback)


def verdict_by_highs(job: Job) -> Answer | None:
    if job.suspicion is None or not (job.options.crossover and job.pivots):
        return None
    return verdicts.search(job, partial(_auxiliary, job, [simplex_alone]))


def users_point(job: Job) -> Answer:
    """Crossover from a point that the user brings. Its duals help only if they nearly prove it optimal."""
    assert job.start is not None
    job.prepared = prepared = prepare(job.model, job.monitor, False)
    assert prepared is not None
    point = prepared.apply(
        job.start if error_of(job.model.original, job.start) <= CLOSE else Point(job.start.x)
    )
    job.outcome = Outcome("converged", point.x, point.y)
    return cross_over(job)


ATTEMPTS: tuple[Attempt, ...] = (
    verdicts.crossed_limits,
    warm_method,
    cold_method,
    verdict_by_method,
    missed_point,
    whole_model,
    without_presolve,
    highs_from_scratch,
    verdict_by_highs,
)
BY_SIMPLEX: tuple[Attempt, ...] = (verdicts.crossed_limits, simplex_alone, verdict_by_highs)
FROM_POINT: tuple[Attempt, ...] = (verdicts.crossed_limits, users_point)


def optimise(job: Job) -> Answer:
    if job.options.method != CONCURRENT or job.monitor.on_forecast is not None:
        return first_proved(job, ATTEMPTS)
    answer, by_rival = race(
        partial(first_proved, job, ATTEMPTS),
        lambda beside: first_proved(Job(job.model, job.options, beside), BY_SIMPLEX),
        job.monitor,
    )
    answer.finder = HIGHS_DUAL_SIMPLEX if by_rival else None
    job.monitor.log(f"the answer is that of {answer.finder or job.options.own_method}")
    return answer


def first_basis(job: Job) -> Answer:
    """An advanced start. A vertex that is not feasible may mean that nothing is."""
    answer = first_proved(job, ATTEMPTS if job.start is None else FROM_POINT)
    rough = (job.options.tolerance or 0) > ROUGH
    if answer.status != "near_optimal" or rough or not answer.measures or answer.measures.primal_excess <= 1:
        return answer
    if (verdict := first_proved(job, [verdict_by_method])).status in VERDICTS:
        return verdict
    if answer.measures.residuals.primal > CLOSE:
        job.monitor.warnings.append("the vertex is not feasible")
    return answer


def _run_method(job: Job, presolve: bool, start: Point | None = None) -> Answer | None:
    """A claim; or None, and the job keeps the outcome for the attempts that follow."""
    options, monitor = job.options, job.monitor
    job.prepared, job.outcome = prepare(job.model, monitor, presolve), None
    if (prepared := job.prepared) is None:
        job.suspicion = Answer("infeasible")  # presolve brings no proof
        return None
    outcome = job.outcome = approach(prepared, options, monitor, start, job.solvable, job.notes)
    if outcome.status == "converged" and options.crossover and not job.keep_point:
        return cross_over(job)
    point = job.method_point = prepared.undo(Point(outcome.x, outcome.y))
    if _is_final(outcome, options):
        return Answer("near_optimal" if outcome.status == "converged" else outcome.status, point)
    job.keep(point)
    if outcome.status == "infeasible" or outcome.status == "unbounded":
        ray = None if prepared.presolved else outcome.ray  # a ray does not survive presolve
        ray = None if ray is None else prepared.scaling.undo_ray(outcome.status, ray)
        job.suspicion = Answer(outcome.status, None, ray)
        return None
    promising = outcome.status == "converged" or job.solvable or error_of(job.model.original, point) <= CLOSE
    return cross_over(job) if options.crossover and promising else None


def _is_final(outcome: Outcome, options: Options) -> bool:
    """A method's own iteration limit is no reason to stop if crossover can go on from there."""
    if outcome.status == "iteration_limit":
        return options.iteration_limit is not None or not options.crossover
    return outcome.status in STOPS or (outcome.status == "converged" and not options.crossover)


def _auxiliary(job: Job, attempts: tuple[Attempt, ...] | list[Attempt], lp: LinearProgram) -> Answer:
    """An LP of our own making, which has an optimum."""
    options = replace(job.options, crossover=True, exact=False, tolerance=None, iteration_limit=None)
    return first_proved(Job(sanitise(lp), options, job.monitor, solvable=True), attempts)
