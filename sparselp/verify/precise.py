"""A basic solution of [A −I] (x, r) = 0, held in twice the precision.

Each solve with the basis is repeated on its own residual, which is summed without loss. The LP must be
scaled. Vectors of n + m entries hold the columns, and then the rows.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.result import BASIC, FREE, LOWER, UPPER, Basis, Point
from sparselp.linalg.basis import BasisFactor
from sparselp.verify._check import column_sums, row_sums

SUM_WORK = 4  # for each entry, row and column of a product in twice the precision
CALLS_WORK = 20_000  # for the NumPy calls around that product
MOST_CORRECTIONS = 8
SOLVED = 1e-27  # a residual this small beside its terms is the rounding of two doubles
NOISE = 1e-24  # and so is a value this small, in a scaled LP

Statuses = NDArray[np.int8]
Parts = tuple[Vector, Vector]  # for the columns, and for the rows


class Precise(NamedTuple):
    """high + low, and the sum of the magnitudes of the terms that it came from."""

    high: Vector
    low: Vector
    size: Vector
    solved: bool  # whether the corrections converged


class PreciseBasis:
    """Solves with the wanted variables, or as many of them as are independent, completed by rows."""

    def __init__(self, lp: LinearProgram, wanted: NDArray[np.bool_], monitor: Monitor) -> None:
        self.lp, self._monitor = lp, monitor
        self.m, self.n = lp.shape
        self.product_work = SUM_WORK * (len(lp.A.data) + self.m + self.n) + CALLS_WORK
        self.lower = np.concatenate([lp.lower, lp.row_lower])
        self.upper = np.concatenate([lp.upper, lp.row_upper])
        self.factor(wanted)

    def factor(self, wanted: NDArray[np.bool_]) -> None:
        self._factor = BasisFactor(self.lp.A, wanted, self._monitor)
        self.basic = self._factor.basic

    def edge(self, k: int, direction: float) -> Precise:
        """How fast every variable moves when the nonbasic variable k does."""
        move = np.zeros(self.n + self.m)
        move[k] = direction
        return self.solve(move, np.zeros_like(move))

    def tableau_row(self, k: int, sign: float) -> tuple[Precise, Vector]:
        """How fast the basic variable k, times `sign`, moves with every other; and its row of B⁻¹."""
        aim = np.zeros(self.n + self.m)
        aim[k] = sign
        row = self.prices(aim)
        return row, (row.high - aim)[self.n :]

    def solve(self, given: Vector, given_low: Vector) -> Precise:
        """The solution of [A −I] v = 0 that has the given values outside the basis."""
        n, basic, before = self.n, self.basic, np.inf
        x, x_low = (np.where(basic[:n], 0.0, part[:n]) for part in (given, given_low))
        for corrections in range(MOST_CORRECTIONS + 1):
            self._monitor.spend(self.product_work)
            high, low, size, _ = row_sums(self.lp.A, x, x_low)
            residual = np.where(basic[n:], 0.0, (given[n:] - high) + (given_low[n:] - low))
            if not 0 < (worst := _unsolved(residual, size)) < before or corrections == MOST_CORRECTIONS:
                break
            x, x_low, before = *_added(x, x_low, self._factor.solve(residual)[:n]), worst / 2
        return _joined((x, high), (x_low, low), (np.abs(x), size), worst)

    def prices(self, cost: Vector) -> Precise:
        """cost − [A −I]ᵀy, for the y that makes it zero on the basis."""
        n, basic, before = self.n, self.basic, np.inf
        y, y_low = np.where(basic[n:], -cost[n:], 0.0), np.zeros(self.m)
        for corrections in range(MOST_CORRECTIONS + 1):
            self._monitor.spend(self.product_work)
            high, low, size, _ = column_sums(self.lp.A, cost[:n], y, y_low)
            residual = np.where(basic[:n], high + low, 0.0)
            if not 0 < (worst := _unsolved(residual, size)) < before or corrections == MOST_CORRECTIONS:
                break
            step = self._factor.solve_transposed(np.concatenate([residual, np.zeros(self.m)]))
            y, y_low, before = *_added(y, y_low, np.where(basic[n:], 0.0, step)), worst / 2
        rows = cost[n:] + y
        return _joined((high + low, rows), (np.zeros(n), y_low), (size, np.abs(rows)), worst)


class PreciseVertex(PreciseBasis):
    def __init__(self, lp: LinearProgram, basis: Basis, monitor: Monitor) -> None:
        status = np.concatenate([basis.columns, basis.rows])
        super().__init__(lp, status == BASIC, monitor)
        self.cost = np.concatenate([lp.c, np.zeros(self.m)])
        self.shifts = np.zeros((2, self.n + self.m))  # how far each lower and upper bound has been shifted
        self._take(status)

    def move_to(self, status: Statuses) -> None:
        """Take this basis, or as much of it as is independent."""
        self.factor(status == BASIC)
        self._take(status)

    def _take(self, status: Statuses) -> None:
        has_lower, has_upper = self.lower > -np.inf, self.upper < np.inf
        kept = (status == FREE) | ((status == LOWER) & has_lower) | ((status == UPPER) & has_upper)
        nearer = np.where(np.abs(self.lower) <= np.abs(self.upper), LOWER, UPPER)
        resting = np.where(kept, status, np.where(has_lower | has_upper, nearer, FREE))
        self.status = np.where(self.basic, BASIC, resting).astype(np.int8)
        self.multipliers = self.prices(self.cost)
        self.place()

    def place(self) -> None:
        """Put each nonbasic variable at its end, and solve for the others."""
        at_lower, at_upper = self.status == LOWER, self.status == UPPER
        ends = np.select([at_lower, at_upper], [self.lower, self.upper], np.clip(0.0, self.lower, self.upper))
        self.values = self.solve(ends, at_upper * self.shifts[1] - at_lower * self.shifts[0])

    def drift(self, x: Vector) -> float:
        """By how much the objective at x, a rounding of the vertex, exceeds that of the vertex."""
        high, low = (part[: self.n] for part in self.values[:2])
        return float(np.sum(self.lp.c * ((x - high) - low)))

    def room(self) -> tuple[Vector, Vector]:
        """How far each variable may fall and rise; negative where it is past its bound."""
        high, low = self.values[:2]
        return (high - self.lower) + (low + self.shifts[0]), (self.upper - high) + (self.shifts[1] - low)

    def gain(self, multipliers: Vector) -> Vector:
        """How fast each nonbasic variable lowers the objective when it moves a way that is open to it."""
        rates = np.select(
            [self.status == LOWER, self.status == UPPER], [-multipliers, multipliers], np.abs(multipliers)
        )
        return np.where(self.basic | (self.lower == self.upper), 0.0, rates)

    def point(self) -> Point:
        """The nearest doubles, with x inside its bounds and no row dual of the wrong sign."""
        n, z = self.n, self.multipliers.high
        x, y = self.values.high[:n], np.where(self.gain(z) > 0, 0.0, z)[n:]
        x, y = (np.where(np.abs(vector) < NOISE, 0.0, vector) for vector in (x, y))
        fixed = ~self.basic & (self.lower == self.upper)
        status = np.where(fixed, np.where(z < 0, UPPER, LOWER), self.status).astype(np.int8)
        return Point(np.clip(x, self.lp.lower, self.lp.upper), y, Basis(status[:n], status[n:]))


def _joined(high: Parts, low: Parts, size: Parts, unsolved: float) -> Precise:
    return Precise(
        np.concatenate(high), np.concatenate(low), np.concatenate(size), bool(unsolved <= 1e4 * NOISE)
    )


def _unsolved(residual: Vector, size: Vector) -> float:
    residual = np.abs(residual)
    return residual.max(initial=0.0, where=~(residual <= SOLVED * (size + 1e-3)))


def _added(high: Vector, low: Vector, step: Vector) -> tuple[Vector, Vector]:
    total, error = _two_sum(high, step)
    return _two_sum(total, error + low)


def _two_sum(a: Vector, b: Vector) -> tuple[Vector, Vector]:
    """a + b, and the error of rounding it (Knuth)."""
    total = a + b
    from_b = total - a
    return total, (a - (total - from_b)) + (b - from_b)
