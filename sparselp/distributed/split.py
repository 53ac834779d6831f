"""An LP whose columns are split over the ranks, and products with it in twice the precision.

A rank holds its own entries of x, and all of y and of the row limits.
"""

from math import fsum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparselp.core.model import LinearProgram, Vector, assemble, csc
from sparselp.distributed.ranks import Ends, Ranks, ends_of, even_ends
from sparselp.verify._check import column_sums, row_sums

LINE_WEIGHT = 2  # a row or a column costs a pass as much as so many entries
IMBALANCE = 1.1  # no column is moved unless a rank has this many times its fair share


class LineSums(NamedTuple):
    """Each sum is high + low."""

    high: Vector
    low: Vector
    size: Vector  # Σ|term|
    largest: Vector  # of the line's entries


def cumulative_weights(starts: NDArray[np.integer]) -> NDArray[np.int64]:
    """Before each line and after the last, from the entries before them."""
    return starts + LINE_WEIGHT * np.arange(len(starts))


def balanced_ends(cumulative: NDArray[np.int64], total: int, pieces: int) -> Ends:
    """How many of these lines lie before each cut, if a total weight is cut into equal pieces."""
    return np.searchsorted(cumulative[:-1], even_ends(total, pieces))


class SplitProgram:
    """`own` is a minimisation with this rank's columns, and the row limits and offset of the whole."""

    def __init__(self, own: LinearProgram, ranks: Ranks) -> None:
        self.own, self.ranks = own, ranks
        self.ends, self._entry_ends = map(ends_of, ranks.table(own.shape[1], own.A.nnz).T)
        self.shape, self.entries = (own.shape[0], int(self.ends[-1])), int(self._entry_ends[-1])
        self.size = self.entries + sum(self.shape)
        self._row_ends = even_ends(own.shape[0], ranks.size)
        self.rows = ranks.own(self._row_ends)  # those that this rank sums

    def balanced(self) -> "SplitProgram":
        """With about the same work on every rank."""
        ranks, before = self.ranks, self._entry_ends + LINE_WEIGHT * self.ends
        if np.diff(before).max() <= IMBALANCE * before[-1] / ranks.size:
            return self
        cumulative = before[ranks.rank] + cumulative_weights(self.own.A.indptr)
        ends = ranks.added(balanced_ends(cumulative, before[-1], ranks.size))
        return SplitProgram(self._recut(ends), ranks)

    def gathered(self) -> LinearProgram:
        """The whole on rank 0. The others get no columns."""
        return self._recut(self.ranks.on_root(self.shape[1]))

    def _recut(self, ends: Ends) -> LinearProgram:
        lp, ranks, own = self.own, self.ranks, self.ranks.own(self.ends)
        if np.array_equal(ends, self.ends):
            return lp
        cuts = ends.clip(own.start, own.stop) - own.start
        vectors = lp.c, lp.lower, lp.upper, np.diff(lp.A.indptr)
        c, lower, upper, lengths = (ranks.exchange(vector, np.diff(cuts)) for vector in vectors)
        values, rows = (ranks.exchange(v, np.diff(lp.A.indptr[cuts])) for v in (lp.A.data, lp.A.indices))
        A = csc(values, rows, ends_of(lengths).astype(np.int32), (self.shape[0], len(c)))
        return assemble(c, A, lp.row_lower, lp.row_upper, lower, upper, lp.offset)

    def gather(self, piece: NDArray) -> NDArray:
        """A vector over the columns, on rank 0."""
        return self.ranks.recut(piece, self.ends, self.ranks.on_root(self.shape[1]))

    def scatter(self, vector: NDArray | None, kind: type = np.float64) -> NDArray:
        """This rank's piece of rank 0's vector over the columns."""
        given: NDArray = np.asarray(vector if self.ranks.is_root else [], kind)
        return self.ranks.recut(given, self.ranks.on_root(self.shape[1]), self.ends)

    def row_sums(self, x: Vector) -> LineSums:
        """Of Ax, for `rows`."""
        ranks, counts = self.ranks, np.diff(self._row_ends)
        own = LineSums(*row_sums(self.own.A, np.ascontiguousarray(x)))

        def from_each_rank(part: Vector) -> Vector:
            return ranks.exchange(part, counts).reshape(ranks.size, counts[ranks.rank])

        low, size = from_each_rank(own.low).sum(axis=0), from_each_rank(own.size).sum(axis=0)
        largest, high = from_each_rank(own.largest).max(axis=0), np.zeros(len(low))
        for term in from_each_rank(own.high):  # Knuth's two-sum
            total = high + term
            part = total - high
            low += (high - (total - part)) + (term - part)
            high = total
        return LineSums(high, low, size, largest)

    def activities(self, x: Vector) -> Vector:
        """All of Ax."""
        sums = self.row_sums(x)
        return self.ranks.whole(sums.high + sums.low)

    def column_sums(self, y: Vector, with_costs: bool = True) -> LineSums:
        """Of c − Aᵀy, or of −Aᵀy, for this rank's columns. It is not collective."""
        return LineSums(*column_sums(self.own.A, self.own.c if with_costs else None, np.ascontiguousarray(y)))

    def dot(self, u: Vector, v: Vector, constant: float = 0.0) -> tuple[float, float]:
        """uᵀv + constant over every rank's pieces, and the size of its terms. NaN unless they are finite."""
        at = np.flatnonzero((u != 0) & (v != 0))
        count = len(at)
        line = csc(u[at], np.arange(count, dtype=np.int32), np.array([0, count], np.int32), (count, 1))
        high, low, size, _ = (part[0] for part in column_sums(line, None, v[at]))
        table = self.ranks.table(-high, -low, size)
        size = float(table[:, 2].sum())
        return (fsum([constant, *table[:, :2].flat]) if np.isfinite(table).all() else np.nan), size
