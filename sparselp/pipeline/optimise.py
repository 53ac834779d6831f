"""presolve → scale → method → purify → push → polish → postsolve → verify, and what to try on failure."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from sparselp.engines.contract import Outcome
from sparselp.model import LinearProgram
from sparselp.monitor import Monitor
from sparselp.options import Options
from sparselp.pipeline.answer import STOPS, VERDICTS, Answer, error_of
from sparselp.pipeline.approach import approach
from sparselp.pipeline.finish import CLOSE, finish, first_basis
from sparselp.pipeline.verdicts import by_simplex, crossed_bounds, find_verdict
from sparselp.prepare.prepared import Prepared, prepare
from sparselp.result import Point

ROUGH = 1e-7  # a looser tolerance asks for a start that is quick rather than optimal


@dataclass(frozen=True)
class Job:
    lp: LinearProgram  # a minimisation
    options: Options
    start: Point | None = None
    pivots: bool = True  # without them, the work ends at the first basis
    solvable: bool = False  # whether a verdict has been ruled out, so that none is sought
    keep_point: bool = False  # whether the answer keeps the method's own point


def optimise(job: Job, monitor: Monitor) -> Answer:
    if crossed := crossed_bounds(job.lp, monitor):
        return crossed
    prepared = prepare(job.lp, monitor, job.options.presolve)
    if prepared is None:
        return _recover(job, Answer("infeasible"), monitor)  # presolve's claim, which brings no proof
    outcome = approach(prepared, job.options, monitor, job.start, job.solvable)
    if job.start and outcome.status == "numerical_error":
        monitor.log("the warm start led nowhere; starting afresh")
        return optimise(replace(job, start=None), monitor)
    claim = _claim(job, prepared, outcome)
    if _is_final(outcome, job.options):
        return claim
    if not job.options.crossover:
        return _recover(job, claim, monitor)

    cross_over = partial(_cross_over, job, prepared, outcome, claim, monitor)
    missed = outcome.status != "converged" and not job.solvable
    if missed and (outcome.status in VERDICTS or error_of(job.lp, claim.point) > CLOSE):
        return _recover(job, claim, monitor, cross_over)  # first rule out that there is no optimum
    answer = cross_over()
    return _recover(job, answer, monitor) if answer.status == "numerical_error" else answer


def _recover(
    job: Job, claim: Answer, monitor: Monitor, cross_over: Callable[[], Answer] | None = None
) -> Answer:
    """Prove that there is no optimum; or else find it in each of the ways that are left."""
    options = job.options
    if not job.solvable and (verdict := _prove(job, claim, monitor)):
        return verdict
    if stopped := monitor.stopped():
        return Answer(stopped, claim.point)
    if claim.status in VERDICTS and (options.presolve or not job.solvable):
        monitor.log("the verdict has no proof; solving again, without presolve")
        return optimise(
            replace(job, options=replace(options, presolve=False), start=None, solvable=True), monitor
        )
    if cross_over and (claim := cross_over()).status != "numerical_error":
        return claim
    if options.crossover and job.pivots:
        monitor.log(fallback := f"{options.method} found no proof, so HiGHS solved the model from scratch")
        return by_simplex(job.lp, monitor, fallback, claim)
    return replace(claim, status="numerical_error", certificate=None)


def _prove(job: Job, claim: Answer, monitor: Monitor) -> Answer | None:
    options = replace(job.options, crossover=True, exact=False, tolerance=None, iteration_limit=None)
    with monitor.aside("certificate"):
        return find_verdict(
            job.lp, lambda lp: optimise(Job(lp, options, solvable=True), monitor), monitor, claim
        )


def _is_final(outcome: Outcome, options: Options) -> bool:
    """A method's own iteration limit is no reason to stop if crossover can go on from there."""
    if outcome.status == "iteration_limit":
        return options.iteration_limit is not None or not options.crossover
    return outcome.status in STOPS or (outcome.status == "converged" and not options.crossover)


def _claim(job: Job, prepared: Prepared, outcome: Outcome) -> Answer:
    """The outcome on the original model. A ray does not survive presolve."""
    unneeded = outcome.status == "converged" and job.options.crossover and not job.keep_point
    point = None if unneeded else prepared.undo(Point(outcome.x, outcome.y))
    ray, scaling = (
        outcome.ray if outcome.status in VERDICTS and not prepared.presolved else None,
        prepared.scaling,
    )
    if ray is not None:
        ray = ray / scaling.rows if outcome.status == "infeasible" else ray * scaling.columns
    status = "near_optimal" if outcome.status == "converged" else outcome.status
    return Answer(status, point, ray, method_point=point)


def _cross_over(job: Job, prepared: Prepared, outcome: Outcome, claim: Answer, monitor: Monitor) -> Answer:
    before, fallback = monitor.iterations.simplex, None
    rough = (job.options.tolerance or 0) > ROUGH
    answer = (
        finish(prepared, outcome, monitor) if job.pivots else first_basis(prepared, outcome, monitor, rough)
    )
    if outcome.status != "converged":
        miss = f"{job.options.method} missed its tolerance ({outcome.status.replace('_', ' ')})"
        if monitor.iterations.simplex > before:
            monitor.log(fallback := f"{miss}, so HiGHS finished from its best point")
        elif answer.status == "optimal":
            monitor.log(f"{miss}, but the pushes from its best point reached the optimum")
        elif answer.status == "near_optimal":
            monitor.warnings.append(f"{miss}; the basis comes from its best point")
    return replace(answer, fallback=fallback, method_point=claim.method_point)
