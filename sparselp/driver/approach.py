"""Running a method on a prepared LP."""

from collections.abc import Callable
from functools import partial

import numpy as np

from sparselp import methods
from sparselp.core.method import Notes, Outcome, Settings
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.options import Options, resolve
from sparselp.core.residuals import residuals
from sparselp.core.result import Point
from sparselp.core.tolerances import STALLED
from sparselp.driver.answer import origin
from sparselp.driver.notes import applied, take_down
from sparselp.presolve.prepared import Prepared
from sparselp.verify.certificates import certificate_near


def approach(
    prepared: Prepared,
    options: Options,
    monitor: Monitor,
    start: Point | None,
    solvable: bool,
    notes: Notes | None = None,
) -> Outcome:
    """The method's outcome, in the prepared LP's own space. The model's `notes` are brought up to date."""
    lp, method = prepared.lp, methods.load(options.own_method)
    if stopped := monitor.stopped():
        return Outcome(stopped, origin(lp).x)
    if not lp.A.nnz:
        return _without_entries(lp)
    usual = getattr(method, "HAND_OVER", method.TOLERANCE) if options.crossover else method.TOLERANCE
    tolerance = options.tolerance or usual
    settings = Settings(
        tolerance,
        resolve(options.own_method, method.PARAMETERS, options.options),
        _acceptance(prepared, tolerance, on_original=not options.crossover),
        prepared.scaling,
        options.iteration_limit,
        prepared.apply(start) if start else None,
        options.crossover,
        solvable,
        notes and applied(notes if start else Notes(order=notes.order), prepared),
        options.tolerance is None,
        certificate=partial(certificate_near, lp),
    )
    units = monitor.in_units(prepared.scaling.objective, lambda x: prepared.undo(Point(x)).x)
    with monitor.phase("method"), units:
        outcome: Outcome = method.run(lp, monitor, settings)
    if notes and outcome.notes:
        take_down(notes, outcome.notes, prepared)
    if outcome.status == "converged" and not options.crossover and not settings.accepts(outcome.x, outcome.y):
        return Outcome("numerical_error", outcome.x, outcome.y)
    if outcome.status == "numerical_error" and options.tolerance is None:
        near = _acceptance(prepared, max(tolerance, STALLED), on_original=not options.crossover)
        if outcome.y is not None and near(outcome.x, outcome.y):
            monitor.log(f"{options.own_method} stalls, but within {STALLED:g}")
            return Outcome("converged", outcome.x, outcome.y)
    return outcome


def _acceptance(
    prepared: Prepared, tolerance: float, on_original: bool
) -> Callable[[Vector, Vector | None], bool]:
    """A point that goes to the user is judged on the user's model, one for crossover on the prepared one."""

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
