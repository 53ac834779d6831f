"""A warm method against simplex from the kept basis, which has a core until its time is up."""

import threading
from collections.abc import Callable

from sparselp.monitor import Monitor
from sparselp.pipeline.answer import PROVED, Answer
from sparselp.pipeline.race import wait
from sparselp.runtime import background


def contest(
    method: Callable[[], Answer], simplex: Callable[[Monitor], Answer | None], monitor: Monitor
) -> tuple[Answer, bool]:
    """The first judged answer, and whether it is that of `simplex`. Both have stopped when this returns."""
    beside, threads, turn, found = monitor.beside(), monitor.threads, threading.Lock(), []
    pivoting = True

    def lend_a_core(_: float) -> None:
        """Presolve and ordering use one core anyway, and the factor must be set up for all of them."""
        with turn:
            monitor.threads = threads - pivoting

    def pivot() -> None:
        nonlocal pivoting
        try:
            if answer := simplex(beside):
                found.append(answer)
                monitor.overtaken = True
        except MemoryError:
            pass  # the method may need less
        finally:
            with turn:
                pivoting, monitor.threads = False, threads

    monitor.on_forecast = lend_a_core
    thread = background.start(pivot, "sparselp-rival", beside.interrupt)
    try:
        answer = method()
        if answer.status not in PROVED:
            wait(thread, monitor)
    except MemoryError:  # simplex needs no Cholesky factor
        wait(thread, monitor)
        if not found:
            raise
        answer = found[0]
    finally:
        beside.interrupt()
        thread.join()
        monitor.overtaken, monitor.on_forecast = False, None
    monitor.iterations.simplex += beside.iterations.simplex
    if found and (answer is found[0] or answer.status not in PROVED):
        return found[0], True
    monitor.log(f"simplex is stopped after {beside.iterations.simplex:,} pivots")
    return answer, False
