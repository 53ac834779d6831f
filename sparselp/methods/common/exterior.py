"""The record of an exterior method, whose points are feasible only in the limit."""

import math
from typing import Literal

import numpy as np

from sparselp.core.bounds import DualBounds
from sparselp.core.method import Outcome, Settings
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.residuals import combine, dual_errors, primal_errors
from sparselp.core.result import Residuals, Status
from sparselp.methods.common.work import python_work

NEAR = 100  # within this many tolerances, a point is worth a check on the user's model


class Record:
    """Reports each slide, keeps the best pair (x, y), and knows when the method has to end."""

    def __init__(self, lp: LinearProgram, monitor: Monitor, settings: Settings, slide_limit: int) -> None:
        self._lp, self._monitor, self._settings = lp, monitor, settings
        self._bounds = DualBounds(lp)
        self._slides_left = slide_limit if settings.iteration_limit is None else settings.iteration_limit
        self._accepted = False
        self.x: Vector = np.clip(0.0, lp.lower, lp.upper)
        self.y: Vector = np.zeros(lp.shape[0])
        self.error = math.inf  # the largest relative residual of the best pair
        self._feasible = self.x  # the point that is least infeasible, and by how much
        self._infeasibility = math.inf

    def add(self, x: Vector, y: Vector, *, slide: bool = True) -> Residuals:
        """Weigh a pair, from the end of a slide or from within one, and give its residuals."""
        self._monitor.spend(python_work(self._lp, calls=50, products=5))
        primal = primal_errors(self._lp, x)
        errors = combine(primal, dual_errors(self._lp, y))
        error = max(value or 0.0 for value in errors)
        if slide:
            self._slides_left -= 1
            self._monitor.report(primal.objective, self._bounds(y, x), errors.primal)
        if errors.primal < self._infeasibility:
            self._feasible, self._infeasibility = x, errors.primal
        if not self._accepted:
            self._accepted = error <= NEAR * self._settings.tolerance and self._settings.accepts(x, y)
            if self._accepted or error < self.error:
                self.x, self.y, self.error = x, y, error
        return errors

    def ended(self) -> Status | Literal["converged"] | None:
        if self._accepted:
            return "converged"
        return self._monitor.stopped() or ("iteration_limit" if self._slides_left <= 0 else None)

    def outcome(self, status: Status | Literal["converged"], ray: Vector | None = None) -> Outcome:
        return Outcome(status, self._feasible if status == "unbounded" else self.x, self.y, ray)
