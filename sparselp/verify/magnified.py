"""The correction LP of iterative refinement (Gleixner, Steffy and Wolter), solved by HiGHS's simplex.

    minimise  δ zᵀd   subject to   [A −I] d = 0,   π (lower − v) ≤ d ≤ π (upper − v)

It is the LP itself, seen from the vertex v with multipliers z, and magnified by π and δ until the worst
infeasibilities are far above the simplex method's tolerances. Only its basis is taken.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from sparselp.core.method import Steps
from sparselp.core.model import LinearProgram, Vector, assemble
from sparselp.core.monitor import Monitor
from sparselp.core.result import BASIC, FREE, LOWER, Basis
from sparselp.simplex import highs
from sparselp.verify.infeasibilities import Infeasibilities
from sparselp.verify.precise import PreciseVertex, Statuses

VISIBLE = 1e-2  # the size that the worst infeasibility is given
LEAST = 256.0  # the magnification of a side without infeasibilities, so that the pivots do not cause any
LARGEST = 1e11  # a bound beyond this is dropped, and a cost is cut to it


class Correction(NamedTuple):
    status: Statuses
    solved: bool


def correct(vertex: PreciseVertex, misses: Infeasibilities, monitor: Monitor) -> Steps[Correction | None]:
    """The basis at which the simplex method ends; None if it gives none."""
    n, lp = vertex.n, _magnified(vertex, misses)
    start = np.where((vertex.status == FREE) & np.isfinite(lp.lower), LOWER, vertex.status)
    basis = Basis(start.astype(np.int8), np.full(vertex.m, LOWER, np.int8))
    with monitor.aside(None):
        found = yield from highs.steps(lp, basis, monitor, 1000 + 5 * len(lp.c), simplex_scale_strategy=0)
    point = found.point
    if point is None or point.basis is None:
        return None
    status = point.basis.columns
    status[n:][point.basis.rows == BASIC] = BASIC
    return Correction(status, found.status == "optimal")


def _magnified(vertex: PreciseVertex, misses: Infeasibilities) -> LinearProgram:
    """A miss within its allowance is shifted away: the bound or the cost moves to the vertex's value."""
    primal, dual, z = _magnification(misses.primal), _magnification(misses.dual), vertex.multipliers.high
    fall, rise = (primal * np.where((room < 0) & (misses.primal == 0), 0.0, room) for room in vertex.room())
    shifted = vertex.basic | ((vertex.gain(z) > 0) & (misses.dual == 0))
    fixed = ~vertex.basic & (vertex.lower == vertex.upper)
    zeros = np.zeros(vertex.m)
    A = sp.hstack([vertex.lp.A, -sp.eye_array(vertex.m)], format="csc")
    return assemble(
        np.where(shifted | fixed, 0.0, np.clip(dual * z, -LARGEST, LARGEST)),
        A,
        zeros,
        zeros,
        np.where(fixed, 0.0, np.where(fall > LARGEST, -np.inf, -fall)),
        np.where(fixed, 0.0, np.where(rise > LARGEST, np.inf, np.maximum(rise, -fall))),
    )


def _magnification(misses: Vector) -> float:
    worst = misses.max(initial=0.0)
    return 2.0 ** np.ceil(np.log2(VISIBLE / worst)) if worst else LEAST
