"""The log of a solve: the model, messages, a table of each algorithm's progress, and the outcome.

It reads the clock only to choose which lines to show.
"""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

from sparselp.core.model import LinearProgram
from sparselp.core.result import Iterations, Progress, Result

ROW = "{:<15} {:>9} {:>17} {:>17} {:>8} {:>8} {:>8}"
HEADINGS = ROW.format("algorithm", "iteration", "objective", "bound", "gap", "residual", "seconds")
WARNING = "warning: "
FIRST_ROWS = 20  # outer iterations that are all shown; later ones only as the count doubles or time passes
ROW_INTERVAL = 1.0  # seconds
SILENCE = 4.0  # seconds, after which the log says what is running

ACTIVITIES = {
    "certificate": "the search for a certificate",
    "conflict": "the search for a conflict",
    "fractions": "the solve in rational arithmetic",
    "proof": "the exact proof",
    "purify": "crossover",
    "push": "crossover",
    "ray": "the search for a ray",
    "refine": "iterative refinement",
    "repair": "the search for a repair",
    "scale": "scaling",
    "verify": "verification",
} | {phase: phase for phase in ("presolve", "postsolve", "ranging", "simplex")}
SIMPLEX_CODES = {
    "dual-simplex": "sparselp's dual simplex",
    "primal-simplex": "sparselp's primal simplex",
    "highs-simplex": "HiGHS's simplex",
    "highs-dual-simplex": "HiGHS's dual simplex",
}


@dataclass(slots=True)
class _Shown:
    count: int = 0
    seconds: float = 0.0


class Transcript:
    """Any thread may report progress, but only the one that made the transcript writes."""

    def __init__(self, write: Callable[[str], object]) -> None:
        self._write, self._thread = write, threading.get_ident()
        self._began = self._written = time.perf_counter()
        self._shown: dict[str, _Shown] = {}  # each algorithm's last row
        self._held: dict[str, tuple[int, Progress]] = {}  # and its latest, if that has not been shown

    def model(self, lp: LinearProgram) -> None:
        self.sizes(lp.name, lp.maximize, *lp.shape, lp.A.nnz)

    def sizes(self, name: str, maximize: bool, rows: int, columns: int, nonzeros: int) -> None:
        counts = f"{counted(rows, 'row')}, {counted(columns, 'column')}, {counted(nonzeros, 'nonzero')}"
        self.log(f"{name or 'model'}: {'maximise' if maximize else 'minimise'}, {counts}")

    def log(self, message: str) -> None:
        for algorithm in list(self._held):
            self._show(algorithm)
        self._line(message)

    def progress(self, algorithm: str, count: int, record: Progress) -> None:
        """`count` is of outer iterations, or of a simplex method's pivots."""
        self._held[algorithm] = count, record
        if threading.get_ident() == self._thread:
            last = self._shown.get(algorithm, _Shown())
            if count <= FIRST_ROWS or count >= 2 * last.count or record.seconds > last.seconds + ROW_INTERVAL:
                self._show(algorithm)

    def tick(self, activity: str) -> None:
        """Show what other threads have reported, and break a long silence."""
        if threading.get_ident() != self._thread:
            return
        now = time.perf_counter()
        for algorithm in list(self._held):
            if now - self._began > self._shown.get(algorithm, _Shown()).seconds + 2 * ROW_INTERVAL:
                self._show(algorithm)
        if now - self._written >= SILENCE:
            self._line(f"after {now - self._began:.0f} s, {activity} is still running")

    def outcome(self, result: Result) -> None:
        self.log(f"method {describe_counts(result.method, result.iterations)}")
        for warning in result.warnings:
            self.log(WARNING + warning)
        has_objective = result.objective is not None and result.status != "unbounded"
        self.log(result.status + (f": objective {result.objective:.15g}" if has_objective else ""))

    def _show(self, algorithm: str) -> None:
        count, record = self._held.pop(algorithm)
        if not self._shown:
            self._line(HEADINGS)
        self._shown[algorithm] = _Shown(count, record.seconds)
        self._line(_row(algorithm, count, record))

    def _line(self, text: str) -> None:
        self._written = time.perf_counter()
        self._write(text)


def counted(number: int, thing: str, things: str = "") -> str:
    return f"{number:,} {thing if number == 1 else things or thing + 's'}"


def describe_counts(method: str, counts: Iterations) -> str:
    """Each count under the name of the algorithm that made it."""
    outer = f"{counted(counts.outer, 'iteration')}, {counted(counts.factorizations, 'factorization')}"
    pivots, pushes = counted(counts.simplex, "pivot"), counted(counts.pushes, "push", "pushes")
    has_iterated = counts.outer or counts.factorizations
    if method in SIMPLEX_CODES:
        parts = [f"{method}: {pivots} of {SIMPLEX_CODES[method]}"]
        parts += [f"the method before it: {outer}"] * bool(has_iterated)
    else:
        parts = [f"{method}: {outer if has_iterated else 'no iterations'}"]
    parts += [f"crossover: {pushes}"] * bool(counts.pushes)
    parts += [f"simplex afterwards: {pivots}"] * bool(counts.simplex and method not in SIMPLEX_CODES)
    return "; ".join(parts)


def _row(algorithm: str, count: int, record: Progress) -> str:
    objective, bound, gap = record.objective, record.bound, None
    if objective is not None and bound is not None:
        gap = abs(objective - bound) / max(1.0, abs(objective))
    cells = (objective, ".10e"), (bound, ".10e"), (gap, ".1e"), (record.primal_infeasibility, ".1e")
    texts = ("-" if value is None or math.isnan(value) else format(value, form) for value, form in cells)
    return ROW.format(algorithm, count, *texts, f"{record.seconds:.2f}")
