"""The polytope X(z) = conv{(cⱼ − πᵀgⱼ − z, gⱼ)} of Karmarkar's form (1.2), and what is done to it."""

from functools import cached_property

import numpy as np
import scipy.sparse as sp

from sparselp.core.model import Vector
from sparselp.core.monitor import Monitor
from sparselp.methods.psda_classic._wolfe import Wolfe
from sparselp.methods.psda_classic.standard import StandardForm

TURN_WORK = 6000  # of the NumPy calls in one turn of the hyperplane


class Polytope:
    """Vertex 0 is (−b, −Q), vertices 1 to n are the columns, and the last is the slack of Σy ≤ Q.

    y is measured in multiples of `unit`, and the costs are multiplied by `omega`. The paper has 1 for both.
    """

    def __init__(
        self, form: StandardForm, Q: float, unit: float = 1.0, omega: float = 1.0, y: Vector | None = None
    ) -> None:
        m, n = form.A.shape
        self._form, self._Q, self._unit, self._omega = form, Q, unit, omega
        top = sp.hstack([sp.csc_array(-form.b[:, None] / unit), form.A, sp.csc_array((m, 1))], format="csc")
        total = sp.csc_array(np.r_[-Q / unit, np.ones(n + 1)][None, :])
        self.G = sp.csc_array(sp.vstack([top, total], format="csc"))
        self._Gt = self.G.T
        self.C = np.r_[0.0, omega * form.c, 0.0]
        y = np.zeros(n) if y is None else y
        weights = np.r_[unit, y, max(0.0, Q - y.sum())]  # the paper's start, unless there is a point
        self.wolfe = Wolfe(self.G, weights / weights.sum())
        self.place(np.zeros(m + 1), deform=True)

    def place(self, pi: Vector, deform: bool) -> None:
        """Slide to the bound z that π proves in (4.1), and set the vertices' heights, (4.3) or (1.3)."""
        costs = self.C - self._Gt @ pi
        self.pi, self.z = pi, float(costs.min())
        self._deformed = pi if deform else np.zeros(len(pi))
        self.heights = (costs if deform else self.C) - self.z
        self.wolfe.move(self.heights)

    def stretch(self, factor: float, deform: bool) -> None:
        """Stretch the z-axis, so that vertices which differ in little but height can be told apart."""
        self._omega *= factor
        self.C = self.C * factor
        self.place(self.pi * factor, deform)

    def flat(self) -> "Polytope":
        """The shadow in the plane z = 0, which holds the origin if some feasible point has Σy ≤ Q."""
        return Polytope(self._form, self._Q, self._unit, 0.0, self.y)

    def supports(self, beta: Vector) -> Vector:
        """βᵀvⱼ for every vertex."""
        return beta[0] * self.heights + self._Gt @ beta[1:]

    def rotate(self, beta: Vector, monitor: Monitor) -> Vector:
        """Section 3: turn the hyperplane about the vertex that it touches, one coordinate at a time.

        If nothing limits a turn, the LP is infeasible, and that coordinate alone is the normal.
        """
        slacks = self.supports(beta)
        j = int(slacks.argmin())
        slacks -= slacks[j]
        beta, G, rows = beta.copy(), self.G, self._rows
        hinge = slice(G.indptr[j], G.indptr[j + 1])
        for i, entry in zip(G.indices[hinge], G.data[hinge], strict=True):
            sign, row = np.sign(entry), slice(rows.indptr[i], rows.indptr[i + 1])
            rates = np.full(len(slacks), abs(entry))  # sign · (v_j(k) − vⱼ)ᵢ
            rates[rows.indices[row]] -= sign * rows.data[row]
            closing = rates > 0  # J₁ or J₂
            if not closing.any():
                return sign * (np.arange(len(beta)) == i + 1)
            turn = max(0.0, (slacks[closing] / rates[closing]).min())  # (3.4)
            beta[i + 1] += sign * turn
            slacks -= turn * rates
            monitor.spend(TURN_WORK + 2 * len(slacks))
            if monitor.stopped():
                break
        return beta

    def dual_of(self, beta: Vector) -> Vector:
        """(4.5), which is Remark 3 for a polytope that was not deformed."""
        return self._deformed - beta[1:] / beta[0]

    @property
    def y(self) -> Vector:
        """The point of the standard form that the weights λ stand for."""
        weights = self.wolfe.weights
        return weights[1:-1] * (self._unit / weights[0] if weights[0] > 0 else 0.0)

    @property
    def x(self) -> Vector:
        """The same point in the LP's own columns."""
        return self._form.point(self.y)

    @property
    def bound(self) -> float:
        """On cᵀy, where Σy ≤ Q: z is the objective over Q + 1."""
        return self.z * (self._Q + self._unit) / self._omega

    @property
    def rounding(self) -> float:
        """The error to expect in a height."""
        return 1e-15 * float(np.abs(self._deformed).max())

    @property
    def binds(self) -> bool:
        """Whether Σy ≤ Q has next to no slack."""
        weights = self.wolfe.weights
        return bool(weights[-1] <= 1e-3 * weights[1:].sum())

    @property
    def duals(self) -> Vector:
        """π as duals of the LP's own rows."""
        return self._form.row_weights(self.pi) / self._omega

    @cached_property
    def _rows(self) -> sp.csr_array:
        return self.G.tocsr()
