"""The numbers of an edit, checked as `LinearProgram` checks its own."""

from typing import Any

import numpy as np

from sparselp.core.errors import InputError
from sparselp.core.model import INFINITY, Vector, _bounds, _floats, _require_finite


def finite(label: str, values: Any, size: int) -> Vector:
    if size == 1 and (value := _lone(values)) is not None and abs(value) < INFINITY:
        return np.array([value], np.float64)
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
        if size == 1 and (value := _lone(given)) is not None and (abs(value) < INFINITY or value == absent):
            ends[prefix + side] = np.array([value], np.float64)
        elif given is not ...:
            ends[prefix + side] = _bounds(side, given, size, absent)
    return ends


def _lone(values: Any) -> float | None:
    """The number, if there is just one. NumPy's checks of it would cost a tenth of a small re-solve."""
    value = values[0] if type(values) is list and len(values) == 1 else values
    return value if isinstance(value, (float, int)) else None
