"""The linear program: minimise or maximise cᵀx + offset, row_lower ≤ Ax ≤ row_upper, lower ≤ x ≤ upper."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike, NDArray

from sparselp.core.errors import InputError

if TYPE_CHECKING:
    from fractions import Fraction

Vector = NDArray[np.float64]
Names = list[str] | str | None  # as one text, with a line for each, they take a seventh of the memory

INFINITY = 1e30  # a bound of this size or more is no bound, as in MPS files
TOO_LARGE = "the model has more than 2^31 - 1 entries, counting its rows, columns and nonzeros"


@dataclass(frozen=True)
class Decimals:
    """A file's numbers as exact rationals. `values` follows `A.data`; None is an infinite bound."""

    c: Sequence[Fraction]
    values: Sequence[Fraction]
    row_lower: Sequence[Fraction | None]
    row_upper: Sequence[Fraction | None]
    lower: Sequence[Fraction | None]
    upper: Sequence[Fraction | None]
    offset: Fraction


class LinearProgram:
    """An LP that owns checked copies of its arrays.

    `A` may be dense or any SciPy sparse format; it is kept as a CSC array with sorted 32-bit indices,
    with duplicate entries summed and zeros dropped. A scalar bound applies to every row or column, and
    None means no bound.
    """

    def __init__(
        self,
        c: ArrayLike,
        A: Any = None,
        row_lower: ArrayLike | None = None,
        row_upper: ArrayLike | None = None,
        lower: ArrayLike | None = 0.0,
        upper: ArrayLike | None = None,
        *,
        offset: float = 0.0,
        maximize: bool = False,
        name: str = "",
        row_names: Iterable[str] | None = None,
        column_names: Iterable[str] | None = None,
    ) -> None:
        self.c: Vector = _floats("c", c)
        if self.c.ndim != 1:
            raise InputError(f"c must be one-dimensional, not of shape {self.c.shape}")
        _require_finite("c", self.c)
        self.A: sp.csc_array = _matrix(A, len(self.c))
        m, n = self.A.shape
        self.row_lower: Vector = _bounds("row_lower", row_lower, m, -np.inf)
        self.row_upper: Vector = _bounds("row_upper", row_upper, m, np.inf)
        self.lower: Vector = _bounds("lower", lower, n, -np.inf)
        self.upper: Vector = _bounds("upper", upper, n, np.inf)
        constant = _floats("offset", offset)
        if constant.size != 1 or not np.isfinite(constant).all():
            raise InputError(f"offset must be a finite number, not {offset!r}")
        self.offset: float = constant.item()
        self.maximize = bool(maximize)
        self.name = name
        self._row_names: Names = _names("row_names", row_names, m)
        self._column_names: Names = _names("column_names", column_names, n)
        self.objective_name = "COST"
        self.warnings: tuple[str, ...] = ()  # from the reader; every result repeats them
        self._decimals: Decimals | None = None

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return len(self.row_lower), len(self.c)

    @property
    def row_names(self) -> list[str]:
        if not isinstance(self._row_names, list):
            self._row_names = _listed(self._row_names, "R", self.shape[0])
        return self._row_names

    @property
    def column_names(self) -> list[str]:
        if not isinstance(self._column_names, list):
            self._column_names = _listed(self._column_names, "C", self.shape[1])
        return self._column_names

    def __repr__(self) -> str:
        m, n = self.shape
        return f"<LinearProgram {self.name!r}: {m} rows, {n} columns, {self.A.nnz} nonzeros>"


class Editable(ABC):
    """What the layers below `Model` know of it."""

    @abstractmethod
    def _snapshot(self) -> LinearProgram:
        """The model as it is now. Later edits leave it alone, and nobody may write to it."""

    @abstractmethod
    def _for_solve(self, start: Any) -> tuple[LinearProgram, Any]:
        """The snapshot, and what earlier solves have left for it. A `start` replaces their point."""


def as_program(lp: Any) -> LinearProgram:
    """For a public function that takes a LinearProgram or a Model, and only reads it."""
    if isinstance(lp, LinearProgram):
        return lp
    if isinstance(lp, Editable):
        return lp._snapshot()
    raise InputError(
        f"lp must be a LinearProgram or a Model, not {type(lp).__name__}; sparselp.read reads one from a file"
    )


def assemble(
    c: Vector,
    A: sp.csc_array,
    row_lower: Vector,
    row_upper: Vector,
    lower: Vector,
    upper: Vector,
    offset: float = 0.0,
) -> LinearProgram:
    """A minimisation from arrays of our own making, with no check and no copy."""
    return derive(
        _EMPTY, c=c, A=A, row_lower=row_lower, row_upper=row_upper, lower=lower, upper=upper, offset=offset
    )


def csc(
    values: Vector, rows: NDArray[np.int32], starts: NDArray[np.int32], shape: tuple[int, int]
) -> sp.csc_array:
    """A matrix from sorted arrays of our own making. SciPy's constructor costs as much as a small factor."""
    A = object.__new__(sp.csc_array)
    A.__dict__.update(_BLANK, data=values, indices=rows, indptr=starts, _shape=shape)
    return A


def derive(lp: LinearProgram, **changes: Any) -> LinearProgram:
    """`lp` with some attributes replaced, unchecked; the others are shared."""
    other = object.__new__(type(lp))
    other.__dict__.update(lp.__dict__, **changes)
    return other


def given_names(lp: LinearProgram) -> tuple[list[str] | None, list[str] | None]:
    """Those of the rows and of the columns, without making any up."""
    return (
        None if lp._row_names is None else lp.row_names,
        None if lp._column_names is None else lp.column_names,
    )


def minimization(lp: LinearProgram) -> LinearProgram:
    """`lp` itself, or the minimisation of its negated objective, whose duals are negated too."""
    return derive(lp, c=-lp.c, offset=-lp.offset, maximize=False, _decimals=None) if lp.maximize else lp


def _floats(label: str, values: Any) -> Vector:
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"its type is {array.dtype}")
        return np.array(array, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{label} must hold real numbers: {error}") from None


def _require_finite(label: str, values: Vector) -> None:
    if not np.isfinite(values).all():
        k = np.flatnonzero(~np.isfinite(values))[0]
        raise InputError(f"{label}[{k}] is {values[k]}; it must be finite")


def _matrix(A: Any, n: int) -> sp.csc_array:
    if A is None:
        A = sp.csc_array((0, n))
    elif not sp.issparse(A):
        A = _floats("A", A)
    elif A.dtype.kind not in "biuf":
        raise InputError(f"A must hold real numbers: its type is {A.dtype}")
    if A.ndim != 2 or A.shape[1] != n:
        raise InputError(f"A has shape {A.shape}, but c calls for two dimensions and {n} columns")
    try:
        if sp.issparse(A):
            A = A.copy().astype(np.float64, copy=False)
            if hasattr(A, "check_format"):
                A.check_format()
        A = sp.csc_array(A)
    except ValueError as error:
        raise InputError(f"A is not a valid sparse matrix: {error}") from None
    A.sum_duplicates()
    A.eliminate_zeros()
    if not np.isfinite(A.data).all():
        k = np.flatnonzero(~np.isfinite(A.data))[0]
        j = np.searchsorted(A.indptr, k, side="right") - 1
        raise InputError(f"A[{A.indices[k]}, {j}] is {A.data[k]}; it must be finite")
    if A.nnz + sum(A.shape) >= 2**31:
        raise InputError(TOO_LARGE)
    A.indices, A.indptr = A.indices.astype(np.int32, copy=False), A.indptr.astype(np.int32, copy=False)
    return A


def _bounds(label: str, values: Any, size: int, absent: float) -> Vector:
    if values is None:
        return np.full(size, absent)
    if isinstance(values, list | tuple):
        values = [absent if value is None else value for value in values]
    array = _floats(label, values)
    if array.ndim == 0:
        array = np.full(size, array)
    if array.shape != (size,):
        raise InputError(f"{label} has shape {array.shape}, where ({size},) is needed")
    if np.isnan(array).any():
        raise InputError(f"{label}[{np.flatnonzero(np.isnan(array))[0]}] is NaN")
    array[array >= INFINITY] = np.inf
    array[array <= -INFINITY] = -np.inf
    if (array == -absent).any():
        raise InputError(
            f"{label}[{np.flatnonzero(array == -absent)[0]}] is {-absent}, which nothing can meet"
        )
    return array


def _listed(text: str | None, letter: str, count: int) -> list[str]:
    return [f"{letter}{k}" for k in range(count)] if text is None else text.split("\n")[:-1]


def _names(label: str, names: Iterable[str] | None, size: int) -> list[str] | None:
    if names is None:
        return None
    listed = [str(name) for name in names]
    if len(listed) != size:
        raise InputError(f"{label} has {len(listed)} names, where {size} are needed")
    if len(set(listed)) != size:
        seen: set[str] = set()
        for name in listed:
            if name in seen:
                raise InputError(f"{label} has {name!r} twice")
            seen.add(name)
    return listed


_EMPTY = LinearProgram([])
_BLANK = vars(sp.csc_array((0, 0)))
