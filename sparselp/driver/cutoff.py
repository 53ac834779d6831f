"""The status `cutoff`, and the bounds on the optimum that a simplex run leaves when it ends early."""

from collections.abc import Callable
from math import inf

import numpy as np

from sparselp.core.bounds import DualBounds
from sparselp.core.monitor import Monitor
from sparselp.core.result import Point, Progress, Result
from sparselp.driver.job import Job


class Watch:
    """A callback that stops a method once its bound is no better than the cutoff, and serves the user's."""

    def __init__(self, cutoff: float, maximize: bool, callback: Callable[[Progress], object] | None) -> None:
        self._cutoff, self._sense, self._callback = cutoff, -1.0 if maximize else 1.0, callback
        self._has_stopped = False

    def __call__(self, progress: Progress) -> bool:
        asked = self._callback is not None and self._callback(progress)
        self._has_stopped |= self._is_reached(progress.bound)
        return bool(asked) or self._has_stopped

    def conclude(self, result: Result) -> None:
        """An optimum that is no better than the cutoff is cut off too, whichever method found it."""
        ours = result.status == "interrupted" and self._has_stopped
        if (ours or result.status in ("optimal", "near_optimal", "iteration_limit")) and self._is_reached(
            result.bound
        ):
            result.status = "cutoff"

    def _is_reached(self, bound: float | None) -> bool:
        return bound is not None and self._sense * bound >= self._sense * self._cutoff


def cutoff_of(job: Job) -> float:
    """For the minimisation."""
    return inf if job.options.cutoff is None else job.options.cutoff * job.monitor.objective_unit


def prove_bound(job: Job, point: Point | None) -> float:
    """A lower bound on the minimisation, on the user's model; −∞ if none is proved. The monitor gets it too.

    If the point's duals prove nothing, those of the start may, or the bounds of the columns by themselves.
    """
    lp = job.model.original
    bounds = DualBounds(lp)
    for known in point, job.start, Point(np.zeros(lp.shape[1]), np.zeros(lp.shape[0])):
        if known and known.y is not None and (bound := bounds(known.y, known.x)) is not None:
            return _best(bound, job.monitor)
    return _best(-inf, job.monitor)


def _best(bound: float, monitor: Monitor) -> float:
    if monitor.bound is not None:
        bound = max(bound, monitor.bound / monitor.objective_unit)
    monitor.bound = None if bound == -inf else bound * monitor.objective_unit
    return bound
