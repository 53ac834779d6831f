"""A corner of the optimal face by Newton steps, for a face that pushes would take too long over.

Random costs have one optimum on the face, which is a vertex. The idea is from Ge, Wang, Xiong and Ye, "From
an interior point to a corner point". They perturb the costs; here the face is fixed, and they are replaced.
"""

import numpy as np

from sparselp.engines.contract import Outcome, Settings
from sparselp.engines.newton import Routine
from sparselp.model import LinearProgram, Vector, assemble
from sparselp.monitor import Monitor
from sparselp.prepare.door import admit
from sparselp.prepare.prepared import Prepared, prepare
from sparselp.result import Point

AT_BOUND, FAR = 1e-9, 1e7  # distances from a bound, as in native/crossover.h
TOLERANCE = 1e-8
FEW = 0.05  # of the rows and columns; a face that closes no more leaves presolve nothing new
MOST_CLOSINGS = 60  # each takes a step or two


def corner(lp: LinearProgram, x: Vector, monitor: Monitor) -> Vector:
    """Nearly a vertex of the least face that holds the feasible x; x itself if none is found."""
    face = _face(lp, x)
    prepared = prepare(admit(face), monitor, _closed(face) - _closed(lp) > FEW * sum(lp.shape))
    if prepared is None or not prepared.lp.A.nnz or monitor.stopped():
        return x
    outcome = _minimise(prepared, monitor)
    if outcome is None or outcome.status != "converged" or outcome.y is None:
        return x
    found = prepared.undo(Point(_snapped(prepared.lp, outcome.x, outcome.y), outcome.y))
    return np.clip(found.x, face.lower, face.upper)


def _face(lp: LinearProgram, x: Vector) -> LinearProgram:
    """What is at a bound stays there. Each other column's cost pulls it to a bound, if one is near."""
    lower, upper = _held(x, lp.lower, lp.upper)
    pull = np.where(x - lower <= upper - x, 1.0, -1.0) * (np.minimum(x - lower, upper - x) < FAR)
    costs = pull * np.random.default_rng(0).uniform(1, 2, len(x))
    return assemble(costs, lp.A, *_held(lp.A @ x, lp.row_lower, lp.row_upper), lower, upper)


def _closed(lp: LinearProgram) -> int:
    return int(np.count_nonzero(lp.lower == lp.upper) + np.count_nonzero(lp.row_lower == lp.row_upper))


def _held(values: Vector, lower: Vector, upper: Vector) -> tuple[Vector, Vector]:
    at_lower = values - lower <= AT_BOUND
    at_upper = (upper - values <= AT_BOUND) & ~at_lower
    return np.where(at_upper, upper, lower), np.where(at_lower, lower, upper)


def _minimise(prepared: Prepared, monitor: Monitor) -> Outcome | None:
    settings = Settings(TOLERANCE, {}, lambda x, y: True, prepared.scaling, crossover=True, solvable=True)
    routine = Routine(prepared.lp, monitor, settings, shrink=True)
    for _ in range(MOST_CLOSINGS):
        routine.close_in(0.2, routine.delta(), rho=0.0)
        now = routine.measures
        if routine.outcome is None and max(now.relative_gap, now.primal / 100) <= TOLERANCE:
            return Outcome("converged", routine.point(), routine.duals())  # the costs need not be exact
        if routine.outcome:
            break
        routine.pi[:], routine.centre[:] = routine.y, routine.x
    return routine.outcome


def _snapped(lp: LinearProgram, x: Vector, y: Vector) -> Vector:
    """With each column at its bound whose reduced cost exceeds its distance from it."""
    z = lp.c - lp.A.T @ y
    return np.where(z > x - lp.lower, lp.lower, np.where(-z > lp.upper - x, lp.upper, x))
