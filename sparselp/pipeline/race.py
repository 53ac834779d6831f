"""The method `concurrent`: two solvers on one LP, and the first checked answer wins."""

import threading
from collections.abc import Callable

from sparselp.monitor import Monitor
from sparselp.pipeline.answer import VERDICTS, Answer

Runner = Callable[[Monitor], Answer]
FINAL = ("optimal", *VERDICTS)


def race(ours: Runner, rival: Runner, monitor: Monitor) -> tuple[Answer, bool]:
    """The answer, and whether it is the rival's. Both have stopped when this returns."""
    beside = monitor.beside()
    monitor.threads = max(1, monitor.threads - 1)
    found: list[Answer] = []

    def run_rival() -> None:
        answer = rival(beside)
        if answer.status in FINAL:
            found.append(answer)
            monitor.interrupt()

    thread = threading.Thread(target=run_rival, name="sparselp-rival", daemon=True)
    thread.start()
    try:
        try:
            answer = ours(monitor)
        except MemoryError:  # the simplex method needs no Cholesky factor, and may still succeed
            _wait(thread, monitor)
            if not found:
                raise
            answer = Answer("numerical_error")
        if answer.status not in FINAL:
            _wait(thread, monitor)
    finally:
        beside.interrupt()
        thread.join()
    monitor.resume()
    if answer.status in FINAL or not found:
        return answer, False
    monitor.iterations.simplex += beside.iterations.simplex
    return found[0], True


def _wait(thread: threading.Thread, monitor: Monitor) -> None:
    while thread.is_alive() and not monitor.stopped():
        thread.join(0.02)
