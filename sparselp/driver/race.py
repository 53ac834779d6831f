"""Two solvers on one LP: the simplex method on a thread of its own, and the first judged answer wins."""

import threading
from collections.abc import Callable

from sparselp.core.monitor import Monitor
from sparselp.driver.answer import PROVED, Answer
from sparselp.platform import heap, threads

DUAL_SIMPLEX, HIGHS_DUAL_SIMPLEX = "dual-simplex", "highs-dual-simplex"
BRIEF = 0.1  # seconds; the memory of so short a run is not worth the page faults that follow its return
Work = Callable[[Monitor], Answer | None]


class Rival:
    """Inside `with`, it may be started once. It has stopped, and given back its core, when that ends."""

    def __init__(self, monitor: Monitor) -> None:
        self._monitor, self._turn = monitor, threading.Lock()
        self._thread: threading.Thread | None = None
        self._beside: Monitor | None = None
        self.is_running = False
        self._failure: Exception | None = None
        self.answer: Answer | None = None  # proved; the work under `monitor` is stopped when it comes
        self.pivots = 0

    @property
    def started(self) -> bool:
        return self._beside is not None

    def start(self, work: Work) -> None:
        beside = self._beside = self._monitor.beside()
        self.is_running = True
        self._thread = threads.start(lambda: self._run(work, beside), "sparselp-rival", beside.interrupt)

    def run_here(self, work: Work) -> None:
        """Where there is no core to spare."""
        self._beside = self._monitor.beside()
        self._run(work, self._beside)

    def take_a_core(self, *_: object) -> None:
        with self._turn:
            self._monitor.lent = int(self.is_running)

    def wait(self) -> None:
        while self._thread and self._thread.is_alive() and not self._monitor.stopped():
            self._thread.join(0.02)

    def __enter__(self) -> "Rival":
        return self

    def __exit__(self, *_: object) -> None:
        self._monitor.on_forecast = None
        if self._beside is not None:
            self._beside.interrupt()
            if self._thread is not None:
                self._thread.join()
            self._monitor.overtaken, self.pivots = False, self._beside.iterations.simplex
            self._monitor.iterations.simplex += self.pivots if self.answer else 0
        if self._failure is not None:
            raise self._failure

    def _run(self, work: Work, beside: Monitor) -> None:
        try:
            if (answer := work(beside)) and answer.status in PROVED:
                self.answer, self._monitor.overtaken = answer, True
        except MemoryError:
            pass  # the method may need less
        except Exception as error:
            self._failure = error
        finally:
            self.is_running = False
            self.take_a_core()
            if self.answer is None and beside.elapsed() > BRIEF:
                heap.give_back()


def race(method: Callable[[], Answer], simplex: Work, monitor: Monitor) -> tuple[Answer, bool]:
    """Both from the outset. Returns the answer, and whether it is that of `simplex`."""
    with Rival(monitor) as rival:
        monitor.on_forecast = rival.take_a_core  # until then, the method has little use for a second one
        rival.start(simplex)
        try:
            answer = method()
        except MemoryError:  # simplex needs no Cholesky factor, and may still succeed
            rival.wait()
            if rival.answer is None:
                raise
            answer = Answer("numerical_error")
        if answer.status not in PROVED:
            rival.wait()
    if rival.answer and answer.status not in PROVED:
        return rival.answer, True
    monitor.log(f"simplex is stopped after {rival.pivots:,} pivots")
    return answer, False
