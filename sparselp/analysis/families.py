"""An LP whose costs, or whose rows' limits, move along a direction d with a parameter t.

Its optimum z(t) is piecewise linear, and each optimal vertex gives a line that touches it: (c + td)ᵀx for
moving costs, and the dual objective for moving limits. In a minimisation z is concave in the first case and
convex in the second.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from sparselp.analysis.findings import ends
from sparselp.core.model import LinearProgram, Vector, derive
from sparselp.core.result import LOWER, UPPER, Result, Status
from sparselp.editable import Model

CANCELLED = 4 * np.finfo(float).eps  # the share of its terms below which a sum is zero


class Sum(NamedTuple):
    """A sum of products, and the size that its rounding error is a share of."""

    value: float
    size: float

    @classmethod
    def of(cls, data: Vector, solution: Vector) -> "Sum":
        """Each entry of the solution that is not zero may be off by a share of the largest."""
        used, sizes = np.abs(data[solution != 0]), np.abs(solution[solution != 0])
        return cls(float(data @ solution), float(used @ (sizes + 1e-4 * sizes.max(initial=0.0))))


class Family(ABC):
    beyond: Status  # what the LP is where t has gone too far
    concave: bool

    def __init__(self, lp: LinearProgram, direction: Vector) -> None:
        self.lp, self.direction, self._model = lp, direction, Model(lp)

    @abstractmethod
    def at(self, t: float) -> Model:
        """One model, edited each time, so that each solve starts from the last."""

    @abstractmethod
    def line(self, result: Result) -> tuple[Sum, Sum]:
        """The intercept, without the objective's constant, and the slope of a line that touches z."""

    @abstractmethod
    def domain(self) -> LinearProgram:
        """An LP whose last column is t, and can take just the values at which the status is not `beyond`."""

    @abstractmethod
    def at_infinity(self, sign: float) -> LinearProgram:
        """The LP at t = sign · s, with what moves divided by s, as s grows. Its line has z's last slope."""

    @property
    @abstractmethod
    def unit(self) -> float:
        """A step in t that moves the data by about their own size."""


class MovingCosts(Family):
    beyond = "unbounded"

    def __init__(self, lp: LinearProgram, direction: Vector) -> None:
        super().__init__(lp, direction)
        self.concave = not lp.maximize

    def at(self, t: float) -> Model:
        self._model.set_cost(slice(None), _moved(self.lp.c, t * self.direction))
        return self._model

    def line(self, result: Result) -> tuple[Sum, Sum]:
        assert result.x is not None
        return Sum.of(self.lp.c, result.x), Sum.of(self.direction, result.x)

    def domain(self) -> LinearProgram:
        """Dual feasibility: y, and the reduced costs c + td − Aᵀy, have the signs that the limits allow."""
        lp, n, sense = self.lp, self.lp.shape[1], -1.0 if self.lp.maximize else 1.0
        lower, upper = ends(lp)
        least, most = np.where(upper < np.inf, -np.inf, 0.0), np.where(lower > -np.inf, np.inf, 0.0)
        A = sp.hstack([-lp.A.T, sp.csc_array(sense * self.direction[:, None])])
        limits = least[:n] - sense * lp.c, most[:n] - sense * lp.c
        bounds = np.r_[least[n:], -np.inf], np.r_[most[n:], np.inf]
        return LinearProgram(np.zeros(A.shape[1]), A, *limits, *bounds)

    def at_infinity(self, sign: float) -> LinearProgram:
        return derive(self.lp, c=sign * self.direction, _decimals=None)

    @property
    def unit(self) -> float:
        return _ratio(self.lp.c, self.direction)


class MovingLimits(Family):
    beyond = "infeasible"

    def __init__(self, lp: LinearProgram, direction: Vector) -> None:
        super().__init__(lp, direction)
        self.concave = lp.maximize

    def at(self, t: float) -> Model:
        lp, rows = self.lp, np.flatnonzero(self.direction)
        moves = t * self.direction[rows]
        self._model.set_row_bounds(rows, _moved(lp.row_lower[rows], moves), _moved(lp.row_upper[rows], moves))
        return self._model

    def line(self, result: Result) -> tuple[Sum, Sum]:
        assert result.basis is not None
        statuses = np.r_[result.basis.columns, result.basis.rows]
        limits = np.select([statuses == LOWER, statuses == UPPER], ends(self.lp), np.inf)
        binding = np.isfinite(limits)
        multipliers = np.where(binding, np.r_[result.reduced_costs, result.row_duals], 0.0)
        intercept = Sum.of(np.where(binding, limits, 0.0), multipliers)
        return intercept, Sum.of(self.direction, multipliers[self.lp.shape[1] :])

    def domain(self) -> LinearProgram:
        """Primal feasibility: L ≤ Ax − td ≤ U."""
        lp = self.lp
        A = sp.hstack([lp.A, sp.csc_array(-self.direction[:, None])])
        bounds = np.r_[lp.lower, -np.inf], np.r_[lp.upper, np.inf]
        return LinearProgram(np.zeros(A.shape[1]), A, lp.row_lower, lp.row_upper, *bounds)

    def at_infinity(self, sign: float) -> LinearProgram:
        n, moves = self.lp.shape[1], np.r_[np.zeros(self.lp.shape[1]), sign * self.direction]
        lower, upper = (np.where(np.isinf(end), end, moves) for end in ends(self.lp))
        limits = {"lower": lower[:n], "upper": upper[:n], "row_lower": lower[n:], "row_upper": upper[n:]}
        return derive(self.lp, **limits, _decimals=None)

    @property
    def unit(self) -> float:
        limits = np.r_[self.lp.row_lower, self.lp.row_upper]
        return _ratio(limits[np.isfinite(limits)], self.direction)


def _moved(values: Vector, moves: Vector) -> Vector:
    """A cost of −1e-17 in place of 0 would make the LP unbounded at the very end of its domain."""
    sums = values + moves
    return np.where(np.abs(sums) <= CANCELLED * np.abs(moves), 0.0, sums)


def _ratio(data: Vector, direction: Vector) -> float:
    """Medians, so that one huge number does not decide."""
    sizes = [float(np.median(np.abs(v[v != 0]))) if v.any() else 1.0 for v in (data, direction)]
    return sizes[0] / sizes[1]
