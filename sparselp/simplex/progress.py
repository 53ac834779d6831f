"""What the callback and the log learn of a simplex run. Nothing here changes a pivot."""

from sparselp.core.bounds import DualBounds
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.residuals import primal_errors
from sparselp.core.result import Point

GROWTH = 0.2  # a report is due at the start, and then whenever the work has grown by this share,
LONGEST = 1e8  # or by so much, which takes about a quarter of a second
LOG_INTERVAL = 8e8  # of work


class Reporter:
    def __init__(self, lp: LinearProgram, monitor: Monitor) -> None:
        self._lp, self._monitor = lp, monitor
        self._bounds: DualBounds | None = None
        self._next_report, self._next_line = 0.0, monitor.work + LOG_INTERVAL

    def is_due(self) -> bool:
        monitor = self._monitor
        if monitor.calls_back:
            return monitor.work >= self._next_report
        return monitor.work >= self._next_line and monitor.logs

    def report(self, point: Point) -> None:
        monitor, errors = self._monitor, primal_errors(self._lp, point.x)
        self._next_report = monitor.work + min(GROWTH * monitor.work, LONGEST)
        if monitor.work >= self._next_line:
            self._next_line = monitor.work + LOG_INTERVAL
            objective = errors.objective * monitor.objective_unit
            pivots = monitor.iterations.simplex
            monitor.log(f"{pivots:,} pivots: objective {objective:.10g}, infeasibility {errors.worst:.1e}")
        if monitor.calls_back:
            self._bounds = self._bounds or DualBounds(self._lp)
            bound = None if point.y is None else self._bounds(point.y, point.x)
            monitor.report(errors.objective, bound, errors.worst, is_outer=False)
