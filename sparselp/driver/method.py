"""A method's run:  presolve → scale → method → crossover → postsolve → check."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from sparselp import methods
from sparselp.core.method import Outcome, Settings, Steps
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.options import Options, resolve
from sparselp.core.residuals import residuals
from sparselp.core.result import Point
from sparselp.core.tolerances import CLOSE, STALLED
from sparselp.driver.answer import STOPS, Answer, error_of, origin
from sparselp.driver.attempts import to_vertex_or_tolerance
from sparselp.driver.checkpoints import saving
from sparselp.driver.finish import cross_over, from_vertex
from sparselp.driver.job import Job
from sparselp.driver.plan import PDHG
from sparselp.driver.warm import barrier_state_for, barrier_state_from
from sparselp.presolve.prepared import Prepared, reduce
from sparselp.verify.certificates import certificate_near


def by_method(job: Job, presolve: bool) -> Steps[Answer | None]:
    """A checked answer; or None, and the job's findings say what the fallbacks have to go on."""
    options, found = job.options, job.found
    found.unfinished = None
    prepared, job.prepared = job.prepared or reduce(job.model, job.monitor, presolve), None
    if prepared is None:
        found.suspicion = Answer("infeasible")  # presolve brings no proof
        return None
    if options.own_method != PDHG:  # whose step sizes do the scaling
        prepared = prepared.scaled(job.monitor)
    outcome = yield from _approach(job, prepared)
    job.analysis = None
    if isinstance(outcome, Point):
        return from_vertex(job, prepared, outcome)
    if outcome.status != "converged" or job.keep_point or not options.crossover:
        point = found.method_point = prepared.undo(Point(outcome.x, outcome.y))
        if _is_final(outcome, options):
            status = "near_optimal" if outcome.status == "converged" else outcome.status
            return job.accepted(Answer(status, point, barrier_state=barrier_state_from(outcome, prepared)))
        job.keep(point)
        if outcome.status == "infeasible" or outcome.status == "unbounded":
            is_reduced = prepared.lp.shape != prepared.original.shape
            ray = None if is_reduced else outcome.ray  # a ray does not survive presolve
            ray = None if ray is None else prepared.scaling.undo_ray(outcome.status, ray)
            found.suspicion = Answer(outcome.status, None, ray)
            return None
        promising = (
            outcome.status == "converged" or job.solvable or error_of(job.model.original, point) <= CLOSE
        )
        if outcome.status == "numerical_error" and job.start and not promising:
            job.monitor.log("the method has failed from the warm start, so it starts again from scratch")
            return (yield from by_method(replace(job, start=None, prepared=prepared), presolve))
        if not (options.crossover and promising):
            found.unfinished = (prepared, outcome) if options.crossover else None
            return None
    return (yield from cross_over(job, prepared, outcome))


def _is_final(outcome: Outcome, options: Options) -> bool:
    """A method's own iteration limit is no reason to stop if crossover can go on from there."""
    if outcome.status == "iteration_limit":
        return options.iteration_limit is not None or not options.crossover
    return outcome.status in STOPS or (outcome.status == "converged" and not options.crossover)


def _approach(job: Job, prepared: Prepared) -> Steps[Outcome | Point]:
    """The method's outcome, or a vertex that sifting has found on the way, in the prepared LP's space."""
    options, monitor, lp = job.options, job.monitor, prepared.lp
    if stopped := monitor.stopped():
        return Outcome(stopped, origin(lp).x)
    if not lp.A.nnz:
        return _without_entries(lp)
    monitor.algorithm = options.own_method
    method, settings = methods.load(options.own_method), _settings(job, prepared)
    with (
        saving(job.checkpoint, options.own_method, prepared, monitor, settings) as settings,
        monitor.in_units(prepared.scaling.objective, lambda x: prepared.undo(Point(x)).x),
    ):
        if options.own_method == PDHG and options.crossover and job.pivots and not job.keep_point:
            return (yield from to_vertex_or_tolerance(lp, monitor, settings))
        with monitor.phase("method"):
            if hasattr(method, "steps"):
                outcome: Outcome = yield from method.steps(lp, monitor, settings)
            else:
                outcome = method.run(lp, monitor, settings)
    return _reviewed(job, prepared, settings, outcome)


def _settings(job: Job, prepared: Prepared) -> Settings:
    options, method = job.options, methods.load(job.options.own_method)
    usual = getattr(method, "HAND_OVER", method.TOLERANCE) if options.crossover else method.TOLERANCE
    tolerance = options.tolerance or usual
    return Settings(
        tolerance,
        resolve(options.own_method, method.PARAMETERS, options.options),
        _acceptance(prepared, tolerance, on_original=not options.crossover),
        prepared.scaling,
        options.iteration_limit,
        prepared.apply(job.start) if job.start else None,
        options.crossover,
        job.solvable,
        job.barrier_state and barrier_state_for(job.barrier_state, prepared, job.start is not None),
        analysis=job.analysis,
        certificate=partial(certificate_near, prepared.lp),
    )


def _reviewed(job: Job, prepared: Prepared, settings: Settings, outcome: Outcome) -> Outcome:
    """A method's word that it has converged, or that it has not, is not the last."""
    options, monitor, tolerance = job.options, job.monitor, settings.tolerance
    if outcome.status == "converged" and not options.crossover and not settings.accepts(outcome.x, outcome.y):
        return replace(outcome, status="numerical_error")
    if outcome.status == "numerical_error" and options.tolerance is None:
        near = _acceptance(prepared, max(tolerance, STALLED), on_original=not options.crossover)
        if outcome.y is not None and near(outcome.x, outcome.y):
            monitor.log(f"{options.own_method} has stalled, but its errors are within {STALLED:g}")
            return replace(outcome, status="converged")
    return outcome


def _acceptance(
    prepared: Prepared, tolerance: float, on_original: bool
) -> Callable[[Vector, Vector | None], bool]:
    """A point that goes to the user is checked on the user's model, one for crossover on the prepared one."""

    def accepts(x: Vector, y: Vector | None) -> bool:
        if not on_original:
            return residuals(prepared.lp, x, y).within(tolerance)
        point = prepared.undo(Point(x, y))
        return residuals(prepared.original, point.x, point.y).within(tolerance)

    return accepts


def _without_entries(lp: LinearProgram) -> Outcome:
    """With A = 0, each column goes to the bound that its cost favours."""
    anywhere = origin(lp).x
    missed = (lp.row_lower > 0) * 1.0 - (lp.row_upper < 0)
    if missed.any():
        return Outcome("infeasible", anywhere, ray=missed)
    x = np.where(lp.c > 0, lp.lower, np.where(lp.c < 0, lp.upper, anywhere))
    if np.isinf(x).any():
        return Outcome("unbounded", anywhere, ray=np.where(np.isinf(x), np.sign(x), 0.0))
    return Outcome("converged", x, np.zeros(lp.shape[0]))
