"""Our dual simplex method, as an algorithm that can be resumed."""

import numpy as np

from sparselp.core._measure import implied_box
from sparselp.core.method import Forecast, Steps
from sparselp.core.model import LinearProgram, Vector, assemble
from sparselp.core.monitor import Monitor
from sparselp.core.result import Basis, Point
from sparselp.simplex._dual import DualSimplex

STEP = 8  # work between forecasts, over the size of the LP; each forecast takes a pass over the variables
MEMORY = 0.15  # the latest share of the work, from which the pace is taken
PIVOTS = 12  # that each violated bound is expected to take
MARGIN, LARGEST = 1e-3, 1e6  # by which an implied bound is widened, and from which it is not worth having


def steps(lp: LinearProgram, monitor: Monitor, basis: Basis | None = None) -> Steps[Point | None]:
    """An optimal vertex of a minimisation with entries; None if there seems to be none."""
    step = STEP * (len(lp.A.data) + sum(lp.shape))
    with monitor.phase("simplex"):
        simplex = DualSimplex(boxed(lp) if basis is None else lp, monitor, basis)  # flips would spoil a basis
        going, before = simplex.advance(0), monitor.iterations.simplex
        work = pivots = 0.0  # of late
        while going and not monitor.stopped():
            yield Forecast(step, PIVOTS * simplex.violations() * work / max(pivots, 1))
            spent, taken = monitor.work, simplex.pivots
            going = simplex.advance(step)
            fading = max(0.0, 1 - step / (MEMORY * monitor.work))
            work, pivots = fading * work + monitor.work - spent, fading * pivots + simplex.pivots - taken
            monitor.iterations.simplex = before + simplex.pivots
        return simplex.vertex()


def boxed(lp: LinearProgram) -> LinearProgram:
    """With the bounds that the rows imply, which allow bound flipping and often spare phase 1.

    They are widened, so no feasible point touches one, and an optimal basis is one of `lp` too.
    """

    def widened(own: Vector, implied: Vector, side: int) -> Vector:
        wanted = np.isinf(own) & (np.abs(implied) < LARGEST)
        return np.where(wanted, implied + side * MARGIN * (1 + np.abs(implied)), own)

    lower, upper = implied_box(lp)
    bounds = widened(lp.lower, lower, -1), widened(lp.upper, upper, 1)
    return assemble(lp.c, lp.A, lp.row_lower, lp.row_upper, *bounds)
