"""A run of PDHG to a tolerance or a verdict. It is the same code on one machine and on many."""

import math
from collections.abc import Callable

import numpy as np

from sparselp.core.method import Forecast, Outcome, Settings, Snapshot, Steps
from sparselp.core.model import Vector
from sparselp.core.result import Point
from sparselp.first_order import constants
from sparselp.first_order.halpern import Halpern
from sparselp.first_order.polishing import Polisher
from sparselp.first_order.preconditioner import first_weight, precondition
from sparselp.first_order.problem import Problem
from sparselp.first_order.rays import Rays

Acceptance = Callable[[Vector, Vector], bool]


class Pdhg:
    """Vectors that go in and out, snapshots included, are this process's shares."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self.whole, self.settings, self.monitor = problem, settings, problem.operator.monitor
        self.sizes = precondition(problem.operator)
        (m, n), weight, steps = problem.operator.shape, first_weight(problem, self.sizes), 0
        start = settings.start or Point(np.zeros(n))
        if saved := settings.resume:
            start, weight, steps = Point(saved["x"], saved["y"]), float(saved["weight"]), int(saved["steps"])
        y = np.zeros(m) if start.y is None else start.y
        self.halpern = Halpern(problem, self.sizes, start.x, y, weight, steps)
        self._rays = Rays(problem, settings.certificate)
        self._batches = 0
        self._next_ray: float = steps + constants.FIRST_RAY
        self._least_error, self._halved_at = math.inf, steps

    def until(self, tolerance: float, accepts: Acceptance | None = None) -> Steps[Outcome]:
        """Go on until the errors in the 2-norm are within the tolerance. A lower one may follow.

        With `accepts`, those of the worst row and column must be too, and it has the last word on the point.
        """
        next_check, polisher = 0.0, Polisher()
        while not (stopped := self.whole.operator.stopped()):
            if self._batches == self.settings.iteration_limit:
                return self._outcome("iteration_limit")
            yield self._forecast(tolerance)
            self._advance()
            if self.halpern.errors.worst <= tolerance and self.halpern.steps >= next_check:
                next_check = constants.RECHECK * self.halpern.steps
                if point := self._strictly_within(tolerance, polisher) if accepts else self.point():
                    x, y = point
                    if accepts(x, y) if accepts else self.whole.errors(x, y).worst <= tolerance:
                        return Outcome("converged", x, y)
                    self.review(is_urgent=True)
            elif outcome := self._verdict_or_stall():
                return outcome
        return self._outcome(stopped)

    def snapshot(self) -> Snapshot:
        """To resume from this is a restart."""
        x, y = self.point()
        return {"x": x, "y": y, "weight": np.array(self.weight()), "steps": np.array(self.halpern.steps)}

    def point(self) -> tuple[Vector, Vector]:
        return self.extend(self.halpern.x, self.halpern.y)

    def _advance(self) -> None:
        bound = None
        if self.halpern.is_restart_due:
            self.review()
            bound = self.bound()
        self.halpern.advance()
        self._batches += 1
        errors = self.halpern.errors
        if errors.worst < self._least_error / 2:
            self._least_error, self._halved_at = errors.worst, self.halpern.steps
        self.monitor.report(errors.objective, bound, errors.primal, lambda: self.point()[0])
        self.settings.save(self.snapshot)

    def _strictly_within(self, tolerance: float, polisher: Polisher) -> tuple[Vector, Vector] | None:
        run = self.halpern
        errors = run.problem.worst_errors(run.x, run.y)
        point = (run.x, run.y) if errors.worst <= tolerance else polisher.polished(run, errors, tolerance)
        return point and self.extend(*point)

    def _verdict_or_stall(self) -> Outcome | None:
        run = self.halpern
        if run.errors.worst == math.inf:
            return Outcome("numerical_error", *self.extend(*run.anchor))
        if run.steps - self._halved_at > constants.STALL_STEPS + constants.STALL_FACTOR * self._halved_at:
            return self._outcome("numerical_error")
        if run.is_restart_due and run.steps >= self._next_ray and not self.settings.solvable:
            self._next_ray = constants.RAY_GROWTH * run.steps
            x, y = self.point()
            if found := self._rays.verdict(x, y, *self.extend_direction(*run.move())):
                return Outcome(found[0], x, y, found[1])
        return None

    def _forecast(self, tolerance: float) -> Forecast:
        run = self.halpern
        digits = math.log10(max(min(self._least_error, 1.0), tolerance) / tolerance)
        steps = (
            max(run.steps, constants.LEAST_FORECAST) * constants.DIGIT_COST**digits - run.steps + run.batch
        )
        return Forecast(run.batch * run.problem.operator.step_work, steps * run.problem.operator.step_work)

    def _outcome(self, status: str) -> Outcome:
        return Outcome(status, *self.point())  # type: ignore[arg-type]

    # What follows is overridden where `halpern` works on a part of the LP.

    def review(self, is_urgent: bool = False) -> None:
        """A chance to change that part."""

    def extend(self, x: Vector, y: Vector) -> tuple[Vector, Vector]:
        """A point of the whole LP, in arrays of its own."""
        return x.copy(), y.copy()

    def extend_direction(self, dx: Vector, dy: Vector) -> tuple[Vector, Vector]:
        return dx, dy

    def weight(self) -> float:
        """For the whole LP's preconditioner."""
        return self.halpern.weight

    def bound(self) -> float | None:
        """The dual objective is a bound on the optimum where the duals are feasible."""
        errors = self.halpern.errors
        return errors.dual_objective if errors.dual == 0 else None
