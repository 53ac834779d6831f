"""The weights that keep the Newton system well posed: δ on y, and the damping that bounds Θ."""

import numpy as np

from sparselp.barrier._barrier import Measures
from sparselp.barrier.constants import (
    DAMPING,
    DAMPING_CHANGE,
    DELTA_CHANGE,
    FULL_STEP,
    LARGEST_X,
    LEAST_DELTA,
    PROXIMAL,
    PROXIMAL_RANGE,
    REMOVED,
)
from sparselp.barrier.iterate import Iterate


def proximal_weight(iterate: Iterate, size: float) -> float:
    """Of a proximal term on a vector of this size. It shrinks with the barrier parameter."""
    return min(max(PROXIMAL * iterate.mu, PROXIMAL_RANGE[0]), PROXIMAL_RANGE[1]) / (1 + size)


class Regularization:
    def __init__(self, tolerance: float) -> None:
        self._tolerance, self.least_delta, self.damping = tolerance, LEAST_DELTA, DAMPING[0]

    def delta(self, iterate: Iterate) -> float:
        """Kept columns need more than the proximal weight: the pivots of their rows may be δ alone."""
        now = iterate.measures
        floor = self.least_delta * iterate.keeps_columns * min(1 + now.x_size, LARGEST_X) / (1 + now.y_size)
        return max(proximal_weight(iterate, now.y_size), floor)

    def adjust(self, iterate: Iterate, before: Measures, delta: float) -> None:
        """A full step removes a residual, so one that stays shows which weight is wrong.

        The dual one: the damping is holding the step back. The primal one: it is δ(y − π) itself, or else Θ
        has outgrown the factor's digits.
        """
        now, point = iterate.measures, iterate.point
        primal_step, dual_step = point.lengths
        if dual_step > FULL_STEP and now.dual > max(REMOVED * before.dual, self._tolerance, now.primal):
            self.damping = max(self.damping / DAMPING_CHANGE, DAMPING[0])
        elif primal_step > FULL_STEP and now.primal > max(REMOVED * before.primal, self._tolerance):
            floored = self.delta(iterate) > proximal_weight(iterate, now.y_size)
            if floored and 2 * delta * np.abs(point.y - point.pi).max() > now.primal > now.gap / now.scale:
                self.least_delta /= DELTA_CHANGE
            elif iterate.modes.is_accurate:
                self.damping = min(self.damping * DAMPING_CHANGE, DAMPING[1])
