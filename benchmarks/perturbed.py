"""A sweeping change to an LP that leaves it with an optimum."""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

import sparselp
from sparselp import LinearProgram
from sparselp.core.model import Vector, derive

MARGIN = 0.9  # of the way to the edge of feasibility


class Change(NamedTuple):
    """Relative moves, each between −1 and 1. Both limits of a row move together."""

    costs: Vector
    rows: Vector

    def of(self, lp: LinearProgram, share: float) -> LinearProgram:
        factors = 1 + share * self.rows
        return derive(
            lp,
            c=lp.c * (1 + share * self.costs),
            row_lower=lp.row_lower * factors,
            row_upper=lp.row_upper * factors,
        )


def draw(lp: LinearProgram, share: float, seed: int = 0) -> tuple[Change, sparselp.Result]:
    """Uniform moves that keep an optimum for any share up to this one, and a cold solve at this share.

    Where they make the LP infeasible, the rows move as much of their way as they can together. Where they
    make it unbounded, each cost moves only against the direction in which its column has no bound.
    """
    rng = np.random.default_rng(seed)
    change = Change(rng.uniform(-1, 1, lp.shape[1]), rng.uniform(-1, 1, lp.shape[0]))
    result = sparselp.solve(change.of(lp, share))
    if result.status not in ("optimal", "unbounded"):
        change = change._replace(rows=change.rows * _feasible_part(lp, share * change.rows))
        result = sparselp.solve(change.of(lp, share))
    if result.status == "unbounded":
        against = np.isinf(lp.upper) * 1.0 - np.isinf(lp.lower)
        signs = against * np.sign(lp.c) * (-1 if lp.maximize else 1)
        boxed = np.isfinite(lp.upper - lp.lower)
        change = change._replace(costs=np.where(boxed, change.costs, signs * np.abs(change.costs)))
        result = sparselp.solve(change.of(lp, share))
    return change, result


def _feasible_part(lp: LinearProgram, moves: Vector) -> Vector:
    """max Σt with 0 ≤ t ≤ 1, where row i moves by tᵢ of its way. A row with two limits stays."""
    m, n = lp.shape
    limit = np.where(np.isinf(lp.row_lower), lp.row_upper, lp.row_lower)
    ranged = np.isfinite(lp.row_upper - lp.row_lower) & (lp.row_lower != lp.row_upper)
    rows = np.flatnonzero(np.isfinite(limit) & (limit != 0) & ~ranged)
    shifts = sp.csc_array((-limit[rows] * moves[rows], (rows, np.arange(len(rows)))), shape=(m, len(rows)))
    ones = np.ones(len(rows))
    reach = LinearProgram(
        np.r_[np.zeros(n), -ones],
        sp.hstack([lp.A, shifts]),
        lp.row_lower,
        lp.row_upper,
        np.r_[lp.lower, 0 * ones],
        np.r_[lp.upper, ones],
    )
    parts = np.zeros(m)
    parts[rows] = MARGIN * sparselp.solve(reach).x[n:]
    return parts
