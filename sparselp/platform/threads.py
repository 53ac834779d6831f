"""Threads that may outlive the solve that started them, and an exit that is safe while they do.

Once Python has begun to shut down, it ends any thread that asks for the GIL by unwinding its stack. If C++
frames are on that stack, as they are when HiGHS returns, the process aborts. So at exit, these threads are
told to stop and are given a moment to do so.
"""

import atexit
import ctypes
import threading
import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")
U = TypeVar("U")
GRACE = 0.3  # seconds that the exit waits for threads which can be parked instead

_running: dict[threading.Thread, Callable[[], object]] = {}


def start(work: Callable[[], object], name: str, cancel: Callable[[], object]) -> threading.Thread:
    """Do `work` on a daemon thread. If it is still going at exit, `cancel` is called to ask it to end."""

    def run() -> None:
        try:
            work()
        finally:
            _running.pop(thread, None)

    thread = threading.Thread(target=run, name=name, daemon=True)
    _running[thread] = cancel
    try:
        thread.start()
    except RuntimeError:
        del _running[thread]
        raise
    return thread


def both(first: Callable[[], T], second: Callable[[], U], at_once: bool = True) -> tuple[T, U]:
    """Their results; `at_once`, `second` runs on a thread. concurrent.futures takes a millisecond to load."""
    if not at_once:
        return first(), second()
    results: list[U] = []
    failures: list[BaseException] = []

    def run() -> None:
        try:
            results.append(second())
        except BaseException as error:
            failures.append(error)

    thread = threading.Thread(target=run, name="sparselp-helper")
    try:
        thread.start()
    except RuntimeError:  # no thread is to be had
        return first(), second()
    try:
        own = first()
    finally:
        thread.join()
    if failures:
        raise failures[0]
    return own, results[0]


@atexit.register
def _wind_down() -> None:
    try:
        _cancel(until=time.monotonic() + GRACE)
    finally:  # a Ctrl-C may cut the wait short
        if _alive() and not _park_at_return():
            _cancel(until=float("inf"))


def _alive() -> dict[threading.Thread, Callable[[], object]]:
    """A forked child inherits the record, but not the threads."""
    return {thread: cancel for thread, cancel in _running.copy().items() if thread.is_alive()}


def _cancel(until: float) -> None:
    while (alive := _alive()) and time.monotonic() < until:
        for cancel in alive.values():
            cancel()
        next(iter(alive)).join(0.01)


def _park_at_return() -> bool:
    """Make a thread that would abort the process sleep until the process has gone, as Python 3.14 does.

    HiGHS can go for many seconds without looking at its clock, and an exit should not wait for that. The
    abort comes from `std::terminate`, whose handler becomes `pause`. Returns whether that could be done.
    """
    for library in "libstdc++.so.6", "libc++.1.dylib":
        try:
            set_terminate = ctypes.CDLL(library)["_ZSt13set_terminatePFvvE"]
        except (OSError, AttributeError):
            continue
        set_terminate(ctypes.CDLL(None).pause)
        return True
    return False
