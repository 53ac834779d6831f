"""One clock, one stop signal and one log for every phase of a solve."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sparselp.core._meter import Metered
from sparselp.core.model import Vector
from sparselp.core.result import Iterations, Progress, Status
from sparselp.platform.cores import default_threads, visible_cores
from sparselp.platform.memory import default_budget


class Monitor(Metered):
    """`Monitor()` never stops anything, which suits running one step of the pipeline by itself."""

    def __init__(
        self,
        time_limit: float | None = None,
        *,
        threads: int | None = 1,  # None: every core that the process may use
        stop: threading.Event | None = None,
        callback: Callable[[Progress], object] | None = None,
        log: Callable[[str], object] | None = None,
        trace: Callable[[Vector], object] | None = None,  # gets the user's x before each callback
    ) -> None:
        self.lent = 0  # cores, to a rival
        self.iterations = Iterations()  # each phase adds its own counts
        self.history: list[Progress] = []
        self.seconds: dict[str, float] = {}
        self.warnings: list[str] = []
        self.objective_unit = 1.0  # the user's objective over the one that the method sees; < 0 to maximise
        self.bound: float | None = None  # the best so far, in the user's sense and units
        self.flops = math.inf  # of a factorization, as last foreseen
        self.on_forecast: Callable[[float, bool], object] | None = None
        self.overtaken = False  # set while another thread has the answer; it stops the work as Ctrl-C does
        self._began = time.perf_counter()
        self._limit = math.inf if time_limit is None else time_limit
        self._stop, self._callback, self._log = stop, callback, log
        self._interrupted = self._aside = False
        self._outer: Monitor | None = None  # that this one works beside
        self._trace, self._cores = trace, threads
        self._restore: Callable[[Vector], Vector] = lambda x: x

    @property
    def cores(self) -> int:
        """Those that the solve owns. A small one never asks, which would add a fifth to its time."""
        self._cores = self._cores or default_threads()
        return self._cores

    @property
    def memory(self) -> float:
        """The budget in bytes."""
        return default_budget()

    @property
    def threads(self) -> int:
        return max(1, self.cores - self.lent)

    @property
    def has_spare_core(self) -> bool:
        """For a helper that never waits busily. It does no harm under a CPU quota, which is slow to read."""
        return (self._cores or visible_cores()) - self.lent > 1

    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    def remaining(self) -> float:
        return max(0.0, self._limit - self.elapsed())

    def interrupt(self) -> None:
        self._interrupted = True

    def beside(self) -> "Monitor":
        """A monitor for work on another thread, with the same deadline and stop signal, and no log."""
        other = Monitor(self.remaining(), stop=self._stop)
        other._outer = self
        return other

    def stopped(self) -> Status | None:
        """Why all work must end now, if it must. Every loop asks at least ten times a second."""
        if self._interrupted or self.overtaken or (self._stop is not None and self._stop.is_set()):
            return "interrupted"
        if self._outer is not None and self._outer._interrupted:
            return "interrupted"
        return "time_limit" if time.perf_counter() - self._began >= self._limit else None

    def report(
        self,
        objective: float | None,
        bound: float | None,
        infeasibility: float | None,
        x: Callable[[], Vector] | None = None,
    ) -> None:
        """Record an outer iteration, in the units of the method's LP. Give only a bound that is proved."""
        if self._aside:
            return
        unit = self.objective_unit
        if bound is not None and math.isfinite(bound):
            proved, tighter = float(bound * unit), max if unit > 0 else min
            self.bound = proved if self.bound is None else tighter(self.bound, proved)
        record = Progress(
            self.elapsed(),
            self.bound,
            None if objective is None else float(objective * unit),
            None if infeasibility is None else float(infeasibility),
        )
        self.history.append(record)
        self.iterations.outer += 1
        if self._interrupted:
            return
        if self._trace is not None and x is not None:
            self._trace(self._restore(x()))
        if self._callback is not None and self._callback(record):
            self.interrupt()

    def foresee(self, flops: float, settled: bool = True) -> None:
        """A method says what each of its factorizations will cost: at most, until the order is `settled`."""
        if self._aside:
            return
        self.flops = flops
        if self.on_forecast is not None:
            self.on_forecast(flops, settled)

    @property
    def logs(self) -> bool:
        return self._log is not None

    def log(self, message: str) -> None:
        if self._log is not None:
            self._log(message)

    def phase(self, name: str) -> "_Phase":
        return _Phase({} if self._aside else self.seconds, name)

    @contextmanager
    def aside(self, name: str) -> Iterator[None]:
        """One phase of work on auxiliary LPs, whose objectives and bounds are not the user's."""
        with self.phase(name):
            before, self._aside = self._aside, True
            try:
                yield
            finally:
                self._aside = before

    @contextmanager
    def in_units(self, objective: float, restore: Callable[[Vector], Vector]) -> Iterator[None]:
        """While a method reports an objective that is divided by `objective`, and an x to `restore`."""
        before = self.objective_unit, self._restore
        self.objective_unit, self._restore = self.objective_unit * objective, restore
        try:
            yield
        finally:  # `restore` holds the presolved LP, which refers back to this monitor
            self.objective_unit, self._restore = before


class _Phase:
    """Adds the time inside `with` to seconds[name], at a third of the cost of a generator."""

    __slots__ = "_began", "_name", "_seconds"

    def __init__(self, seconds: dict[str, float], name: str) -> None:
        self._seconds, self._name = seconds, name

    def __enter__(self) -> None:
        self._began = time.perf_counter()

    def __exit__(self, *_: object) -> None:
        self._seconds[self._name] = self._seconds.get(self._name, 0.0) + time.perf_counter() - self._began
