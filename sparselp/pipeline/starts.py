"""What a user may give as a starting point, as a checked Point of the minimisation."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from sparselp.errors import InputError
from sparselp.model import LinearProgram, Vector
from sparselp.monitor import Monitor
from sparselp.pipeline.answer import origin
from sparselp.result import BASIC, UPPER, Basis, Point, Result


def as_point(start: Any, lp: LinearProgram, monitor: Monitor) -> Point:
    """`lp` is the user's model; `start` is a Result, a Point, a Basis or the values of x."""
    if isinstance(start, Result):
        start = _matched(start, lp, monitor)
    elif isinstance(start, Basis):
        start = _basic_solution(start, lp)
    elif not isinstance(start, Point):
        start = Point(start)
    x = _vector(start.x, lp.shape[1], "columns")
    y = None if start.y is None else _vector(start.y, lp.shape[0], "rows")
    return Point(x, -y if lp.maximize and y is not None else y)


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


def _matched(result: Result, lp: LinearProgram, monitor: Monitor) -> Point:
    """By name; by position if either model has no names and the shapes agree."""
    if result.x is None:
        raise InputError(f"the start has no point: its status is {result.status}")
    earlier = result._model
    if earlier.shape == lp.shape and (earlier._column_names is None or lp._column_names is None):
        return Point(result.x, result.row_duals)

    def carry(values: Vector, old: list[str], new: list[str], default: Vector, what: str) -> Vector:
        if old == new:
            return values
        known, wanted = dict(zip(old, values, strict=True)), set(new)
        for names, fate in (
            ([name for name in new if name not in known], "of the model are not in the start"),
            ([name for name in old if name not in wanted], "of the start are not in the model"),
        ):
            if names:
                monitor.warnings.append(f"{len(names)} {what} {fate}; the first is {names[0]!r}")
        return np.array([known.get(name, fill) for name, fill in zip(new, default, strict=True)])

    x, y = carry(result.x, earlier.column_names, lp.column_names, origin(lp).x, "columns"), result.row_duals
    if y is not None:
        y = carry(y, earlier.row_names, lp.row_names, np.zeros(lp.shape[0]), "rows")
    return Point(x, y)


def _basic_solution(basis: Basis, lp: LinearProgram) -> Point:
    """x and y of a basis of Ax − r = 0."""
    from scipy.sparse.linalg import splu

    m, n = lp.shape
    if (len(basis.rows), len(basis.columns)) != (m, n):
        raise InputError(
            f"the basis has {len(basis.rows)} rows and {len(basis.columns)} columns, not {m} and {n}"
        )
    status = np.concatenate([basis.columns, basis.rows])
    basic = np.flatnonzero(status == BASIC)
    if len(basic) != m:
        raise InputError(f"the basis has {len(basic)} basic variables, and the model has {m} rows")
    lower, upper = np.concatenate([lp.lower, lp.row_lower]), np.concatenate([lp.upper, lp.row_upper])
    values = np.where(status == UPPER, upper, lower)
    values = np.where(np.isinf(values), np.minimum(np.maximum(0.0, lower), upper), values)
    values[basic] = 0.0
    if not m:
        return Point(values, np.zeros(0))
    whole = sp.hstack([lp.A, -sp.eye_array(m)], format="csc")
    try:
        factors = splu(whole[:, basic])
    except RuntimeError:
        raise InputError("the basis is singular for this model") from None
    values[basic] = factors.solve(-(whole @ values))
    return Point(values[:n], factors.solve(np.concatenate([lp.c, np.zeros(m)])[basic], "T"))
