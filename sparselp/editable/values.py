"""The numbers of an edit, checked as `LinearProgram` checks its own."""

from typing import Any

import numpy as np

from sparselp.core._edits import are_within
from sparselp.core.errors import InputError
from sparselp.core.model import INFINITY, Vector, _bounds, _floats, _require_finite


def finite(label: str, values: Any, size: int) -> Vector:
    if (array := _plain(values, size, 0.0)) is not None:
        return array
    array = _floats(label, values)
    if array.ndim == 0:
        array = np.full(size, array)
    if array.shape != (size,):
        raise InputError(f"{label} has shape {array.shape}, where ({size},) is needed")
    _require_finite(label, array)
    return array


def ends_of(prefix: str, lower: Any, upper: Any, size: int) -> dict[str, Vector]:
    """The bounds that are not `...`, under their names in `LinearProgram`."""
    ends = {}
    for side, given, absent in ("lower", lower, -np.inf), ("upper", upper, np.inf):
        if given is not ...:
            plain = _plain(absent if given is None else given, size, absent)
            ends[prefix + side] = _bounds(side, given, size, absent) if plain is None else plain
    return ends


def _plain(values: Any, size: int, absent: float) -> Vector | None:
    """A copy of one valid number or of an array of them. NumPy's checks cost as much as a few pivots."""
    if type(values) is np.ndarray and values.dtype == np.float64 and values.shape == (size,):
        return array if are_within(array := values.copy(), INFINITY, absent) else None
    value = values[0] if type(values) is list and len(values) == 1 else values
    if size == 1 and isinstance(value, (float, int)) and (abs(value) < INFINITY or value == absent):
        return np.array([value], np.float64)
    return None
