"""The working set: the columns and rows that the Newton steps still need (see native/watch.h).

The steps solve the part of the LP that is left. The rest is watched, and comes back when its margin is used
up, so an optimum of the part is one of the whole.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from sparselp.barrier._barrier import Barrier, Watcher
from sparselp.barrier.form import SortedForm
from sparselp.barrier.start import Start
from sparselp.core.model import LinearProgram, Vector, assemble, csc
from sparselp.linalg.ordering import Indices

WORKING, AT_LOWER, AT_UPPER, LOOSE = range(4)
GAIN = (1.0, 20.0)  # the range of the drift that is still to come, over that of the last step
MEMORY = 0.7  # earlier drift fades as this power of the gap
RESERVE = 4  # settled columns that stay at work for each row; in a tall LP, rows for each column
OVERSHOOT = 3  # a step is cut short where it has used this many times a margin
LOPSIDED = (
    3 * RESERVE
)  # the least ratio of columns to rows, or of rows to columns, that leaves enough to gain


def is_lopsided(form: SortedForm) -> bool:
    """Elsewhere a working set loses more than it gains: degenerate steps keep breaching its margins."""
    m, n = form.shape
    return n > LOPSIDED * m or m > LOPSIDED * _long_columns(form)


def _long_columns(form: SortedForm) -> int:
    return int(np.count_nonzero(np.diff(form.indptr) > 1))


class Part(NamedTuple):
    """The places of a part's columns, rows and sides in the whole."""

    columns: Indices
    rows: Indices
    sides: Indices


class WorkingSet:
    """`x`, `y` and `reduced` are those of the whole form."""

    def __init__(self, form: SortedForm, point: Barrier) -> None:
        self._form, self._watcher = form, Watcher(form)
        self.x, self.y, self.reduced = point.x, point.y, self._watcher.reduced
        self._long_columns = _long_columns(form)
        self._wide = form.shape[1] > LOPSIDED * form.shape[0]
        self.part: Part | None = None
        self.choices = 0
        self.breached = False  # whether a margin has gone, so that the part must be chosen again

    @property
    def forecast(self) -> tuple[float, float]:
        """The columns and entries of the part that `choose` would give, roughly."""
        m, n = self._form.shape
        parked, loose = self._watcher.wishes
        spare_rows, spare_columns = self._reserves()
        parked, loose = parked - spare_columns, loose - spare_rows
        share = 1 - max(parked / n, 0) if self._wide else 1 - loose / m
        return n - parked - loose, share * len(self._form.data)

    def _reserves(self) -> tuple[int, int]:
        """How many of the loose rows and of the parked columns stay at work all the same."""
        m, (parked, loose) = self._form.shape[0], self._watcher.wishes
        rows = loose if self._wide else min(loose, RESERVE * self._long_columns)
        return rows, min(parked, RESERVE * (m - loose + rows))

    def _keep_reserves(self) -> None:
        """Those with the least margins. They bound a degenerate LP's steps, and take up what others leave."""
        wish, (rows, columns) = self._watcher.wish, self._reserves()
        loose, parked = np.flatnonzero(wish == LOOSE), np.flatnonzero((wish == AT_LOWER) | (wish == AT_UPPER))
        for lines, margins, count in (loose, self._watcher.room, rows), (parked, self.reduced, columns):
            if count:
                sizes = np.abs(margins[lines])
                wish[lines[sizes <= np.partition(sizes, count - 1)[count - 1]]] = WORKING

    def follow(self, point: Barrier, before: Start | None, mu: float, fall: float) -> bool:
        """Watch a step that multiplied the gap by `fall`. Returns whether it was cut short."""
        fall = min(fall, 0.99)
        gain = min(max(fall / (1 - fall), GAIN[0]), GAIN[1])  # if a margin is linear in the gap
        shares = self._look(point, mu, fall**MEMORY, gain)
        self.breached = min(shares) < 1
        if before is None or OVERSHOOT * min(shares) >= 1:
            return False
        for now, old, share in zip((point.x, point.y, point.s, point.z), before, 2 * shares, strict=True):
            if OVERSHOOT * share < 1:
                now[:] = old + OVERSHOOT * share * (now - old)
        self._look(point, mu, 1.0, 0.0)
        return True

    def _look(self, point: Barrier, mu: float, decay: float, gain: float) -> tuple[float, float]:
        if self.part is None:
            return self._watcher.step(self.x, self.y, point.reduced, mu, decay, gain)
        self.x[self.part.columns], self.y[self.part.rows] = point.x, point.y
        return self._watcher.step(self.x, self.y, None, mu, decay, gain)

    def choose(self, point: Barrier, mu: float) -> tuple[SortedForm, Start] | None:
        """The part that suits the latest point, and that point in it. None if it would be empty."""
        form, role, wish = self._form, self._watcher.role, self._watcher.wish
        self._keep_reserves()
        columns = np.flatnonzero(wish == WORKING).astype(np.int32)
        loose = np.flatnonzero(wish == LOOSE)
        stays = np.ones(form.shape[0], bool)
        stays[form.indices[form.indptr[loose]]] = False
        A = form.A[:, columns]
        if not stays[A.indices].any():
            return None
        s, z = np.empty((2, form.bounded + form.boxed))
        old = self.part.sides if self.part else slice(None)
        s[old], z[old] = point.s, point.z
        self._bring_back(columns[role[columns] != WORKING], s, z, mu)
        role[:] = wish

        rows = np.flatnonzero(stays).astype(np.int32)
        below, above = columns[columns < form.bounded], columns[columns < form.boxed]
        self.part = Part(columns, rows, np.concatenate([below, form.bounded + above]))
        self.choices, self.breached = self.choices + 1, False
        lp = self._restricted(self.part, A, stays)
        return SortedForm(lp), (self.x[columns], self.y[rows], s[self.part.sides], z[self.part.sides])

    def _restricted(self, part: Part, A: sp.csc_array, stays: NDArray[np.bool_]) -> LinearProgram:
        """Give the parked columns their x and the loose rows their y, and move both into b and c."""
        form, role, x, y = self._form, self._watcher.role, self.x, self.y
        np.copyto(x[: form.bounded], form.lower, where=role[: form.bounded] == AT_LOWER)
        np.copyto(x[: form.boxed], form.upper, where=role[: form.boxed] == AT_UPPER)
        entries = form.indptr[:-1][role == LOOSE]
        y[form.indices[entries]] = form.c[role == LOOSE] / form.data[entries]
        parked_x, known_y = np.where((role == AT_LOWER) | (role == AT_UPPER), x, 0.0), np.where(stays, 0.0, y)
        b = form.b - form.A @ parked_x if parked_x.any() else form.b
        offset = form.offset + float((form.c * parked_x).sum() + (b * known_y).sum())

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
        form, watcher = self._form, self._watcher
        role, boxed = watcher.role[columns], columns < form.boxed
        width = np.full(len(columns), np.inf)
        width[boxed] = form.upper[columns[boxed]] - form.lower[columns[boxed]]
        cost = _margin(self.reduced[columns], watcher.drift[columns], mu)
        room = _margin(watcher.room[columns], watcher.room_drift[columns], mu)
        near = np.minimum(np.where(role == LOOSE, room, mu / cost), width / 2)
        from_top = self.x[columns] - form.lower[columns] > width / 2
        s[columns] = np.where(from_top, width - near, near)
        z[columns] = np.where(from_top | (role == LOOSE), mu / s[columns], np.maximum(cost, mu / near))
        tops, near, from_top = form.bounded + columns[boxed], near[boxed], from_top[boxed]
        s[tops] = np.where(from_top, near, width[boxed] - near)
        z[tops] = np.maximum(mu / s[tops], np.where(role[boxed] == AT_UPPER, cost[boxed], 0.0))
        self.x[columns] = form.lower[columns] + s[columns]


def _margin(left: Vector, drift: Vector, mu: float) -> Vector:
    """What is left or overdrawn, widened a little by the drift. It is never quite nothing."""
    margin = np.maximum(np.abs(left), 1e-3 * np.sqrt(mu))
    return np.clip(0.3 * drift, margin, 2 * margin)
