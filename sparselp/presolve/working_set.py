"""The part of an LP that a point leaves undecided, as sifting solves it.

A column that is left out stays at one of its bounds, and a row that is left out has no dual. An optimum of
the part is one of the whole if no such column's reduced cost has the wrong sign and no such row is violated.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparselp.core.model import LinearProgram, Vector, assemble, csc
from sparselp.core.result import BASIC, LOWER, UPPER, Basis, Point

Mask = NDArray[np.bool_]


class Choice(NamedTuple):
    """Some of the rows and columns."""

    rows: Mask
    columns: Mask

    def joined(self, other: "Choice") -> "Choice":
        return Choice(self.rows | other.rows, self.columns | other.columns)

    def without(self, other: "Choice") -> "Choice":
        return Choice(self.rows & ~other.rows, self.columns & ~other.columns)

    @property
    def size(self) -> int:
        return int(np.count_nonzero(self.rows) + np.count_nonzero(self.columns))


class Prices(NamedTuple):
    """A point, with its products."""

    x: Vector
    y: Vector
    activities: Vector
    reduced_costs: Vector

    @classmethod
    def of(cls, lp: LinearProgram, x: Vector, y: Vector) -> "Prices":
        return cls(x, y, lp.A @ x, lp.c - y @ lp.A)


def undecided(
    lp: LinearProgram, at: Prices, row_margin: Vector | float, cost_margin: Vector | float
) -> Choice:
    """All but the rows that are slack, and the columns that are held at a bound, by more than their margins.

    With negative margins, the lines that this adds to a working set are those that are violated.
    """
    x, y, activities, reduced_costs = at
    is_slack = (y == 0) & (activities - row_margin > lp.row_lower) & (activities + row_margin < lp.row_upper)
    at_lower, at_upper = x == lp.lower, x == lp.upper
    is_held = (at_lower & (reduced_costs > cost_margin)) | (at_upper & (reduced_costs < -cost_margin))
    return Choice(~is_slack, ~(is_held | (at_lower & at_upper)))


class WorkingSet:
    """`lp` has the chosen rows and columns. The other columns keep their values in x, which are bounds."""

    def __init__(self, whole: LinearProgram, choice: Choice, x: Vector) -> None:
        self.whole, self.choice = whole, choice
        self._rows, self._columns = np.flatnonzero(choice.rows), np.flatnonzero(choice.columns)
        self._fixed = np.flatnonzero(~choice.columns & (x != 0))
        self._values = x[self._fixed]
        self.lp = whole if choice.count == sum(whole.shape) else self._part()

    def _part(self) -> LinearProgram:
        whole, rows, columns = self.whole, self._rows, self._columns
        taken = (whole.A[:, self._fixed] @ self._values)[rows]
        A = whole.A[:, columns]
        values, places, starts = A.data, np.asarray(A.indices, np.int32), np.asarray(A.indptr, np.int32)
        if len(rows) < whole.shape[0]:
            is_kept = self.choice.rows[places]
            starts = np.r_[np.int32(0), np.cumsum(is_kept, dtype=np.int32)][starts]
            values, places = (
                values[is_kept],
                (np.cumsum(self.choice.rows, dtype=np.int32) - 1)[places[is_kept]],
            )
        return assemble(
            whole.c[columns],
            csc(values, places, starts, (len(rows), len(columns))),
            whole.row_lower[rows] - taken,
            whole.row_upper[rows] - taken,
            whole.lower[columns],
            whole.upper[columns],
            whole.offset + float((whole.c[self._fixed] * self._values).sum()),
        )

    def restrict(self, x: Vector, y: Vector) -> tuple[Vector, Vector]:
        return x[self._columns], y[self._rows]

    def extend_direction(self, dx: Vector, dy: Vector) -> tuple[Vector, Vector]:
        y, x = (np.zeros(count) for count in self.whole.shape)
        x[self._columns], y[self._rows] = dx, dy
        return x, y

    def extend(self, x: Vector, y: Vector) -> tuple[Vector, Vector]:
        x, y = self.extend_direction(x, y)
        x[self._fixed] = self._values
        return x, y

    def restrict_basis(self, basis: Basis) -> Basis:
        """The working set must hold every basic column and every nonbasic row."""
        return Basis(basis.columns[self._columns], basis.rows[self._rows])

    def extend_vertex(self, vertex: Point) -> Point:
        assert vertex.y is not None and vertex.basis is not None
        x, y = self.extend(vertex.x, vertex.y)
        columns = np.where(x == self.whole.lower, np.int8(LOWER), np.int8(UPPER))
        rows = np.full(len(y), BASIC, np.int8)
        columns[self._columns], rows[self._rows] = vertex.basis.columns, vertex.basis.rows
        return Point(x, y, Basis(columns, rows))
