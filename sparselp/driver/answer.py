"""What a run has found, and the user's view of it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sparselp.core.bounds import DualBounds
from sparselp.core.method import BarrierState
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.result import BASIC, Point, Result, Status
from sparselp.core.tolerances import ACCEPT
from sparselp.verify.check import Measures, measures

STOPS = ("time_limit", "interrupted")
VERDICTS = ("infeasible", "unbounded")
PROVED = ("optimal", *VERDICTS)


@dataclass(eq=False, slots=True)
class Answer:
    """On the untouched minimisation. It is a claim until `claims.settle` has returned it."""

    status: Status
    point: Point | None = None
    certificate: Vector | None = None
    fallback: str | None = None
    measures: Measures | None = None  # the check's, of `point`
    finder: str | None = None  # what found it, unless that is the method that was asked for
    is_warm: bool = False  # whether dual simplex began at a basis
    checked: bool = False
    drift: float | None = None  # as in `check`, for a point that is the rounding of a precise vertex
    objective: float | None = None  # the exact optimum, where `exact` has proved one
    is_doubtful: bool = False  # whether the check has found that an allowance may decide the answer
    is_unfinished: bool = False  # whether its refinement ran out of work
    barrier_state: BarrierState | None = None  # the method's, for the next solve of a Model
    simplex: Any = None  # likewise, HiGHS with this basis


def error_of(lp: LinearProgram, point: Point | None) -> float:
    """The largest relative residual."""
    if point is None:
        return np.inf
    return max(1.0 if value is None else value for value in measures(lp, point).residuals)


def origin(lp: LinearProgram) -> Point:
    """The best point when nothing is known: the one within the column bounds that is nearest zero."""
    return Point(np.minimum(np.maximum(0.0, lp.lower), lp.upper))


def to_result(
    user: LinearProgram, lp: LinearProgram, answer: Answer, method: str, monitor: Monitor
) -> Result:
    """`lp` is the minimisation of the user's model. A maximisation gets its objective and duals negated."""
    result = Result(
        answer.status,
        answer.finder or method,
        certificate=answer.certificate,
        fallback=answer.fallback,
        iterations=monitor.iterations,
        history=monitor.history,
        seconds=monitor.seconds,
        warnings=[*user.warnings, *monitor.warnings],
        _model=user,
        work=monitor.work,
    )
    sense = -1.0 if user.maximize else 1.0
    if answer.status == "infeasible":
        return result
    point = answer.point or origin(lp)
    found = answer.measures or measures(lp, point)
    result.x, result.basis, result.objective = point.x + 0.0, point.basis, sense * found.objective + 0.0
    result.residuals, result.violations = found.residuals, found.violations
    if point.y is not None and found.reduced_costs is not None:
        result.row_duals, result.reduced_costs = sense * point.y + 0.0, sense * found.reduced_costs + 0.0
        if answer.status == "optimal" and point.basis is not None:
            result.reduced_costs[point.basis.columns == BASIC] = 0.0  # in place of rounding
    if answer.status == "optimal" and found.dual_objective is not None:
        result.bound = sense * found.dual_objective + 0.0
        if answer.objective is not None:
            result.objective = result.bound = sense * answer.objective + 0.0
    elif answer.status != "unbounded":
        result.bound = monitor.bound
        if point.y is not None and (found.residuals.dual or 0.0) > ACCEPT.absolute:
            # Duals of the wrong sign have no objective of their own; the rows may imply the bounds they lack.
            if result.bound is None and (implied := DualBounds(lp)(point.y)) is not None:
                result.bound = sense * implied
            gap = None if result.bound is None else abs(result.objective - result.bound)
            result.violations = found.violations._replace(gap=gap)
    return result
