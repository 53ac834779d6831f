"""Warm starts: what one solve leaves for the next, and how far that is from the new optimum."""

from __future__ import annotations

from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np

from sparselp.core._edits import differences, may_stay_optimal, unequal
from sparselp.core.method import BarrierState, Order, Outcome
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.options import DUAL_SIMPLEX, Options
from sparselp.core.result import Basis, Point, Result
from sparselp.driver.answer import PROVED, Answer
from sparselp.driver.plan import HIGHS_DUAL_SIMPLEX
from sparselp.driver.starts import Places, as_point, carried, checked_basis, grown, taken
from sparselp.presolve.prepared import Prepared
from sparselp.presolve.sanitise import Sanitised
from sparselp.simplex import own


class WarmState:
    """All of it is of the minimisation. Rows and columns that it lacks have been added since.

    Only a winner adds to it, since how far a loser got depends on the clock.
    """

    def __init__(self, start: Any = None) -> None:
        self.start = start  # a user's, not yet checked
        self.point: Point | None = None  # the last optimum, or where simplex has paused
        self.is_latest = False  # whether the last solve left that point, and not an earlier one
        self.lp: LinearProgram | None = None  # of which `point` is a vertex, while the order is the same
        self.method_work: float | None = None  # as in plan.WarmStart
        self.simplex_work: float | None = None
        self.barrier_state = BarrierState()  # the method's
        self.simplex: object = None  # ours or HiGHS's, with its factor
        self._question: tuple[LinearProgram, float | None] | None = None  # the user's model and tolerance
        self._answer: Answer | None = None  # to that, if it was proved

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"simplex": None}  # a solver cannot be copied, and is made again from the basis

    @property
    def is_blank(self) -> bool:
        return self.start is None and self.point is None

    def take_simplex(self) -> object:
        """It comes back only with an answer."""
        simplex, self.simplex = self.simplex, None
        return simplex

    def begin(self, user: LinearProgram, model: Sanitised, options: Options, monitor: Monitor) -> None:
        """Take up the user's start, if there is one."""
        given, self.start = self.start, None
        if given is not None or self._question != (user, options.feasibility_tolerance):
            self._question, self._answer = (user, options.feasibility_tolerance), None
        if given is None:
            return
        kept, self.barrier_state = self.take_simplex(), BarrierState()
        if isinstance(given, Basis) and not model.crossed:
            basis = checked_basis(given, user)
            simplex = own.loaded(model.working, basis, monitor, options.feasibility_tolerance, kept)
            if simplex.is_intact:
                self.point, self.lp, self.simplex = simplex.point(), None, simplex
                return
        self.point, self.lp = as_point(given, user, monitor), None
        self.simplex = kept if isinstance(kept, own.Simplex) else None  # HiGHS would stay at its own basis
        if isinstance(given, Result) and given._cold_work:
            self.method_work, self.simplex_work = given._cold_work

    def same_answer(self, start: Point | None) -> Answer | None:
        """The last one, if the model has not changed since. An optimum is then the `start`."""
        if (last := self._answer) is None:
            return None
        if last.status == "optimal":
            return Answer("optimal", start, measures=last.measures, checked=True)
        return replace(last, certificate=copy(last.certificate))

    def remember(self, lp: LinearProgram, answer: Answer, monitor: Monitor) -> None:
        """The basis and the certificate are copied, since they also go to the user."""
        self.simplex, status, point = answer.simplex, answer.status, answer.point
        self._answer, self.is_latest = None, False
        if status in PROVED and (status != "optimal" or (point and point.basis)):
            self._answer = Answer(
                status, point, copy(answer.certificate), None, answer.measures, checked=True
            )
        is_paused = status in ("iteration_limit", "cutoff") and answer.simplex is not None
        if point is None or not (status in ("optimal", "near_optimal") or (is_paused and point.basis)):
            return
        self.is_latest = True
        basis = point.basis and Basis(point.basis.columns.copy(), point.basis.rows.copy())
        self.lp, self.point = None if is_paused else lp, Point(point.x, point.y, basis)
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
        """The last optimum as a start for `lp`, and whether it is worth a check as it stands."""
        if self.point is None:
            return None, False
        point, old, before = grown(self.point, lp), self.lp, self.point.basis
        if old is None or before is None or point.basis is None or point.y is None:
            return point, False
        return point, may_stay_optimal(old, before, lp, point)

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
