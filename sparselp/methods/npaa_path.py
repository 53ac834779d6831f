"""Jurík's nearest point approach algorithm, breakpoint by breakpoint.

In the paper's terms the LP is max cᵀx, so c here is the negated cost. A point w moves along lines in the
hyperplane cᵀw = z beyond the optimum, and x, the feasible point nearest to w, walks along the boundary.
w is never stored: w − x is a combination of the active normals, and its multipliers are what is kept.
"""

from collections.abc import Callable

import numpy as np

from sparselp.core.bounds import DualBounds
from sparselp.core.method import Outcome, Settings
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.options import Parameter
from sparselp.core.residuals import primal_errors
from sparselp.core.result import Status
from sparselp.methods.common.active import Face
from sparselp.methods.common.active.phase_one import FEASIBLE, allowances, on_bounds, restore
from sparselp.methods.common.work import python_work

PARAMETERS = (
    Parameter("distance", 1e6, "of the first hyperplane from the first point x, over 1 + |x|", 0, 1e12, "(]"),
    Parameter("growth", 100.0, "how many times farther the hyperplane moves after each line", 1, 1e6),
)
TOLERANCE = 1e-9
ROUND = 20  # the most steps in an outer iteration; the end of a line ends one too
LINES = 1000  # the most that are followed when no iteration limit is given
PATIENCE = 20  # lines without a better point, after which rounding is taken to have won
BREAKPOINTS_PER_CONSTRAINT = 100  # a line that has more is left for a new one
TIE = 1e-10  # the size of a tie-breaking change to w, relative to the line's direction
GREATEST_DISTANCE = 1e30  # of the hyperplane


def run(lp: LinearProgram, monitor: Monitor, settings: Settings) -> Outcome:
    return Walk(lp, monitor, settings).run()


def _start(lp: LinearProgram, settings: Settings) -> Vector | None:
    """An earlier point, moved just outside the bounds that it is on, so that phase 1 holds them."""
    if settings.start is None:
        return None
    x = settings.start.x
    outside = 1e-8 * (1 + abs(x)) * np.random.default_rng(0).uniform(1, 2, len(x))
    return x + np.where(x <= lp.lower, -outside, np.where(x >= lp.upper, outside, 0))


class Walk:
    """One run. `watch(x, w)` sees every pair of nearest points; `breakpoints` counts repeats of Step 3."""

    def __init__(
        self,
        lp: LinearProgram,
        monitor: Monitor,
        settings: Settings,
        watch: Callable[[Vector, Vector], object] | None = None,
    ) -> None:
        self.lp, self.monitor, self.settings, self.watch = lp, monitor, settings, watch
        self.c = -lp.c / (np.linalg.norm(lp.c) or 1.0)
        self.face, self.bound = Face(lp), DualBounds(lp)
        self.pair = on_bounds(self.face, _start(lp, settings))
        self.pair.allowed[:] = allowances(settings)
        self.distance = float(settings.parameters["distance"])  # z − cᵀx
        self.random = np.random.default_rng(0)
        self.breakpoints = self.lines = self.idle = 0
        self.iterations = self.steps = 0  # outer iterations, and steps since the last
        self.best = self.pair.x.copy()

    def run(self) -> Outcome:
        outcome = restore(self.pair, self._before_step)
        if outcome.status == "converged":
            self.monitor.log("phase 1 has found a feasible point")
            self.best = outcome.x
            self.distance *= 1 + float(np.linalg.norm(outcome.x))
            outcome = self._walk()
        self.monitor.iterations.factorizations += self.face.factorizations
        return outcome

    def _walk(self) -> Outcome:
        ended = self._begin() or self._test()
        while not ended:
            if self.lines >= LINES and self.settings.iteration_limit is None:
                return Outcome("iteration_limit", self.best)
            ended = self._follow_line() or self._settle() or self._test() or self._move_hyperplane()
        return ended

    def _begin(self) -> Outcome | None:
        """Step 0: go along c to the boundary, and find a w on the hyperplane that x is nearest to."""
        face, pair = self.face, self.pair
        if not self.c.any():
            return None
        rates = face.values(self.c)
        facing = np.where(abs(rates) > 1e-9 * face.norms, np.sign(rates), 0)  # the end that c runs into
        equal = face.lower == face.upper
        if not (facing * face.side * (equal | (face.side == facing))).any():
            face.hold(np.zeros(len(rates)))
            step, k, side = face.ratio(pair.values, rates)
            if k < 0:
                return Outcome("unbounded", pair.x.copy(), ray=self.c)
            pair.values[:] += step * rates
            face.add(k, side)
        room = np.where(facing > 0, face.upper - pair.values, pair.values - face.lower)
        for k in np.flatnonzero((face.side == 0) & (facing != 0) & (room <= FEASIBLE)).tolist():
            if status := self.monitor.stopped():
                return Outcome(status, self.best)
            face.add(k, int(facing[k]))
        weights = facing * ((face.side != 0) & (equal | (face.side == facing))) / face.norms  # over M₀
        pair.multipliers[:] = weights * (self.distance / (weights @ rates))  # (10)
        return None

    def _test(self) -> Outcome | None:
        """Step 1: x is optimal if c is a combination of the active normals with the right signs."""
        lp, face, x = self.lp, self.face, self.pair.x.copy()
        ascent, u = face.project(-lp.c)
        u += face.project(-lp.c - ascent - face.combine(u))[1]  # one more refinement
        y = -u[face.columns :]
        y[(face.side[face.columns :] * y > 0) & (lp.row_lower < lp.row_upper)] = 0
        if self.lines:
            self._report(self.bound(y, x))
        if self.settings.accepts(x, y):
            return Outcome("converged", x, y)
        if (ray := self.settings.certificate("unbounded", ascent)) is not None:
            return Outcome("unbounded", x, ray=ray)
        self.idle += 1
        if lp.c @ x < lp.c @ self.best:
            self.best, self.idle = x, 0
        return Outcome("numerical_error", x, y) if self.idle > PATIENCE else None

    def _follow_line(self) -> Outcome | None:
        """Steps 2 and 3: choose a line through w, and follow it to the point nearest the feasible set."""
        face, pair, c = self.face, self.pair, self.c
        gap = face.combine(pair.multipliers)  # w − x
        line = (c @ gap) * c - gap  # (11)
        line -= (c @ line) * c  # what rounding has left along c
        pair.aim(self.lp.c, line, float(np.linalg.norm(gap)), FEASIBLE / 2)
        # The paper's rule (7) assumes that no two multipliers reach zero at once. This makes it so.
        ties = self.random.uniform(TIE, 2 * TIE, len(face.side))
        pair.multipliers[:] += face.side * ties * np.linalg.norm(line) / face.norms
        self.lines += 1
        self._show()
        for _ in range(BREAKPOINTS_PER_CONSTRAINT * len(face.side)):
            if status := self._before_step():
                return Outcome(status, min(self.best, pair.x.copy(), key=self.lp.c.dot))
            event = pair.follow()
            self.breakpoints += 1
            self._show()
            if event == "arrived":
                break
            if event == "ray":
                if (
                    ray := self.settings.certificate("unbounded", pair.direction[: face.columns])
                ) is not None:
                    return Outcome("unbounded", self.best, ray=ray)
                pair.cost[:] = 0
        return None

    def _settle(self) -> Outcome | None:
        """Remove the rounding error that x has gathered along the line."""
        sizes = abs(self.pair.x)
        terms = np.concatenate([sizes, abs(self.lp.A) @ sizes])
        self.pair.allowed[:] = allowances(self.settings) + min(0.1 * self.settings.tolerance, 1e-12) * terms
        outcome = restore(self.pair, self._count_step)
        if outcome.status == "converged":
            return None
        return Outcome("numerical_error" if outcome.status == "infeasible" else outcome.status, self.best)

    def _move_hyperplane(self) -> Outcome | None:
        """Move w out along w − x, which keeps x nearest; start afresh if x has reached the hyperplane."""
        left = self.c @ self.face.combine(self.pair.multipliers)
        growth = self.settings.parameters["growth"]
        if not left > 1e-3 * self.distance:
            self.distance = min(self.distance * max(growth, 10), GREATEST_DISTANCE)
            return self._begin()
        self.distance = min(min(left, self.distance) * growth, GREATEST_DISTANCE)
        self.pair.multipliers[:] *= self.distance / left
        return None

    def _before_step(self) -> Status | None:
        if self.steps == ROUND:
            self._report(None)
        self.steps += 1
        limit = self.settings.iteration_limit
        return "iteration_limit" if limit is not None and self.iterations >= limit else self._count_step()

    def _count_step(self) -> Status | None:
        self.monitor.spend(python_work(self.lp, calls=3, products=3) + self.face.step_work(solves=2))
        return self.monitor.stopped()

    def _report(self, bound: float | None) -> None:
        primal = primal_errors(self.lp, self.pair.x)
        self.monitor.report(primal.objective, bound, primal.worst, self.pair.x.copy)
        self.iterations, self.steps = self.iterations + 1, 0

    def _show(self) -> None:
        if self.watch:
            self.watch(self.pair.x.copy(), self.pair.x + self.face.combine(self.pair.multipliers))
