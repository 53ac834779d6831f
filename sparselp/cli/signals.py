"""Ctrl-C. The work goes to another thread, so that the main one is always free to take a signal."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from sparselp.platform.interrupts import OTHER_STOPS, TICK

T = TypeVar("T")

ECHO = 0.05  # a repeat within this many seconds is the same signal: timeout(1) sends each one twice


@contextmanager
def catching_interrupts() -> Iterator[threading.Event]:
    """An event that the first Ctrl-C, or other signal to stop, sets. The second raises KeyboardInterrupt."""
    stop = threading.Event()
    arrivals: list[float] = []

    def handle(number: int, frame: object) -> None:
        arrivals.append(time.monotonic())
        if len(arrivals) == 1:
            stop.set()
        elif arrivals[-1] - arrivals[0] > ECHO:
            raise KeyboardInterrupt  # which also removes a half-written temporary file

    in_main_thread = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, *OTHER_STOPS) if in_main_thread else ()
    previous = {number: signal.signal(number, handle) for number in numbers}
    try:
        yield stop
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def in_background(
    work: Callable[[], T], tick: Callable[[], None], give_up: Callable[[], object] = lambda: False
) -> T | None:
    """The value of `work`, or None if `give_up` turns true first; `work` is then left to itself."""
    values: list[T] = []
    failures: list[BaseException] = []

    def attempt() -> None:
        try:
            values.append(work())
        except BaseException as failure:
            failures.append(failure)

    thread = threading.Thread(target=attempt, name="sparselp-command", daemon=True)
    thread.start()
    thread.join(TICK)
    while thread.is_alive():
        if give_up():
            return None
        tick()
        thread.join(TICK)
    if failures:
        raise failures[0]
    return values[0]
