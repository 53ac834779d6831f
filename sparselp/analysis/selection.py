"""Rows and columns as a caller gives them: by index, by name or by pattern."""

from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

import numpy as np

from sparselp.analysis.tables import matching
from sparselp.core.errors import InputError
from sparselp.core.model import Vector, _floats
from sparselp.io.names import NameIndex
from sparselp.io.text import printable


def chosen(label: str, which: Any, index: NameIndex) -> list[int]:
    """An index, a name, a pattern with * or ?, a mask, or a list of those. Each must find something."""
    count = len(index.names)
    if isinstance(which, str):
        if which in index.positions:
            return [index.positions[which]]
        if ("*" in which or "?" in which) and (found := matching(index.names, which)):
            return found
    elif isinstance(which, Iterable):
        items = list(which)
        if len(items) == count and all(isinstance(item, bool | np.bool_) for item in items):
            return np.flatnonzero(items).tolist()
        return [k for item in items for k in chosen(label, item, index)]
    elif isinstance(which, Integral) and not isinstance(which, bool) and -count <= int(which) < count:
        return [int(which) % count]
    raise InputError(printable(f"{label}: the model has no {index.kind} {which!r}"))


def spread(label: str, values: Any, index: NameIndex, rest: float) -> Vector:
    """A number for each row or column, from an array, or from a dict that leaves the others at `rest`."""
    count = len(index.names)
    if not isinstance(values, Mapping):
        if (array := _floats(label, values)).shape != (count,):
            raise InputError(f"{label} has shape {array.shape}, where the {index.kind}s need ({count},)")
        return array
    array = np.full(count, rest)
    for which, value in values.items():
        if (number := _floats(label, value)).ndim:
            raise InputError(printable(f"{label} needs one number for {which!r}"))
        array[chosen(label, which, index)] = number
    return array


def coefficients(label: str, values: Any, index: NameIndex) -> Vector:
    """An objective or a direction."""
    if not np.isfinite(array := spread(label, values, index, 0.0)).all():
        raise InputError(f"{label} must hold finite numbers")
    return array
