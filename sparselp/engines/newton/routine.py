"""The state of the Newton routine, and the judgement of when it has ended."""

import math
from typing import NamedTuple

import numpy as np

from sparselp.engines.contract import Outcome, Settings
from sparselp.engines.newton._barrier import Barrier
from sparselp.engines.newton.form import SortedForm
from sparselp.engines.newton.start import warm_start
from sparselp.linalg.forms import ENTRY, PAIR
from sparselp.linalg.normal import NormalEquations
from sparselp.model import LinearProgram, Vector
from sparselp.monitor import Monitor
from sparselp.result import Status
from sparselp.verify._measure import implied_box
from sparselp.verify.certificates import improving_ray, infeasibility_ray

MOST_STEPS = 400
INNER_STEPS = 5  # for one closest point, after which the caller moves on with what there is
PATIENCE = 30  # steps without a better point; a quarter of that next to the optimum
SHORT_STEP = 0.2  # two in a row, while infeasible, and the point is recentred
MOST_RECENTRINGS = 3
DAMPING = (1e-12, 1e-4)  # the range of the least Θ⁻¹, times the size of x
RUNAWAY = 100  # how far an objective must outgrow its residual before the point is tried as a ray


class Measures(NamedTuple):
    """See newton.h. They are in scaled units, and without the objective's constant."""

    primal: float
    dual: float
    objective: float
    dual_objective: float
    gap: float
    primal_ray: float
    dual_ray: float
    x_size: float
    y_size: float


class Routine:
    """Newton steps on the conditions in newton.h. The caller moves `pi` and `centre` between runs."""

    def __init__(self, lp: LinearProgram, monitor: Monitor, settings: Settings) -> None:
        self._lp, self._monitor, self._settings = lp, monitor, settings
        form = self._form = SortedForm(lp)
        normal = NormalEquations(form, monitor)
        self._system = normal.system
        monitor.foresee(normal.operations)
        normal.system.allow(monitor.threads)
        monitor.log(
            f"the factor has {normal.entries:,.0f} entries and takes {normal.operations:.1e} operations"
        )
        point = self._barrier = Barrier(normal.system, form)
        self.x, self.y, self.pi, self.centre = point.x, point.y, point.pi, point.centre
        if settings.start is not None:
            point.x[:], point.y[:], point.s[:], point.z[:] = warm_start(form, settings.start)
        elif not monitor.stopped():
            monitor.iterations.factorizations += 1
            point.start()
        self.pi[:], self.centre[:] = self.y, self.x
        point.confine(*implied_box(lp))
        self._sides, self._correctors = max(1, len(point.s)), _correctors(normal, form)
        self._keeps_columns, self._cost_size = normal.kept > 0, float(max(form.c.max(), -form.c.min()))
        self._unit = min(1.0, 1 / settings.scaling.objective)  # the smaller of our unit and the user's
        self._steps = self._best_step = self._short_steps = self._recentrings = 0
        self._damping = DAMPING[0]
        self._best = (math.inf, self.x.copy(), self.y.copy())
        self.outcome: Outcome | None = None  # set when there is nothing more to do
        self.measures = Measures(*self._barrier.measure())

    @property
    def objective(self) -> float:
        return self.measures.objective + self._form.offset

    def weight(self, size: float) -> float:
        """The weight of a proximal term on a vector of this size. It shrinks with the barrier parameter."""
        barrier = self.measures.gap / self._sides
        return min(max(1e-4 * barrier, 1e-10), 1e-6) / (1 + size)

    def delta(self) -> float:
        """The weight of the term in y. Kept columns need more: the pivots of their rows may be δ alone."""
        now = self.measures
        return max(self.weight(now.y_size), 1e-9 * self._keeps_columns * (1 + now.x_size) / (1 + now.y_size))

    def point(self, x: Vector | None = None) -> Vector:
        """x in the LP's own columns, within their bounds."""
        own = self._form.undo(self.x if x is None else x)
        return np.minimum(np.maximum(own, self._lp.lower), self._lp.upper)

    def bound(self) -> float | None:
        """What y proves. The point that has converged is dual feasible to the run's own tolerance."""
        converged = self.outcome is not None and self.outcome.status == "converged"
        z = self._barrier.bound(min(100 * self._settings.tolerance, 1e-5) if converged else 1e-11)
        return z if math.isfinite(z) else None

    def close_in(self, share: float, delta: float, rho: float) -> None:
        """Step until the complementarity gap has fallen to `share` of what it is, or the run ends."""
        goal = share * self.measures.gap
        for _ in range(INNER_STEPS):
            if failure := self._monitor.stopped() or self._step(delta, rho):
                self.give_up(failure)
            else:
                self.outcome = self._converged() or self._runaway()
                self._watch_progress()
            if self.outcome or self.measures.gap <= goal:
                break

    def give_up(self, status: Status) -> None:
        _, x, y = self._best
        self.outcome = Outcome(status, self.point(x), y)

    def _step(self, delta: float, rho: float) -> Status | None:
        self._monitor.iterations.factorizations += 1
        self._system.allow(self._monitor.threads)
        self._steps += 1
        least_gap = 1e-3 * self._settings.tolerance * max(self._unit, abs(self.objective))
        before, curvature = self.measures, self._damping / (1 + self.measures.x_size)
        if not self._barrier.step(delta, rho, curvature, least_gap / self._sides, self._correctors):
            return "numerical_error"
        now = self.measures = Measures(*self._barrier.measure())
        # A full step removes a residual. If the primal one stays, Θ has outgrown the factor's digits;
        # if the dual one does, the damping that bounds Θ is holding the step back.
        (primal_step, dual_step), tolerance = self._barrier.lengths, self._settings.tolerance
        if dual_step > 0.9 and now.dual > max(0.5 * before.dual, tolerance, now.primal):
            self._damping = max(self._damping / 100, DAMPING[0])
        elif primal_step > 0.9 and now.primal > max(0.5 * before.primal, tolerance):
            self._damping = min(self._damping * 100, DAMPING[1])
        return None if math.isfinite(sum(self.measures)) else "numerical_error"

    def _errors(self) -> tuple[float, float]:
        """The larger residual, and the relative gap."""
        now = self.measures
        gap = max(abs(now.objective - now.dual_objective), now.gap)
        return max(now.primal, now.dual), gap / max(self._unit, abs(self.objective))

    def _converged(self) -> Outcome | None:
        """Our residuals leave out the size of their terms, so `accepts` may pass some that look too large."""
        (residual, gap), settings = self._errors(), self._settings
        if residual > 100 * settings.tolerance or gap > settings.tolerance:
            return None
        return Outcome("converged", x, self.y) if settings.accepts(x := self.point(), self.y) else None

    def _runaway(self) -> Outcome | None:
        """A verdict, if y or x has run so far that it is a ray, or its latest move is.

        y shows that every feasible x has ‖x‖₁ ≥ dual objective / ‖Aᵀy + zₗ − zᵤ‖∞, and x does the converse.
        """
        now, (m, n) = self.measures, self._form.shape
        if self._settings.solvable:
            return None
        if now.dual_objective > (edge := RUNAWAY * now.dual_ray * (1 + now.x_size)):
            rays = (infeasibility_ray(self._lp, guess) for guess in (self.y - self.pi, self.y))
            ray = next((ray for ray in rays if ray is not None), None)
            if ray is not None or now.dual_objective > edge * n:
                return Outcome("infeasible", self.point(self._best[1]), ray=ray)
        if -now.objective > (edge := RUNAWAY * now.primal_ray * (1 + now.y_size + self._cost_size)):
            rays = (
                improving_ray(self._lp, self._form.undo_direction(v)) for v in (self.x - self.centre, self.x)
            )
            ray = next((ray for ray in rays if ray is not None), None)
            if ray is not None or -now.objective > edge * (m + n):
                return Outcome("unbounded", self.point(self._best[1]), ray=ray)
        return None

    def _watch_progress(self) -> None:
        """Keep the best point, free one that is jammed against its bounds, and give up on a stall."""
        if self.outcome:
            return
        if (error := max(self._errors())) < self._best[0]:
            self._best_step = self._steps if error < 0.9 * self._best[0] else self._best_step
            self._best = error, self.x.copy(), self.y.copy()
        sides = zip(self._barrier.lengths, self.measures[:2], strict=True)
        jammed = any(length < SHORT_STEP and residual > 1e-3 for length, residual in sides)
        self._short_steps = self._short_steps + 1 if jammed else 0
        if self._short_steps == 2 and self._recentrings < MOST_RECENTRINGS:
            self._barrier.recentre()
            self.measures = Measures(*self._barrier.measure())
            self._recentrings, self._short_steps, self._best_step = self._recentrings + 1, 0, self._steps
        patience = PATIENCE if self._best[0] > 1e-7 else PATIENCE // 4
        if self._steps - self._best_step > patience or self._steps >= MOST_STEPS:
            self.give_up("numerical_error")


def _correctors(normal: NormalEquations, form: SortedForm) -> int:
    """More centring correctors where a factor costs many solves. Costs are those of linalg/forms.py."""
    factor = normal.operations + PAIR * normal.pairs + ENTRY / 2 * normal.entries
    solve = ENTRY / 6 * normal.entries + 60 * len(form.data) + 200 * len(form.c)
    return min(8, 1 + round(math.log2(1 + factor / solve)))
