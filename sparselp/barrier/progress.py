"""The best point so far, whether the steps have stalled, and how many are left."""

import math

from sparselp.barrier._barrier import Measures
from sparselp.barrier.constants import (
    CLOSED_GAP,
    COLD_STEPS,
    GAINED_DIGIT,
    MOST_STEPS,
    NEAR,
    NEAR_IF_CLOSED,
    NEAR_PATIENCE,
    PATIENCE,
    PROGRESS,
    REFLECTING_PATIENCE,
    WARM_STEPS,
)
from sparselp.core.method import Settings
from sparselp.core.model import Vector


def usual_steps(settings: Settings) -> int:
    return COLD_STEPS if settings.start is None else WARM_STEPS


class Progress:
    """`error`, `x` and `y` are those of the best point after the start."""

    def __init__(self, settings: Settings, start: Measures, x: Vector, y: Vector) -> None:
        self._settings, self._first_error = settings, start.error
        self.error, self.x, self.y = math.inf, x.copy(), y.copy()
        self.steps = self.idle_steps = 0  # the second since a clearly better point
        self._least_gap, self._gap_step = math.inf, 0  # the last clearly smaller relative gap, and its step

    @property
    def counts(self) -> tuple[float, ...]:
        """What a checkpoint needs, besides the best point."""
        return self._first_error, self.error, self._least_gap, self.steps, self.idle_steps, self._gap_step

    def restore(self, counts: Vector, x: Vector, y: Vector) -> None:
        self._first_error, self.error, self._least_gap = map(float, counts[:3])
        self.steps, self.idle_steps, self._gap_step = map(int, counts[3:])
        self.x, self.y = x.copy(), y.copy()

    def count_step(self) -> None:
        self.steps, self.idle_steps = self.steps + 1, self.idle_steps + 1

    def record(self, now: Measures, x: Vector, y: Vector) -> None:
        if now.error < PROGRESS * self.error:
            self.idle_steps = 0
        if now.relative_gap < PROGRESS * self._least_gap:
            self._least_gap, self._gap_step = now.relative_gap, self.steps
        if now.error < self.error:
            self.error, self.x[:], self.y[:] = now.error, x, y

    @property
    def suits_reflecting(self) -> bool:
        """The gap counts too: among millions of residuals, such steps always leave a few large ones."""
        return min(self.idle_steps, self.steps - self._gap_step) < REFLECTING_PATIENCE

    def has_stalled(self, now: Measures) -> bool:
        closed = now.gap <= CLOSED_GAP * self._settings.tolerance * now.scale
        patience = NEAR_PATIENCE if self.error <= (NEAR_IF_CLOSED if closed else NEAR) else PATIENCE
        if closed and self.error <= NEAR and self._settings.crossover:
            patience = 0  # what is left is rounding, which crossover removes sooner than more steps would
        return self.idle_steps > patience or self.steps >= MOST_STEPS

    def steps_left(self) -> float:
        """From the digits that are still to gain, at a mean of the pace so far and the usual one."""
        error, usual = min(self.error, self._first_error), usual_steps(self._settings)
        if not self._settings.tolerance < error <= self._first_error < math.inf:
            return 1.0 if math.isfinite(error) else usual
        gained, left = math.log10(self._first_error / error), math.log10(error / self._settings.tolerance)
        return 1 + left * (self.steps + usual) / (1 + GAINED_DIGIT * gained + left)
