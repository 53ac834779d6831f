"""How far a slide may carry x and y: the steps t and 1/δ of the closest-point routine."""

import numpy as np

from sparselp.methods.psda_projection._ascent import Ascent
from sparselp.model import Vector
from sparselp.result import Residuals

FIRST_REACH, LONGEST_REACH = 30.0, 1e6
LEAST_BUDGET, GREATEST_BUDGET = 50, 20_000  # steps of the routine in one slide
BUDGET_SHARE = 0.05  # of the steps so far: an LP that takes long gets long runs of conjugate gradients
WINDOW_SHARE = 0.1  # of the steps so far, between two reviews
BALANCE_RANGE = 1e12  # either side of the first balance
FIRST_HASTE = 500  # steps before any row or column gets a pace of its own
GREATEST_HASTE = 1e3


class Pace:
    """tⱼ = reach · balance · hasteⱼ and 1/δᵢ = reach / balance · hasteᵢ.

    A greater reach means fewer and dearer slides. The balance is the scale of x over that of y.
    """

    def __init__(self, ascent: Ascent, balance: float) -> None:
        self._ascent = ascent
        self._reach, self._balance, self._first_balance = FIRST_REACH, balance, balance
        self._columns, self._rows = _Travel(ascent.x, 2.25), _Travel(ascent.y, 1.44)
        self._reviewed = 0
        self.budget: float = LEAST_BUDGET
        self._apply()

    def follow(self, steps: int, total: int, errors: Residuals) -> bool:
        """Adapt to a slide of `steps`, which brought the total to `total`. True if a window has closed."""
        if steps < self.budget / 2:
            self._reach = min(1.5 * self._reach, LONGEST_REACH)
        elif steps > self.budget:
            self._reach = max(0.7 * self._reach, 1.0)
        self.budget = min(max(LEAST_BUDGET, BUDGET_SHARE * total), GREATEST_BUDGET)
        if closed := total - self._reviewed > WINDOW_SHARE * total:
            self._reviewed = total
            self._review(errors, hasten=total > FIRST_HASTE)
        self._apply()
        return closed

    @property
    def drift(self) -> tuple[Vector, Vector]:
        """How x and y moved in the last window."""
        return self._columns.move, self._rows.move

    def _review(self, errors: Residuals, hasten: bool) -> None:
        primal = self._columns.review(self._ascent.x, hasten)
        dual = self._rows.review(self._ascent.y, hasten)
        if primal > 0 and dual > 0:
            # Halfway to the ratio of the distances covered. By itself that ratio feeds on its own error, since
            # a side whose step is too long swings widely; the ratio of the residuals pulls the other way.
            target = primal / dual * (((errors.dual or 0.0) + 1e-14) / (errors.primal + 1e-14)) ** 0.25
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
        """Speed up the leading entries that hold their course, slow those that turn, and give the distance."""
        move = point - self._mark
        lengths = np.abs(move) / np.sqrt(self.haste)
        if hasten:
            gains = np.where(lengths > 0.15 * lengths.max(), self._gain, 1.0)
            self.haste *= np.where(move * self.move > 0, gains, 0.64)
            np.clip(self.haste, 1.0, GREATEST_HASTE, out=self.haste)
        self._mark, self.move = point.copy(), move
        return length(lengths)


def length(vector: Vector) -> float:
    """The Euclidean norm, summed without BLAS, whose order of additions depends on its threads."""
    return float(np.sqrt(np.square(vector).sum()))
