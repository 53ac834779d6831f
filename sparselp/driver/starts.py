"""What a user may give as a starting point, as a checked Point of the minimisation."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sparselp.core._edits import rested
from sparselp.core.errors import InputError
from sparselp.core.model import LinearProgram, Vector, given_names
from sparselp.core.monitor import Monitor
from sparselp.core.result import BASIC, FREE, LOWER, UPPER, Basis, Point, Result
from sparselp.driver.answer import origin
from sparselp.linalg.basis import BasisFactor, Stopped

Places = NDArray[np.integer]  # each row's or column's index in an earlier model; −1 or past the end if new


def as_point(start: Any, lp: LinearProgram, monitor: Monitor) -> Point:
    """`lp` is the user's model; `start` is a Result, a Point, a Basis or the values of x."""
    if isinstance(start, Result):
        start = _matched(start, lp, monitor)
    elif isinstance(start, Basis):
        start = replace(_basic_solution(checked_basis(start, lp), lp, monitor), basis=start)
    elif not isinstance(start, Point):
        start = Point(start)
    x = _vector(start.x, lp.shape[1], "columns")
    y = None if start.y is None else _vector(start.y, lp.shape[0], "rows")
    return Point(
        x, -y if lp.maximize and y is not None else y, start.basis and checked_basis(start.basis, lp)
    )


def _vector(values: Any, size: int, what: str) -> Vector:
    try:
        vector = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"the start must hold real numbers: {error}") from None
    if vector.shape != (size,):
        raise InputError(f"the start has shape {vector.shape}, and the model has {size} {what}")
    if not np.isfinite(vector).all():
        raise InputError(f"entry {np.isfinite(vector).argmin()} of the start's {what} is not finite")
    return vector


def places_in(earlier: LinearProgram, lp: LinearProgram) -> tuple[Places | None, Places | None]:
    """Where the rows and the columns of `lp` were; None if they have at most been added to.

    They are matched by name, or by position where either model has none.
    """

    def match(old: list[str] | None, new: list[str] | None, before: int, now: int) -> Places | None:
        if old is None or new is None or old == new[:before]:
            return None if now >= before else np.arange(now)
        known = {name: k for k, name in enumerate(old)}
        return np.array([known.get(name, -1) for name in new], np.intp)

    rows, columns = map(match, given_names(earlier), given_names(lp), earlier.shape, lp.shape)
    return rows, columns


def taken(values: NDArray[Any], places: Places | None, fill: int) -> NDArray[Any]:
    """The values at these places, with `fill` where there is none."""
    if places is None:
        return values
    return np.append(values, values.dtype.type(fill))[np.where(places < len(values), places, -1)]


def carried(point: Point, rows: Places | None, columns: Places | None) -> Point:
    """The point in another order. A new column is at zero and nonbasic; a new row is basic, with no dual."""
    x, y, basis = point.x, point.y, point.basis
    return Point(
        taken(x, columns, 0),
        None if y is None else taken(y, rows, 0),
        basis and Basis(taken(basis.columns, columns, FREE), taken(basis.rows, rows, BASIC)),
    )


def grown(point: Point, lp: LinearProgram) -> Point:
    """An earlier point, for an LP that may have more rows and columns and other bounds."""
    (m, n), x, y, basis = lp.shape, point.x, point.y, point.basis
    if (old := len(x)) < n:
        x = np.concatenate([x, np.minimum(np.maximum(0.0, lp.lower[old:]), lp.upper[old:])])
    if y is not None and len(y) < m:
        y = np.concatenate([y, np.zeros(m - len(y))])
    if basis:
        columns = rested(basis.columns, lp.lower, lp.upper, FREE)
        basis = Basis(columns, rested(basis.rows, lp.row_lower, lp.row_upper, BASIC))
    return Point(x, y, basis)


def _matched(result: Result, lp: LinearProgram, monitor: Monitor) -> Point:
    if result.x is None:
        raise InputError(f"the start has no point: its status is {result.status}")
    earlier = result._model
    rows, columns = places_in(earlier, lp)
    for what, places, axis in ("column", columns, 1), ("row", rows, 0):
        before, now = earlier.shape[axis], lp.shape[axis]
        if (places is None and before == now) or (what == "row" and result.row_duals is None):
            continue
        places = np.arange(now) if places is None else places
        for model, strays, fate in (
            (lp, np.flatnonzero((places < 0) | (places >= before)), "of the model are not in the start"),
            (earlier, np.setdiff1d(np.arange(before), places), "of the start are not in the model"),
        ):
            if len(strays):
                first = getattr(model, f"{what}_names")[strays[0]]
                monitor.warnings.append(f"{len(strays)} {what}s {fate}; the first is {first!r}")
    point = grown(carried(Point(result.x, result.row_duals, result.basis), rows, columns), lp)
    return point if columns is None else replace(point, x=np.where(columns < 0, origin(lp).x, point.x))


def checked_basis(basis: Basis, lp: LinearProgram) -> Basis:
    (m, n), columns, rows = lp.shape, np.asarray(basis.columns), np.asarray(basis.rows)
    if (rows.shape, columns.shape) != ((m,), (n,)):
        raise InputError(f"the basis has {rows.size} rows and {columns.size} columns, not {m} and {n}")
    statuses = np.concatenate([columns, rows])
    if statuses.dtype == np.int8:  # as in a result; the general test costs as much as a small re-solve
        is_valid = statuses.view(np.uint8).max(initial=0) <= FREE
    else:
        is_valid = np.isin(statuses, (LOWER, BASIC, UPPER, FREE)).all()
    if not is_valid:
        raise InputError("a status in a basis is 0, 1, 2 or 3")
    statuses = statuses.astype(np.int8, copy=False)
    return Basis(statuses[:n], statuses[n:])


def _basic_solution(basis: Basis, lp: LinearProgram, monitor: Monitor) -> Point:
    wanted = np.concatenate([basis.columns, basis.rows]) == BASIC
    if (count := np.count_nonzero(wanted)) != lp.shape[0]:
        raise InputError(f"the basis has {count} basic variables, and the model has {lp.shape[0]} rows")
    try:
        values, y, basic = basic_solution(lp, basis, monitor)
    except Stopped:
        return origin(lp)
    if (basic != wanted).any():
        raise InputError("the basis is singular for this model")
    return Point(values[: lp.shape[1]], y)


def basic_solution(
    lp: LinearProgram, basis: Basis, monitor: Monitor
) -> tuple[Vector, Vector, NDArray[np.bool_]]:
    """The variables of [A −I], the duals, and which variables are basic once dependent ones are replaced."""
    m, n = lp.shape
    status = np.concatenate([basis.columns, basis.rows])
    lower, upper = np.concatenate([lp.lower, lp.row_lower]), np.concatenate([lp.upper, lp.row_upper])
    factor = BasisFactor(lp.A, status == BASIC, monitor)
    values = np.where(status == UPPER, upper, lower)
    values = np.where(np.isinf(values), np.minimum(np.maximum(0.0, lower), upper), values)
    values[factor.basic] = 0.0
    values += factor.solve(values[n:] - lp.A @ values[:n])
    return values, factor.solve_transposed(np.concatenate([lp.c, np.zeros(m)])), factor.basic
