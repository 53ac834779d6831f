"""The Newton routine: it steps, sifts, and says when the run has ended."""

import math
from dataclasses import replace

import numpy as np

from sparselp.barrier._barrier import Barrier, Measures
from sparselp.barrier.analysis import Analysis
from sparselp.barrier.constants import (
    ACCURACY,
    ACCURACY_RANGE,
    BOUND_TOLERANCE,
    FINAL_BOUND_TOLERANCE,
    INNER_STEPS,
    LEAST_GAP,
    MOST_CHOICES,
    MOST_LAG,
    NEAR,
    PAYBACK,
    REFLECTING_PATIENCE,
    RESIDUAL_MARGIN,
    SIFTING_GAPS,
    STORED_GAPS,
)
from sparselp.barrier.divergence import divergence
from sparselp.barrier.iterate import Iterate
from sparselp.barrier.progress import Progress
from sparselp.barrier.regularization import Regularization, proximal_weight
from sparselp.barrier.sifting import WorkingSet, suits_sifting
from sparselp.barrier.start import Start, warm_start
from sparselp.core._measure import implied_box
from sparselp.core.method import BarrierState, Forecast, Outcome, Settings
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.result import Point, Status
from sparselp.linalg.symbolic import Symbolic


class Routine:
    """Newton steps on the conditions in newton.h. The caller moves `pi` and `centre` between runs."""

    def __init__(self, lp: LinearProgram, monitor: Monitor, settings: Settings, sift: bool = False) -> None:
        """`settings` come from `prepare`.

        With `sift`, the steps may leave out columns and rows; `x` and `y` are those of the rest.
        """
        self._lp, self._monitor, self._settings = lp, monitor, settings
        self._accuracy = min(max(ACCURACY * settings.tolerance, ACCURACY_RANGE[0]), ACCURACY_RANGE[1])
        earlier = settings.barrier_state or BarrierState()
        analysis: Analysis = settings.analysis
        self._analysis = analysis
        form = self._whole = analysis.form
        form.confine(*implied_box(lp))
        self._begin(analysis, warm_start(form, settings.start, earlier.iterates) if settings.start else None)

        order = analysis.symbolic.order if settings.barrier_state else None
        self._state = BarrierState(order=form.undo_order(order)) if order else None
        self._weights = Regularization(settings.tolerance)
        self._progress = Progress(settings, self.measures, self.x, self.y)
        self._is_reflecting = settings.start is not None
        self._working = WorkingSet(form, self._iterate.point) if sift and suits_sifting(analysis) else None
        self._last_whole: Start | None = None  # the point at which the first working set was chosen
        self.outcome: Outcome | None = None  # set when there is nothing more to do

    def _begin(self, analysis: Analysis, start: Start | None) -> None:
        iterative, single = analysis.cost.budgets if analysis is self._analysis else (0, 0)
        budgets = iterative if self._settings.start is None else 0, single  # a warm Θ has spread too far
        unit = min(1.0, 1 / self._settings.scaling.objective)  # the smaller of our unit and the user's
        self._iterate = Iterate(analysis, self._monitor, self._accuracy, unit, budgets)
        self._iterate.begin(start)
        point = self._iterate.point
        self.x, self.y, self.pi, self.centre = point.x, point.y, point.pi, point.centre

    @property
    def measures(self) -> Measures:
        return self._iterate.measures

    @property
    def objective(self) -> float:
        return self.measures.objective + self._iterate.form.offset

    @property
    def _is_whole(self) -> bool:
        return self._iterate.form is self._whole

    @property
    def _whole_point(self) -> WorkingSet | Barrier:
        return self._iterate.point if self._working is None or self._is_whole else self._working

    def weight(self, size: float) -> float:
        return proximal_weight(self._iterate, size)

    def delta(self) -> float:
        return self._weights.delta(self._iterate)

    def point(self, x: Vector | None = None) -> Vector:
        """x in the LP's own columns, within their bounds."""
        own = self._whole.undo(self._whole_point.x if x is None else x)
        return np.minimum(np.maximum(own, self._lp.lower), self._lp.upper)

    def duals(self) -> Vector:
        return self._whole_point.y

    def bound(self) -> float | None:
        """What y proves. The point that has converged is dual feasible to the run's own tolerance."""
        point, tolerance = self._whole_point, BOUND_TOLERANCE
        if self.outcome is not None and self.outcome.status == "converged":
            tolerance = min(RESIDUAL_MARGIN * self._settings.tolerance, FINAL_BOUND_TOLERANCE)
        z = self._whole.bound(point.x, point.y, point.reduced, tolerance)
        return z if math.isfinite(z) else None

    def forecast(self) -> Forecast:
        return self._iterate.forecast(self._progress.steps_left())

    def give_up(self, status: Status) -> None:
        self.outcome = Outcome(status, self.point(self._progress.x), self._progress.y)

    def result(self) -> Outcome:
        assert self.outcome is not None
        return replace(self.outcome, factor_work=self._analysis.factor_work)

    def close_in(self, share: float, delta: float, rho: float) -> None:
        """Step until the complementarity gap has fallen to `share` of what it is, or the run ends."""
        goal, form = share * self.measures.gap, self._iterate.form
        for _ in range(INNER_STEPS):
            if failure := self._monitor.stopped() or self._step(delta, rho):
                self.give_up(failure)
            elif not (self._working and self._working.is_violated):
                self.outcome = self._converged() or self._diverged()
                self._watch_progress()
            if self._working:
                self._sift(self._working)
            if self.outcome or self.measures.gap <= goal or self._iterate.form is not form:
                break

    def _step(self, delta: float, rho: float) -> Status | None:
        iterate, before = self._iterate, self.measures
        origin = None if self._is_whole else iterate.copy()
        least_gap = LEAST_GAP * self._settings.tolerance * before.scale
        if self._is_reflecting:  # such steps leave residuals, which a gap far below them would block
            least_gap = max(least_gap, before.residual * before.scale / MOST_LAG)
        self._progress.count_step()
        if not iterate.step(delta, rho, self._weights.damping, least_gap, self._is_reflecting):
            return self._monitor.stopped() or "numerical_error"
        if not iterate.point.reflected:
            self._weights.adjust(iterate, before, delta)
        if self._working:
            self._monitor.spend(self._analysis.symbolic.prices.product)
            fall = self.measures.gap / before.gap if before.gap > 0 else 1.0
            if self._working.follow(iterate.point, origin, iterate.mu, fall):
                iterate.measure()
        if self._state:  # only now is the whole point up to date
            for gap in (
                gap for gap in STORED_GAPS if self.measures.relative_gap <= gap < before.relative_gap
            ):
                self._state.iterates.setdefault(gap, Point(self.point(), self.duals().copy()))
        return None

    def _converged(self) -> Outcome | None:
        """Our residuals leave out the size of their terms, so `accepts` may pass some that look too large."""
        now, settings = self.measures, self._settings
        if now.residual > RESIDUAL_MARGIN * settings.tolerance or now.relative_gap > settings.tolerance:
            return None
        x, y = self.point(), self.duals()
        enough = settings.crossover and now.residual <= settings.tolerance  # it is the vertex that is checked
        return (
            Outcome("converged", x, y, barrier_state=self._state)
            if enough or settings.accepts(x, y)
            else None
        )

    def _diverged(self) -> Outcome | None:
        if self._settings.solvable or not self._is_whole:
            return None
        found = divergence(self._iterate, self._settings)
        return Outcome(found.status, self.point(self._progress.x), ray=found.ray) if found else None

    def _watch_progress(self) -> None:
        if self.outcome is None:
            self._progress.record(self.measures, self._whole_point.x, self._whole_point.y)
            self._is_reflecting &= self._progress.idle_steps < REFLECTING_PATIENCE
            if self._progress.has_stalled(self.measures):
                self.give_up("numerical_error")

    def _sift(self, working: WorkingSet) -> None:
        """Choose the working set again if it is violated or could be much smaller; leave it if it fails."""
        has_failed = bool(
            self.outcome and self.outcome.status == "numerical_error" and self._progress.error > NEAR
        )
        if self.outcome is None and not self._monitor.stopped():
            is_timely = SIFTING_GAPS[0] < self.measures.relative_gap < SIFTING_GAPS[1]
            if not (working.is_violated or (is_timely and self._iterate.cost.repays(*working.forecast))):
                return
            self._last_whole = self._last_whole or self._iterate.copy()
            if working.choices < MOST_CHOICES and (
                part := working.choose(self._iterate.point, self._iterate.mu)
            ):
                form, start = part
                self._monitor.log("sifting leaves {} rows and {} columns".format(*form.shape))
                del self._iterate  # one factor at a time
                self._begin(
                    Analysis(form, Symbolic.of(form, self._monitor, PAYBACK)).dissected(self._monitor), start
                )
                return
            has_failed = working.is_violated
        if has_failed and self._last_whole is not None and not self._is_whole:
            self._monitor.log("sifting has failed; going back to the whole LP")
            del self._iterate
            self._begin(self._analysis, self._last_whole)
            self._progress = Progress(self._settings, self.measures, self._progress.x, self._progress.y)
            self._working = self.outcome = None
