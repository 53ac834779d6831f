"""The equality form as the Newton step wants it: boxed columns, then those bounded below, then free ones."""

from functools import cached_property

import numpy as np
import scipy.sparse as sp

from sparselp.barrier._barrier import Columns
from sparselp.core.method import Order
from sparselp.core.model import LinearProgram, Vector


class SortedForm(Columns):
    """Minimise cᵀx + offset subject to Ax = b; native/form.h says how the LP's columns and rows map to it."""

    def __init__(self, lp: LinearProgram) -> None:
        super().__init__(lp)
        self._lp = lp

    @cached_property
    def A(self) -> sp.csc_array:
        return sp.csc_array((self.data, self.indices, self.indptr), shape=self.shape)

    def apply(self, x: Vector) -> Vector:
        values = self._gather(x, self._lp.A @ x - self.origin)
        return np.where(self.lines < 0, -values, values)

    def apply_order(self, order: Order) -> Order:
        return order._replace(columns=self._gather(order.columns, np.zeros(self.shape[0])))

    def undo_order(self, order: Order) -> Order:
        return order._replace(columns=np.abs(self.undo_direction(order.columns)))

    def _gather(self, columns: Vector, slacks: Vector) -> Vector:
        return np.concatenate([columns, slacks])[np.maximum(self.lines, ~self.lines)]

    def undo(self, x: Vector) -> Vector:
        return self.scatter(x, self._lp.lower.copy())  # what is left of those bounds is the fixed columns

    def undo_direction(self, dx: Vector) -> Vector:
        return self.scatter(dx, np.zeros(self._lp.shape[1]))

    def slacks(self, x: Vector) -> Vector:
        """x − l for each lower side, then u − x for each upper one."""
        return np.concatenate([x[: self.bounded] - self.lower, self.upper - x[: self.boxed]])

    def multipliers(self, y: Vector) -> Vector:
        """The z of each side that balances c − Aᵀy; a box puts it on the side where it is positive."""
        reduced = self.c - self.A.T @ y
        boxed = reduced[: self.boxed]
        return np.concatenate(
            [np.maximum(boxed, 0), reduced[self.boxed : self.bounded], np.maximum(-boxed, 0)]
        )
