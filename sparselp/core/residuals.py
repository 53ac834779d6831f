"""How far a point is from optimal. Each error is relative to the size of its own terms.

primal   a row's violation over 1 + Σⱼ|aᵢⱼxⱼ|, a bound's over 1 + |xⱼ|
dual     a reduced cost that faces an infinite bound, over 1 + |cⱼ| + Σᵢ|aᵢⱼyᵢ|; such a row dual, as it is
gap      |primal objective − dual objective| over max(1, |primal objective|)

A bound that lies over 1e5 (1 + |xⱼ|) away from xⱼ counts as infinite, and so does such an end of a row.
"""

from dataclasses import dataclass

import numpy as np

from sparselp.core._measure import measure_dual, measure_primal
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.result import Residuals


@dataclass(frozen=True, eq=False)
class Errors:
    """One side of the optimality conditions: the error of each row and column, and that side's objective."""

    rows: Vector
    columns: Vector
    objective: float
    products: Vector  # primal: the row activities Ax; dual: the reduced costs c − Aᵀy

    @property
    def worst(self) -> float:
        worst = float(np.maximum(self.rows.max(initial=0.0), self.columns.max(initial=0.0)))
        return worst if np.isfinite(worst) and np.isfinite(self.objective) else np.inf


def primal_errors(lp: LinearProgram, x: Vector) -> Errors:
    return Errors(*measure_primal(lp, np.ascontiguousarray(x, dtype=np.float64)))


def dual_errors(
    lp: LinearProgram, y: Vector, x: Vector | None = None, primal: Errors | None = None
) -> Errors:
    """The objective leaves out the multipliers that face an infinite bound: they are the errors.

    Given x and its errors, so are those that face a remote bound, which would magnify their rounding.
    """
    near = (None, None) if x is None or primal is None else (np.ascontiguousarray(x, float), primal.products)
    return Errors(*measure_dual(lp, np.ascontiguousarray(y, dtype=np.float64), *near))


def residuals(lp: LinearProgram, x: Vector, y: Vector | None = None) -> Residuals:
    primal = primal_errors(lp, x)
    return combine(primal, None if y is None else dual_errors(lp, y, x, primal))


def combine(primal: Errors, dual: Errors | None) -> Residuals:
    if dual is None:
        return Residuals(primal.worst, None, None)
    gap = abs(primal.objective - dual.objective) / max(1.0, abs(primal.objective))
    return Residuals(primal.worst, dual.worst, gap if np.isfinite(gap) else np.inf)
