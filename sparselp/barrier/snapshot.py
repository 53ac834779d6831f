"""Tuples of arrays under the flat names of a snapshot."""

from collections.abc import Sequence
from itertools import count, takewhile
from typing import Any

from numpy.typing import NDArray

from sparselp.core.method import Snapshot


def packed(name: str, arrays: Sequence[NDArray[Any]]) -> Snapshot:
    return {f"{name}{k}": array for k, array in enumerate(arrays)}


def unpacked(name: str, saved: Snapshot) -> Any:
    keys = takewhile(saved.__contains__, (f"{name}{k}" for k in count()))
    return tuple(saved[key] for key in keys)
