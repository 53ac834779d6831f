"""What standard error shows during a job: the model, the log, a table of iterations and a live clock."""

import contextlib
import math
import os
import sys
import threading
import time
from collections.abc import Iterable, Iterator

import numpy as np

from sparselp.cli import streams
from sparselp.model import LinearProgram, Vector
from sparselp.result import Progress

ROW = "{:>9} {:>18} {:>18} {:>9} {:>9} {:>9}"
HEADINGS = ROW.format("iteration", "objective", "bound", "gap", "residual", "seconds")
FIRST_ROWS = 20  # iterations that are all shown; later ones only as the count doubles or time passes
ROW_INTERVAL = 1.0  # seconds
ERASE_LINE = "\r\x1b[K"


class Display:
    """Lines are the same on a terminal and in a pipe. A terminal also gets colour and the clock."""

    def __init__(self, quiet: bool, stop: threading.Event) -> None:
        self._quiet, self._stop = quiet, stop
        self._live = not quiet and streams.is_terminal(sys.stderr)
        self._began = time.perf_counter()
        self._lock = threading.RLock()
        self._activity: str | None = None
        self._clock_drawn = False
        self._warned: set[str] = set()
        self._count = 0
        self._last_shown = (0, 0.0)  # an iteration and its time
        self._held_row: str | None = None  # the latest iteration, if it has not been shown

    def model(self, lp: LinearProgram) -> None:
        if not self._quiet:
            (m, n), sense = lp.shape, "maximise" if lp.maximize else "minimise"
            name = streams.styled(streams.plain(lp.name or "model"), streams.BOLD, sys.stderr)
            self._line(f"{name}: {sense}, {m:,} rows, {n:,} columns, {lp.A.nnz:,} nonzeros")
            ranges = {
                "matrix": [lp.A.data],
                "costs": [lp.c],
                "bounds": [lp.lower, lp.upper],
                "rhs": [lp.row_lower, lp.row_upper],
            }
            self._line("ranges: " + ", ".join(f"{label} {_span(parts)}" for label, parts in ranges.items()))
        self.warn(lp.warnings)

    def warn(self, messages: Iterable[str]) -> None:
        for message in messages:
            if message not in self._warned:
                self._warned.add(message)
                streams.warning(message)

    def log(self, message: str) -> None:
        with self._lock:
            self._release_row()
            self._line(streams.plain(message))

    def iteration(self, record: Progress) -> None:
        with self._lock:
            self._count += 1
            if self._count == 1:
                self._line(streams.styled(HEADINGS, streams.DIM, sys.stderr))
            self._held_row = _row(self._count, record)
            count, seconds = self._last_shown
            if (
                self._count <= FIRST_ROWS
                or self._count >= 2 * count
                or record.seconds > seconds + ROW_INTERVAL
            ):
                self._last_shown = self._count, record.seconds
                self._release_row()

    @contextlib.contextmanager
    def activity(self, name: str | None) -> Iterator[None]:
        self._activity = name
        try:
            yield
        finally:
            with self._lock:
                self._release_row()
                self._erase_clock()

    def tick(self) -> bool:
        """Redraw the clock. False, so that it can serve as the `waiting` of work that is never abandoned."""
        if self._live and self._activity:
            doing = "stopping; Ctrl-C again exits at once" if self._stop.is_set() else self._activity
            text = f"{time.perf_counter() - self._began:.1f} s  {streams.plain(doing)}"
            text = text.encode("ascii", "backslashreplace").decode()[: _width() - 1]  # it must not wrap
            with self._lock:
                streams.err(ERASE_LINE + streams.styled(text, streams.DIM, sys.stderr), end="")
                self._clock_drawn = True
        return False

    def close(self) -> None:
        """Set the result apart from the progress above it."""
        if self._live:
            self._line("")

    def _release_row(self) -> None:
        if self._held_row is not None:
            self._line(self._held_row)
            self._held_row = None

    def _line(self, text: str) -> None:
        if not self._quiet:
            self._erase_clock()
            streams.err(text)

    def _erase_clock(self) -> None:
        if self._clock_drawn:
            streams.err(ERASE_LINE, end="")
            self._clock_drawn = False


def _row(count: int, record: Progress) -> str:
    objective, bound, gap = record.objective, record.bound, None
    if objective is not None and bound is not None:
        gap = abs(objective - bound) / max(1.0, abs(objective))
    cells = (objective, ".10e"), (bound, ".10e"), (gap, ".1e"), (record.primal_infeasibility, ".1e")
    texts = ("-" if value is None or math.isnan(value) else format(value, form) for value, form in cells)
    return ROW.format(count, *texts, f"{record.seconds:.2f}")


def _span(parts: list[Vector]) -> str:
    sizes = np.abs(np.concatenate(parts))
    sizes = sizes[(sizes > 0) & (sizes < np.inf)]
    return f"[{sizes.min():.0e}, {sizes.max():.0e}]" if sizes.size else "none"


def _width() -> int:
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    except OSError:
        return 80
