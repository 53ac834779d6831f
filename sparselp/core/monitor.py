"""One count of work, one clock, one stop signal and one log for every phase of a solve."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from sparselp.core._meter import Metered
from sparselp.core.model import Vector
from sparselp.core.result import Iterations, Progress, Result, Status
from sparselp.core.transcript import ACTIVITIES, Transcript
from sparselp.platform.cores import default_threads
from sparselp.platform.memory import default_budget


class Monitor(Metered):
    """`Monitor()` never stops anything, which suits running one step of a solve by itself."""

    def __init__(
        self,
        time_limit: float | None = None,
        *,
        threads: int | None = 1,  # None: every core that the process may use
        memory_limit: float | None = None,  # bytes; None: a share of the machine's
        stop: threading.Event | None = None,
        callback: Callable[[Progress], object] | None = None,
        log: Callable[[str], object] | None = None,
        trace: Callable[[Vector], object] | None = None,  # gets the user's x before each callback
    ) -> None:
        self.iterations = Iterations()  # each phase adds its own counts
        self.history: list[Progress] = []
        self.seconds: dict[str, float] = {}
        self.warnings: list[str] = []
        self.objective_unit = 1.0  # the user's objective over the one that the method sees; < 0 to maximise
        self.bound: float | None = None  # the best so far, in the user's sense and units
        self.occupied = 0  # threads that other algorithms have for now
        self.algorithm = "the method"  # whose outer iterations are reported
        self.transcript = None if log is None else Transcript(log)
        self.logs = log is not None
        self._began = time.perf_counter()
        self._limit = math.inf if time_limit is None else time_limit
        self._stop, self._callback = stop, callback
        self._trace, self._cores, self._memory_limit = trace, threads, memory_limit
        self._interrupted = self._aside = False
        self._parent: Monitor | None = None
        self._work_limits = [math.inf]  # any thread may append
        self._idle, self._paused = 0.0, self._began  # seconds for which others have run; since when
        self._phase = "solve"  # the name of the one under way
        self._restore: Callable[[Vector], Vector] = lambda x: x

    def fork(self, quiet: bool = False) -> "Monitor":
        """A monitor for one algorithm of a plan: its own counts, under the same clock and stop signal.

        A quiet one, which may serve another thread, has no callback, and logs only its progress.
        """
        other = Monitor(threads=self._cores, memory_limit=self._memory_limit)
        other._parent, other._began, other._limit, other._aside = self, self._began, self._limit, self._aside
        other.objective_unit, other.bound, other._phase = self.objective_unit, self.bound, self._phase
        other.transcript, other.algorithm = self.transcript, self.algorithm
        if not quiet:
            other._callback, other.logs, other._trace = self._callback, self.logs, self._trace
        return other

    def adopt(self, fork: "Monitor", with_counts: bool = True) -> None:
        """Take over a fork's warnings, bound and seconds; and its iterations and history."""
        counts, gained = self.iterations, fork.iterations if with_counts else Iterations()
        counts.outer += gained.outer
        counts.factorizations += gained.factorizations
        counts.pushes += gained.pushes
        counts.simplex += gained.simplex
        self.history += fork.history if with_counts else []
        self.warnings += fork.warnings
        self._tighten(fork.bound)
        for name, seconds in fork.seconds.items():
            self.seconds[name] = self.seconds.get(name, 0.0) + seconds

    @property
    def cores(self) -> int:
        """The solve's threads. A small one never asks, which would add a fifth to its time."""
        self._cores = self._cores or (self._parent.cores if self._parent else default_threads())
        return self._cores

    @property
    def threads(self) -> int:
        """Those that may be used now. It changes between steps, so no result may depend on it."""
        return max(1, self.cores - self.occupied)

    @property
    def memory(self) -> float:
        """The budget in bytes."""
        return self._memory_limit or default_budget()

    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    def remaining(self) -> float:
        return max(0.0, self._limit - self.elapsed())

    def interrupt(self) -> None:
        self._interrupted = True

    def limit_work(self, work: float) -> None:
        """Stop once the work is past this. Any thread may call it."""
        self._work_limits.append(work)

    def stopped(self) -> Status | None:
        """Why all work must end now, if it must. Every loop asks at least ten times a second."""
        return self._stopped(self)

    def _stopped(self, asker: "Monitor") -> Status | None:
        if self._interrupted or self.work > min(self._work_limits):
            return "interrupted"
        if self._parent is not None:
            return self._parent._stopped(asker)
        if self.transcript is not None:
            self.transcript.tick(asker._activity)
        if self._stop is not None and self._stop.is_set():
            return "interrupted"
        return "time_limit" if self.elapsed() >= self._limit else None

    @property
    def _activity(self) -> str:
        name = self.algorithm if self._phase == "method" else ACTIVITIES.get(self._phase, "the solve")
        return name + " on an auxiliary LP" * (self._aside and self._phase in ("method", "push", "simplex"))

    @property
    def _root(self) -> "Monitor":
        return self if self._parent is None else self._parent._root

    def report(
        self,
        objective: float | None,
        bound: float | None,
        infeasibility: float | None,
        x: Callable[[], Vector] | None = None,
        is_outer: bool = True,
    ) -> None:
        """Record an iteration, in the units of the method's LP. Give only a bound that is proved."""
        if self._aside:
            return
        unit = self.objective_unit
        self._tighten(float(bound * unit) if bound is not None and math.isfinite(bound) else None)
        record = Progress(
            self.elapsed(),
            self.bound,
            None if objective is None else float(objective * unit),
            None if infeasibility is None else float(infeasibility),
        )
        self.history.append(record)
        self.iterations.outer += is_outer
        if is_outer and self.transcript is not None:
            self.transcript.progress(self.algorithm, self.iterations.outer, record)
        if (solve := self._root)._interrupted:
            return
        if self._trace is not None and x is not None:
            self._trace(self._restore(x()))
        if self._callback is not None and self._callback(record):
            solve.interrupt()

    def show_pivots(self, simplex: str, objective: float, bound: float | None, infeasibility: float) -> None:
        """A row of the log. It leaves the history and the bound alone, so that logging changes no result."""
        if self.transcript is not None and not self._aside:
            unit = self.objective_unit
            record = Progress(self.elapsed(), bound and bound * unit, objective * unit, infeasibility)
            self.transcript.progress(simplex, self.iterations.simplex, record)

    def _tighten(self, bound: float | None) -> None:
        if bound is not None:
            tighter = max if self.objective_unit > 0 else min
            self.bound = bound if self.bound is None else tighter(self.bound, bound)

    @property
    def calls_back(self) -> bool:
        return self._callback is not None

    def log(self, message: str) -> None:
        if self.logs and self.transcript is not None:
            self.transcript.log(message)

    def conclude(self, result: Result) -> Result:
        """End the log with the result's counts, warnings, status and objective."""
        if self.transcript is not None:
            self.transcript.outcome(result)
        return result

    def phase(self, name: str) -> "_Phase":
        return _Phase(self, {} if self._aside else self.seconds, name)

    def pause(self) -> None:
        """Until `resume`, the time belongs to other algorithms, and to no phase of this one."""
        self._paused = time.perf_counter()

    def resume(self) -> None:
        self._idle += time.perf_counter() - self._paused

    @contextmanager
    def aside(self, name: str | None) -> Iterator[None]:
        """One phase, or part of one, on auxiliary LPs, whose objectives and bounds are not the user's."""
        with self.phase(name) if name else nullcontext():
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

    __slots__ = "_began", "_monitor", "_name", "_outer", "_seconds"

    def __init__(self, monitor: Monitor, seconds: dict[str, float], name: str) -> None:
        self._monitor, self._seconds, self._name = monitor, seconds, name

    def __enter__(self) -> None:
        self._began = time.perf_counter() - self._monitor._idle
        self._outer, self._monitor._phase = self._monitor._phase, self._name

    def __exit__(self, *_: object) -> None:
        self._monitor._phase = self._outer
        spent = time.perf_counter() - self._monitor._idle - self._began
        self._seconds[self._name] = self._seconds.get(self._name, 0.0) + spent
