"""Bounds that stand for infinity, and lower bounds on the optimum from any dual point."""

import math

import numpy as np

from sparselp.core._measure import dual_bound, implied_box
from sparselp.core.model import LinearProgram, Vector, derive
from sparselp.core.tolerances import NO_BOUND


def without_bounds_from(lp: LinearProgram, huge: float = NO_BOUND) -> LinearProgram:
    """`lp` with its bounds of that size made infinite; `lp` itself if it has none.

    A huge bound is not meant as infinity if the other bound is huge too, with the same sign.
    """
    changes = {}
    for names in ("lower", "upper"), ("row_lower", "row_upper"):
        lower, upper = getattr(lp, names[0]), getattr(lp, names[1])
        for name, ends, side in zip(names, (lower, upper), (-1, 1), strict=True):
            if (large := (side * ends >= huge) & np.isfinite(ends)).any():
                other = upper if side < 0 else lower
                changes[name] = np.where(large & (side * other < side * ends / 1e3), side * np.inf, ends)
    return derive(lp, **changes) if changes else lp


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
