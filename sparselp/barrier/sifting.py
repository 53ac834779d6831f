"""Sifting: the working set of columns and rows that the Newton steps still need (see native/pricing.h).

The steps solve the part of the LP that is left. The rest is priced at every step, and comes back when its
margin is used up, so an optimum of the part is one of the whole.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparselp.barrier._barrier import Barrier, Pricer
from sparselp.barrier.analysis import Analysis
from sparselp.barrier.constants import (
    ASPECT_RATIO,
    DRIFT_MEMORY,
    DRIFT_RANGE,
    LEAST_MARGIN,
    MARGIN_DRIFT,
    OVERSHOOT,
    RESERVE,
)
from sparselp.barrier.form import SortedForm
from sparselp.barrier.start import Start
from sparselp.core.model import LinearProgram, Vector, assemble, csc
from sparselp.linalg.ordering import Indices

WORKING, AT_LOWER, AT_UPPER, BASIC = range(4)


def suits_sifting(analysis: Analysis) -> bool:
    """On a squarer LP it loses more than it gains: degenerate steps keep violating the margins."""
    form, (m, n) = analysis.form, analysis.form.shape
    if not len(form.data) or not analysis.cost.repays(0, 0):
        return False
    return n > ASPECT_RATIO * m or m > ASPECT_RATIO * _long_columns(form)


def _long_columns(form: SortedForm) -> int:
    return int(np.count_nonzero(np.diff(form.indptr) > 1))


class Part(NamedTuple):
    """The places of a part's columns, rows and sides in the whole."""

    columns: Indices
    rows: Indices
    sides: Indices


class WorkingSet:
    """`x`, `y` and `reduced` are those of the whole form."""

    def __init__(self, form: SortedForm, x: Vector, y: Vector) -> None:
        self._form, self._pricer = form, Pricer(form)
        self.x, self.y, self.reduced = x, y, self._pricer.reduced
        self._long_columns = _long_columns(form)
        self._wide = form.shape[1] > ASPECT_RATIO * form.shape[0]
        self.part: Part | None = None
        self.choices = 0
        self.is_violated = False  # whether a margin has gone, so that the part must be chosen again
        self.is_priced = True  # whether `reduced` belongs to y, which the choice of a part moves

    @property
    def forecast(self) -> tuple[float, float]:
        """The columns and entries of the part that `choose` would give, roughly."""
        m, n = self._form.shape
        fixed, basic = self._pricer.proposals
        spare_rows, spare_columns = self._reserves()
        fixed, basic = fixed - spare_columns, basic - spare_rows
        share = 1 - max(fixed / n, 0) if self._wide else 1 - basic / m
        return n - fixed - basic, share * len(self._form.data)

    def _reserves(self) -> tuple[int, int]:
        """How many of the basic rows and of the fixed columns stay at work all the same."""
        m, (fixed, basic) = self._form.shape[0], self._pricer.proposals
        rows = basic if self._wide else min(basic, RESERVE * self._long_columns)
        return rows, min(fixed, RESERVE * (m - basic + rows))

    def _keep_reserves(self) -> None:
        """Those with the least margins. They bound a degenerate LP's steps, and take up what others leave."""
        proposal, (rows, columns) = self._pricer.proposal, self._reserves()
        basic, fixed = (
            np.flatnonzero(proposal == BASIC),
            np.flatnonzero((proposal == AT_LOWER) | (proposal == AT_UPPER)),
        )
        for lines, margins, count in (basic, self._pricer.room, rows), (fixed, self.reduced, columns):
            if count:
                sizes = np.abs(margins[lines])
                proposal[lines[sizes <= np.partition(sizes, count - 1)[count - 1]]] = WORKING

    def follow(self, point: Barrier, before: Start | None, mu: float, fall: float) -> bool:
        """Price the rest after a step that multiplied the gap by `fall`. Returns whether it was cut short."""
        fall = min(fall, 0.99)
        gain = min(max(fall / (1 - fall), DRIFT_RANGE[0]), DRIFT_RANGE[1])  # if a margin is linear in the gap
        shares = self._look(point, mu, fall**DRIFT_MEMORY, gain)
        self.is_violated = min(shares) < 1
        if before is None or OVERSHOOT * min(shares) >= 1:
            return False
        for now, old, share in zip((point.x, point.y, point.s, point.z), before, 2 * shares, strict=True):
            if OVERSHOOT * share < 1:
                now[:] = old + OVERSHOOT * share * (now - old)
        self._look(point, mu, 1.0, 0.0)
        return True

    def _look(self, point: Barrier, mu: float, decay: float, gain: float) -> tuple[float, float]:
        self.is_priced = True
        if self.part is None:
            return self._pricer.step(self.x, self.y, point.reduced, mu, decay, gain)
        self.x[self.part.columns], self.y[self.part.rows] = point.x, point.y
        return self._pricer.step(self.x, self.y, None, mu, decay, gain)

    def choose(self, point: Barrier, mu: float) -> tuple[SortedForm, Start] | None:
        """The part that suits the latest point, and that point in it. None if it would be empty."""
        form, role, proposal = self._form, self._pricer.role, self._pricer.proposal
        self._keep_reserves()
        if (part := self._part_with(proposal)) is None:
            return None
        columns = part.columns
        s, z = np.empty((2, form.bounded + form.boxed))
        old = self.part.sides if self.part else slice(None)
        s[old], z[old] = point.s, point.z
        self._bring_back(columns[role[columns] != WORKING], s, z, mu)
        role[:] = proposal

        self.choices, self.is_violated = self.choices + 1, False
        self.part = part
        lp = self._restricted(part)
        return SortedForm(lp), (self.x[columns], self.y[part.rows], s[part.sides], z[part.sides])

    @property
    def arrays(self) -> tuple[NDArray[Any], ...]:
        """Those that a checkpoint needs."""
        pricer = self._pricer
        return self.x, self.y, pricer.role, pricer.reduced, pricer.drift, pricer.room, pricer.room_drift

    def restore(self, saved: tuple[NDArray[Any], ...], choices: int) -> SortedForm | None:
        """Take the arrays of a checkpoint. Returns the form of the part, if one had been chosen."""
        for array, values in zip(self.arrays, saved, strict=True):
            array[:] = values
        self.choices = choices
        self.part = self._part_with(self._pricer.role) if choices else None
        return SortedForm(self._restricted(self.part)) if self.part else None

    def _part_with(self, roles: NDArray[np.int8]) -> Part | None:
        """None if it has no entries."""
        form, stays = self._form, np.ones(self._form.shape[0], bool)
        stays[form.indices[form.indptr[:-1][roles == BASIC]]] = False
        columns = np.flatnonzero(roles == WORKING).astype(np.int32)
        if not stays[form.A[:, columns].indices].any():
            return None
        below, above = columns[columns < form.bounded], columns[columns < form.boxed]
        rows = np.flatnonzero(stays).astype(np.int32)
        return Part(columns, rows, np.concatenate([below, form.bounded + above]))

    def _restricted(self, part: Part) -> LinearProgram:
        """Give the fixed columns their x and the basic rows their y, and move both into b and c."""
        form, role, x, y = self._form, self._pricer.role, self.x, self.y
        A, stays = form.A[:, part.columns], np.zeros(form.shape[0], bool)
        stays[part.rows] = True
        np.copyto(x[: form.bounded], form.lower, where=role[: form.bounded] == AT_LOWER)
        np.copyto(x[: form.boxed], form.upper, where=role[: form.boxed] == AT_UPPER)
        entries, self.is_priced = form.indptr[:-1][role == BASIC], False
        y[form.indices[entries]] = form.c[role == BASIC] / form.data[entries]
        fixed_x, known_y = np.where((role == AT_LOWER) | (role == AT_UPPER), x, 0.0), np.where(stays, 0.0, y)
        b = form.b - form.A @ fixed_x if fixed_x.any() else form.b
        offset = form.offset + float((form.c * fixed_x).sum() + (b * known_y).sum())

        columns, kept = part.columns, stays[A.indices]
        lower, upper = np.full(len(columns), -np.inf), np.full(len(columns), np.inf)
        for ends, whole in (lower, form.lower), (upper, form.upper):
            finite = columns[columns < len(whole)]
            ends[: len(finite)] = whole[finite]
        starts = np.concatenate([[0], np.cumsum(kept)]).astype(np.int32)[A.indptr]
        places = (np.cumsum(stays) - 1).astype(np.int32)[A.indices[kept]]
        matrix = csc(A.data[kept], places, starts, (len(part.rows), len(columns)))
        return assemble(
            form.c[columns] - known_y @ A, matrix, b[part.rows], b[part.rows], lower, upper, offset
        )

    def _bring_back(self, columns: Indices, s: Vector, z: Vector, mu: float) -> None:
        """Centre the sides of columns that return, as near as may be to where they were."""
        form, pricer = self._form, self._pricer
        role, boxed = pricer.role[columns], columns < form.boxed
        width = np.full(len(columns), np.inf)
        width[boxed] = form.upper[columns[boxed]] - form.lower[columns[boxed]]
        cost = _margin(self.reduced[columns], pricer.drift[columns], mu)
        room = _margin(pricer.room[columns], pricer.room_drift[columns], mu)
        near = np.minimum(np.where(role == BASIC, room, mu / cost), width / 2)
        from_top = self.x[columns] - form.lower[columns] > width / 2
        s[columns] = np.where(from_top, width - near, near)
        z[columns] = np.where(from_top | (role == BASIC), mu / s[columns], np.maximum(cost, mu / near))
        tops, near, from_top = form.bounded + columns[boxed], near[boxed], from_top[boxed]
        s[tops] = np.where(from_top, near, width[boxed] - near)
        z[tops] = np.maximum(mu / s[tops], np.where(role[boxed] == AT_UPPER, cost[boxed], 0.0))
        self.x[columns] = form.lower[columns] + s[columns]


def _margin(left: Vector, drift: Vector, mu: float) -> Vector:
    """What is left or overdrawn, widened a little by the drift. It is never quite nothing."""
    margin = np.maximum(np.abs(left), LEAST_MARGIN * np.sqrt(mu))
    return np.clip(MARGIN_DRIFT * drift, margin, 2 * margin)
