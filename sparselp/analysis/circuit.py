"""The proof that inequalities Gx ≥ h are an irreducible conflict.

They cannot hold if weights λ > 0 have Gᵀλ = 0 and hᵀλ > 0. If those are the only such weights, but for a
factor, the rows of G less any one are independent, so the rest can all be met. One LU factor gives both the
weights and, for any member, a point that meets all the others. The check checks them in the user's units.
"""

import numpy as np
import scipy.sparse as sp

from sparselp.core.model import LinearProgram, Vector, assemble, derive
from sparselp.core.monitor import Monitor
from sparselp.core.result import Point
from sparselp.linalg.basis import BasisFactor
from sparselp.presolve.scaling import scale
from sparselp.verify._check import column_sums
from sparselp.verify.check import check

REFINEMENTS = 2
WITNESSES = 20  # the lightest members, which rounding puts in most doubt


def inequalities(G: sp.csr_array, h: Vector) -> LinearProgram:
    """Gx ≥ h as a model, over the columns that occur."""
    A = G.tocsc()
    used = np.flatnonzero(np.diff(A.indptr))
    starts = np.r_[A.indptr[used], A.nnz].astype(np.int32)
    A = sp.csc_array((A.data, A.indices.astype(np.int32), starts), shape=(len(h), len(used)))
    free = np.full(len(used), np.inf)
    return assemble(np.zeros(len(used)), A, h, np.full(len(h), np.inf), -free, free)


class Circuit:
    """The weights of Gx ≥ h that have 1 on the member `anchor`, whose row is taken to depend on the rest."""

    def __init__(self, G: sp.csr_array, h: Vector, anchor: int) -> None:
        self.system = inequalities(G, h)
        self._scaled, self._scaling = scale(self.system)
        count, width = self.system.shape
        # Of all the columns, the factor picks a well-conditioned set for the rows other than the anchor.
        self._rest = rest = np.arange(count) != anchor
        wanted = np.r_[np.ones(width, bool), np.zeros(count - 1, bool)]
        self._factor = BasisFactor(sp.csc_array(self._scaled.A[rest]), wanted, Monitor())
        self.weights = np.where(rest, 0.0, 1.0)  # in scaled units, which are comparable
        for _ in range(1 + REFINEMENTS):
            high, low, _, _ = column_sums(self._scaled.A, None, self.weights)  # −Gᵀλ
            self.weights[rest] += self._factor.solve_transposed(np.r_[high + low, np.zeros(count - 1)])

    @property
    def unscaled_weights(self) -> Vector:
        return self.weights / self._scaling.rows

    def irreducible(self, monitor: Monitor) -> bool:
        count, width = self.system.shape
        independent = np.count_nonzero(self._factor.basic[:width]) == count - 1
        if not (independent and (self.weights > 0).all()):
            return False
        return all(not monitor.stopped() and self._needed(k) for k in np.argsort(self.weights)[:WITNESSES])

    def _needed(self, k: int) -> bool:
        """Whether a point is found that meets every member but k."""
        width = self.system.shape[1]
        limits = self.system.row_lower.copy()
        limits[k] = -np.inf
        others = derive(self.system, row_lower=limits)
        # Any x has λᵀGx = 0. So the others can be cleared by hᵀλ / Σλ, if k is missed by about 2hᵀλ / λₖ.
        h = self._scaled.row_lower
        target = h + (h @ self.weights) / self.weights.sum()
        target[k] -= (target @ self.weights) / self.weights[k]
        x = np.zeros(width)
        for _ in range(1 + REFINEMENTS):
            x += self._factor.solve((target - self._scaled.A @ x)[self._rest])[:width]
            if check(others, "optimal", Point(x * self._scaling.columns)).feasible:
                return True
        return False
