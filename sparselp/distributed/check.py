"""The measures of verify/native/check.c, for a point of an LP that is split over the ranks.

Each rank measures its own columns and an equal share of the rows. Where that check would look further, with a
factor of the basis, this one cannot: such a point is not taken as feasible, and `optimal` also needs the
working set to pass the whole check on rank 0.
"""

from math import inf, isfinite
from typing import NamedTuple

import numpy as np

from sparselp.core.model import Vector
from sparselp.core.result import Residuals, Violations
from sparselp.core.tolerances import (
    ACCEPT,
    DROP_TOLERANCE,
    INFINITE_BOUND,
    LARGE_ENTRY,
    LARGEST_ROUNDED,
    REMOTE_BOUND,
)
from sparselp.distributed.split import LineSums, SplitProgram

BLOCK = 1 << 16  # columns that are measured at once, which keeps NumPy's temporaries small


class Measures(NamedTuple):
    """An excess is a miss over what it is allowed, so 1 or less passes."""

    residuals: Residuals
    violations: Violations
    objective: float
    dual_objective: float
    primal_excess: float
    dual_excess: float
    is_doubtful: bool  # whether a row's violation, though small, may decide the answer
    reduced_costs: Vector  # of this rank's columns

    @property
    def is_feasible(self) -> bool:
        return self.primal_excess <= 1 and not self.is_doubtful


class Tally:
    """The worst misses of this rank's rows and columns, and their part of the gap."""

    def __init__(self, largest_x: float) -> None:
        self.primal, self.dual = np.zeros(3), np.zeros(3)  # relative, absolute, and the excess
        self.gap = self.objective_error = 0.0
        self._largest_x = largest_x

    def add_values(self, values: LineSums, lower: Vector, upper: Vector, unit: Vector | float) -> Vector:
        misses = np.maximum(np.maximum(-_beyond(values, lower), _beyond(values, upper)), 0.0)
        _note(self.primal, misses, values.size, unit)
        return misses

    def add_multipliers(
        self, z: Vector, size: Vector, unit: Vector | float, values: LineSums, lower: Vector, upper: Vector
    ) -> None:
        """Each should be zero, or its variable at the end that it faces. Their product adds to the gap."""
        end, here = np.where(z > 0, lower, upper), values.high + values.low
        distance = np.where(z != 0, _beyond(values, end), 0.0)
        is_remote = ~(np.abs(distance) <= REMOTE_BOUND * (1 + np.abs(here)))
        _note(self.dual, np.abs(z) * is_remote, size, unit)
        far = np.where(
            np.abs(end) < INFINITE_BOUND, np.abs(distance), np.maximum(self._largest_x, np.abs(here))
        )
        near = np.maximum(np.abs(distance) - ACCEPT.rounding * values.size, 0.0)
        self.gap += float((z * np.where(is_remote, here, distance)).sum())
        self.objective_error += float((np.abs(z) * np.where(is_remote, far, near)).sum())


@np.errstate(all="ignore")
def measures(model: SplitProgram, x: Vector, y: Vector) -> Measures:
    lp, ranks = model.own, model.ranks
    largest_x = largest_finite(model, x)
    primal_scale = scale_of(max(largest_x, largest_bound(model)))
    dual_scale = scale_of(largest_finite(model, lp.c))
    tally = Tally(largest_x)
    is_doubtful = _add_rows(tally, model, x, y, primal_scale, dual_scale)
    reduced_costs = _add_columns(tally, model, x, y, primal_scale, dual_scale)

    objective, terms = model.dot(lp.c, x, lp.offset)
    primal, dual = (ranks.table(*worst).max(axis=0).tolist() for worst in (tally.primal, tally.dual))
    gap, error = ranks.total(tally.gap), ranks.total(tally.objective_error)
    if not isfinite(sum(primal[:2]) + objective):
        primal = [inf] * 3
    if not isfinite(sum(dual[:2]) + error + gap):
        dual, gap = [inf] * 3, inf
    size = max(abs(objective), primal_scale * dual_scale)
    allowed = ACCEPT.objective * size + ACCEPT.rounding * min(terms, LARGEST_ROUNDED)
    return Measures(
        Residuals(primal[0], dual[0], abs(gap) / max(1.0, abs(objective)) if isfinite(gap) else inf),
        Violations(primal[1], dual[1], abs(gap)),
        objective,
        objective - gap,
        primal[2],
        max(dual[2], error / allowed, abs(gap) / allowed),
        ranks.any(is_doubtful),
        reduced_costs,
    )


def _add_rows(
    tally: Tally, model: SplitProgram, x: Vector, y: Vector, primal_scale: float, dual_scale: float
) -> bool:
    rows, lower, upper = model.row_sums(x), model.own.row_lower[model.rows], model.own.row_upper[model.rows]
    misses = tally.add_values(rows, lower, upper, primal_scale * row_units(model, rows))
    tally.add_multipliers(y[model.rows], np.zeros(len(lower)), dual_scale, rows, lower, upper)
    is_large = np.minimum(rows.largest, rows.size) >= LARGE_ENTRY
    harmless = np.where(is_large, ACCEPT.least, ACCEPT.absolute + ACCEPT.rounding * np.abs(rows.high))
    return bool((misses > harmless).any())


def _add_columns(
    tally: Tally, model: SplitProgram, x: Vector, y: Vector, primal_scale: float, dual_scale: float
) -> Vector:
    lp, columns = model.own, model.column_sums(y)
    reduced_costs = columns.high + columns.low
    for start in range(0, len(x), BLOCK):
        at = slice(start, start + BLOCK)
        z, size, largest, zeros = (
            reduced_costs[at],
            columns.size[at],
            columns.largest[at],
            np.zeros_like(x[at]),
        )
        values = LineSums(x[at], zeros, np.abs(x[at]), zeros)
        tally.add_values(values, lp.lower[at], lp.upper[at], primal_scale)
        z = np.where(np.abs(z) <= ACCEPT.rounding * size, 0.0, z)
        unit = dual_scale * np.where(largest > DROP_TOLERANCE, largest, 1.0)
        tally.add_multipliers(z, size, unit, values, lp.lower[at], lp.upper[at])
    return reduced_costs


def _beyond(values: LineSums, end: Vector) -> Vector:
    return (values.high - end) + values.low


def _note(worst: Vector, misses: Vector, size: Vector, unit: Vector | float) -> None:
    for k, errors in enumerate((misses / (1 + size), misses, misses / ACCEPT.allowance(size, unit))):
        worst[k] = errors.max(initial=worst[k], where=misses != 0)


def row_units(model: SplitProgram, rows: LineSums) -> Vector:
    """A row whose entries are all negligible has no unit, and is held to the absolute tolerance alone."""
    negligible = DROP_TOLERANCE * min(model.ranks.largest(rows.largest.max(initial=0.0)), 1.0)
    return np.where(rows.largest > negligible, rows.largest, inf)


def largest_finite(model: SplitProgram, *vectors: Vector) -> float:
    return model.ranks.largest(max(np.abs(v).max(initial=0.0, where=np.isfinite(v)) for v in vectors))


def largest_bound(model: SplitProgram) -> float:
    lp = model.own
    return largest_finite(model, lp.lower, lp.upper, lp.row_lower[model.rows], lp.row_upper[model.rows])


def scale_of(largest: float) -> float:
    """1, unless every number on one side of the model is smaller than that."""
    return largest if 0 < largest < 1 else 1.0
