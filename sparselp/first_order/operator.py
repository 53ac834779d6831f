"""All that a first-order method sees of the matrix: passes over columns and rows, and sums over vectors."""

from abc import ABC, abstractmethod

import numpy as np
import scipy.sparse as sp

from sparselp.core.model import Vector
from sparselp.core.monitor import Monitor
from sparselp.core.result import Status
from sparselp.first_order._lines import Lines, Threads
from sparselp.first_order._passes import Pass, Product, Side, Sums, run

ENTRY, LINE, CALL = 0.3, 0.7, 500  # the work of each in a pass, fitted to processor times
COPY = 8  # the work of laying out an entry in both orientations


def step_work(entries: int, lines: int) -> float:
    return 2 * (ENTRY * entries + CALL) + LINE * lines


class Operator(ABC):
    """A process holds a share of each vector: all of it on one machine, and a slice under MPI.

    Every scalar that a method gets from here is the same in all processes, so they all decide alike.
    """

    monitor: Monitor
    shape: tuple[int, int]  # of this process's shares of y and x
    first_row = 0  # the place in y of this process's share
    step_work: float  # of a pass over the columns and one over the rows

    @abstractmethod
    def by_column(self, kind: Pass, columns: Side, y: Vector, product: Product = Product.PLAIN) -> Sums:
        """A pass over the columns, with Aᵀy."""

    @abstractmethod
    def by_row(self, kind: Pass, rows: Side, x: Vector, product: Product = Product.PLAIN) -> Sums:
        """A pass over the rows, with Ax."""

    @abstractmethod
    def total(self, value: float) -> float:
        """The sum over the processes."""

    @abstractmethod
    def largest(self, value: float) -> float:
        """The maximum over the processes."""

    @abstractmethod
    def stopped(self) -> Status | None:
        """Why the work must end, if it must in any process."""

    def times(self, x: Vector, product: Product = Product.PLAIN) -> Vector:
        self.by_row(Pass.STORE, Side(out := np.empty(self.shape[0])), x, product)
        return out

    def transposed_times(self, y: Vector, product: Product = Product.PLAIN) -> Vector:
        self.by_column(Pass.STORE, Side(out := np.empty(self.shape[1])), y, product)
        return out

    def dot(self, u: Vector, v: Vector) -> float:
        return self.total(
            float(np.einsum("i,i", u, v))
        )  # the BLAS's order of additions depends on its threads

    def norm(self, v: Vector) -> float:
        return self.dot(v, v) ** 0.5


class ThreadedOperator(Operator):
    """On one machine, with one copy of the matrix in each orientation."""

    def __init__(self, A: sp.csc_array, monitor: Monitor, threads: Threads) -> None:
        self.monitor, self.shape, self.threads = monitor, A.shape, threads
        self.rows = Lines(A.tocsr(), threads)  # first, so that SciPy's copy has gone before the next is made
        self.columns = Lines(A, threads)
        self._row_work, self._column_work = (ENTRY * A.nnz + LINE * count + CALL for count in A.shape)
        self.step_work = step_work(A.nnz, sum(A.shape))
        monitor.spend(COPY * A.nnz)

    def by_column(self, kind: Pass, columns: Side, y: Vector, product: Product = Product.PLAIN) -> Sums:
        self.monitor.spend(self._column_work)
        return run(kind, columns, self.columns, y, self.threads, product)

    def by_row(self, kind: Pass, rows: Side, x: Vector, product: Product = Product.PLAIN) -> Sums:
        self.monitor.spend(self._row_work)
        return run(kind, rows, self.rows, x, self.threads, product)

    def total(self, value: float) -> float:
        return value

    def largest(self, value: float) -> float:
        return value

    def stopped(self) -> Status | None:
        self.threads.allow(self.monitor.threads)
        return self.monitor.stopped()
