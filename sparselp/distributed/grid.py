"""The cut of the matrix into an R × C grid of blocks, with one for each rank.

Rank c·R + r holds the block in row r and column c of the grid. The block's columns are the own columns of
the R ranks in that column of the grid. Its rows are a slice with 1/R of the entries, and the C ranks in that
row of the grid each own an equal share of the slice's duals.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from sparselp.distributed.ranks import Ends, Ranks, ends_of, even_ends, mpi
from sparselp.distributed.split import SplitProgram, balanced_ends, cumulative_weights

MESSAGE = 1000  # numbers that cross a network in the time that starting a message takes: 1 µs at 8 GB/s


class Shape(NamedTuple):
    rows: int
    columns: int

    def traffic(self, rows_in_blocks: int, columns_in_blocks: int) -> int:
        """The numbers that all ranks send for a product. A line counts in each block that it touches."""
        messages = self.rows * self.columns * (self.rows - 1 + self.columns - 1)
        return rows_in_blocks * (self.columns > 1) + columns_in_blocks * (self.rows > 1) + MESSAGE * messages


def shapes(ranks: int) -> list[Shape]:
    return [Shape(rows, ranks // rows) for rows in range(1, ranks + 1) if ranks % rows == 0]


def row_slices(lengths: NDArray[np.int64], count: int) -> Ends:
    cumulative = cumulative_weights(ends_of(lengths))
    return balanced_ends(cumulative, cumulative[-1], count)


def first_in_slice(A: sp.csc_array, slices: Ends) -> NDArray[np.bool_]:
    """Which entries are the first that their column has in their slice of the rows."""
    slice_of = np.repeat(np.arange(len(slices) - 1, dtype=np.int32), np.diff(slices))[A.indices]
    is_first = np.ones(A.nnz + 1, bool)
    np.not_equal(slice_of[1:], slice_of[:-1], out=is_first[1:-1])
    is_first[A.indptr] = True
    return is_first[:-1]


class Grid:
    """`row` and `column` are the ranks in this one's row and column of the grid."""

    def __init__(self, model: SplitProgram, shape: Shape | None = None) -> None:
        ranks, A = model.ranks, model.own.A
        lengths = np.bincount(A.indices, minlength=A.shape[0])
        has_entry, lengths = lengths > 0, ranks.added(lengths)
        self.model, self.ranks = model, ranks
        self.shape = shape or min(shapes(ranks.size), key=lambda s: self._traffic(s, lengths, has_entry))
        c, r = divmod(ranks.rank, R := self.shape.rows)
        self.row, self.column = ranks.split(r), ranks.split(c)
        self._slices = slices = row_slices(lengths, R)
        # The shares of y and x in this row and column of the grid, counted from the block's corner.
        self.y_ends = even_ends(slices[r + 1] - slices[r], self.shape.columns)
        self.x_ends = model.ends[c * R : (c + 1) * R + 1] - model.ends[c * R]
        self.own_rows = self.row.own(slices[r] + self.y_ends)
        self._y_starts = ranks.table(self.own_rows.start).ravel().astype(np.int64)

    def _traffic(self, shape: Shape, lengths: NDArray[np.int64], has_entry: NDArray[np.bool_]) -> int:
        column = Ranks(self.ranks.comm.Split(self.ranks.rank // shape.rows))
        bits = np.packbits(has_entry)
        column.comm.Allreduce(mpi().IN_PLACE, bits, mpi().BOR)
        rows = int(np.bitwise_count(bits).sum()) * column.is_root
        column.close()
        columns = np.count_nonzero(first_in_slice(self.model.own.A, row_slices(lengths, shape.rows)))
        return shape.traffic(*self.ranks.added(np.array([rows, columns])))

    def block(self) -> sp.csc_array:
        """This rank's block, which it gets from the ranks in its column of the grid."""
        A, column = self.model.own.A, self.column
        if column.size == 1:
            return A
        A, own = A.tocsr(), column.own(self._slices)
        counts, height = np.diff(A.indptr[self._slices]), own.stop - own.start
        lengths = column.exchange(np.diff(A.indptr), np.diff(self._slices))
        A.indices += self.x_ends[column.rank]
        values, places = column.exchange(A.data, counts), column.exchange(A.indices, counts)
        del A
        # The senders' rows lie one under the other. They have no column in common, so they can be overlaid.
        starts = ends_of(lengths).astype(np.int32)
        stacked = sp.csr_array((values, places, starts), (len(lengths), self.x_ends[-1])).tocsc()
        stacked.indices %= max(height, 1)
        return sp.csc_array((stacked.data, stacked.indices, stacked.indptr), (height, self.x_ends[-1]))

    def whole(self, share: NDArray) -> NDArray:
        """A vector over the rows, from every rank's share."""
        return self.ranks.whole(share, self._y_starts)
