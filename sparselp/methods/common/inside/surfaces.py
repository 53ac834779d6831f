"""An LP as one-sided surfaces nᵢᵀx ≥ limitᵢ with unit normals, inside the subspace of its equalities."""

import numpy as np
from numpy.typing import NDArray

from sparselp.core.model import LinearProgram, Vector
from sparselp.methods.common.active import Face

Indices = NDArray[np.intp]

INCONSISTENT = 1e-7  # a dependent equality that misses its value by this much contradicts the others
INDEPENDENT = 1e-7  # the least part of a unit normal that makes it a new equality, and not rounding


class Surfaces:
    """Each finite end of an inequality is a surface. Weights `w` are on the constraints of a `Face`."""

    def __init__(self, lp: LinearProgram) -> None:
        self.space = space = Face(lp)  # holds the equalities, and nothing else
        self._norms = space.norms
        self._values = np.where(space.lower == space.upper, space.lower, np.nan)  # of the equalities
        loose = np.isnan(self._values)
        lows = np.flatnonzero(loose & np.isfinite(space.lower))
        highs = np.flatnonzero(loose & np.isfinite(space.upper))
        self.constraint = np.r_[lows, highs]
        self.side = np.repeat(np.array([-1, 1], dtype=np.int8), [len(lows), len(highs)])
        self.scale = -self.side / self._norms[self.constraint]  # nᵢ = scaleᵢ aₖ
        self._ends = np.r_[space.lower[lows], space.upper[highs]]
        self.limit = self.scale * self._ends
        self._proofs: list[tuple[Indices, Vector]] = []  # that some surfaces are equalities in disguise
        space.hold(np.where(loose, 0, -1).astype(np.int8))

    def __len__(self) -> int:
        return len(self.constraint)

    def rates(self, v: Vector) -> Vector:
        """nᵢᵀv for every surface."""
        return self.space.values(v)[self.constraint] * self.scale

    def slacks(self, x: Vector) -> Vector:
        return self.rates(x) - self.limit

    def weights(self, surfaces: Indices | int) -> Vector:
        """The weights whose combination is the sum of these surfaces' normals."""
        w = np.zeros(len(self._norms))
        np.add.at(w, self.constraint[surfaces], self.scale[surfaces])
        return w

    def normal(self, surface: int) -> Vector:
        w = np.zeros(len(self._norms))
        w[self.constraint[surface]] = self.scale[surface]
        return self.space.combine(w)

    def along(self, v: Vector) -> Vector:
        """The part of v that keeps the equalities."""
        return self.space.project(v)[0] if self.space.size else v

    def snap(self, x: Vector) -> Vector:
        """The nearest point that meets the equalities."""
        return self.space.project(x, self.space.ends())[0] if self.space.size else x

    def contradiction(self, x: Vector) -> Vector | None:
        """Farkas weights, if x meets the independent equalities and still misses another."""
        miss = np.nan_to_num(self._values - self.space.values(x)) / self._norms
        rounding = np.abs(miss[self.space.side != 0]).max(initial=0.0)
        k = int(np.abs(miss).argmax())
        if abs(miss[k]) <= INCONSISTENT * max(1.0, np.abs(x).max()) + 1e3 * rounding:
            return None
        w = np.zeros(len(miss))
        w[k] = np.sign(miss[k])
        return w - self.space.project(self.space.combine(w))[1]

    def flatten(self, members: Indices, proof: Vector) -> None:
        """Make equalities of surfaces that no feasible point can leave.

        `proof` combines their normals, with positive weights, and the equalities' into zero.
        """
        self._proofs.append((members, proof))
        self._values[self.constraint[members]] = self._ends[members]
        self.limit[members] = -np.inf  # never met again
        shares = proof[self.constraint[members]] / self.scale[members]
        for i in members[np.argsort(shares)]:  # the heaviest is the one that follows from the others
            if np.linalg.norm(self.along(self.normal(i))) > INDEPENDENT:
                self.space.add(self.constraint[i], self.side[i])

    def settle(self, w: Vector) -> Vector:
        """The same combination of normals, with no wrong sign on a surface that was made an equality."""
        for members, proof in reversed(self._proofs):
            k = self.constraint[members]
            k = k[proof[k] != 0]
            w = w + (-w[k] / proof[k]).max(initial=0.0) * proof
        return w
