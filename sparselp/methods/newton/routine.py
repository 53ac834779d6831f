"""The state of the Newton routine, and the judgement of when it has ended."""

import math
from typing import NamedTuple

import numpy as np

from sparselp.linalg.forms import ENTRY, PAIR
from sparselp.linalg.normal import NormalEquations
from sparselp.methods import Outcome, Settings
from sparselp.methods.bounds import DualBounds
from sparselp.methods.newton._barrier import Barrier
from sparselp.methods.newton.form import SortedForm
from sparselp.methods.newton.start import cold_start, warm_start
from sparselp.methods.newton.tune import P
from sparselp.model import LinearProgram, Vector
from sparselp.monitor import Monitor
from sparselp.verify.certificates import improving_ray, infeasibility_ray

MOST_STEPS = 400
PATIENCE = 30  # steps without a better point, far from the optimum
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
        normal = NormalEquations(form.A, monitor)
        start = cold_start(form, normal) if settings.start is None else warm_start(form, settings.start)
        self.x, self.y, s, z = start
        self.pi, self.centre = self.y.copy(), self.x.copy()
        self._barrier = Barrier(normal.system, form, self.x, self.y, s, z, self.pi, self.centre, [P[f"t{i}"] for i in range(16)])
        self._cost_size = float(np.abs(form.c).max())
        self._s, self._z, self._short, self._lifts = s, z, 0, 0
        self._kept = normal.kept > 0
        self._info = (normal.kept, f'{normal.entries:.1e} {normal.operations:.1e}')
        self._sides, self._bounds = len(s), DualBounds(lp)
        self._correctors = _correctors(normal, form)
        self._unit = min(1.0, 1 / settings.scaling.objective)  # the smaller of our unit and the user's
        self._steps = self._best_step = 0
        self._best = (math.inf, self.x.copy(), self.y.copy())
        self.outcome: Outcome | None = None  # set when there is nothing more to do
        self.measures = Measures(*self._barrier.measure())

    @property
    def mu(self) -> float:
        """The barrier parameter: the mean product of slack and multiplier."""
        return self.measures.gap / max(1, self._sides)

    @property
    def objective(self) -> float:
        return self.measures.objective + self._form.offset

    def weight(self, size: float) -> float:
        """The weight of a proximal term on a vector of this size. It shrinks with the gap."""
        return min(max(P["dfac"] * self.mu, P["dmin"]), P["dmax"]) / (1 + size)

    def delta(self) -> float:
        """The weight of the term in y. Kept columns need more: the pivots of their rows may be δ alone."""
        now = self.measures
        return max(self.weight(now.y_size), P["dk"] * self._kept * (1 + now.x_size) / (1 + now.y_size))

    def point(self, x: Vector | None = None) -> Vector:
        """x in the LP's own columns, within their bounds."""
        own = self._form.undo(self.x if x is None else x)
        return np.minimum(np.maximum(own, self._lp.lower), self._lp.upper)

    def bound(self) -> float | None:
        """What y proves. The point that has converged is dual feasible to the run's own tolerance."""
        if self.outcome and self.outcome.status == "converged":
            return self._bounds(self.y, self.outcome.x, min(100 * self._settings.tolerance, 1e-5))
        return self._bounds(self.y, self._form.undo(self.x))

    def close_in(self, share: float, delta: float, rho: float) -> None:
        """Step until the complementarity gap has fallen to `share` of what it is, or the run ends."""
        goal = share * self.measures.gap
        for _ in range(int(P.get("inner", 5))):
            if stopped := self._monitor.stopped():
                return self.give_up(stopped)
            self._monitor.iterations.factorizations += 1
            self._steps += 1
            least_mu = P['lm'] * self._settings.tolerance * max(self._unit, abs(self.objective)) / max(1, self._sides)
            if not self._barrier.step(delta, rho, least_mu, self._correctors):
                return self.give_up("numerical_error")
            self.measures = Measures(*self._barrier.measure())
            if P["trace"]:
                print(self._steps, " ".join(f"{v:.2e}" for v in self.measures[:2]), "%.10e %.10e" % self.measures[2:4], f"mu {self.mu:.1e} d {delta:.0e} |x| {abs(self.x).max():.0e} |y| {abs(self.y).max():.0e}", "%.3f %.3f" % self._barrier.lengths, self._barrier.solves)
            self._judge()
            if P.get("lift") and not self.outcome:
                ap, ad = self._barrier.lengths
                now = self.measures
                stuck = (ap < P["la"] and now.primal > 1e-3) or (ad < P["la"] and now.dual > 1e-3)
                self._short = self._short + 1 if stuck else 0
                if self._short >= P["ln"] and self._lifts < P["lift"]:
                    self._lifts += 1; self._short = 0
                    s, z, f = self._s, self._z, self._form
                    ds, dz = P["lk"] * now.gap / z.sum(), P["lk"] * now.gap / s.sum()
                    s += ds; z += dz
                    self.x[: f.bounded] = f.lower + s[: f.bounded]
                    self.measures = Measures(*self._barrier.measure())
                    self._best_step = self._steps
            if self.outcome or self.measures.gap <= goal:
                break
        return None

    def give_up(self, status: str) -> None:
        _, x, y = self._best
        self.outcome = Outcome(status, self.point(x), y)  # type: ignore[arg-type]

    def _judge(self) -> None:
        now = self.measures
        size = max(self._unit, abs(self.objective))
        gap = max(abs(now.objective - now.dual_objective), now.gap) / size
        error = max(now.primal, now.dual, gap)
        if error <= self._settings.tolerance * 100 and gap <= self._settings.tolerance:
            x = self.point()
            if self._settings.accepts(x, self.y) and self._accepts_scaled(x, error):
                self.outcome = Outcome("converged", x, self.y)
                return
        if error < self._best[0]:
            self._best_step = self._steps if error < 0.9 * self._best[0] else self._best_step
            self._best = error, self.x.copy(), self.y.copy()
        self.outcome = self._runaway()
        patience = PATIENCE if self._best[0] > 1e-7 else PATIENCE // 4
        stuck = self._steps - self._best_step > patience or self._steps >= MOST_STEPS
        if not self.outcome and (stuck or not math.isfinite(now.objective + now.dual_objective)):
            self.give_up("numerical_error")

    def _accepts_scaled(self, x: Vector, error: float) -> bool:
        return True

    def _runaway(self) -> Outcome | None:
        """A verdict, if y or x has run so far that it is a ray, or its latest move is.

        y shows that every feasible x has ‖x‖₁ ≥ dual objective / ‖Aᵀy + zₗ − zᵤ‖∞, and x likewise for the dual.
        """
        now, (m, n) = self.measures, self._form.A.shape
        if self._settings.solvable:
            return None
        if now.dual_objective > (edge := now.dual_ray * (1 + now.x_size)) * RUNAWAY:
            rays = (infeasibility_ray(self._lp, guess) for guess in (self.y - self.pi, self.y))
            ray = next((ray for ray in rays if ray is not None), None)
            if ray is not None or now.dual_objective > edge * n * RUNAWAY:
                return Outcome("infeasible", self.point(self._best[1]), ray=ray)
        if -now.objective > (edge := now.primal_ray * (1 + now.y_size + self._cost_size)) * RUNAWAY:
            moves = (self._form.undo_direction(guess) for guess in (self.x - self.centre, self.x))
            ray = next((ray for move in moves if (ray := improving_ray(self._lp, move)) is not None), None)
            if ray is not None or -now.objective > edge * (m + n) * RUNAWAY:
                return Outcome("unbounded", self.point(self._best[1]), ray=ray)
        return None


def _correctors(normal: NormalEquations, form: SortedForm) -> int:
    """More centring correctors where a factor costs many solves."""
    if P["corr"]:
        return int(P["corr"]) if P["corr"] > 0 else 0
    factor = normal.operations + PAIR * normal.pairs + ENTRY / 2 * normal.entries
    solve = ENTRY / 6 * normal.entries + 60 * form.A.nnz + 200 * len(form.c)
    return min(8, 1 + round(math.log2(1 + factor / solve)))
