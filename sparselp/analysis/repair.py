"""The least weighted change to the limits that lets a point fit."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from sparselp.analysis.conflict import Solver
from sparselp.analysis.findings import Change, ends, limit_at
from sparselp.analysis.selection import chosen, spread
from sparselp.core.errors import InputError
from sparselp.core.model import LinearProgram, Vector, derive
from sparselp.core.result import Point
from sparselp.io.names import NameIndex
from sparselp.verify.certificates import crossings
from sparselp.verify.check import check


class Irreparable(Exception):
    """The limits that may not move conflict among themselves."""


def weights_of(
    lp: LinearProgram, weights: Any, protect: Any, move_bounds: bool, bound_weights: Any
) -> Vector:
    """What a unit of change costs at each column, and then at each row. It is infinite where none may be."""
    if not isinstance(move_bounds, bool | np.bool_):
        raise InputError("move_bounds must be True or False; bound_weights chooses among the columns")
    columns, rows = NameIndex("column", lp.column_names), NameIndex("row", lp.row_names)
    parts = []
    for label, given, index, rest in (
        ("bound_weights", bound_weights, columns, 1.0 if move_bounds else np.inf),
        ("weights", weights, rows, 1.0),
    ):
        parts.append(spread(label, {} if given is None else given, index, rest))
        if not (parts[-1] > 0).all():
            raise InputError(f"{label} must be positive")
    if protect is not None:
        parts[1][chosen("protect", protect, rows)] = np.inf
    return np.concatenate(parts)


def find_repair(lp: LinearProgram, weights: Vector, solve: Solver) -> tuple[list[Change], Vector] | None:
    """New limits, the largest change first, and the point; None unless the check accepts both.

    Limits that cross must meet, wherever the point lies between them. A column's do so without leave, since
    no change to a row could help.
    """
    (m, n), (lower, upper) = lp.shape, ends(lp)
    movable, crossed = np.isfinite(weights), np.concatenate(crossings(lp)[::-1])
    if (crossed & ~movable)[n:].any():
        raise Irreparable
    least, most = np.minimum(lower, upper), np.maximum(lower, upper)
    short, over = np.flatnonzero(movable & (least > -np.inf)), np.flatnonzero(movable & (most < np.inf))
    places, k = np.r_[short, over], len(short) + len(over)
    # With stretches s ≥ 0, x + S[:n] s lies within the bounds, and Ax + S[n:] s within the rows' limits.
    S = sp.csr_array((np.where(np.arange(k) < len(short), 1.0, -1.0), (places, np.arange(k))), (n + m, k))
    elastic = LinearProgram(
        np.r_[np.zeros(n), weights[places]], sp.hstack([lp.A, S[n:] - lp.A @ S[:n]]), least[n:], most[n:],
        np.r_[least[:n], np.zeros(k)], np.r_[most[:n], np.full(k, np.inf)],
    )  # fmt: skip
    answer = solve(elastic)
    if answer.status == "infeasible" and not movable[n:].all():
        raise Irreparable
    if answer.status != "optimal" or answer.x is None:
        return None

    stretches = answer.x[n:]
    x = answer.x[:n] - S[:n] @ stretches
    found = check(lp, "optimal", Point(x)).measures
    assert found is not None
    values, (misses, allowed) = np.r_[x, found.activities], found.primal_misses
    moved = ((misses > allowed) & movable) | crossed
    terms = np.abs(values) + np.r_[np.zeros(n), abs(lp.A) @ np.abs(x)]
    moved[places[stretches > 1e-13 * (1 + terms[places])]] = True  # what is less is rounding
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
