"""Standard error during a job: its log and warnings, and on a terminal a live clock below them."""

import contextlib
import os
import sys
import threading
import time
from collections.abc import Iterable, Iterator

from sparselp.cli import streams
from sparselp.core.transcript import HEADINGS, WARNING
from sparselp.io.text import printable

ERASE_LINE = "\r\x1b[K"


class Display:
    def __init__(self, quiet: bool, stop: threading.Event) -> None:
        self._quiet, self._stop = quiet, stop
        self._live = not quiet and streams.is_terminal(sys.stderr)
        self._began = time.perf_counter()
        self._lock = threading.Lock()  # lines come from the working thread, the clock from the main one
        self._activity: str | None = None
        self._clock_drawn = False
        self._warned: set[str] = set()

    def warn(self, messages: Iterable[str]) -> None:
        for message in messages:
            if message not in self._warned:
                self._warned.add(message)
                with self._lock:
                    self._erase_clock()
                    streams.warning(message)

    def log(self, line: str) -> None:
        """A warning that has been shown already, as the reader's are, is not repeated."""
        if line.startswith(WARNING):
            self.warn([line.removeprefix(WARNING)])
        else:
            self._line(line)

    @contextlib.contextmanager
    def activity(self, name: str | None) -> Iterator[None]:
        self._activity = name
        try:
            yield
        finally:
            with self._lock:
                self._erase_clock()

    def tick(self) -> None:
        if self._live and self._activity:
            doing = "stopping; Ctrl-C again exits at once" if self._stop.is_set() else self._activity
            text = f"{time.perf_counter() - self._began:.1f} s  {printable(doing)}"
            text = text.encode("ascii", "backslashreplace").decode()[: _width() - 1]  # it must not wrap
            with self._lock:
                streams.err(ERASE_LINE + streams.styled(text, streams.DIM, sys.stderr), end="")
                self._clock_drawn = True

    def close(self) -> None:
        """Set the result apart from the progress above it."""
        if self._live:
            self._line("")

    def _line(self, text: str) -> None:
        if not self._quiet:
            text = streams.styled(text, streams.DIM, sys.stderr) if text == HEADINGS else printable(text)
            with self._lock:
                self._erase_clock()
                streams.err(text)

    def _erase_clock(self) -> None:
        if self._clock_drawn:
            streams.err(ERASE_LINE, end="")
            self._clock_drawn = False


def _width() -> int:
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    except OSError:
        return 80
