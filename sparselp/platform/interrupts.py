"""Ctrl-C during a solve in the main thread, and the other signals that ask a process to stop."""

# `signal` wraps this module in conversions to enums, which cost a small re-solve more than the calls do.
import _signal as signal  # type: ignore[import-not-found]
import threading
from collections.abc import Callable

# What `kill` sends, and on Windows Ctrl-Break.
OTHER_STOPS = [getattr(signal, name) for name in ("SIGTERM", "SIGBREAK") if hasattr(signal, name)]
# On Windows no signal ends a wait for a thread or a lock, so the main thread waits only so long at a time.
TICK = 0.1  # seconds


class CtrlC:
    """Inside, the first Ctrl-C calls `stop`, and the second raises. A program's own handler is left alone.

    Afterwards `pressed` is final: a signal has either set it or raised KeyboardInterrupt.
    """

    def __init__(self, stop: Callable[[], object]) -> None:
        self.pressed = self._listening = False
        self._stop = stop

    def __enter__(self) -> None:
        in_main_thread = threading.current_thread() is threading.main_thread()
        if in_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            self._listening = True
            signal.signal(signal.SIGINT, self._handle)

    def __exit__(self, *_: object) -> None:
        if self._listening:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def _handle(self, *_: object) -> None:
        self.pressed = True
        signal.signal(signal.SIGINT, signal.default_int_handler)
        self._stop()
