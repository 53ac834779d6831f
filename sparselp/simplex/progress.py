"""What the callback and the log learn of a simplex run. Nothing here changes a pivot."""

from sparselp.core.bounds import DualBounds
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.residuals import primal_errors
from sparselp.core.result import Point

GROWTH = 0.2  # the callback is due at the start, and then whenever the work has grown by this share,
LONGEST = 1e8  # or by so much, which takes about a quarter of a second
LOG_INTERVAL = 3e8  # the work between two rows of the log,
LOG_SPACING = 40  # or so many times the nonzeros, since a row takes a few passes over them


class Reporter:
    def __init__(self, name: str, lp: LinearProgram, monitor: Monitor) -> None:
        self._name, self._lp, self._monitor = name, lp, monitor
        self._bounds: DualBounds | None = None
        self._spacing = max(LOG_INTERVAL, LOG_SPACING * len(lp.A.data))
        self._next_call, self._next_row = 0.0, monitor.work + self._spacing

    def is_due(self) -> bool:
        return self._is_call_due() or self._is_row_due()

    def _is_call_due(self) -> bool:
        return self._monitor.calls_back and self._monitor.work >= self._next_call

    def _is_row_due(self) -> bool:
        return self._monitor.work >= self._next_row and self._monitor.transcript is not None

    def report(self, point: Point) -> None:
        monitor, errors = self._monitor, primal_errors(self._lp, point.x)
        self._bounds = self._bounds or DualBounds(self._lp)
        bound = None if point.y is None else self._bounds(point.y, point.x)
        if self._is_row_due():
            self._next_row = monitor.work + self._spacing
            monitor.show_pivots(self._name, errors.objective, bound, errors.worst)
        if self._is_call_due():
            self._next_call = monitor.work + min(GROWTH * monitor.work, LONGEST)
            monitor.report(errors.objective, bound, errors.worst, is_outer=False)
