"""Single simplex pivots in twice the precision, for infeasibilities that the magnified LP does not settle.

An infeasibility that no pivot can remove is a certificate: its row of B⁻¹, or its column of the tableau.
"""

from typing import NamedTuple

import numpy as np

from sparselp.core.model import Vector
from sparselp.core.result import BASIC, LOWER, UPPER
from sparselp.core.tolerances import VANISHING
from sparselp.verify.infeasibilities import Infeasibilities
from sparselp.verify.precise import NOISE, Precise, PreciseVertex, Statuses

USABLE = 1e-11  # a basis with a smaller pivot may not be told from a singular one


class Pivot(NamedTuple):
    status: Statuses | None  # the next basis, if there is one
    ray: Vector | None  # row weights or a direction, if no usable pivot exists


def dual_pivot(vertex: PreciseVertex, misses: Infeasibilities, leaving: int) -> Pivot:
    """Bring a basic variable to the bound that it is past."""
    below = vertex.room()[0][leaving] < 0
    row, inverse_row = vertex.tableau_row(leaving, -1.0 if below else 1.0)
    rates = vertex.gain(_significant(row))
    slack = np.maximum(-vertex.gain(vertex.multipliers.high), 0.0)
    entering = _ratio_test(slack, rates, misses.dual_allowance)
    weights = None if rates.max() > USABLE else inverse_row
    if entering is None:
        return Pivot(None, weights)
    status = vertex.status.copy()
    status[entering], status[leaving] = BASIC, LOWER if below else UPPER
    return Pivot(status, weights)


def primal_pivot(vertex: PreciseVertex, misses: Infeasibilities, entering: int) -> Pivot:
    """Move a nonbasic variable the way that lowers the objective, until something stops it."""
    direction = -np.sign(vertex.multipliers.high[entering])
    column = vertex.edge(entering, direction)
    rates = np.where(vertex.basic, _significant(column), 0.0)
    rates[entering] = direction
    slack = np.maximum(np.where(rates < 0, *vertex.room()), 0.0)
    speeds = np.where(slack < np.inf, np.abs(rates), 0.0)
    leaving = _ratio_test(slack, speeds, misses.primal_allowance)
    ray = None if speeds.max() > USABLE else column.high[: vertex.n]
    if leaving is None:
        return Pivot(None, ray)
    status = vertex.status.copy()
    status[entering] = BASIC
    status[leaving] = LOWER if rates[leaving] < 0 else UPPER  # which may be the same variable
    return Pivot(status, ray)


def _significant(line: Precise) -> Vector:
    """Without the entries that only the rounding of the data, or of the solve, has left."""
    values = line.high + line.low
    return np.where(np.abs(values) > VANISHING / 4 * line.size + NOISE * np.abs(values).max(), values, 0.0)


def _ratio_test(slack: Vector, rates: Vector, allowance: Vector) -> int | None:
    """The largest rate among the variables that block first, give or take their allowance (Harris)."""
    blocking = np.flatnonzero(rates > 0)
    if not len(blocking):
        return None
    slack, rates = slack[blocking], rates[blocking]
    longest = ((slack + allowance[blocking] / 2) / rates).min()
    return int(blocking[np.where(slack / rates <= longest, rates, 0.0).argmax()])
