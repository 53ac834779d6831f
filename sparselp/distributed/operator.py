"""PDHG's operator on a grid of ranks.

A product is an all-gather of the vector along one side of the grid, a product with the block, and a
reduce-scatter along the other side, after which each rank updates its own share. Both exchanges carry only
the lines in which a block has entries. A side with one rank exchanges nothing.
"""

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from sparselp.core.model import Vector, csc
from sparselp.core.monitor import Monitor
from sparselp.core.result import Status
from sparselp.distributed.grid import Grid
from sparselp.distributed.ranks import Ends, Ranks, ends_of
from sparselp.first_order._lines import Lines, Threads
from sparselp.first_order._passes import Pass, Product, Side, Sums, run
from sparselp.first_order.operator import COPY, Operator, step_work

STOPS: tuple[Status | None, ...] = None, "time_limit", "interrupted"  # the later overrides the earlier
MAXIMA = Product.LARGEST, Product.INVERSE
UNSUMMED = Pass.STORE, Pass.PRIMAL_STEP, Pass.DUAL_STEP


def agreed_stop(ranks: Ranks, monitor: Monitor) -> Status | None:
    return STOPS[int(ranks.largest(STOPS.index(monitor.stopped())))]


class Exchange:
    """Between the shares of a vector, which the ranks own, and the entries of it that their blocks use.

    One buffer holds the entries that this rank's block uses, and after them those of its share that each
    other rank uses. What a rank uses of its own share does not pass through MPI.
    """

    def __init__(self, ranks: Ranks, ends: Ends, used: NDArray[np.intp], threads: Threads) -> None:
        self._comm, self._threads, share = ranks.comm, threads, ranks.own(ends)
        cuts = np.searchsorted(used, ends)
        kept, block_counts = ranks.own(cuts), np.diff(cuts)
        block_counts[ranks.rank] = 0
        share_counts = ranks.exchange(block_counts, np.ones(ranks.size))
        self._kept = used[kept] - share.start
        self._lent = ranks.exchange(np.delete(used, kept), block_counts) - share.start
        self._buffer = np.empty(len(used) + len(self._lent))
        self._in_block, self._in_share = np.split(self._buffer, [len(used)])
        self._in_both, self._partial = self._in_block[kept], Side(self._in_block)
        self._block_message = [self._in_block, (block_counts.tolist(), cuts[:-1].tolist())]
        self._share_message = [self._in_share, (share_counts.tolist(), ends_of(share_counts)[:-1].tolist())]
        # A matrix of ones adds up the partial products of each line, always in the same order.
        lines = np.concatenate([self._kept, self._lent], dtype=np.int32)
        places = np.r_[kept, len(used) : len(self._buffer)].astype(np.int32)
        shape = share.stop - share.start, len(self._buffer)
        self._adder = Lines(sp.csr_array((np.ones(len(lines)), (lines, places)), shape), threads)
        # What this rank sends in one gather and one reduction, which is to say in a step.
        counts = np.concatenate([block_counts, share_counts])
        self.bytes, self.messages = 8 * int(counts.sum()), int(np.count_nonzero(counts))

    def gather(self, share: Vector) -> Vector:
        """The entries that the block uses, until the next call."""
        np.take(share, self._kept, out=self._in_both, mode="clip")  # the default mode would copy
        np.take(share, self._lent, out=self._in_share, mode="clip")
        self._comm.Alltoallv(self._share_message, self._block_message)
        return self._in_block

    def reduce(self, kind: Pass, side: Side, lines: Lines, vector: Vector, product: Product) -> Sums:
        """A pass over the share, with the products of all blocks."""
        run(Pass.STORE, self._partial, lines, vector, self._threads, product)
        self._comm.Alltoallv(self._block_message, self._share_message)
        combination = Product.LARGEST if product in MAXIMA else Product.PLAIN
        return run(kind, side, self._adder, self._buffer, self._threads, combination)


class GridOperator(Operator):
    """The work that it counts is that of all ranks together, and `step_work` is one rank's part."""

    def __init__(self, grid: Grid, monitor: Monitor, threads: Threads) -> None:
        model, A = grid.model, grid.block()
        self.monitor, self._ranks, self._threads = monitor, grid.ranks, threads
        self.shape = grid.own_rows.stop - grid.own_rows.start, model.own.shape[1]
        self.first_row = grid.own_rows.start
        self._x = self._y = None
        if grid.column.size > 1:
            A, used = _without_empty_columns(A)
            self._x = Exchange(grid.column, grid.x_ends, used, threads)
        if grid.row.size > 1:
            A, used = _without_empty_rows(A)
            self._y = Exchange(grid.row, grid.y_ends, used, threads)
        self._rows = Lines(A.tocsr(), threads)  # first, so that SciPy's copy has gone before the next is made
        self._columns = Lines(A, threads)
        self._pass_work = step_work(model.entries, sum(model.shape)) / 2
        self.step_work = 2 * self._pass_work / grid.ranks.size
        monitor.spend(COPY * model.entries)

    def traffic(self) -> tuple[int, int]:
        """The most bytes, and the most messages, that any rank sends in a step."""
        sides = [side for side in (self._x, self._y) if side]
        most = self._ranks.table(sum(s.bytes for s in sides), sum(s.messages for s in sides)).max(axis=0)
        return int(most[0]), int(most[1])

    def by_column(self, kind: Pass, columns: Side, y: Vector, product: Product = Product.PLAIN) -> Sums:
        return self._pass(kind, columns, self._columns, self._y.gather(y) if self._y else y, product, self._x)

    def by_row(self, kind: Pass, rows: Side, x: Vector, product: Product = Product.PLAIN) -> Sums:
        return self._pass(kind, rows, self._rows, self._x.gather(x) if self._x else x, product, self._y)

    def _pass(
        self,
        kind: Pass,
        side: Side,
        lines: Lines,
        vector: Vector,
        product: Product,
        exchange: Exchange | None,
    ) -> Sums:
        self.monitor.spend(self._pass_work)
        if exchange:
            sums = exchange.reduce(kind, side, lines, vector, product)
        else:
            sums = run(kind, side, lines, vector, self._threads, product)
        if kind in UNSUMMED:
            return sums
        table = self._ranks.table(*sums)
        worst = float(table[:, Sums._fields.index("worst")].max())
        return Sums(*table.sum(axis=0).tolist())._replace(worst=worst)

    def total(self, value: float) -> float:
        return self._ranks.total(value)

    def largest(self, value: float) -> float:
        return self._ranks.largest(value)

    def stopped(self) -> Status | None:
        return agreed_stop(self._ranks, self.monitor)


def _without_empty_columns(A: sp.csc_array) -> tuple[sp.csc_array, NDArray[np.intp]]:
    used = np.flatnonzero(np.diff(A.indptr))
    return csc(A.data, A.indices, np.append(A.indptr[used], A.indptr[-1:]), (A.shape[0], len(used))), used


def _without_empty_rows(A: sp.csc_array) -> tuple[sp.csc_array, NDArray[np.intp]]:
    is_used = np.zeros(A.shape[0], bool)
    is_used[A.indices] = True
    used = np.flatnonzero(is_used)
    places = A.indices if is_used.all() else (np.cumsum(is_used, dtype=np.int32) - 1)[A.indices]
    return csc(A.data, places, A.indptr, (len(used), A.shape[1])), used
