"""Whether a remainder that an allowance lets pass is harmless.

A sum that should vanish may keep a remainder: a reduced cost, a column of Aᵀy in a Farkas certificate, or the
miss of a row. Usually that is the rounding of the solution. But columns can be independent and yet agree to
the last digit, as the powers of a date do, and then the remainder is the whole answer. The check flags the
lines on which that could be so. Only then is a basis factored, and solved in twice the precision. What is
left of the remainder is harmless if

- it is nothing;
- the rounding of the data explains it, where whole numbers count as exact; or
- its column cannot move far, since its edge meets a bound at a rate that is fit for a pivot. That is good
  evidence but no proof, so it does not count for a column of large entries, nor in an LP that is small enough
  to be decided in rational arithmetic at once.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparselp.core.bounds import without_bounds_from
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.scaling import Scaling
from sparselp.core.tolerances import (
    ACCEPT,
    DATA_ROUNDING,
    INFINITE_BOUND,
    LARGE_ENTRY,
    RAY_GAIN,
    ROUNDING,
    VANISHING,
    Tolerance,
)
from sparselp.linalg.basis import Stopped
from sparselp.presolve.scaling import scale
from sparselp.verify._check import column_sums, row_sums
from sparselp.verify.certificates import improves_forever, is_blocked, lowest_ends, proves_infeasible
from sparselp.verify.precise import NOISE, Precise, PreciseBasis, PreciseVertex

NOTHING = 1e-22  # of its terms: what a solve in twice the precision leaves of a sum that is zero
FIT_RATE = 1e-6  # of an edge's largest rate, in scaled units
MOST_EDGES = 30  # each takes a solve, so only those of the largest remainders are followed
SMALL = 10_000  # nonzeros, rows and columns
GROWTH = 1e3  # terms beyond this many times the largest bound in play come from ill-conditioning

Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]


class Doubts(NamedTuple):
    """The variables whose remainders are real, and so worth a pivot."""

    primal: Indices = np.empty(0, np.intp)
    dual: Indices = np.empty(0, np.intp)
    are_harmless: bool = True


def doubts_about(
    lp: LinearProgram,
    vertex: PreciseVertex,
    scaling: Scaling,
    tolerance: Tolerance,
    rows: bool,
    columns: bool,
) -> Doubts:
    """For a vertex of the scaled form of `lp`, on which the check has flagged rows, columns or both."""
    doubts = Doubts()
    if rows:
        missed = -np.minimum(*vertex.room()) > firm_allowance(lp, vertex, scaling, tolerance)
        doubts = Doubts(np.flatnonzero(missed), are_harmless=not missed.any())
    if columns:
        multipliers = vertex.prices(np.concatenate([vertex.lp.c, np.zeros(vertex.m)]))
        gains = vertex.gain(multipliers.high)
        real, are_harmless = _real_gains(lp, vertex, multipliers, gains, with_costs=True)
        doubts = Doubts(doubts.primal, real, doubts.are_harmless and are_harmless)
    return doubts


def firm_allowance(
    lp: LinearProgram, vertex: PreciseVertex, scaling: Scaling, tolerance: Tolerance
) -> Vector:
    """By how much the vertex itself may miss each bound, in scaled units: only its data are rounded."""
    values, units = vertex.values, np.concatenate([scaling.columns, scaling.rows])
    size = np.minimum(values.size, GROWTH * np.abs(values.high[~vertex.basic]).max(initial=0.0))
    is_exact = _whole_rows(lp) & _is_whole(lp.row_lower) & _is_whole(lp.row_upper)
    is_large = row_sums(lp.A, np.zeros(vertex.n))[3] >= LARGE_ENTRY
    if _is_small(lp) and is_large.any() and is_exact.all() and _is_whole(np.append(lp.lower, lp.upper)).all():
        return tolerance.least / units + NOTHING * values.size + NOISE  # nothing at all has been rounded
    size[vertex.n :][is_exact & is_large] = 0.0
    return max(tolerance.absolute, tolerance.least) / units + tolerance.rounding * size


def weights_are_sound(lp: LinearProgram, y: Vector, monitor: Monitor) -> bool:
    """Whether the sums of a Farkas certificate that nearly vanish do so for weights beside y."""
    (scaled, scaling), n = scale(lp), lp.shape[1]
    high, low, sizes, _ = column_sums(lp.A, None, y)
    is_open = (lp.lower <= -INFINITE_BOUND) | (lp.upper >= INFINITE_BOUND)
    vanishing = is_open & (sizes > 0) & (np.abs(high + low) <= VANISHING * sizes)
    with suppress(Stopped):
        basis = PreciseBasis(scaled, np.concatenate([vanishing, y == 0]), monitor)
        given = np.concatenate([np.zeros(n), y * scaling.rows]) * basis.basic
        line = basis.prices(-given)
        weights = line.high + given
        gains = np.abs(weights) * np.isinf(lowest_ends(weights, basis.lower, basis.upper)) * ~basis.basic
        y = np.where((gains > 0) | (np.abs(weights) < NOISE * np.abs(weights).max()), 0.0, weights)[n:]
        holds = proves_infeasible(lp, y / scaling.rows, feasibility=ROUNDING)
        return holds and _real_gains(lp, basis, line, gains, with_costs=False)[1]
    return False


def ray_is_sound(lp: LinearProgram, ray: Vector, monitor: Monitor) -> bool:
    """Whether the rows that a ray nearly keeps are kept by a ray beside it."""
    lp, n = without_bounds_from(lp), lp.shape[1]
    high, low, sizes, largest = row_sums(lp.A, ray)
    rates, is_large = high + low, largest >= LARGE_ENTRY
    vanishing = (sizes > 0) & (np.abs(rates) <= VANISHING * sizes)
    remainders = np.abs(rates) * is_blocked(rates, lp.row_lower, lp.row_upper)
    if not remainders.any() or not (vanishing & (is_large | (remainders > ACCEPT.rounding * sizes))).any():
        return True
    scaled, scaling = scale(lp)
    with suppress(Stopped):
        basis = PreciseBasis(scaled, np.concatenate([ray != 0, ~vanishing]), monitor)
        given = np.concatenate([ray / scaling.columns, rates * ~vanishing / scaling.rows])
        line = basis.solve(given, np.zeros_like(given))
        rates = np.where(np.abs(line.high) < NOISE * np.abs(line.high).max(), 0.0, line.high + line.low)
        left = np.abs(rates) * is_blocked(rates, basis.lower, basis.upper) * basis.basic
        if not (line.solved and improves_forever(lp, rates[:n] * scaling.columns)):
            return False
        # The rounding of the data moves a basic row by at most Σᵢ |weightᵢ| noiseᵢ, for its row of B⁻¹.
        sizes, is_rounded = line.size[n:], ~_whole_rows(lp)
        noise, own = DATA_ROUNDING * sizes * is_rounded, ACCEPT.rounding * (is_rounded & ~is_large) + NOTHING
        found = np.flatnonzero(left[n:] > np.maximum(own * sizes, noise))
        for i in found[np.argsort(-left[n:][found] / sizes[found], kind="stable")][:MOST_EDGES]:
            if left[n + i] > np.sum(np.abs(basis.tableau_row(n + i, 1.0)[1]) * noise):
                return False
        return True
    return False


def _real_gains(
    lp: LinearProgram, basis: PreciseBasis, multipliers: Precise, gains: Vector, with_costs: bool
) -> tuple[Indices, bool]:
    """The variables whose gains rounding does not explain, and whether none of those can move far."""
    n, sizes = basis.n, multipliers.size
    found = np.flatnonzero(gains > NOTHING * sizes + NOISE)
    if not multipliers.solved or not len(found):
        return found, multipliers.solved
    # The rounding of the data moves a multiplier by at most Σₖ |edgeₖ| noiseₖ.
    noise = np.zeros_like(sizes)
    noise[:n] = DATA_ROUNDING * sizes[:n] * ~_whole_columns(lp)
    if with_costs:
        noise[:n] += RAY_GAIN * np.abs(basis.lp.c) * ~_is_whole(lp.c)
    is_large = np.append(
        column_sums(lp.A, None, np.zeros(basis.m))[3] >= LARGE_ENTRY, np.zeros(basis.m, bool)
    )
    found = found[gains[found] > noise[found]]
    real, are_harmless = [], True
    for k in found[np.lexsort((-gains[found], ~is_large[found]))][:MOST_EDGES]:
        edge = basis.edge(k, -np.sign(multipliers.high[k])).high
        if gains[k] > np.sum(np.abs(edge) * noise):
            real.append(k)
            fit = np.where(np.abs(edge) >= FIT_RATE * np.abs(edge).max(), edge, 0.0)
            ends = lowest_ends(-fit, basis.lower, basis.upper)[fit != 0]
            are_harmless &= bool((np.abs(ends) < INFINITE_BOUND).any() and not (_is_small(lp) or is_large[k]))
    return np.array(real, np.intp), are_harmless


def _is_small(lp: LinearProgram) -> bool:
    return len(lp.A.data) + sum(lp.shape) <= SMALL


def _is_whole(values: Vector) -> Flags:
    return values == np.rint(values)


def _whole_rows(lp: LinearProgram) -> Flags:
    return np.bincount(lp.A.indices[~_is_whole(lp.A.data)], minlength=lp.shape[0]) == 0


def _whole_columns(lp: LinearProgram) -> Flags:
    return np.diff(np.flatnonzero(~_is_whole(lp.A.data)).searchsorted(lp.A.indptr)) == 0
