"""The step sizes t and 1/δ of the closest-point routine."""

from typing import Literal

import numpy as np

from sparselp.core.model import Vector
from sparselp.core.result import Residuals
from sparselp.first_order._ascent import Ascent

FIRST_STEP, LONGEST_STEP = 30.0, 1e6
STEP_GROWTH, STEP_SHRINKAGE = 1.5, 0.7  # after a slide within half its budget, and after one beyond it
LEAST_BUDGET, GREATEST_BUDGET = 50, 20_000  # steps of the routine in one slide
BUDGET_SHARE = 0.05  # of the steps so far: an LP that takes long gets long runs of conjugate gradients
OVERRUN = 4  # a slide is cut short once it has taken this many times its budget
WINDOW_SHARE = 0.1  # of the steps so far, between two reviews
RATIO_RANGE = 1e12  # either side of the first ratio
DIAGONAL_FROM = 500  # steps before any row or column gets a step size of its own, which saves 7% on small LPs
GREATEST_DIAGONAL = 1e3
COLUMN_GAIN, ROW_GAIN, LOSS = 2.25, 1.44, 0.64  # of a diagonal factor, in one window
LEADING = 0.15  # an entry leads if it moves by this share of the longest move


class StepSizes:
    """tⱼ = step · ratio · diagonalⱼ and 1/δᵢ = step / ratio · diagonalᵢ.

    A longer step means fewer and costlier slides, so it follows a budget for each. The ratio is the scale of
    x over that of y: the inverse of PDLP's primal weight. A search for a ray holds one side's centre, and
    needs no ratio. The diagonal factors are an adaptive preconditioner.
    """

    def __init__(self, ascent: Ascent, ratio: float, held: Literal["x", "y"] | None = None) -> None:
        self._ascent, self._held = ascent, held
        self._step = FIRST_STEP
        self._budget: float = LEAST_BUDGET
        self._ratio = self._first_ratio = ratio
        self._columns, self._rows = _Movement(ascent.x, COLUMN_GAIN), _Movement(ascent.y, ROW_GAIN)
        self._reviewed = 0
        self._apply()

    @property
    def limit(self) -> float:
        """On the steps of the next slide."""
        return OVERRUN * self._budget

    def follow(self, steps: int, total: int, errors: Residuals | None = None) -> bool:
        """Adapt to a slide of `steps`, which brought the total to `total`. True if a window has closed."""
        if steps < self._budget / 2:
            self._step = min(STEP_GROWTH * self._step, LONGEST_STEP)
        elif steps > self._budget:
            self._step = max(STEP_SHRINKAGE * self._step, 1.0)
        self._budget = min(max(LEAST_BUDGET, BUDGET_SHARE * total), GREATEST_BUDGET)
        if closed := total - self._reviewed > WINDOW_SHARE * total:
            self._reviewed = total
            primal = self._columns.review(self._ascent.x, total > DIAGONAL_FROM and self._held != "x")
            dual = self._rows.review(self._ascent.y, total > DIAGONAL_FROM and self._held != "y")
            if errors is not None and primal > 0 and dual > 0:
                self._update_ratio(primal / dual, errors)
        self._apply()
        return closed

    @property
    def drift(self) -> tuple[Vector, Vector]:
        """How x and y moved in the last window."""
        return self._columns.move, self._rows.move

    def _update_ratio(self, distances: float, errors: Residuals) -> None:
        """Go halfway to the ratio of the distances that x and y covered.

        That ratio feeds on its own error, since a side whose step is too long swings widely. The ratio of the
        residuals pulls the other way.
        """
        target = distances * (((errors.dual or 0.0) + 1e-14) / (errors.primal + 1e-14)) ** 0.25
        ratio = self._ratio * min(max(target / self._ratio, 1e-2), 1e2) ** 0.5
        first = self._first_ratio
        self._ratio = min(max(ratio, first / RATIO_RANGE), first * RATIO_RANGE)

    def _apply(self) -> None:
        self._ascent.t[:] = self._step * self._ratio * self._columns.diagonal
        self._ascent.delta[:] = self._ratio / self._step / self._rows.diagonal


class _Movement:
    """The movement of x, or of y, from window to window."""

    def __init__(self, start: Vector, gain: float) -> None:
        self._mark, self._gain = start.copy(), gain
        self.move: Vector = np.zeros(len(start))
        self.diagonal: Vector = np.ones(len(start))

    def review(self, point: Vector, adapt: bool) -> float:
        """Lengthen the steps of leading entries that keep their direction. Gives the distance moved."""
        move = point - self._mark
        lengths = np.abs(move) / np.sqrt(self.diagonal)
        if adapt:
            gains = np.where(lengths > LEADING * lengths.max(), self._gain, 1.0)
            self.diagonal *= np.where(move * self.move > 0, gains, LOSS)
            np.clip(self.diagonal, 1.0, GREATEST_DIAGONAL, out=self.diagonal)
        self._mark, self.move = point.copy(), move
        return length(lengths)


def length(vector: Vector) -> float:
    """The Euclidean norm, summed without BLAS, whose order of additions depends on its threads."""
    return float(np.sqrt(np.square(vector).sum()))
