"""A solve in lines of text: the model, the log and a table of iterations."""

import math
from collections.abc import Callable

from sparselp.core.model import LinearProgram
from sparselp.core.result import Progress

ROW = "{:>9} {:>18} {:>18} {:>9} {:>9} {:>9}"
HEADINGS = ROW.format("iteration", "objective", "bound", "gap", "residual", "seconds")
FIRST_ROWS = 20  # iterations that are all shown; later ones only as the count doubles or time passes
ROW_INTERVAL = 1.0  # seconds


class Transcript:
    """`iteration` and `log` serve as the `callback` and `log` of `solve`."""

    def __init__(self, write: Callable[[str], object]) -> None:
        self._write = write
        self._count = 0
        self._last_shown = (0, 0.0)  # an iteration and its time
        self._held: Progress | None = None  # the latest iteration, if it has not been shown

    def model(self, lp: LinearProgram) -> None:
        (m, n), sense = lp.shape, "maximise" if lp.maximize else "minimise"
        self._write(f"{lp.name or 'model'}: {sense}, {m:,} rows, {n:,} columns, {lp.A.nnz:,} nonzeros")

    def log(self, message: str) -> None:
        self.flush()
        self._write(message)

    def iteration(self, record: Progress) -> None:
        self._count += 1
        self._held = record
        if self._count == 1:
            self._write(HEADINGS)
        count, seconds = self._last_shown
        if self._count <= FIRST_ROWS or self._count >= 2 * count or record.seconds > seconds + ROW_INTERVAL:
            self._last_shown = self._count, record.seconds
            self.flush()

    def flush(self) -> None:
        record, self._held = self._held, None
        if record is not None:
            self._write(_row(self._count, record))


def _row(count: int, record: Progress) -> str:
    objective, bound, gap = record.objective, record.bound, None
    if objective is not None and bound is not None:
        gap = abs(objective - bound) / max(1.0, abs(objective))
    cells = (objective, ".10e"), (bound, ".10e"), (gap, ".1e"), (record.primal_infeasibility, ".1e")
    texts = ("-" if value is None or math.isnan(value) else format(value, form) for value, form in cells)
    return ROW.format(count, *texts, f"{record.seconds:.2f}")
