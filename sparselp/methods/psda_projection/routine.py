"""The closest-point routine that never factors, on a form of the LP that suits it."""

import numpy as np
import scipy.sparse as sp

from sparselp.core.model import LinearProgram, Vector, assemble
from sparselp.core.monitor import Monitor
from sparselp.core.result import Point
from sparselp.first_order._ascent import Ascent
from sparselp.methods.psda_projection.step_sizes import length
from sparselp.presolve.equality import equality_form

# The LP comes with its largest entries near 1, which suits a factor. Projections need lines of even length:
# without these passes, the smaller Netlib LPs take 29% more work. Many more would drive the factors of a
# block triangular matrix apart.
BALANCING_PASSES = 6
IDLE = 0.05  # how much a column that is at a bound counts in the length of a row
FIRST_RESTART = 200  # steps; each later run of conjugate gradients is as long as all before it


class Routine:
    """Holds the equality form with balanced rows and columns."""

    def __init__(self, lp: LinearProgram, monitor: Monitor, start: Point | None = None) -> None:
        self._monitor = monitor
        A, rows, columns = _balanced(lp.A)
        self._rows, self._columns = rows, columns
        form = equality_form(
            assemble(
                lp.c * columns,
                A,
                lp.row_lower * rows,
                lp.row_upper * rows,
                lp.lower / columns,
                lp.upper / columns,
            )
        )
        lower, upper = form.lower, form.upper
        self.ascent = Ascent(form.A, form.b, form.c, lower, upper, IDLE, monitor.threads)
        self.steps = 0  # each is one product with A and one with its transpose

        x = np.zeros(len(lower)) if start is None else form.extend(start.x / columns)
        self.ascent.anchor[:] = self.ascent.x[:] = np.clip(x, lower, upper)
        if start is not None and start.y is not None:
            self.ascent.pi[:] = self.ascent.y[:] = start.y / rows
        size = length(form.b) or length(upper[np.isfinite(upper)])
        self.first_ratio = float((size or 1.0) / (length(form.c) or 1.0))

    def close_in(self, x_share: float, y_share: float, limit: float) -> int:
        """Step until the gap is below these shares of the squared moves, or past `limit`. Gives the steps."""
        steps = 0
        while steps <= limit:
            self.ascent.restart(self._monitor)  # weigh the rows by the columns that are off their bounds now
            steps += 1
            budget = max(FIRST_RESTART - steps, steps)
            taken = self.ascent.run(x_share, y_share, budget, self._monitor)
            steps += taken
            if taken < budget:
                break
        self.steps += steps
        return steps

    def primal(self, x: Vector) -> Vector:
        """A point or direction of the routine's form, in the LP's columns."""
        return x[: len(self._columns)] * self._columns

    def dual(self, y: Vector) -> Vector:
        return y * self._rows


def _balanced(A: sp.csc_array) -> tuple[sp.csc_array, Vector, Vector]:
    """diag(rows) A diag(columns), with rows of about one length and columns of about one length."""
    m, n = A.shape
    squares = sp.csc_array((A.data**2, A.indices, A.indptr), shape=A.shape)
    transposed = squares.T
    rows, columns = np.ones(m), np.ones(n)  # the squares of the factors
    for _ in range(BALANCING_PASSES):
        row_lengths, column_lengths = rows * (squares @ columns), columns * (transposed @ rows)
        rows /= np.sqrt(np.where(row_lengths > 0, row_lengths, 1.0))
        columns /= np.sqrt(np.where(column_lengths > 0, column_lengths, 1.0))
    rows, columns = np.sqrt(rows), np.sqrt(columns)
    squares.data = A.data * rows[A.indices] * np.repeat(columns, np.diff(A.indptr))
    return squares, rows, columns
