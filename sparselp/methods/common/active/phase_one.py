"""Phase 1: the nearest feasible point, by Goldfarb and Idnani's dual method. It never sees the objective."""

from collections.abc import Callable

import numpy as np

from sparselp.core.method import Outcome, Settings
from sparselp.core.model import Vector
from sparselp.core.result import Status
from sparselp.methods.common.active._face import Face, Nearest

FEASIBLE = 1e-10  # the violation that is left alone
ROUNDING = 1e-9  # a contradiction of this size, relative to its terms, is put down to the data's last digits
STEPS_PER_CONSTRAINT = 200  # far more than the method takes unless rounding makes it cycle


def allowances(settings: Settings) -> Vector:
    """For each constraint, a violation that is small both as it stands and in the user's units."""
    units = np.concatenate([settings.scaling.columns, settings.scaling.rows])
    return np.clip(0.1 * settings.tolerance / units, 1e-14, FEASIBLE)


def on_bounds(face: Face, start: Vector | None = None) -> Nearest:
    """The point of the box nearest `start`.

    The default start lies outside each column's bound nearest zero, so that most bounds stay held and the
    factor stays small. The distances differ from one another, to avoid ties.
    """
    n = face.columns
    lower, upper = face.lower[:n], face.upper[:n]
    if start is None:
        outside = 1 + np.arange(n) * 0.6180339887498949 % 1
        start = np.where(abs(lower) <= abs(upper), lower - outside, upper + outside)
        start[np.isinf(start)] = 0
    x = np.clip(start, lower, upper)
    sides = np.zeros(len(face.side))
    sides[:n] = np.where(lower == upper, -1, np.sign(start - x))
    face.hold(sides)
    pair = Nearest(face)
    pair.values[:] = face.values(x)
    pair.multipliers[:n] = start - x
    pair.allowed[:] = FEASIBLE
    return pair


def restore(pair: Nearest, stopped: Callable[[], Status | None]) -> Outcome:
    """Make x feasible, keeping the point w that it is nearest to. `stopped` is asked before every step."""
    face, n = pair.face, pair.face.columns
    exact = False  # whether x has been put back on its face since it last moved
    for _ in range(STEPS_PER_CONSTRAINT * len(face.side)):
        if status := stopped():
            return Outcome(status, pair.x.copy())
        event = pair.restore()
        if event == "moved":
            exact = False
        elif not exact:
            pair.abandon()
            pair.values[:] = face.values(face.project(pair.x, face.ends())[0])
            exact = True
        elif event == "arrived":
            return Outcome("converged", pair.x.copy())
        else:
            k = pair.abandon()
            violation = max(pair.values[k] - face.upper[k], face.lower[k] - pair.values[k])
            if violation > ROUNDING * (1 + abs(pair.rates) @ abs(pair.values)):
                return Outcome("infeasible", pair.x.copy(), ray=-pair.rates[n:])
            pair.allowed[k] = 2 * violation
    return Outcome("numerical_error", pair.x.copy())
