"""The paper's form (1.1): minimise cᵀy, Ay = b, y ≥ 0."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from sparselp.core.model import LinearProgram, Vector
from sparselp.core.scaling import Scaling
from sparselp.presolve.equality import equality_form


@dataclass(frozen=True, eq=False)
class StandardForm:
    """The LP's point is `origin + moves @ y`. Its rows come first, and their duals are `duals * π`."""

    c: Vector
    A: sp.csc_array
    b: Vector
    origin: Vector
    moves: sp.csr_array
    duals: Vector
    lp: LinearProgram

    @property
    def size(self) -> float:
        """A guess at the sum of the variables."""
        return 1 + float(np.abs(self.b).sum())

    def row_weights(self, pi: Vector) -> Vector:
        return pi[: len(self.duals)] * self.duals

    def point(self, y: Vector) -> Vector:
        return np.clip(self.origin + self.moves @ y, self.lp.lower, self.lp.upper)


def standard_form(lp: LinearProgram, units: Scaling | None = None) -> StandardForm:
    """In the units that `lp` was scaled from, if they are given, or else with columns of length 1.

    A column or slack starts from the value in its range that is nearest zero. Each way in which it can move
    from there is a variable, and a move that is limited has a row and a slack of its own.
    """
    form = equality_form(lp)
    origin = np.clip(0.0, form.lower, form.upper)
    up, down = np.flatnonzero(form.upper > origin), np.flatnonzero(form.lower < origin)
    moved = np.r_[up, down]
    widths = np.r_[(form.upper - origin)[up], (origin - form.lower)[down]]
    limited = np.flatnonzero(np.isfinite(widths))
    n, k = len(moved), len(limited)

    signs = np.r_[np.ones(len(up)), -np.ones(len(down))]
    moves = sp.csc_array((signs, (moved, np.arange(n))), shape=(len(origin), n + k))
    entries = np.tile(np.arange(k), 2), np.r_[limited, n + np.arange(k)]
    limits = sp.csc_array((np.ones(2 * k), entries), shape=(k, n + k))
    A = sp.csc_array(sp.vstack([form.A @ moves, limits], format="csc"))
    b = np.r_[form.b - form.A @ origin, widths[limited]]
    owners = np.repeat(np.arange(n + k), np.diff(A.indptr))

    if units is None:
        rows, objective = np.ones(len(b)), 1.0
        columns = np.sqrt(np.bincount(owners, A.data**2, n + k))
        columns[columns == 0] = 1.0
    else:
        sizes = np.r_[units.columns, units.rows[form.slack_rows]][moved]
        rows, objective = np.r_[units.rows, sizes[limited]], units.objective
        columns = np.r_[sizes, sizes[limited]]
    A.data *= rows[A.indices] / columns[owners]
    moves.data /= columns[:n]
    return StandardForm(
        objective * (moves.T @ form.c),
        A,
        rows * b,
        form.undo(origin),
        moves.tocsr()[: form.structurals],
        rows[: lp.shape[0]] / objective,
        lp,
    )
