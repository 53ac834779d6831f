"""The least total change to the rows' limits that lets a point fit."""

import numpy as np
import scipy.sparse as sp

from sparselp.analysis.conflict import Solver
from sparselp.analysis.findings import Change, ends, limit_at
from sparselp.core.model import LinearProgram, Vector, derive
from sparselp.core.result import Point
from sparselp.verify.certificates import crossings
from sparselp.verify.check import check


def find_repair(lp: LinearProgram, solve: Solver) -> tuple[list[Change], Vector] | None:
    """New limits, the largest change first, and the point; None unless the check accepts both.

    Limits that cross must meet, wherever the point lies between them. That is the one case in which a
    column's bound changes, since no change to a row could help.
    """
    n, (lower, upper) = lp.shape[1], ends(lp)
    least, most = np.minimum(lower, upper), np.maximum(lower, upper)
    short, over = np.flatnonzero(least[n:] > -np.inf), np.flatnonzero(most[n:] < np.inf)
    rows, k = np.r_[short, over], len(short) + len(over)
    stretches = sp.csc_array(
        (np.where(np.arange(k) < len(short), 1.0, -1.0), (rows, np.arange(k))), (lp.shape[0], k)
    )
    elastic = LinearProgram(
        np.r_[np.zeros(n), np.ones(k)], sp.hstack([lp.A, stretches]), least[n:], most[n:],
        np.r_[least[:n], np.zeros(k)], np.r_[most[:n], np.full(k, np.inf)],
    )  # fmt: skip
    answer = solve(elastic)
    if answer.status != "optimal" or answer.x is None:
        return None

    x = answer.x[:n]
    found = check(lp, "optimal", Point(x)).measures
    assert found is not None
    values, (misses, allowed) = np.r_[x, found.activities], found.primal_misses
    moved = (misses > allowed) | np.concatenate(crossings(lp)[::-1])
    terms = np.abs(values[n + rows]) + (abs(lp.A) @ np.abs(x))[rows]
    moved[n + rows[answer.x[n:] > 1e-13 * (1 + terms)]] = True  # what is less is rounding
    new_lower = np.where(moved, np.minimum(lower, values), lower)
    new_upper = np.where(moved, np.maximum(upper, values), upper)
    repaired = derive(
        lp, lower=new_lower[:n], upper=new_upper[:n], row_lower=new_lower[n:], row_upper=new_upper[n:]
    )
    if not check(repaired, "optimal", Point(x)).feasible:
        return None
    changes = [
        Change(**vars(limit_at(repaired, int(place), on_lower)), old=float(old[place]))
        for on_lower, old, new in ((True, lower, new_lower), (False, upper, new_upper))
        for place in np.flatnonzero(old != new)
    ]
    return sorted(changes, key=lambda change: -abs(change.value - change.old)), x
