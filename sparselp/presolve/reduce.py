"""The Python side of the C code in native/."""

import numpy as np
from numpy.typing import NDArray

from sparselp.core.model import LinearProgram, assemble, csc
from sparselp.core.monitor import Monitor
from sparselp.core.result import Basis, Point
from sparselp.presolve._native import Reduction
from sparselp.presolve.presolved import Presolved


def presolve(lp: LinearProgram, monitor: Monitor) -> Presolved:
    """Reduce a minimisation. When the monitor stops it, the result is valid but may be reduced less."""
    if monitor.stopped():
        return Presolved(lp)
    arrays = lp.A.indptr, lp.A.indices, lp.A.data, lp.c, lp.row_lower, lp.row_upper, lp.lower, lp.upper
    reduction = Reduction(arrays, lp.offset, monitor)
    if not reduction.reduces:
        return Presolved(lp, reduction.status)
    return _Reduced(lp, reduction)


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
