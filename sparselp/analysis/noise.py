"""Tables for people show rounding noise, such as -1.1e-16, as 0. Files and JSON keep every digit."""

import numpy as np

from sparselp.core.model import Vector
from sparselp.core.result import Result, Table

RELATIVE = 1e-12  # noise is below this share of the largest number of its kind,
LARGEST = 1e-9  # and below this
CANCELLED = 1e-14  # or it is a sum that has cancelled to this share of its terms


def readable_tables(result: Result) -> tuple[Table, Table]:
    """The columns and the rows. A number that the model itself gives, such as a tiny bound, stays."""
    lp, columns, rows = result._model, result.columns(), result.rows()
    x, y, sizes = np.abs(columns["value"]), np.abs(rows["dual"]), abs(lp.A)
    primal = _threshold(x, lp.row_lower, lp.row_upper)
    dual = _threshold(y, lp.c)
    in_rows = np.fmax(CANCELLED * (sizes @ x), np.minimum(primal, primal * sizes.sum(axis=1)))
    in_columns = np.fmax(CANCELLED * (sizes.T @ y), np.minimum(dual, dual * sizes.sum(axis=0)))
    _clear(columns, ("value",), primal, lp.lower, lp.upper)
    _clear(columns, ("reduced_cost", "cost_lower", "cost_upper"), in_columns, lp.c)
    _clear(rows, ("activity", "slack", "rhs_lower", "rhs_upper"), in_rows, lp.row_lower, lp.row_upper)
    _clear(rows, ("dual",), dual)
    return columns, rows


def _threshold(*vectors: Vector) -> float:
    sizes = np.abs(np.concatenate(vectors))
    return min(LARGEST, RELATIVE * sizes[np.isfinite(sizes)].max(initial=0.0))


def _clear(table: Table, keys: tuple[str, ...], threshold: Vector | float, *data: Vector) -> None:
    for values in (table[key] for key in keys if key in table):
        is_noise = np.abs(values) <= threshold
        for given in data:
            is_noise &= values != given
        values[is_noise] = 0.0
