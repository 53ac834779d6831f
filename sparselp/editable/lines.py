"""The rows or the columns of a model: growable vectors, names, and where each was at the last solve."""

from collections.abc import Iterable
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sparselp.core._edits import are_ascending
from sparselp.core.errors import InputError
from sparselp.core.model import Vector, _names
from sparselp.driver.starts import Places


class Lines:
    """The vectors are named as in `LinearProgram`. Nothing that `changes` has given out is written again."""

    def __init__(self, kind: str, names: list[str] | None, **vectors: Vector) -> None:
        self.kind = kind  # "row" or "column"
        self.count = len(next(iter(vectors.values())))
        self.places: Places | None = None  # None while lines have only been added since the last solve
        self._vectors = {key: values.copy() for key, values in vectors.items()}
        self._names = None if names is None else list(names)
        self._numbers: dict[str, int] | None = None
        self._stale = {*vectors, "names"}

    @property
    def names(self) -> list[str]:
        if self._names is None:
            self._names = [self._plain_name(k) for k in range(self.count)]
        return self._names

    @property
    def numbers(self) -> dict[str, int]:
        if self._numbers is None:
            self._numbers = dict(zip(self.names, range(self.count), strict=True))
        return self._numbers

    def find(self, which: Any) -> NDArray[np.intp]:
        """The indices for an index, a name, a slice, a mask, or a sequence of indices and names."""
        if type(which) is int:
            return np.array([self._number(which)], np.intp)
        if isinstance(which, slice):
            return np.arange(*which.indices(self.count))
        if isinstance(which, str) or not isinstance(which, Iterable):
            which = [which]
        if not (isinstance(which, np.ndarray) and which.dtype.kind in "biu"):
            which = list(which)
            if not (which and all(isinstance(item, bool | np.bool_) for item in which)):
                return np.array([self._number(item) for item in which], np.intp)
        indices = np.atleast_1d(which)
        if indices.dtype.kind == "b":
            if indices.shape != (self.count,):
                raise InputError(f"the mask has shape {indices.shape}, for {self.count} {self.kind}s")
            return np.flatnonzero(indices)
        if indices.ndim != 1:
            raise InputError(f"the {self.kind}s must be one-dimensional, not of shape {indices.shape}")
        if len(indices):
            self._number(indices.min())
            self._number(indices.max())
        return indices.astype(np.intp)

    def find_distinct(self, which: Any) -> NDArray[np.intp]:
        is_plain = type(which) is np.ndarray and which.dtype == np.intp and which.ndim == 1
        indices = which.copy() if is_plain else self.find(which)
        if not are_ascending(indices, self.count):
            indices = self.find(indices)
            ordered = np.sort(indices)
            if len(twice := ordered[1:][ordered[1:] == ordered[:-1]]):
                raise InputError(f"{self.kind} {twice[0]} ({self.names[twice[0]]!r}) is given twice")
        return indices

    def unused(self, names: str | Iterable[str] | None, count: int) -> list[str] | None:
        """Checked names for new lines; None while no line has a name of its own."""
        if names is None:
            if self._names is None:
                return None
            fresh: list[str] = []
            number = self.count
            while len(fresh) < count:
                if (name := self._plain_name(number)) not in self.numbers:
                    fresh.append(name)
                number += 1
            return fresh
        if not isinstance(names, Iterable):
            raise InputError(f"names must be a name or a sequence of names, not {names!r}")
        listed = _names("names", [names] if isinstance(names, str) else names, count)
        for name in listed or ():
            if name in self.numbers:
                raise InputError(f"the model already has a {self.kind} named {name!r}")
        return listed

    def set(self, indices: NDArray[np.intp], **vectors: Vector) -> None:
        self._stale.update(vectors)  # first, in case Ctrl-C comes between the two
        for key, values in vectors.items():
            self._vectors[key][indices] = values

    def add(self, names: list[str] | None, **vectors: Vector) -> range:
        new = range(self.count, self.count + len(next(iter(vectors.values()))))
        for key, values in vectors.items():
            if len(self._vectors[key]) < new.stop:
                self._vectors[key] = np.concatenate([self._vectors[key][: new.start], np.empty(new.stop)])
            self._vectors[key][new.start : new.stop] = values
        if names is not None:
            self.numbers.update(zip(names, new, strict=True))
            self.names.extend(names)
        self.count = new.stop
        self._stale.update(vectors, ["names"])
        return new

    def keep(self, kept: NDArray[np.bool_]) -> None:
        """The lines that stay keep their names, even those that were made from their indices."""
        self._names, self._numbers = list(compress(self.names, kept.tolist())), None
        self._vectors = {key: values[: self.count][kept] for key, values in self._vectors.items()}
        self.places = self.earlier(np.flatnonzero(kept))
        self.count = len(self._names)
        self._stale.update(self._vectors, ["names"])

    def earlier(self, places: Places) -> Places:
        """Present indices, as those of the last solve. One that it did not have is −1 or past its end."""
        if self.places is None:
            return places
        return np.append(self.places, -1)[np.where(places < len(self.places), places, -1)]

    def changes(self) -> dict[str, Any]:
        """Copies of the `LinearProgram` attributes that have changed since the last `mark_seen`."""
        if not self._stale:
            return {}
        changed: dict[str, Any] = {
            key: values[: self.count].copy() for key, values in self._vectors.items() if key in self._stale
        }
        if "names" in self._stale:
            changed[f"_{self.kind}_names"] = None if self._names is None else self._names.copy()
        return changed

    def mark_seen(self) -> None:
        self._stale.clear()

    def _plain_name(self, number: int) -> str:
        return f"{self.kind[0].upper()}{number}"

    def _number(self, item: Any) -> int:
        if isinstance(item, str):
            if item not in self.numbers:
                raise InputError(f"the model has no {self.kind} named {str(item)!r}")
            return self.numbers[item]
        if not isinstance(item, int | np.integer) or isinstance(item, bool):
            raise InputError(f"a {self.kind} is given by its index or its name, not by {item!r}")
        if not 0 <= item < self.count:
            raise InputError(f"there is no {self.kind} {item}: the model has {self.count}, counted from 0")
        return int(item)
