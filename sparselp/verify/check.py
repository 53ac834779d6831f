"""The one place where a status is decided: a claim is held against the untouched model, in its units."""

from dataclasses import dataclass
from math import inf, isfinite

import numpy as np

from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.result import Point, Residuals, Status, Violations
from sparselp.core.tolerances import ACCEPT, BLUR, FEASIBILITY, ROUNDING, VANISHING, Tolerance
from sparselp.verify._check import farkas, measure
from sparselp.verify.certificates import bounds_cross, improves_forever
from sparselp.verify.remainders import ray_is_sound, weights_are_sound


@dataclass(eq=False, slots=True)
class Measures:
    """How far a point is from optimal. An excess is a miss over what it is allowed, so 1 or less passes.

    The vectors of n + m entries hold the columns, and then the rows.
    """

    residuals: Residuals
    violations: Violations
    objective: float
    dual_objective: float | None
    primal_excess: float
    dual_excess: float  # of the multipliers' signs and of the objective; infinite without duals
    activities: Vector
    reduced_costs: Vector | None
    _details: Vector
    # How many pass by an allowance that may decide the answer. verify/remainders.py looks into these.
    doubtful_rows: int = 0
    doubtful_columns: int = 0

    @property
    def is_doubtful(self) -> bool:
        return self.doubtful_rows + self.doubtful_columns > 0

    @property
    def excess(self) -> float:
        return max(self.primal_excess, self.dual_excess)

    @property
    def primal_misses(self) -> tuple[Vector, Vector]:
        """By how much each bound and row is missed, and by how much it may be."""
        return self._details[0], self._details[1]

    @property
    def dual_misses(self) -> tuple[Vector, Vector]:
        """The same for each multiplier that faces no bound. Only for a point with duals."""
        return self._details[2], self._details[3]


@dataclass(eq=False, slots=True)
class Finding:
    proved: bool
    measures: Measures | None = None  # of the claim's point

    @property
    def feasible(self) -> bool:
        return self.measures is not None and self.measures.primal_excess <= 1


def check(
    lp: LinearProgram,
    status: Status,
    point: Point | None = None,
    certificate: Vector | None = None,
    tolerance: Tolerance = ACCEPT,
    *,
    drift: float | None = None,
    monitor: Monitor | None = None,
) -> Finding:
    """Whether the evidence proves `status`, and by how much the point misses. `lp` may be a maximisation.

    optimal      a point with duals, within `tolerance`
    infeasible   row weights that no point could satisfy, by more than rounding
    unbounded    a point that is feasible within `tolerance`, and an improving ray

    Nothing is proved by an allowance that may decide the answer. A `drift` lifts that doubt from the point.
    It says that the point is a sound vertex, rounded to doubles, and how far that moved the objective.
    """
    found = None if point is None else measures(lp, point, tolerance, drift)
    finding = Finding(False, found)
    if status == "infeasible":
        finding.proved = certificate is not None and _is_infeasible(lp, certificate, tolerance, monitor)
    elif found is None or not finding.feasible or (found.doubtful_rows and drift is None):
        return finding
    elif status == "unbounded" and certificate is not None and improves_forever(lp, certificate):
        finding.proved = ray_is_sound(lp, np.ascontiguousarray(certificate), monitor or Monitor())
    elif status == "optimal":
        finding.proved = found.dual_excess <= 1 and (not found.doubtful_columns or drift is not None)
    return finding


def _is_infeasible(lp: LinearProgram, y: Vector, tolerance: Tolerance, monitor: Monitor | None) -> bool:
    y = np.ascontiguousarray(y, np.float64)
    holds, is_doubtful = farkas(lp, y, VANISHING, ROUNDING)
    if holds and (not is_doubtful or weights_are_sound(lp, y, monitor or Monitor())):
        return True
    return bounds_cross(lp, FEASIBILITY._replace(least=tolerance.least))


def measures(
    lp: LinearProgram, point: Point, tolerance: Tolerance = ACCEPT, drift: float | None = None
) -> Measures:
    """The check's figures for a point. A `drift` is its gap, free of the rounding of the duals."""
    x = np.ascontiguousarray(point.x, np.float64)
    y = None if point.y is None else np.ascontiguousarray(point.y, np.float64)
    primal, dual, (objective, gap, error, allowed), products, misses, rows, columns = measure(
        lp, x, y, tolerance
    )
    details = misses, rows, columns
    if not isfinite(sum(primal[:2]) + objective):
        primal = inf, inf, inf
    n = len(x)
    if y is None:
        relative, absolute = Residuals(primal[0], None, None), Violations(primal[1], None, None)
        return Measures(relative, absolute, objective, None, primal[2], inf, products[n:], None, *details)
    gap = gap if drift is None else drift
    if not isfinite(sum(dual[:2]) + error + gap):
        dual, gap, drift = (inf, inf, inf), inf, None
    if drift is None or abs(gap) <= allowed:
        error, dual_objective = max(error, abs(gap)), objective - gap
    else:
        objective = dual_objective = objective - gap
        error = max(error, allowed * abs(gap) / (BLUR * max(1.0, abs(objective))))
    return Measures(
        Residuals(primal[0], dual[0], abs(gap) / max(1.0, abs(objective)) if isfinite(gap) else inf),
        Violations(primal[1], dual[1], abs(gap)),
        objective,
        dual_objective,
        primal[2],
        max(dual[2], error / allowed if allowed else inf if error else 0.0),
        products[n:],
        products[:n],
        *details,
    )
