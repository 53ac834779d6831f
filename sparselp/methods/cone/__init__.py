"""Chu and Tien's maximal volume cone algorithm.

A cone is n constraints whose normals combine to the objective with nonnegative weights, so its apex bounds
the optimum. Consequent inequalities replace its constraints while there are any, which widens it (Step 1).
If the apex is then feasible, it is optimal (Step 2); if not, a violated constraint enters (Step 3).
"""

from collections.abc import Callable

import numpy as np

from sparselp.core.bounds import DualBounds
from sparselp.core.method import Outcome, Settings
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.options import Parameter
from sparselp.methods.common.active import Face
from sparselp.methods.common.active.phase_one import ROUNDING, allowances
from sparselp.methods.common.work import python_work
from sparselp.methods.cone._cone import Cone

PARAMETERS = (
    Parameter("search", 4, "how many inequalities a step may test for being consequent", 0, 1e9),
    Parameter("pricing", "steepest", "the violation that Step 3 takes", choices=("steepest", "largest")),
)
TOLERANCE = 1e-9
STEPS_PER_CONSTRAINT = 100  # the default iteration limit
BOUND_EVERY = 50  # steps; a proof of the bound costs as much as several steps

# Cycling is prevented by shifting costs. A round that ends with a cone that does not hold the true objective
# is followed by a finer one. Each has (the slack of Harris's test, the size of a perturbation).
ROUNDS = ((1e-9, 1e-7), (1e-10, 1e-9), (1e-11, 1e-10), (1e-12, 1e-11), (1e-13, 1e-12), (1e-14, 1e-13))


def run(lp: LinearProgram, monitor: Monitor, settings: Settings) -> Outcome:
    return Search(lp, monitor, settings).run()


class Search:
    """One run. `watch(event, x)` sees the apex after every step from the initial cone on."""

    def __init__(
        self,
        lp: LinearProgram,
        monitor: Monitor,
        settings: Settings,
        watch: Callable[[str, Vector], object] | None = None,
    ) -> None:
        self.lp, self.monitor, self.settings, self.watch = lp, monitor, settings, watch
        self.face, self.bound = Face(lp), DualBounds(lp)
        self.cone = Cone(lp, self.face, monitor)
        self.allowed = allowances(settings)
        limit = settings.iteration_limit
        self.limit = STEPS_PER_CONSTRAINT * sum(lp.shape) if limit is None else limit
        self.steps = self.replacements = 0
        self.x = np.zeros(lp.shape[1])  # the latest apex

    def run(self) -> Outcome:
        for slack, perturbation in ROUNDS:
            outcome = self._round(slack, perturbation)
            if outcome.status != "numerical_error":
                break
        self.monitor.iterations.factorizations += self.cone.factorizations
        return outcome

    def _round(self, slack: float, perturbation: float) -> Outcome:
        cone, lower, upper = self.cone, self.face.lower, self.face.upper
        search, steepest = (
            self.settings.parameters["search"],
            self.settings.parameters["pricing"] == "steepest",
        )
        ray = None
        cone.cost[:], cone.lower[:], cone.upper[:] = cone.objective, lower, upper
        if cone.refresh(0, steepest, slack, perturbation):
            # The initial step. The dual of (Q) is this LP with its finite ends at 0 and the others at ±1.
            cone.cost[:], cone.allowed[:] = cone.objective, 1e-10
            cone.lower[:], cone.upper[:] = np.where(np.isinf(lower), -1, 0), np.isinf(upper)
            cone.refresh(0, steepest, slack, perturbation)
            if ended := self._steps(initial=True):
                return ended
            if self.lp.c @ self._apex() < -slack:
                ray = self.settings.certificate("unbounded", self._apex())
            cone.lower[:], cone.upper[:] = lower, upper
        if ray is not None:  # no cone holds the objective: all that is left to ask is whether a point exists
            cone.cost[:] = 0
        cone.allowed[:] = self.allowed
        cone.refresh(search, steepest, slack, perturbation)
        if self.watch:
            self.watch("initial", self._apex())
        if ended := self._steps(initial=False):
            return ended
        self.x = self._apex()
        if ray is not None:
            return Outcome("unbounded", self.x, ray=ray)
        y = self._duals()
        return Outcome("converged" if self.settings.accepts(self.x, y) else "numerical_error", self.x, y)

    def _steps(self, initial: bool) -> Outcome | None:
        """Steps 1 to 3, until the apex is feasible."""
        cone, repeats = self.cone, 0
        while repeats <= 2 * len(cone.values):
            status = self.monitor.stopped()
            if not status and self.steps >= self.limit and cone.apex[1] > 0:
                status = "iteration_limit"
            if status:
                return Outcome(
                    status, np.clip(self.x if initial else self._apex(), self.lp.lower, self.lp.upper)
                )
            self.monitor.spend(python_work(self.lp, calls=6, products=0))  # the kernel counts its own
            event = cone.step()
            if event == "feasible":
                return None
            if event == "empty":
                k, excess = cone.contradiction
                terms = 1 + abs(cone.duals) @ abs(cone.values[self.face.columns :])
                if not initial and excess > ROUNDING * terms:
                    return Outcome("infeasible", self._apex(), ray=cone.duals.copy())
                cone.allowed[k] = 2 * max(cone.values[k] - cone.upper[k], cone.lower[k] - cone.values[k])
            repeats += 1
            if event in ("replaced", "pivoted"):
                repeats = 0
                self._record(event, initial)
        return Outcome("numerical_error", self.x)

    def _record(self, event: str, initial: bool) -> None:
        self.steps += 1
        self.replacements += event == "replaced"
        if initial:
            self.monitor.report(None, None, None)
            return
        objective, violation = self.cone.apex
        bound = None
        if self.steps < BOUND_EVERY or self.steps % BOUND_EVERY == 0 or violation == 0:
            bound = self.bound(self._duals(), self._apex())
        self.monitor.report(objective + self.lp.offset, bound, violation, self._apex)
        if self.watch:
            self.watch(event, self._apex())

    def _apex(self) -> Vector:
        return self.cone.values[: self.face.columns].copy()

    def _duals(self) -> Vector:
        """The row duals, but for any that face an infinite end."""
        y = self.cone.price()
        y[np.isinf(np.where(y > 0, self.lp.row_lower, self.lp.row_upper))] = 0
        return y
