"""A corner of the optimal face by Newton steps, for a face that pushes would take too long over.

Random costs have one optimum on the face, which is a vertex. The idea is from Ge, Wang, Xiong and Ye, "From
an interior point to a corner point". They perturb the costs; here the face is fixed, and they are replaced.
"""

from dataclasses import replace

import numpy as np

from sparselp.barrier import Routine
from sparselp.barrier.start import typical
from sparselp.core.method import Notes, Order, Settings
from sparselp.core.model import LinearProgram, Vector, assemble, derive
from sparselp.core.monitor import Monitor
from sparselp.core.result import Point
from sparselp.core.scaling import Scaling
from sparselp.presolve.prepared import Prepared, prepare
from sparselp.presolve.sanitise import sanitise

AT_BOUND, FAR = 1e-9, 1e7  # distances from a bound, as in native/crossover.h
TOLERANCE = 1e-8
FEW = 0.05  # of the rows and columns; a face that closes no more leaves presolve nothing new
MOST_CLOSINGS = 60  # each takes a step or two

# Any vertex will do, so the steps need not prove which columns leave before those are fixed. In a tall LP,
# presolve then removes most rows. Elsewhere it removes too little to repay a second set-up.
TALL = 2  # rows for each column
DIVES = (0.2, 0.02)  # the relative gaps at which that is tried
SURE = 3  # how far a reduced cost must exceed the distance from the bound, each over its typical size
SMALLER = 0.5  # the most that may be left of the entries


def corner(lp: LinearProgram, x: Vector, monitor: Monitor, order: Order | None = None) -> Vector:
    """Nearly a vertex of the least face that holds the feasible x; x itself if none is found.

    `order` is that of a factor for `lp`.
    """
    face = _face(lp, x)
    if _closed(face) - _closed(lp) > FEW * sum(lp.shape):
        prepared, order = prepare(sanitise(face), monitor, True), None
    else:
        prepared = Prepared(face, None, face, Scaling.identity(face))
    found = _minimise(prepared, x, monitor, order) if prepared else None
    return x if found is None else np.clip(found.x, face.lower, face.upper)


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


def _minimise(prepared: Prepared, x: Vector, monitor: Monitor, order: Order | None) -> Point | None:
    """In the terms of the LP before it was prepared."""
    lp, (m, n) = prepared.lp, prepared.lp.shape
    dives = DIVES if m > TALL * n else ()
    point = prepared.apply(Point(x)) if dives else None  # it saves the first steps, but not the later ones
    for gap in dives:  # each run frees its factor, whose memory presolve then uses
        if (point := _approach(prepared, gap, point, monitor, order)) is None:
            return None
        if found := _dive(lp, point, monitor):
            return prepared.undo(found)
    point = _approach(prepared, TOLERANCE, point, monitor, order)
    return point and prepared.undo(_snapped(lp, point))


def _dive(lp: LinearProgram, point: Point, monitor: Monitor) -> Point | None:
    """A corner of what is left when the columns that are heading for a bound are fixed there."""
    below, above, z = point.x - lp.lower, lp.upper - point.x, lp.c - lp.A.T @ point.y
    pull = z / typical(np.abs(z)) * typical(np.minimum(np.minimum(below, above), FAR)) / SURE
    lower, upper = np.where(-pull > above, lp.upper, lp.lower), np.where(pull > below, lp.lower, lp.upper)
    part = prepare(sanitise(derive(lp, lower=lower, upper=upper)), monitor, True)
    if part is None or part.lp.A.nnz > SMALLER * lp.A.nnz:
        return None
    found = _approach(part, TOLERANCE, part.apply(point), monitor, may_be_empty=True)
    return found and part.undo(_snapped(part.lp, found))


def _approach(
    prepared: Prepared,
    gap: float,
    start: Point | None,
    monitor: Monitor,
    order: Order | None = None,
    may_be_empty: bool = False,
) -> Point | None:
    """A point within the relative gap. Its duals may be infeasible, since the costs need not be exact."""
    lp, notes = prepared.lp, order and Notes(order=order)
    if monitor.stopped():
        return None
    if not lp.A.nnz:
        return Point(np.clip(0.0, lp.lower, lp.upper), np.zeros(lp.shape[0]))
    settings = Settings(TOLERANCE, {}, lambda x, y: True, prepared.scaling, crossover=True, solvable=True)
    routine = Routine(
        lp, monitor, replace(settings, start=start, notes=notes), shrink=True, accuracy=TOLERANCE
    )
    for _ in range(MOST_CLOSINGS):
        before = routine.measures
        routine.close_in(0.5, routine.delta(), rho=0.0)
        now = routine.measures
        if routine.outcome and routine.outcome.status != "converged":
            break
        if routine.outcome or max(now.relative_gap, now.primal / 100) <= gap:
            return Point(routine.point(), routine.duals())
        is_stuck = now.gap > before.gap / 2 and now.primal > max(before.primal / 3, 100 * TOLERANCE)
        if may_be_empty and is_stuck:
            break
        routine.pi[:], routine.centre[:] = routine.y, routine.x
    return None


def _snapped(lp: LinearProgram, point: Point) -> Point:
    """With each column at its bound whose reduced cost exceeds its distance from it."""
    x, z = point.x, lp.c - lp.A.T @ point.y
    return Point(np.where(z > x - lp.lower, lp.lower, np.where(-z > lp.upper - x, lp.upper, x)), point.y)
