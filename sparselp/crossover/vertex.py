"""From a point to a basis, without HiGHS."""

import math
from dataclasses import dataclass

import numpy as np

from sparselp.core.method import Outcome
from sparselp.core.model import INFINITY, LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.result import Point
from sparselp.crossover._push import push
from sparselp.crossover.repair import repair


@dataclass(frozen=True, eq=False)
class Vertex:
    point: Point  # with x, y and a basis
    optimal: bool  # whether that basis is primal and dual feasible


def to_vertex(
    lp: LinearProgram,
    outcome: Outcome,
    monitor: Monitor,
    *,
    rough: bool = False,
    factor_work: float = math.inf,
) -> Vertex | None:
    """Purify the point and push it to a basis. None if the monitor stops the work.

    Any point gives a valid basis. One without duals gives a vertex whose objective is no worse than that of
    the feasible point nearest to it. With `rough`, a wrong guess at the optimal face is not put right: from a
    point far from the optimum, that gives a basis sooner and leaves more to the simplex method.

    Raises FactorTooLarge if the basis's LU factor does not fit in `monitor.memory`, or if one factorization
    would take more than `factor_work`. Either is usually foreseen after a small share of it.
    """
    x, y = outcome.x, outcome.y
    with monitor.phase("purify"):
        x = np.where(np.abs(x) < INFINITY, x, 0.0)  # a method that failed may leave anything
        if y is None or not (np.abs(y) < INFINITY).all():
            x, y = repair(lp, x, monitor), None
    with monitor.phase("push"):
        pushed = None if monitor.stopped() else push(lp, x, y, rough, factor_work, monitor)
    return None if pushed is None else Vertex(*pushed)
