"""What one solve leaves for the next."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from sparselp.core.method import Notes
from sparselp.core.model import LinearProgram
from sparselp.core.result import Basis, Point
from sparselp.driver._edits import differences, same_vertex, unequal
from sparselp.driver.notes import rearranged
from sparselp.driver.starts import Places, carried, grown

if TYPE_CHECKING:
    from sparselp.driver.hot import HotSimplex


class Kept:
    """All of it is of the minimisation. Rows and columns that it lacks have been added since."""

    def __init__(self, start: Any = None) -> None:
        self.start = start  # a user's, not yet checked
        self.point: Point | None = None  # the last optimum
        self.lp: LinearProgram | None = None  # of which `point` is a vertex, while the order is the same
        self.seconds: float | None = None  # that the last solve by a method took
        self.outrun = False  # whether simplex won it, without a basis
        self.notes = Notes()  # the method's
        self.simplex: HotSimplex | None = None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"simplex": None}  # HiGHS cannot be copied, and is made again from the basis

    def remember(self, lp: LinearProgram, point: Point) -> None:
        """A copy, since the arrays also go to the user."""
        x, y, basis = point.x, point.y, point.basis
        basis = basis and Basis(basis.columns.copy(), basis.rows.copy())
        self.lp, self.point = lp, Point(x.copy(), None if y is None else y.copy(), basis)

    def rearrange(self, rows: Places | None, columns: Places | None) -> None:
        self.point = self.point and carried(self.point, rows, columns)
        self.lp, self.notes = None, rearranged(self.notes, rows, columns)
        if self.simplex:
            self.simplex.unload()

    def start_for(self, lp: LinearProgram) -> tuple[Point | None, bool]:
        """The last optimum as a start for `lp`, and whether it is still the basic solution of its basis."""
        if self.point is None:
            return None, False
        point, old, before = grown(self.point, lp), self.lp, self.point.basis
        if old is None or before is None or point.basis is None or point.y is None:
            return point, False
        return point, same_vertex(old, before, lp, point.basis)

    def edits_to(self, lp: LinearProgram) -> int:
        """How many costs, ranges, entries and lines have changed since the last optimum; all if unknown."""
        if (old := self.lp) is None:
            return lp.A.nnz + sum(lp.shape)
        count = sum(lp.shape) - sum(old.shape)
        for before, now, before_too, now_too in (
            (old.c, lp.c, old.c, lp.c),
            (old.lower, lp.lower, old.upper, lp.upper),
            (old.row_lower, lp.row_lower, old.row_upper, lp.row_upper),
        ):
            if now is not before or now_too is not before_too:
                count += len(unequal(before, now, before_too, now_too))
        if lp.A is not old.A:
            count += int(np.count_nonzero(differences(old.A, lp.A)[0] < old.shape[0]))
        return count

    def limits_moved(self, lp: LinearProgram) -> float:
        """The share of the rows whose limits have changed since the last optimum, which is known."""
        old = self.lp
        assert old is not None
        return len(unequal(old.row_lower, lp.row_lower, old.row_upper, lp.row_upper)) / lp.shape[0]
