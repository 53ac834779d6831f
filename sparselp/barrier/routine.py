"""The state of the Newton routine, and the judgement of when it has ended."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from sparselp.barrier._barrier import Barrier, Measures
from sparselp.barrier.analysis import COLD_STEPS, WARM_STEPS, Analysis, analyse
from sparselp.barrier.cost import OVERHEAD, PAYBACK
from sparselp.barrier.modes import Modes
from sparselp.barrier.start import MIDWAY, Start, warm_start
from sparselp.barrier.working import WorkingSet, is_lopsided
from sparselp.core._measure import implied_box
from sparselp.core.method import Forecast, Notes, Outcome, Settings
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.result import Point, Status
from sparselp.linalg.normal import NormalEquations
from sparselp.linalg.symbolic import Symbolic
from sparselp.verify.certificates import improving_ray, infeasibility_ray

MOST_STEPS = 400
INNER_STEPS = 5  # for one closest point, after which the caller moves on with what there is
PATIENCE = 30  # steps without a better point; a quarter of that next to the optimum
BOLD_PATIENCE = 8  # the same, after which steps no longer cross bounds
MOST_LAG = 1e4  # of the residual behind the relative gap, in such steps
CLOSE = 1e-7  # the error of a point that counts as next to the optimum
SHARP = 2e-8  # a relative gap from which crossover's guess is seldom far out
UNDECIDED = 100  # sides whose slack and multiplier are of one size; with fewer, a larger gap will do
SHRINKING = (1e-6, 0.4)  # the relative gaps between which a working set is sure enough, and has time to repay
MOST_CHOICES = 12  # of a working set
SHORT_STEP = 0.2  # two in a row, while infeasible, and the point is recentred
MOST_RECENTRINGS = 3
DAMPING = (1e-12, 1e-4)  # the range of the least Θ⁻¹, times the size of x
LEAST_DELTA = 1e-9  # at first, where columns are kept, times the size of x over that of y
OUTLYING = 1e3  # a few larger x must not raise δ for every row
RUNAWAY = 100  # how far an objective must outgrow its residual before the point is tried as a ray


class Routine:
    """Newton steps on the conditions in newton.h. The caller moves `pi` and `centre` between runs."""

    def __init__(
        self,
        lp: LinearProgram,
        monitor: Monitor,
        settings: Settings,
        shrink: bool = False,
        accuracy: float | None = None,  # the residual beyond which no solution is refined
    ) -> None:
        """With `shrink`, the steps leave out settled columns and rows; `x` and `y` are those of the rest."""
        self._lp, self._monitor, self._settings = lp, monitor, settings
        self._accuracy = accuracy or max(1e-13, min(1e-2 * settings.tolerance, 1e-11))
        self._unit = min(1.0, 1 / settings.scaling.objective)  # the smaller of our unit and the user's
        earlier = settings.notes or Notes()
        analysis: Analysis = settings.analysis or analyse(lp, monitor, earlier.order, stoppable=False)
        analysis = self._analysis = analysis.dissected(monitor)
        form = self._whole = analysis.form
        order = analysis.symbolic.order if settings.notes else None
        self._notes = Notes(order=form.undo_order(order)) if order else None
        self._take_up(analysis)
        form.confine(*implied_box(lp))
        start = warm_start(form, settings.start, earlier.midway) if settings.start else None
        if start is None and not monitor.stopped():
            self._modes.attempt(self._barrier.start)
        self._move_to(start)
        self._steps = self._best_step = self._short_steps = self._recentrings = 0
        self._damping, self._least_delta = DAMPING[0], LEAST_DELTA
        self._is_bold = settings.start is not None
        self._best = (math.inf, self.x.copy(), self.y.copy())
        shrink = shrink and len(form.data) > 0 and self._cost.repays(0, 0) and is_lopsided(form)
        self._working = WorkingSet(form, self._barrier) if shrink else None
        self._first_error = self.measures.error
        self._last_whole: Start | None = None  # the point at which the first part was chosen
        self._reserve: Outcome | None = None  # good enough, should one more step give nothing better
        self._reserve_gap = math.inf
        self.outcome: Outcome | None = None  # set when there is nothing more to do

    def _take_up(self, analysis: Analysis) -> None:
        form = self._form = analysis.form
        normal = self._normal = NormalEquations(form, self._monitor, analysis.symbolic)
        self._cost = analysis.cost
        if self._monitor.logs:
            part = "" if form is self._whole else "with {} rows and {} columns at work, ".format(*form.shape)
            size = f"{normal.entries:,.0f} entries and takes {normal.operations:.1e} operations"
            self._monitor.log(f"{part}the factor has {size}")
        point = self._barrier = Barrier(normal.system, form, self._accuracy, self._cost.one_pass)
        iterative, single = self._cost.budgets if form is self._whole else (0, 0)
        budgets = (
            iterative if self._settings.start is None else 0,
            single * normal.is_native,
        )  # a warm Θ has spread too far
        self._modes = Modes(normal.system, point, budgets, self._monitor)
        self.x, self.y, self.pi, self.centre = point.x, point.y, point.pi, point.centre
        self._sides, self._keeps_columns = max(1, len(point.s)), normal.kept > 0

    def _move_to(self, start: Start | None) -> None:
        point = self._barrier
        if start is not None:
            point.x[:], point.y[:], point.s[:], point.z[:] = start
        self.pi[:], self.centre[:] = self.y, self.x
        self._measure()

    def _measure(self) -> Measures:
        now = self.measures = self._barrier.measure(self._form.offset, self._unit)
        return now

    def _switch_to(self, analysis: Analysis, start: Start) -> None:
        del self._barrier, self._normal, self._modes  # one factor at a time
        self._take_up(analysis)
        self._move_to(start)

    def _snapshot(self) -> Start:
        point = self._barrier
        return point.x.copy(), point.y.copy(), point.s.copy(), point.z.copy()

    def _whole_point(self) -> WorkingSet | Barrier:
        return self._barrier if self._working is None or self._form is self._whole else self._working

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
        floor = self._least_delta * self._keeps_columns * min(1 + now.x_size, OUTLYING) / (1 + now.y_size)
        return max(self.weight(now.y_size), floor)

    def point(self, x: Vector | None = None) -> Vector:
        """x in the LP's own columns, within their bounds."""
        own = self._whole.undo(self._whole_point().x if x is None else x)
        return np.minimum(np.maximum(own, self._lp.lower), self._lp.upper)

    def duals(self) -> Vector:
        return self._whole_point().y

    def bound(self) -> float | None:
        """What y proves. The point that has converged is dual feasible to the run's own tolerance."""
        converged = self.outcome is not None and self.outcome.status == "converged"
        point, tolerance = (
            self._whole_point(),
            min(100 * self._settings.tolerance, 1e-5) if converged else 1e-11,
        )
        z = self._whole.bound(point.x, point.y, point.reduced, tolerance)
        return z if math.isfinite(z) else None

    def forecast(self) -> Forecast:
        """From the digits that are still to gain, at a mean of the pace so far and the usual one."""
        error, tolerance = max(min(self._best[0], self.measures.error), 1e-300), self._settings.tolerance
        gained, left = math.log10(max(self._first_error / error, 1)), math.log10(max(error / tolerance, 1))
        usual = COLD_STEPS if self._settings.start is None else WARM_STEPS
        steps = 1 + left * (self._steps + usual) / (1 + 2 * gained + left + gained)
        return Forecast(self._cost.step, self._cost.step * (steps if math.isfinite(steps) else usual))

    def result(self) -> Outcome:
        assert self.outcome is not None
        return replace(self.outcome, factor_work=self._analysis.factor_work)

    def close_in(self, share: float, delta: float, rho: float) -> None:
        """Step until the complementarity gap has fallen to `share` of what it is, or the run ends."""
        goal, form = share * self.measures.gap, self._form
        for _ in range(INNER_STEPS):
            if failure := self._monitor.stopped() or self._step(delta, rho):
                self.give_up(failure)
            elif not (self._working and self._working.breached):
                self.outcome = self._sharpened(self._converged()) or self._runaway()
                self._watch_progress()
            if self._working:
                self._revise_working_set(self._working)
            if self.outcome or self.measures.gap <= goal or self._form is not form:
                break

    def _revise_working_set(self, working: WorkingSet) -> None:
        """Choose the part again if it is breached or could be much smaller; leave it if it has failed."""
        failed = (
            self.outcome is not None and self.outcome.status == "numerical_error" and self._best[0] > CLOSE
        )
        if self.outcome is None and not self._monitor.stopped():
            timely = SHRINKING[0] < self.measures.relative_gap < SHRINKING[1]
            if not (working.breached or (timely and self._cost.repays(*working.forecast))):
                return
            self._last_whole = self._last_whole or self._snapshot()
            mu = self.measures.gap / self._sides
            if working.choices < MOST_CHOICES and (part := working.choose(self._barrier, mu)):
                symbolic = Symbolic.of(part[0], self._monitor, PAYBACK).dissected(self._monitor)
                self._switch_to(Analysis(part[0], symbolic), part[1])
                return
            failed = working.breached
        if failed and self._last_whole is not None and self._form is not self._whole:
            self._monitor.log("the working set has led nowhere; going back to the whole LP")
            self._switch_to(self._analysis, self._last_whole)
            self._working = self.outcome = None
            self._steps = self._best_step = self._short_steps = 0
            self._best = (math.inf, *self._best[1:])

    def give_up(self, status: Status) -> None:
        _, x, y = self._best
        self.outcome = self._reserve or Outcome(status, self.point(x), y)

    def _step(self, delta: float, rho: float) -> Status | None:
        self._normal.share_threads()
        self._monitor.spend(OVERHEAD)
        self._steps += 1
        least_gap = 1e-3 * self._settings.tolerance * self.measures.scale
        before, curvature = self.measures, self._damping / (1 + self.measures.x_size)
        start = None if self._form is self._whole else self._snapshot()
        correctors = 1 if self._modes.is_iterative else self._cost.correctors
        if bold := self._is_bold:  # such steps leave residuals, which a gap far below them would jam
            least_gap = max(least_gap, before.residual * before.scale / MOST_LAG)
        step = partial(self._barrier.step, delta, rho, curvature, least_gap / self._sides, correctors, bold)
        if not self._modes.attempt(step):
            return self._monitor.stopped() or "numerical_error"
        now = self._measure()
        if not self._barrier.overstepped:
            self._adjust_weights(before, delta)
        if not now.is_finite:
            return "numerical_error"
        fall = now.gap / before.gap if before.gap > 0 else 1.0
        if self._working and self._working.follow(self._barrier, start, now.gap / self._sides, fall):
            self._measure()
        # Only now, when a working set has brought the whole point up to date.
        if self._notes and self._settings.notes:
            for gap in (gap for gap in MIDWAY if self.measures.relative_gap <= gap < before.relative_gap):
                self._notes.midway.setdefault(gap, Point(self.point(), self.duals().copy()))
        return None

    def _adjust_weights(self, before: Measures, delta: float) -> None:
        """A full step removes a residual, so one that stays shows which weight is wrong.

        The dual one: the damping that bounds Θ is holding the step back. The primal one: it is δ(y − π)
        itself, or else Θ has outgrown the factor's digits.
        """
        now, (primal_step, dual_step), tolerance = (
            self.measures,
            self._barrier.lengths,
            self._settings.tolerance,
        )
        if dual_step > 0.9 and now.dual > max(0.5 * before.dual, tolerance, now.primal):
            self._damping = max(self._damping / 100, DAMPING[0])
        elif primal_step > 0.9 and now.primal > max(0.5 * before.primal, tolerance):
            floored = self._keeps_columns and self.delta() > self.weight(now.y_size)
            if floored and 2 * delta * np.abs(self.y - self.pi).max() > now.primal > now.gap / now.scale:
                self._least_delta /= 30
            elif self._modes.is_accurate:
                self._damping = min(self._damping * 100, DAMPING[1])

    def _converged(self) -> Outcome | None:
        """Our residuals leave out the size of their terms, so `accepts` may pass some that look too large."""
        residual, gap, settings = self.measures.residual, self.measures.relative_gap, self._settings
        # What bold steps leave is on a few sides, which a few pivots mend sooner than a step would.
        eased = settings.crossover and settings.lenient and self._is_bold
        tolerance = settings.tolerance * (10 if eased and self._cost.is_dear else 1)
        if residual > 100 * tolerance or gap > tolerance:
            return None
        x, y = self.point(), self.duals()
        enough = eased or (settings.crossover and residual <= tolerance)  # its vertex is what will be judged
        return Outcome("converged", x, y, notes=self._notes) if enough or settings.accepts(x, y) else None

    def _sharpened(self, outcome: Outcome | None) -> Outcome | None:
        """A blurred point waits for one more step, which replaces it only if it has halved the gap."""
        gap = self.measures.relative_gap
        if self._reserve:
            return outcome if outcome and gap <= self._reserve_gap / 2 else self._reserve
        if outcome and self._settings.crossover and self._is_blurred():
            self._reserve, self._reserve_gap = outcome, gap
            return None
        return outcome

    def _is_blurred(self) -> bool:
        """Whether one more step costs less than the pivots that would mend crossover's guess at the face."""
        s, z = self._barrier.s, self._barrier.z
        if len(s) <= UNDECIDED or not SHARP < self.measures.relative_gap <= CLOSE:
            return False
        return bool(np.count_nonzero((s < 10 * z) & (z < 10 * s)) > UNDECIDED)

    def _runaway(self) -> Outcome | None:
        """A verdict, if y or x has run so far that it is a ray, or its latest move is.

        y shows that every feasible x has ‖x‖₁ ≥ dual objective / ‖Aᵀy + zₗ − zᵤ‖∞, and x does the converse.
        That says nothing while our own x is as long.
        """
        now, (m, n) = self.measures, self._form.shape
        if self._settings.solvable or self._form is not self._whole:
            return None
        edge = RUNAWAY * now.dual_ray * (1 + now.x_size)
        if now.dual_objective > edge and now.dual_objective > now.dual_ray * np.abs(self.x).sum():
            rays = (infeasibility_ray(self._lp, guess) for guess in (self.y - self.pi, self.y))
            ray = next((ray for ray in rays if ray is not None), None)
            if ray is not None or now.dual_objective > edge * n:
                return Outcome("infeasible", self.point(self._best[1]), ray=ray)
        edge = RUNAWAY * now.primal_ray * (1 + now.y_size + self._whole.cost_size)
        if -now.objective > edge and -now.objective > now.primal_ray * np.abs(self.y).sum():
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
        if (error := self.measures.error) < self._best[0]:
            self._best_step = self._steps if error < 0.9 * self._best[0] else self._best_step
            point = self._whole_point()
            self._best = error, point.x.copy(), point.y.copy()
        self._is_bold = self._is_bold and self._steps - self._best_step < BOLD_PATIENCE
        now, (primal_step, dual_step) = self.measures, self._barrier.lengths
        jammed = (primal_step < SHORT_STEP and now.primal > 1e-3) or (
            dual_step < SHORT_STEP and now.dual > 1e-3
        )
        self._short_steps = self._short_steps + 1 if jammed else 0
        if self._short_steps == 2 and self._recentrings < MOST_RECENTRINGS:
            self._barrier.recentre()
            self._measure()
            self._recentrings, self._short_steps, self._best_step = self._recentrings + 1, 0, self._steps
        spent = self.measures.gap <= 0.1 * self._settings.tolerance * self.measures.scale
        patience = PATIENCE // 4 if self._best[0] <= (1e-5 if spent else CLOSE) else PATIENCE
        if spent and self._best[0] <= CLOSE and self._settings.crossover:
            patience = 0  # what is left is rounding, which crossover removes sooner than more steps would
        if self._steps - self._best_step > patience or self._steps >= MOST_STEPS:
            self.give_up("numerical_error")
