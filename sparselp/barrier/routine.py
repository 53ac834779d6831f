"""The Newton routine: it steps, sifts, and says when the run has ended."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sparselp.barrier._barrier import Barrier, Measures
from sparselp.barrier.analysis import Analysis
from sparselp.barrier.constants import (
    ACCURACY,
    ACCURACY_RANGE,
    BOUND_TOLERANCE,
    FINAL_BOUND_TOLERANCE,
    INNER_STEPS,
    LARGE_DAMPING,
    LEAST_GAP,
    MOST_CHOICES,
    MOST_LAG,
    NEAR,
    PAYBACK,
    REFLECTING_SIDES,
    RESIDUAL_MARGIN,
    SIFTING_GAPS,
    STORED_GAPS,
)
from sparselp.barrier.divergence import divergence
from sparselp.barrier.form import SortedForm
from sparselp.barrier.handover import HandOver
from sparselp.barrier.iterate import Iterate
from sparselp.barrier.progress import Progress
from sparselp.barrier.regularization import Regularization, proximal_weight
from sparselp.barrier.sifting import WorkingSet, suits_sifting
from sparselp.barrier.snapshot import packed, unpacked
from sparselp.barrier.start import Start, warm_start
from sparselp.core._measure import implied_box
from sparselp.core.method import BarrierState, Forecast, Outcome, Settings, Snapshot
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
        order = analysis.symbolic.order if settings.barrier_state else None
        self._state = BarrierState(order=form.undo_order(order)) if order else None
        self._weights, self._sifts = Regularization(settings.tolerance), sift and suits_sifting(analysis)
        self._hand_over = HandOver(lp, settings.crossover)
        self.outcome: Outcome | None = None  # set when there is nothing more to do
        if settings.resume is not None:
            self._resume(settings.resume)
        elif settings.start is not None:
            self._set_out(warm_start(form, settings.start, earlier.iterates), reflecting=True)
        elif form.bounded + form.boxed >= REFLECTING_SIDES:
            self._weights.damping = LARGE_DAMPING
            self._set_out(None, reflecting=True)
        else:
            self._set_out(None, reflecting=False)

    def _set_out(self, start: Start | None, reflecting: bool) -> None:
        self._begin(self._analysis, start)
        self._progress = Progress(self._settings, self.measures, self.x, self.y)
        self._is_reflecting, self._may_start_again = reflecting, reflecting and start is None
        self._working = WorkingSet(self._whole, self.x, self.y) if self._sifts else None
        self._last_whole: Start | None = None  # the point at which the first working set was chosen

    def offer_snapshot(self) -> None:
        if self._iterate.has_begun and self.outcome is None:
            self._settings.save(self._snapshot)
        elif self._iterate.has_begun:  # the last offer outlives the run, and must not hold its factor
            self._settings.save(self._snapshot().copy)

    def _snapshot(self) -> dict[str, NDArray[Any]]:
        """All that a new process needs to go on from here."""
        point, working, progress, weights = self._iterate.point, self._working, self._progress, self._weights
        flags = self._is_reflecting, self._may_start_again, working.choices if working else -1
        return {
            "x": self.point(),
            "y": self.duals(),
            "flags": np.array([*flags, self._iterate.modes.mode]),
            "weights": np.array([weights.least_delta, weights.damping]),
            **packed("iterate", (point.x, point.y, point.s, point.z)),
            **packed("progress", (np.array(progress.counts), progress.x, progress.y)),
            **packed("whole", self._last_whole or ()),
            **packed("working", working.arrays if working else ()),
        }

    def _resume(self, saved: Snapshot) -> None:
        reflecting, may_start_again, choices, mode = saved["flags"].tolist()
        self._is_reflecting, self._may_start_again = bool(reflecting), bool(may_start_again)
        self._weights.least_delta, self._weights.damping = saved["weights"].tolist()
        self._last_whole = unpacked("whole", saved) or None
        part, self._working = None, None
        if choices >= 0:
            self._working = WorkingSet(self._whole, *map(np.empty, self._whole.shape[::-1]))
            part = self._working.restore(unpacked("working", saved), choices)
        self._begin(self._analysis if part is None else self._analysis_of(part), unpacked("iterate", saved))
        if self._working and part is None:
            self._working.x, self._working.y = self.x, self.y
        self._iterate.modes.go_on_in(mode)
        self._progress = Progress(self._settings, self.measures, self.x, self.y)
        self._progress.restore(*unpacked("progress", saved))

    def _analysis_of(self, part: SortedForm) -> Analysis:
        return Analysis(part, Symbolic.of(part, self._monitor, PAYBACK)).dissected(self._monitor)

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
        if self._working and not self._working.is_priced:
            return None
        point, tolerance = self._whole_point, BOUND_TOLERANCE
        if self.outcome is not None and self.outcome.status == "converged":
            tolerance = min(RESIDUAL_MARGIN * self._settings.tolerance, FINAL_BOUND_TOLERANCE)
        z = self._whole.bound(point.x, point.y, point.reduced, tolerance)
        return z if math.isfinite(z) else None

    def forecast(self) -> Forecast:
        return self._iterate.forecast(self._progress.steps_left())

    def give_up(self, status: Status) -> None:
        self.outcome = self._hand_over.held or Outcome(status, self.point(self._progress.x), self._progress.y)

    def result(self) -> Outcome:
        assert self.outcome is not None
        return self.outcome

    def close_in(self, share: float, delta: float, rho: float) -> None:
        """Step until the complementarity gap has fallen to `share` of what it is, or the run ends."""
        goal, form = share * self.measures.gap, self._iterate.form
        for _ in range(INNER_STEPS):
            if failure := self._monitor.stopped() or self._step(delta, rho):
                self.give_up(failure)
            elif not (self._working and self._working.is_violated):
                self.outcome = self._converged() or self._diverged()
                self._watch_progress()
                self.outcome = self._hand_over.review(self.outcome, self._iterate)
            if self._working:
                self._sift(self._working)
            if self._may_start_again and self._has_failed:
                self._start_again()
                break
            if self.outcome or self.measures.gap <= goal or self._iterate.form is not form:
                break

    @property
    def _has_failed(self) -> bool:
        return bool(self.outcome and self.outcome.status == "numerical_error" and self._progress.error > NEAR)

    def _start_again(self) -> None:
        self._monitor.log("the long steps have failed, so the method starts again with ordinary ones")
        del self._iterate
        self._weights, self.outcome = Regularization(self._settings.tolerance), None
        self._set_out(None, reflecting=False)

    def _step(self, delta: float, rho: float) -> Status | None:
        iterate, before = self._iterate, self.measures
        origin = None if self._is_whole else iterate.copy()
        least_gap = LEAST_GAP * min(self._settings.tolerance, self._hand_over.gap) * before.scale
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
            self._is_reflecting &= self._progress.suits_reflecting
            if self._progress.has_stalled(self.measures):
                self.give_up("numerical_error")

    def _sift(self, working: WorkingSet) -> None:
        """Choose the working set again if it is violated or could be much smaller; leave it if it fails."""
        has_failed = self._has_failed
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
                self._begin(self._analysis_of(form), start)
                return
            has_failed = working.is_violated
        if has_failed and self._last_whole is not None and not self._is_whole:
            self._monitor.log("sifting has failed, so the method goes back to the whole LP")
            del self._iterate
            self._begin(self._analysis, self._last_whole)
            self._progress = Progress(self._settings, self.measures, self._progress.x, self._progress.y)
            self._working = self.outcome = None
