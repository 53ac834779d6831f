"""The proofs of verify/certificates.py, for an LP that is split over the ranks.

A sum that must vanish may keep only its rounding, and nothing on a line with large entries. To judge a larger
remainder takes a factor of the basis, so a certificate that has one is refused here.
"""

from collections.abc import Iterator

import numpy as np

from sparselp.core.bounds import without_bounds_from
from sparselp.core.model import Vector
from sparselp.core.tolerances import (
    ACCEPT,
    DROP_TOLERANCE,
    FEASIBILITY,
    INFINITE_BOUND,
    LARGE_ENTRY,
    RAY_GAIN,
    SAFETY,
    VANISHING,
)
from sparselp.distributed.check import largest_bound, largest_finite, row_units, scale_of
from sparselp.distributed.split import SplitProgram
from sparselp.first_order.constants import RAY_GROWTH
from sparselp.first_order.halpern import Halpern
from sparselp.first_order.pdhg import Pdhg
from sparselp.verify.certificates import is_blocked, lowest_ends

LEAST_POLISHING = 2000  # steps for a ray, which otherwise gets as many as it took to find
NOISE_LEVELS = 1e-3, 1e-6, 1e-9, 0.0  # of a ray's largest entry
# Where the entries of the matrix are ±1, a ray tends to simple fractions, and rounding makes its sums vanish
# exactly. This proves a transport problem infeasible, which no noise level does.
DENOMINATOR = 2520  # every number up to 10 divides it


def polished_rays(pdhg: Pdhg, status: str, rough: Vector) -> Iterator[Vector]:
    """This rank's share of a rough ray, and of ever better ones.

    Without its costs and right-hand sides, the LP has the rays for its points and row weights for its duals.
    PDHG moves onto them, as it does when it polishes a point.
    """
    yield rough
    cone = pdhg.whole.recession_cone().without_costs()
    m, n = cone.operator.shape
    x, y = (np.zeros(n), rough) if status == "infeasible" else (rough, np.zeros(m))
    run, due = Halpern(cone, pdhg.sizes, x, y, pdhg.weight()), 0.0
    while run.steps < max(pdhg.halpern.steps, LEAST_POLISHING) and not cone.operator.stopped():
        run.advance()
        if run.steps >= due:
            due = RAY_GROWTH * run.steps
            yield run.y if status == "infeasible" else run.x


def certificate_near(model: SplitProgram, status: str, guess: Vector) -> Vector | None:
    """What row weights, or this rank's piece of a ray, become without their noise, if that is a proof."""
    holds = proves_infeasible if status == "infeasible" else improves_forever
    if model.ranks.any(not np.isfinite(guess).all()) or not (largest := largest_finite(model, guess)):
        return None
    return next((ray for ray in _candidates(guess / largest) if holds(model, ray)), None)


def _candidates(guess: Vector) -> Iterator[Vector]:
    yield np.rint(DENOMINATOR * guess) / 2 ** DENOMINATOR.bit_length() + 0.0
    for noise in NOISE_LEVELS:
        yield np.where(np.abs(guess) > noise, guess, 0.0)


@np.errstate(all="ignore")
def proves_infeasible(model: SplitProgram, y: Vector) -> bool:
    """Whether  max over the box of yᵀAx  <  min over the ranges of yᵀr,  by more than the rows may miss."""
    lp, ranks, columns = model.own, model.ranks, model.column_sums(y, with_costs=False)
    weights = columns.high + columns.low  # −Aᵀy
    ends, vanishes = lowest_ends(weights, lp.lower, lp.upper), np.abs(weights) <= VANISHING * columns.size
    is_left = vanishes & (np.abs(ends) >= INFINITE_BOUND)
    left = ranks.largest((np.abs(weights) / columns.size).max(initial=0.0, where=is_left))
    is_large = vanishes & (columns.size > 0) & (columns.largest >= LARGE_ENTRY)
    if left > (
        0.0 if ranks.any((lp.upper - lp.lower >= INFINITE_BOUND)[is_large].any()) else ACCEPT.rounding
    ):
        return False
    y = y[model.rows]
    sides = lowest_ends(y, lp.row_lower[model.rows], lp.row_upper[model.rows])
    conflict, _ = model.dot(np.r_[y, weights[~is_left]], np.r_[sides, ends[~is_left]])
    if not conflict > 0:
        return False
    rows = model.row_sums(np.where(vanishes, 0.0, ends))  # where the weighted sum is least
    size, units = (
        np.maximum(rows.size, np.abs(sides)),
        scale_of(largest_bound(model)) * row_units(model, rows),
    )
    allowed = FEASIBILITY.allowance(size, units) + SAFETY * max(left - FEASIBILITY.rounding, 0.0) * size
    return conflict > ranks.total((np.abs(y) * allowed).sum(where=y != 0))


@np.errstate(all="ignore")
def improves_forever(model: SplitProgram, ray: Vector) -> bool:
    """Whether the ray improves the objective, and leaves no bound or range."""
    lp, ranks, rows = without_bounds_from(model.own), model.ranks, model.row_sums(ray)
    rates = rows.high + rows.low
    blocked = is_blocked(rates, lp.row_lower[model.rows], lp.row_upper[model.rows])
    left = ranks.largest((np.abs(rates) / rows.size).max(initial=0.0, where=blocked))
    is_large = (np.abs(rates) <= VANISHING * rows.size) & (rows.size > 0) & (rows.largest >= LARGE_ENTRY)
    if left > (0.0 if ranks.any(is_large.any()) else ACCEPT.rounding):
        return False
    if ranks.any(is_blocked(ray, lp.lower, lp.upper).any()):
        return False
    slope, terms = model.dot(lp.c, ray)
    dropped = DROP_TOLERANCE * min(1.0, largest_finite(model, lp.c)) * largest_finite(model, ray[lp.c != 0])
    return -slope > (RAY_GAIN + SAFETY * left) * terms + dropped
