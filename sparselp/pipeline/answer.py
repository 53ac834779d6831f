"""What a stage has found, the check that makes it optimal, and the user's view of it."""

from dataclasses import dataclass

import numpy as np

from sparselp.model import LinearProgram, Vector
from sparselp.monitor import Monitor
from sparselp.result import BASIC, Point, Residuals, Result, Status
from sparselp.verify.residuals import combine, dual_errors, primal_errors, residuals

STOPS = ("time_limit", "interrupted")
VERDICTS = ("infeasible", "unbounded")
STRICT = Residuals(primal=1e-8, dual=1e-8, gap=1e-10)  # a vertex beyond this is repaired
OPTIMAL = Residuals(primal=1e-7, dual=1e-7, gap=1e-7)  # and beyond this, after repair, it is not optimal


@dataclass(frozen=True, eq=False)
class Answer:
    """On the original minimisation. `optimal`, `near_optimal` and the verdicts have been checked there."""

    status: Status
    point: Point | None = None
    certificate: Vector | None = None
    fallback: str | None = None
    method_point: Point | None = None  # before crossover


def meets(lp: LinearProgram, point: Point | None, limits: Residuals) -> bool:
    if point is None or point.y is None:
        return False
    found = residuals(lp, point.x, point.y)
    return all(value <= limit for value, limit in zip(found, limits, strict=True))  # type: ignore[operator]


def error_of(lp: LinearProgram, point: Point | None) -> float:
    if point is None:
        return np.inf
    return max(1.0 if value is None else value for value in residuals(lp, point.x, point.y))


def origin(lp: LinearProgram) -> Point:
    """The best point when nothing is known: the one within the column bounds that is nearest zero."""
    return Point(np.minimum(np.maximum(0.0, lp.lower), lp.upper))


def to_result(lp: LinearProgram, answer: Answer, method: str, monitor: Monitor) -> Result:
    """`lp` is the user's model, so a maximisation gets its duals negated."""
    result = Result(
        answer.status,
        method,
        certificate=answer.certificate,
        fallback=answer.fallback,
        iterations=monitor.iterations,
        history=monitor.history,
        seconds=monitor.seconds,
        warnings=[*lp.warnings, *monitor.warnings],
        _model=lp,
        _before_crossover=_in_sense(lp, answer.method_point) if answer.method_point else None,
    )
    if answer.status == "infeasible":
        return result
    point = _in_sense(lp, answer.point or origin(lp))
    primal = primal_errors(lp, point.x)
    dual = None if point.y is None else dual_errors(lp, point.y, point.x, primal)
    result.x, result.row_duals, result.basis = point.x + 0.0, point.y, point.basis
    result.objective, result.residuals = primal.objective, combine(primal, dual)
    result.reduced_costs = None if dual is None else dual.products
    if answer.status == "optimal" and dual is not None:
        result.bound = dual.objective
        if point.basis is not None:
            dual.products[point.basis.columns == BASIC] = 0.0  # in place of rounding
    elif answer.status != "unbounded":
        result.bound = monitor.bound
    return result


def _in_sense(lp: LinearProgram, point: Point) -> Point:
    return Point(point.x, 0.0 - point.y, point.basis) if lp.maximize and point.y is not None else point
