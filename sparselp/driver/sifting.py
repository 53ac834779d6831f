"""From a rough point to a vertex, by sifting: cross over on a working set, price the rest, and pivot on."""

import math
from typing import Protocol

import numpy as np

from sparselp.core.method import Outcome, complete
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.result import Basis, Point
from sparselp.crossover import to_vertex
from sparselp.driver.tuning import PRICING_NOISE, PRICING_WORK, RESERVE
from sparselp.presolve.scaling import SCALING_WORK, scale
from sparselp.presolve.working_set import Choice, Prices, WorkingSet, undecided
from sparselp.simplex import dual


class Pricer(Protocol):
    """Whoever holds the whole LP, on one machine or on many."""

    @property
    def lp(self) -> LinearProgram:
        """The working set, as it is now."""

    def add_violated(self, vertex: Point) -> Basis | None:
        """Enlarge the working set by what its optimal vertex violates, and give that vertex's basis in it.

        None if nothing is violated.
        """


def sift(
    pricer: Pricer, x: Vector, y: Vector, monitor: Monitor, factor_work: float = math.inf
) -> Point | None:
    """An optimal vertex of the last working set, from a point of the first.

    None if the monitor stops the work, or if a working set has no optimum, since the point was too rough.
    Raises FactorTooLarge as `to_vertex` does.
    """
    basis = None
    while pricer.lp.A.nnz and not monitor.stopped():
        lp, scaling = scale(pricer.lp)
        monitor.spend(SCALING_WORK * (lp.A.nnz + sum(lp.shape)))
        vertex = None
        if basis is None:
            point = scaling.apply(Point(x, y))
            pushed = to_vertex(lp, Outcome("converged", point.x, point.y), monitor, factor_work=factor_work)
            if pushed is None:
                return None
            vertex, basis = pushed.point if pushed.optimal else None, pushed.point.basis
        if (vertex := vertex or complete(dual.steps(lp, monitor, basis))) is None:
            return None
        vertex = scaling.undo(vertex)
        if (basis := pricer.add_violated(vertex)) is None:
            return vertex
    return None


def first_choice(lp: LinearProgram, at: Prices, row_units: Vector, cost_units: Vector) -> Choice:
    """What the point leaves undecided, and a reserve of the columns and rows that are nearest to being so.

    The units make slacks comparable, and reduced costs. Without the reserve, a degenerate vertex of the
    working set would have duals far from the point's, and many columns would be violated.
    """
    core = undecided(lp, at, 0.0, 0.0)
    reserve = RESERVE * int(min(np.count_nonzero(core.rows), np.count_nonzero(core.columns)))
    slacks = np.minimum(at.activities - lp.row_lower, lp.row_upper - at.activities)
    rows = _with_nearest(core.rows, slacks * row_units, reserve)
    return Choice(rows, _with_nearest(core.columns, np.abs(at.reduced_costs) * cost_units, reserve))


def _with_nearest(chosen: np.ndarray, distances: Vector, count: int) -> np.ndarray:
    others = distances[~chosen]
    if len(others) <= 2 * count:  # too few are left to repay the pricing
        return np.ones_like(chosen)
    others.partition(count)
    return chosen | (distances <= others[count])


class LocalPricer:
    def __init__(self, whole: LinearProgram, choice: Choice, x: Vector, monitor: Monitor) -> None:
        self.part, self._monitor = WorkingSet(whole, choice, x), monitor

    @property
    def lp(self) -> LinearProgram:
        return self.part.lp

    def add_violated(self, vertex: Point) -> Basis | None:
        whole, choice = self.part.whole, self.part.choice
        if self.lp is whole:
            return None
        vertex = self.part.extend_vertex(vertex)
        assert vertex.y is not None and vertex.basis is not None
        at = Prices.of(whole, vertex.x, vertex.y)
        self._monitor.spend(PRICING_WORK * (whole.A.nnz + sum(whole.shape)))
        margins = (-PRICING_NOISE * (1 + np.abs(values)) for values in (at.activities, whole.c))
        if not (violated := undecided(whole, at, *margins).without(choice)).size:
            return None
        self._monitor.log(f"sifting adds {violated.rows.sum():,} rows and {violated.columns.sum():,} columns")
        self.part = WorkingSet(whole, choice.joined(violated), vertex.x)
        return self.part.restrict_basis(vertex.basis)
