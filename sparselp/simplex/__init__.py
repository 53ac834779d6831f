"""Our own dual simplex method, which `auto` races against psda, from nothing or after an edit.

Its seconds are work at a nominal speed, so that one allowance always ends it at the same pivot.
"""

from collections.abc import Callable
from math import inf

import numpy as np

from sparselp.core._measure import implied_box
from sparselp.core.model import LinearProgram, Vector, assemble
from sparselp.core.monitor import Monitor
from sparselp.core.result import Basis, Point
from sparselp.simplex._dual import DualSimplex

Allowance = Callable[[], tuple[float, float]]  # seconds: the most to spend, and the time to beat

SPEED = 4e8  # units of work in a second
GRACE = 0.02  # the share of the time to beat that passes before the pace is judged
PIVOTS = 6  # that each violated bound is expected to take
MARGIN, FAR = 1e-3, 1e6  # by which an implied bound is widened, and from which it is not worth having


def dual_simplex(
    lp: LinearProgram, monitor: Monitor, allowance: Allowance = lambda: (inf, inf), basis: Basis | None = None
) -> Point | None:
    """An optimal vertex of a minimisation; None if there seems to be none, or none within reach."""
    if not lp.A.nnz:
        return None
    shaped = _boxed(lp) if basis is None else lp  # a flip to a loose bound would spoil a good basis
    simplex, least = DualSimplex(shaped, monitor, basis), 2 * (lp.A.nnz + sum(lp.shape))
    try:
        going = simplex.advance(0)
        while going and not monitor.stopped():
            work, pivots = simplex.work, simplex.pivots
            going = simplex.advance(max(least, min(work // 6, 50 * least)))
            most, to_beat = allowance()
            spent = simplex.work / SPEED
            pace = (spent - work / SPEED) / max(1, simplex.pivots - pivots)  # seconds a pivot, of late
            hopeless = spent > GRACE * to_beat and spent + PIVOTS * simplex.violations() * pace > to_beat
            going = going and spent <= most and not hopeless
    finally:
        monitor.iterations.simplex += simplex.pivots
    return simplex.vertex()


def _boxed(lp: LinearProgram) -> LinearProgram:
    """With the bounds that the rows imply, which allow flips and spare phase 1.

    They are widened, so no feasible point touches one, and an optimal basis is one of `lp` too.
    """

    def widened(own: Vector, implied: Vector, side: int) -> Vector:
        wanted = np.isinf(own) & (np.abs(implied) < FAR)
        return np.where(wanted, implied + side * MARGIN * (1 + np.abs(implied)), own)

    lower, upper = implied_box(lp)
    bounds = widened(lp.lower, lower, -1), widened(lp.upper, upper, 1)
    return assemble(lp.c, lp.A, lp.row_lower, lp.row_upper, *bounds)
