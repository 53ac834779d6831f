"""The one way to start a thread from Python. C kernels use native/pool.h. No thread outlives its call."""

import threading
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from sparselp.platform.interrupts import TICK

T = TypeVar("T")
U = TypeVar("U")


def together(calls: Sequence[Callable[[], Any]], cancel: Callable[[], object] = bool) -> list[Any]:
    """The results of the calls, of which all but the first get a thread if one is to be had.

    If one raises, or Ctrl-C does, `cancel` asks the others to end, and the exception waits until they have.
    """
    if len(calls) == 1:
        return [calls[0]()]
    results: list[Any] = [None] * len(calls)
    failures: list[BaseException] = []

    def attempt(k: int) -> None:
        try:
            results[k] = calls[k]()
        except BaseException as error:
            failures.append(error)
            cancel()

    here, started = [0], []
    for k in range(1, len(calls)):
        thread = threading.Thread(target=attempt, args=(k,), name="sparselp")
        try:
            thread.start()
            started.append(thread)
        except RuntimeError:
            here.append(k)
    for k in here:
        attempt(k)
    while started:
        try:
            started[-1].join(TICK)
            if not started[-1].is_alive():
                started.pop()
        except BaseException as error:
            failures.append(error)
            cancel()
    if failures:
        raise failures[0]
    return results


def both(first: Callable[[], T], second: Callable[[], U], at_once: bool = True) -> tuple[T, U]:
    one, other = together([first, second]) if at_once else (first(), second())
    return one, other
