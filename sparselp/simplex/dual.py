"""Our dual simplex method, for callers that want nothing but an optimum."""

import numpy as np

from sparselp.core._measure import implied_box
from sparselp.core.method import Steps
from sparselp.core.model import LinearProgram, Vector, assemble
from sparselp.core.monitor import Monitor
from sparselp.core.result import Basis, Point
from sparselp.simplex import own

MARGIN, LARGEST = 1e-3, 1e6  # by which an implied bound is widened, and from which it is not worth having


def steps(lp: LinearProgram, monitor: Monitor, basis: Basis | None = None) -> Steps[Point | None]:
    """An optimal vertex of a scaled minimisation; None if there seems to be none."""
    with monitor.phase("simplex"):  # flips and phase 1 would lead far from a basis
        simplex = own.loaded_as_scaled(boxed(lp) if basis is None else lp, basis, monitor)
    simplex.choose(primal=False, phase_one=basis is None, perturbed=True)
    found = yield from own.steps(simplex, monitor, reports=False)
    return found.point if found.status == "optimal" else None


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
