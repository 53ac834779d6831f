"""How far a slide may carry x and y: the steps t and 1/δ of the closest-point routine."""

from typing import Literal

import numpy as np

from sparselp.core.model import Vector
from sparselp.core.result import Residuals
from sparselp.first_order._ascent import Ascent

FIRST_REACH, LONGEST_REACH = 30.0, 1e6
LEAST_BUDGET, GREATEST_BUDGET = 50, 20_000  # steps of the routine in one slide
BUDGET_SHARE = 0.05  # of the steps so far: an LP that takes long gets long runs of conjugate gradients
OVERRUN = 4  # a slide is cut short once it has taken this many times its budget
WINDOW_SHARE = 0.1  # of the steps so far, between two reviews
BALANCE_RANGE = 1e12  # either side of the first balance
FIRST_HASTE = 500  # steps before any row or column gets a pace of its own
GREATEST_HASTE = 1e3
COLUMN_GAIN, ROW_GAIN, LOSS = 2.25, 1.44, 0.64  # of haste, in one window
LEADING = 0.15  # an entry leads if it moves by this share of the longest move


class Pace:
    """tⱼ = reach · balance · hasteⱼ and 1/δᵢ = reach / balance · hasteᵢ.

    A greater reach means fewer and dearer slides, so it follows a budget of steps for each. The balance is
    the scale of x over that of y. A search for a ray holds one side's centre, and needs no balance.
    """

    def __init__(self, ascent: Ascent, balance: float, held: Literal["x", "y"] | None = None) -> None:
        self._ascent, self._held = ascent, held
        self._reach = FIRST_REACH
        self._budget: float = LEAST_BUDGET
        self._balance = self._first_balance = balance
        self._columns, self._rows = _Travel(ascent.x, COLUMN_GAIN), _Travel(ascent.y, ROW_GAIN)
        self._reviewed = 0
        self._apply()

    @property
    def limit(self) -> float:
        """On the steps of the next slide."""
        return OVERRUN * self._budget

    def follow(self, steps: int, total: int, errors: Residuals | None = None) -> bool:
        """Adapt to a slide of `steps`, which brought the total to `total`. True if a window has closed."""
        if steps < self._budget / 2:
            self._reach = min(1.5 * self._reach, LONGEST_REACH)
        elif steps > self._budget:
            self._reach = max(0.7 * self._reach, 1.0)
        self._budget = min(max(LEAST_BUDGET, BUDGET_SHARE * total), GREATEST_BUDGET)
        if closed := total - self._reviewed > WINDOW_SHARE * total:
            self._reviewed = total
            primal = self._columns.review(self._ascent.x, total > FIRST_HASTE and self._held != "x")
            dual = self._rows.review(self._ascent.y, total > FIRST_HASTE and self._held != "y")
            if errors is not None and primal > 0 and dual > 0:
                self._rebalance(primal / dual, errors)
        self._apply()
        return closed

    @property
    def drift(self) -> tuple[Vector, Vector]:
        """How x and y moved in the last window."""
        return self._columns.move, self._rows.move

    def _rebalance(self, ratio: float, errors: Residuals) -> None:
        """Go halfway to the ratio of the distances that x and y covered.

        That ratio feeds on its own error, since a side whose step is too long swings widely. The ratio of the
        residuals pulls the other way.
        """
        target = ratio * (((errors.dual or 0.0) + 1e-14) / (errors.primal + 1e-14)) ** 0.25
        balance = self._balance * min(max(target / self._balance, 1e-2), 1e2) ** 0.5
        first = self._first_balance
        self._balance = min(max(balance, first / BALANCE_RANGE), first * BALANCE_RANGE)

    def _apply(self) -> None:
        self._ascent.t[:] = self._reach * self._balance * self._columns.haste
        self._ascent.delta[:] = self._balance / self._reach / self._rows.haste


class _Travel:
    """The way of x, or of y, from window to window."""

    def __init__(self, start: Vector, gain: float) -> None:
        self._mark, self._gain = start.copy(), gain
        self.move: Vector = np.zeros(len(start))
        self.haste: Vector = np.ones(len(start))

    def review(self, point: Vector, hasten: bool) -> float:
        """Hasten the leading entries that hold their course, and slow those that turn. Gives the distance."""
        move = point - self._mark
        lengths = np.abs(move) / np.sqrt(self.haste)
        if hasten:
            gains = np.where(lengths > LEADING * lengths.max(), self._gain, 1.0)
            self.haste *= np.where(move * self.move > 0, gains, LOSS)
            np.clip(self.haste, 1.0, GREATEST_HASTE, out=self.haste)
        self._mark, self.move = point.copy(), move
        return length(lengths)


def length(vector: Vector) -> float:
    """The Euclidean norm, summed without BLAS, whose order of additions depends on its threads."""
    return float(np.sqrt(np.square(vector).sum()))
