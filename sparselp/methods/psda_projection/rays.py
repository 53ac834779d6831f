"""On an LP without an optimum the slides never end, and y or x drifts away along the ray that proves it.

That drift is too rough for a proof, so it only buys steps for two searches by the same routine.

    without costs, and with π held at 0     x tends to the least violation, and y to Farkas weights
    on the recession cone, anchored at 0    x tends to the projection of −c, which is an improving ray
"""

from functools import cached_property
from typing import Literal

import numpy as np

from sparselp.core.method import Outcome, Settings
from sparselp.core.model import LinearProgram, Vector, derive
from sparselp.core.monitor import Monitor
from sparselp.core.residuals import Errors, dual_errors, primal_errors
from sparselp.methods.psda_projection.routine import Routine
from sparselp.methods.psda_projection.step_sizes import StepSizes

SUSPECT = 10.0  # a drift that rules out solutions of this many times the size of the point
CERTAIN, PATIENCE = 1e4, 20_000  # a ray that does so, after so many steps, is left to the driver to prove
SUSPECT_SHARE = 2.0  # steps for the searches, per step of a window whose drift is suspect
LATE, LATE_SHARE = 20_000, 0.1  # and per step of any window after this many steps
NEGLIGIBLE = 1e-10  # as the violation of a feasible point, or the length of a ray


class Rays:
    def __init__(self, lp: LinearProgram, monitor: Monitor, settings: Settings) -> None:
        self._lp, self._monitor, self._settings = lp, monitor, settings
        self._costless = derive(lp, c=np.zeros(len(lp.c)), offset=0.0)
        ends = {name: getattr(lp, name) for name in ("row_lower", "row_upper", "lower", "upper")}
        self._cone = derive(lp, offset=0.0, **{k: np.where(np.isinf(v), v, 0.0) for k, v in ends.items()})
        self._feasible: Vector | None = None
        self._bounded = False
        self._seen, self._allowance = 0, 0.0

    def verdict(self, x: Vector, y: Vector, dx: Vector, dy: Vector, steps: int) -> Outcome | None:
        """Search as far as the drift (dx, dy) of the last window warrants."""
        window, self._seen = steps - self._seen, steps
        rising = self._feasible is None and _rules_out(dual_errors(self._costless, _unit(dy)), 1, x)
        falling = not self._bounded and _rules_out(primal_errors(self._cone, _unit(dx)), -1, y)
        self._allowance += window * (SUSPECT_SHARE if rising or falling else LATE_SHARE * (steps > LATE))
        while self._allowance > 0 and not self._bounded and not self._monitor.stopped():
            if outcome := self._seek_weights() if self._feasible is None else self._seek_ray(self._feasible):
                return outcome
        return None

    def _seek_weights(self) -> Outcome | None:
        search = self._least_violation
        self._allowance -= search.slide()
        x, y = search.point
        if primal_errors(self._lp, x).worst <= NEGLIGIBLE:
            self._feasible = x
            del self._least_violation
            return None
        errors = dual_errors(self._costless, _unit(y))
        if (
            errors.worst <= NEGLIGIBLE
            and (weights := self._settings.certificate("infeasible", y)) is not None
        ):
            return Outcome("infeasible", x, ray=weights)
        if search.convinces(errors, 1, x):
            return Outcome("infeasible", x, ray=y)
        return None

    def _seek_ray(self, feasible: Vector) -> Outcome | None:
        search = self._steepest
        self._allowance -= search.slide()
        guess, y = search.point
        if np.abs(search.ascent.x / search.ascent.t).max() <= NEGLIGIBLE * np.abs(self._lp.c).max():
            self._bounded = True
            del self._steepest
            return None
        errors = primal_errors(self._cone, _unit(guess))
        if errors.worst <= NEGLIGIBLE and (ray := self._settings.certificate("unbounded", guess)) is not None:
            return Outcome("unbounded", feasible, ray=ray)
        if search.convinces(errors, -1, y):
            return Outcome("unbounded", feasible, ray=guess)
        return None

    @cached_property
    def _least_violation(self) -> "_Search":
        return _Search(self._costless, self._monitor, held="y")

    @cached_property
    def _steepest(self) -> "_Search":
        return _Search(self._cone, self._monitor, held="x")


class _Search:
    """Slides that hold the centre of one side, anchor or π, at zero."""

    def __init__(self, lp: LinearProgram, monitor: Monitor, held: Literal["x", "y"]) -> None:
        self._routine, self._held = Routine(lp, monitor), held
        self.ascent = self._routine.ascent
        self._sizes = StepSizes(self.ascent, 1.0, held)

    def slide(self) -> int:
        """Gives the steps taken. The held side never returns to its centre, so its move does not count."""
        ascent, routine = self.ascent, self._routine
        if self._held == "x":
            steps = routine.close_in(0.0, 0.5, self._sizes.limit)
            ascent.pi[:] = ascent.y
        else:
            steps = routine.close_in(0.5, 0.0, self._sizes.limit)
            ascent.anchor[:] = ascent.x
        self._sizes.follow(steps, routine.steps)
        return steps

    def convinces(self, errors: Errors, sign: int, point: Vector) -> bool:
        """Whether to leave a rough ray to the driver. The longer the search, the less is asked of it."""
        overdue = self._routine.steps / PATIENCE
        return overdue > 1 and _rules_out(errors, sign, point, max(SUSPECT, CERTAIN / overdue**3))

    @property
    def point(self) -> tuple[Vector, Vector]:
        return self._routine.primal(self.ascent.x), self._routine.dual(self.ascent.y)


def _unit(vector: Vector) -> Vector:
    return vector / (np.abs(vector).max() or 1.0)


def _rules_out(errors: Errors, sign: int, point: Vector, horizon: float = SUSPECT) -> bool:
    """Whether a ray gains more than its violations could explain, for `horizon` times the point's size."""
    return bool(sign * errors.objective > (horizon * errors.worst + 1e-12) * (1 + np.abs(point).max()))
