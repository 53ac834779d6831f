"""The one place where a status is decided: a claim is held against the untouched model, in its units."""

from dataclasses import dataclass
from math import inf, isfinite

import numpy as np

from sparselp.core.model import LinearProgram, Vector
from sparselp.core.result import Point, Residuals, Status, Violations
from sparselp.core.tolerances import ACCEPT, ROUNDING, Tolerance
from sparselp.verify._check import measure
from sparselp.verify.certificates import improves_forever, proves_infeasible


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
) -> Finding:
    """Whether the evidence proves `status`, and by how much the point misses. `lp` may be a maximisation.

    optimal      a point with duals, within `tolerance`
    infeasible   row weights that no point could satisfy, by more than rounding
    unbounded    a point that is feasible within `tolerance`, and an improving ray
    """
    finding = Finding(False, None if point is None else measures(lp, point, tolerance))
    if status == "infeasible":
        finding.proved = certificate is not None and proves_infeasible(lp, certificate, feasibility=ROUNDING)
    elif status == "unbounded":
        finding.proved = finding.feasible and certificate is not None and improves_forever(lp, certificate)
    elif status == "optimal" and finding.measures is not None:
        finding.proved = finding.feasible and finding.measures.dual_excess <= 1
    return finding


def measures(lp: LinearProgram, point: Point, tolerance: Tolerance = ACCEPT) -> Measures:
    """The check's figures for a point."""
    x = np.ascontiguousarray(point.x, np.float64)
    y = None if point.y is None else np.ascontiguousarray(point.y, np.float64)
    primal, dual, (objective, gap, error, allowed), products, details = measure(lp, x, y, tolerance)
    if not isfinite(sum(primal[:2]) + objective):
        primal = inf, inf, inf
    n = len(x)
    if y is None:
        relative, absolute = Residuals(primal[0], None, None), Violations(primal[1], None, None)
        return Measures(relative, absolute, objective, None, primal[2], inf, products[n:], None, details)
    if not isfinite(sum(dual[:2]) + error):
        dual, gap = (inf, inf, inf), inf
    return Measures(
        Residuals(primal[0], dual[0], abs(gap) / max(1.0, abs(objective)) if isfinite(gap) else inf),
        Violations(primal[1], dual[1], abs(gap)),
        objective,
        objective - gap,
        primal[2],
        max(dual[2], error / allowed if allowed else inf if error else 0.0),
        products[n:],
        products[:n],
        details,
    )
