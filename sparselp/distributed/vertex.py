"""Sifting over the ranks: rank 0 crosses over on the working set, and every rank prices its own columns."""

from math import inf

import numpy as np

from sparselp.core.errors import FactorTooLarge
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.result import Basis, Point
from sparselp.core.tolerances import ACCEPT, LARGE_ENTRY
from sparselp.distributed.check import measures
from sparselp.distributed.part import Part, Root
from sparselp.distributed.ranks import Ranks
from sparselp.distributed.split import SplitProgram
from sparselp.driver.answer import Answer
from sparselp.driver.claims import settle
from sparselp.driver.sifting import sift
from sparselp.driver.tuning import PRICING_WORK, RESERVE
from sparselp.presolve.working_set import Choice, Mask, Prices, undecided


def optimal_vertex(
    root: Root, point: Point, units: tuple[Vector, Vector], factor_work: float, budget: float = inf
) -> Point | None:
    """A vertex that has passed the check; None if there is none within `budget`, or if the work must end.

    `units` make the slacks comparable, and the reduced costs. Raises FactorTooLarge on every rank.
    """
    assert point.y is not None
    pricer = SplitPricer(root, Part(root, _first_choice(root.model, point.x, point.y, *units), point.x))
    x, y = pricer.part.restrict(point.x, point.y)
    root.monitor.log(f"the working set has {len(y):,} rows and {len(x):,} columns, on rank 0")

    def work(monitor: Monitor) -> bool:
        pricer.monitor = monitor
        monitor.limit_work(budget)
        if sift(pricer, x, y, monitor, factor_work) is None or not pricer.is_checked or monitor.work > budget:
            return False
        monitor.seconds.clear()
        root.monitor.adopt(monitor)
        return True

    if not root.run(work, pricer.serve) or (vertex := pricer.vertex) is None:
        return None
    assert vertex.y is not None
    found = measures(root.model, vertex.x, vertex.y)
    return vertex if max(found.primal_excess, found.dual_excess) <= 1 else None


class SplitPricer:
    """Rank 0 runs `sift` with it, while the others serve.

    Pricing forgives no violation but the rounding of a reduced cost. So whatever else the tolerances excuse
    lies in the working set, where rank 0's check can look into it.
    """

    def __init__(self, root: Root, part: Part) -> None:
        self.part, self.monitor, self._root = part, root.monitor, root
        self.vertex: Point | None = None  # the last that was priced, as a point of the whole
        self.is_checked = False

    @property
    def lp(self) -> LinearProgram:
        return self.part.lp

    def add_violated(self, vertex: Point) -> Basis | None:
        self._root.ask()
        if (basis := self._price(vertex)) is not None:
            return basis
        answer = settle(self.lp, Answer("optimal", vertex), self.monitor)
        if answer.status == "optimal" and answer.point is not vertex:  # it has been refined
            self._root.ask()
            basis = self._price(answer.point)
        self.is_checked = answer.status == "optimal" and basis is None
        return basis

    def serve(self) -> None:
        try:
            self._price(None)
        except FactorTooLarge:
            return  # rank 0 has it too, and ends the work with it

    def _price(self, given: Point | None) -> Basis | None:
        model, choice = self._root.model, self.part.choice
        self.vertex = vertex = self.part.extend(given)
        assert vertex.y is not None and vertex.basis is not None
        self._root.monitor.spend(PRICING_WORK * model.size)
        columns = model.column_sums(vertex.y)
        at = Prices(vertex.x, vertex.y, model.activities(vertex.x), columns.high + columns.low)
        margins = ACCEPT.rounding * columns.size * np.where(columns.largest >= LARGE_ENTRY, 1, -1)
        violated = undecided(model.own, at, 0.0, margins).without(choice)
        rows, count = np.count_nonzero(violated.rows), model.ranks.count(violated.columns)
        if not rows + count:
            return None
        self.monitor.log(f"sifting adds {rows:,} rows and {count:,} columns")
        self.part = Part(self._root, choice.joined(violated), vertex.x)
        return self.part.restrict_basis(vertex.basis)


def _first_choice(model: SplitProgram, x: Vector, y: Vector, row_units: Vector, cost_units: Vector) -> Choice:
    """As `sifting.first_choice`."""
    lp, ranks = model.own, model.ranks
    at = Prices(x, y, model.activities(x), lp.c - y @ lp.A)
    core = undecided(lp, at, 0.0, 0.0)
    reserve = RESERVE * min(int(core.rows.sum()), ranks.count(core.columns))
    slacks = np.minimum(at.activities - lp.row_lower, lp.row_upper - at.activities) * row_units
    rows = ranks.whole(_with_nearest(ranks, core.rows[model.rows], slacks[model.rows], reserve))
    return Choice(rows, _with_nearest(ranks, core.columns, np.abs(at.reduced_costs) * cost_units, reserve))


def _with_nearest(ranks: Ranks, chosen: Mask, distances: Vector, count: float) -> Mask:
    if ranks.count(~chosen) <= 2 * count:  # too few are left to repay the pricing
        return np.ones_like(chosen)
    # Bisect for the count-th distance. Floats that are not negative have the order of their bits.
    keys = np.abs(distances).astype(np.float32).view(np.int32)
    others, low, high = np.sort(keys[~chosen]), 0, 2**31 - 1
    while low < high:
        middle = (low + high) // 2
        is_enough = ranks.total(int(others.searchsorted(np.int32(middle), "right"))) > count
        low, high = (low, middle) if is_enough else (middle + 1, high)
    return chosen | (keys <= low)
