"""Warm starts: what one solve leaves for the next, and how far that is from the new optimum."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from sparselp.core._edits import differences, same_vertex, unequal
from sparselp.core.method import BarrierState, Order, Outcome
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.result import Basis, Point, Result
from sparselp.driver.answer import Answer
from sparselp.driver.plan import DUAL_SIMPLEX, HIGHS_DUAL_SIMPLEX
from sparselp.driver.starts import Places, as_point, basic_solution, carried, grown, taken
from sparselp.presolve.prepared import Prepared

if TYPE_CHECKING:
    from sparselp.simplex.highs import HighsSimplex

INFEASIBLE = 1e-9  # relative; the count of infeasibilities only steers the plan


class WarmState:
    """All of it is of the minimisation. Rows and columns that it lacks have been added since.

    Only a winner adds to it, since how far a loser got depends on the clock.
    """

    def __init__(self, start: Any = None) -> None:
        self.start = start  # a user's, not yet checked
        self.point: Point | None = None  # the last optimum
        self.lp: LinearProgram | None = None  # of which `point` is a vertex, while the order is the same
        self.method_work: float | None = None  # as in plan.WarmStart
        self.simplex_work: float | None = None
        self.barrier_state = BarrierState()  # the method's
        self.simplex: HighsSimplex | None = None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"simplex": None}  # HiGHS cannot be copied, and is made again from the basis

    def check_start(self, user: LinearProgram, monitor: Monitor) -> None:
        """Take up the user's start, if there is one."""
        given, self.start = self.start, None
        if given is not None:
            self.point = as_point(given, user, monitor)
        if isinstance(given, Result) and given.status == "optimal":
            self._note_work(given.method, given.iterations.factorizations, given.work)

    def remember(self, lp: LinearProgram, answer: Answer, monitor: Monitor) -> None:
        """The point is copied, since its arrays also go to the user."""
        self.simplex = answer.simplex
        if (point := answer.point) is None or answer.status not in ("optimal", "near_optimal"):
            return
        basis = point.basis and Basis(point.basis.columns.copy(), point.basis.rows.copy())
        self.lp, self.point = lp, Point(point.x.copy(), None if point.y is None else point.y.copy(), basis)
        if made := answer.barrier_state:
            self.barrier_state = BarrierState(
                self.barrier_state.iterates | made.iterates, made.order or self.barrier_state.order
            )
        if not answer.is_warm and (answer.finder or self.method_work is None):  # keep a cold run's figure
            self._note_work(answer.finder, monitor.iterations.factorizations, monitor.work)

    def _note_work(self, finder: str | None, factorizations: int, work: float) -> None:
        if finder in (DUAL_SIMPLEX, HIGHS_DUAL_SIMPLEX):
            self.method_work, self.simplex_work = None, work
        elif factorizations:
            self.method_work, self.simplex_work = work, None

    def rearrange(self, rows: Places | None, columns: Places | None) -> None:
        """After rows or columns have been removed, or have changed places."""
        iterates = {gap: carried(point, rows, columns) for gap, point in self.barrier_state.iterates.items()}
        self.barrier_state = BarrierState(
            iterates, self.barrier_state.order and _carried(self.barrier_state.order, rows, columns)
        )
        self.point = self.point and carried(self.point, rows, columns)
        self.lp = self.simplex = None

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


def infeasibilities(lp: LinearProgram, basis: Basis, monitor: Monitor) -> int:
    """How many values and reduced costs of the basis are on the wrong side."""
    values, y, basic = basic_solution(lp, basis, monitor)
    lower, upper = np.concatenate([lp.lower, lp.row_lower]), np.concatenate([lp.upper, lp.row_upper])
    reduced = np.concatenate([lp.c - y @ lp.A, y])
    outside = np.maximum(lower - values, values - upper) > INFEASIBLE * (1 + np.abs(values))
    noise = INFEASIBLE * (1 + np.abs(y).max(initial=0.0))
    improving = ((reduced < -noise) & (values < upper)) | ((reduced > noise) & (values > lower))
    return int(np.count_nonzero(np.where(basic, outside, improving)))


def barrier_state_for(state: BarrierState, prepared: Prepared, with_points: bool) -> BarrierState:
    """In the terms of the prepared LP. The model may have grown since they were made."""
    points = state.iterates.items() if with_points else ()
    iterates = {gap: prepared.apply(grown(point, prepared.original)) for gap, point in points}
    return BarrierState(iterates, state.order and _carried(state.order, *prepared.lines))


def barrier_state_from(outcome: Outcome, prepared: Prepared) -> BarrierState | None:
    """Those of a run on the prepared LP, in the terms of the model."""
    if (made := outcome.barrier_state) is None:
        return None
    state = BarrierState({gap: prepared.undo(point) for gap, point in made.iterates.items()})
    if made.order is not None:
        (m, n), (rows, columns) = prepared.original.shape, prepared.lines
        state.order = made.order._replace(rows=np.zeros(m), columns=np.zeros(n))
        state.order.rows[rows], state.order.columns[columns] = made.order.rows, made.order.columns
    return state


def _carried(order: Order, rows: Places | None, columns: Places | None) -> Order:
    return order._replace(rows=taken(order.rows, rows, 0), columns=taken(order.columns, columns, 0))
