"""Lower bounds on the optimum from dual points that need not be feasible."""

import math

import numpy as np

from sparselp.core._measure import dual_bound, implied_box
from sparselp.core.model import LinearProgram, Vector


class DualBounds:
    """z(y) = min over the row ranges of yᵀr + min over the box of (c − Aᵀy)ᵀx, which holds for any y.

    Where a column has no bound, one that the rows imply takes its place.
    """

    def __init__(self, lp: LinearProgram) -> None:
        self._lp = lp
        self._lower, self._upper = implied_box(lp)

    def __call__(self, y: Vector, x: Vector | None = None, tolerance: float = 1e-11) -> float | None:
        """None if a reduced cost faces no bound, given or implied, and its relative size exceeds `tolerance`.

        One that passes is charged as if its column could move by ten times its size in x.
        """
        x = np.zeros(len(self._lower)) if x is None else np.ascontiguousarray(x)
        z = dual_bound(self._lp, self._lower, self._upper, np.ascontiguousarray(y), x, tolerance)
        return z if math.isfinite(z) else None
