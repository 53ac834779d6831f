"""The Python side of the C code in native/."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sparselp.core.model import LinearProgram, assemble, csc
from sparselp.core.monitor import Monitor
from sparselp.core.result import Basis, Point
from sparselp.presolve._native import Reduction, survey
from sparselp.presolve.presolved import Presolved

# On a large LP that it cannot reduce, presolve would take most of the memory and much of the time of a solve.
LARGE = 1_200_000  # rows, columns and nonzeros together
LEAST_SHARE = 0.01  # of its rows, columns or nonzeros that must go, for a reduced copy to be worth having

# At the peak: the LP, its working form, the rules' scratch, and either the trail or the reduced LP.
BYTES_PER_ENTRY, BYTES_PER_ROW, BYTES_PER_COLUMN = 60, 280, 230


def presolve(lp: LinearProgram, monitor: Monitor) -> Presolved:
    """Reduce a minimisation. When the monitor stops it, the result is valid but may be reduced less."""
    (m, n), entries = lp.shape, len(lp.A.data)
    if monitor.stopped():
        return Presolved(lp)
    if BYTES_PER_ENTRY * entries + BYTES_PER_ROW * m + BYTES_PER_COLUMN * n > monitor.memory:
        monitor.log("presolve is left out, since it might not fit in the memory budget")
        return Presolved(lp)
    least_share = LEAST_SHARE if m + n + entries >= LARGE else 0.0
    if least_share and (_removable_share(lp, monitor) < least_share or monitor.stopped()):
        return Presolved(lp)
    reduction = Reduction(_arrays(lp), lp.offset, monitor, least_share)
    if not reduction.reduces:
        return Presolved(lp, reduction.status)
    return _Reduced(lp, reduction)


def _arrays(lp: LinearProgram) -> tuple[NDArray[Any], ...]:
    return lp.A.indptr, lp.A.indices, lp.A.data, lp.c, lp.row_lower, lp.row_upper, lp.lower, lp.upper


def _removable_share(lp: LinearProgram, monitor: Monitor) -> float:
    """The largest share of the rows, columns or nonzeros that the rules could start on."""
    (m, n), (rows, columns, entries, hashes) = lp.shape, survey(_arrays(lp), monitor)
    rows, columns = rows + _repeats(hashes[n:]), columns + _repeats(hashes[:n])
    return max(rows / max(m, 1), columns / max(n, 1), entries / max(len(lp.A.data), 1))


def _repeats(hashes: NDArray[np.uint64]) -> int:
    hashes.sort()
    return int(np.count_nonzero(hashes[1:] == hashes[:-1]))


class _Reduced(Presolved):
    def __init__(self, original: LinearProgram, reduction: Reduction) -> None:
        start, index, value, c, row_lower, row_upper, lower, upper = reduction.arrays
        A = csc(value, index, start, (len(row_lower), len(c)))
        super().__init__(assemble(c, A, row_lower, row_upper, lower, upper, reduction.offset))
        self._reduction = reduction
        self._n, self._lines = original.shape[1], sum(original.shape)
        self._columns, self._rows = reduction.kept[: len(c)], reduction.kept[len(c) :]

    @property
    def lines(self) -> tuple[NDArray[np.integer], NDArray[np.integer]]:
        return self._rows - self._n, self._columns

    def undo(self, point: Point) -> Point:
        n, value, dual, status = self._n, np.zeros(self._lines), None, None
        value[self._columns] = point.x
        if point.y is not None or point.basis is not None:
            dual = np.zeros(self._lines)
            dual[self._rows] = 0.0 if point.y is None else point.y
        if point.basis is not None:
            status = np.zeros(self._lines, np.int8)
            status[self._columns], status[self._rows] = point.basis.columns, point.basis.rows
        self._reduction.undo(value, dual, status)
        y = None if dual is None or point.y is None else dual[n:]
        return Point(value[:n], y, None if status is None else Basis(status[:n], status[n:]))

    def apply(self, point: Point) -> Point:
        value, dual = np.zeros(self._lines), None
        value[: self._n] = point.x
        if point.y is not None:
            dual = np.zeros(self._lines)
            dual[self._n :] = point.y
        self._reduction.apply(value, dual)
        return Point(value[self._columns], None if dual is None else dual[self._rows])
