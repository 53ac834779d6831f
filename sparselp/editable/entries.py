"""Matrix entries: read from what a user gives, held as they come, and merged into A in one batch."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from sparselp.core._edits import are_within, canonical_places, merged
from sparselp.core.errors import InputError
from sparselp.core.model import TOO_LARGE, Vector, _floats, _matrix, csc
from sparselp.editable.lines import Lines

MOST = 2**31  # of rows, columns and nonzeros together


class Block(NamedTuple):
    """The entries of some new rows or columns."""

    lines: int
    own: NDArray[np.intp]  # which of the new lines an entry is in
    across: NDArray[np.intp]  # and where along it
    values: Vector


def read_block(A: Any, across: Lines, count: int | None = None) -> Block:
    """`A` is sparse, dense, one line as a vector, or a mapping or list of mappings from `across` to values.

    Its lines are rows if `across` is the columns. `count` is their number, where that is known.
    """
    by_row = across.kind == "column"
    if A is None and count is not None:
        return Block(count, np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0))
    if isinstance(A, Mapping) and not sp.issparse(A):
        A = [A]
    if isinstance(A, list | tuple) and A and all(isinstance(line, Mapping) for line in A):
        block = _from_mappings(A, across)
    else:
        A = A if sp.issparse(A) else _floats("A", A)
        if A.ndim == 1:
            A = A.reshape((1, A.shape[0]) if by_row else (A.shape[0], 1))
        if A.ndim != 2 or A.shape[by_row] != across.count:
            raise InputError(f"A has shape {A.shape}, and the model has {across.count} {across.kind}s")
        i, j, values = _triplets(A)
        block = Block(A.shape[0], i, j, values) if by_row else Block(A.shape[1], j, i, values)
    if count is not None and block.lines != count:
        raise InputError(f"A has {block.lines} columns, and there are {count} costs")
    if not are_within(block.values, np.inf, 0.0):
        k = np.isfinite(block.values).argmin()
        i, j = (block.own, block.across) if by_row else (block.across, block.own)
        raise InputError(f"A[{i[k]}, {j[k]}] is {block.values[k]}; it must be finite")
    return block


def _from_mappings(lines: Any, across: Lines) -> Block:
    places = [across.find_distinct(line.keys()) for line in lines]
    values = _floats("A", [value for line in lines for value in line.values()])
    if values.ndim != 1:
        raise InputError(f"A must map each {across.kind} to one number")
    own = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    return Block(len(lines), own, np.concatenate(places), values)


def _triplets(A: Any) -> tuple[Any, Any, Vector]:
    if not sp.issparse(A):
        i, j = A.nonzero()
        return i, j, A[i, j]
    if not (A.format in ("csr", "csc") and A.dtype == np.float64 and (found := canonical_places(A))):
        A = _matrix(A, A.shape[1])  # it sums duplicates and names what is wrong, but costs as much as a pivot
        found = canonical_places(A)
    assert found is not None
    major, minor = found
    return (major, minor, A.data.copy()) if A.format == "csr" else (minor, major, A.data.copy())


class Entries:
    """A, and the entries that wait to be put into it. A itself is replaced, never changed."""

    def __init__(self, A: sp.csc_array) -> None:
        self._A = A.copy()
        self._waiting: list[tuple[NDArray[np.intp], NDArray[np.intp], Vector]] = []
        self._count = A.nnz  # at most

    def put(self, i: NDArray[np.intp], j: NDArray[np.intp], values: Vector, lines: int) -> None:
        """A zero removes an entry. `lines` counts the rows and columns that the model will have."""
        if self._count + len(values) + lines >= MOST:
            raise InputError(TOO_LARGE.replace(" has ", " would have "))
        self._waiting.append((i, j, values))
        self._count += len(values)

    def matrix(self, m: int, n: int) -> sp.csc_array:
        if self._waiting:
            waiting = self._waiting
            i, j, values = (
                waiting[0] if len(waiting) == 1 else map(np.concatenate, zip(*waiting, strict=True))
            )
            order = (j * m + i).argsort(kind="stable")  # so that the last value for a place wins
            self._replace(csc(*merged(self._A, n, i[order], j[order], values[order]), (m, n)))
        return self._A

    def keep(self, m: int, n: int, kind: str, kept: NDArray[np.bool_]) -> None:
        A = self.matrix(m, n)
        self._replace(A[kept] if kind == "row" else A[:, kept])

    def _replace(self, A: sp.csc_array) -> None:
        A.indices, A.indptr = A.indices.astype(np.int32, copy=False), A.indptr.astype(np.int32, copy=False)
        self._A, self._waiting, self._count = A, [], len(A.data)
