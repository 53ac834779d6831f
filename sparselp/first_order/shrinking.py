"""PDHG on the rows and columns that are still in play.

Long before it converges, most columns have settled at a bound and many rows are slack. The steps then run on
a working set of the others, which makes them cheaper, and longer too. The rest is priced at restarts, and
comes back when it is violated.
"""

import math

import numpy as np
from numpy.typing import NDArray

from sparselp.core.bounds import DualBounds
from sparselp.core.method import Settings
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.first_order import constants
from sparselp.first_order._lines import Threads
from sparselp.first_order._passes import Product
from sparselp.first_order.halpern import Halpern
from sparselp.first_order.operator import ThreadedOperator, step_work
from sparselp.first_order.pdhg import Pdhg
from sparselp.first_order.preconditioner import precondition
from sparselp.first_order.problem import Problem
from sparselp.presolve.working_set import Choice, Prices, WorkingSet, undecided


class ShrinkingPdhg(Pdhg):
    def __init__(self, lp: LinearProgram, monitor: Monitor, settings: Settings, threads: Threads) -> None:
        super().__init__(Problem.of(lp, ThreadedOperator(lp.A, monitor, threads)), settings)
        self.lp, self._threads = lp, threads
        self._part: WorkingSet | None = None
        self._earlier = self.point()  # at the last review
        self._reviewed, self._error = monitor.work, math.inf
        self._margin = constants.FIRST_MARGIN
        self._weight_unit = 1.0  # the working set's weight over the whole's
        self._bounds, self._bound = DualBounds(lp), -math.inf

    def review(self, is_urgent: bool = False) -> None:
        A, run = self.whole.operator, self.halpern
        cost = constants.REVIEW * A.step_work
        interval = cost / constants.REVIEW_SHARE + constants.REBUILD * run.problem.operator.step_work
        is_urgent |= run.errors.worst > constants.DIVERGED * self._error  # the working set has no optimum
        if self.monitor.work - self._reviewed < interval and not (is_urgent and self._part):
            return
        x, y = self.point()
        self._bound = self._bounds(y, x) or self._bound
        if self.lp.A.nnz + sum(self.lp.shape) >= constants.LEAST_SHRUNK:
            self._choose(x, y)
        self.monitor.spend(cost / 2)  # NumPy's share
        self._earlier, self._reviewed, self._error = (x, y), self.monitor.work, self.halpern.errors.worst

    def _in_play(self, at: Prices) -> Choice:
        """With margins in proportion to the most that the move since the last review could change."""
        A, (x, y) = self.whole.operator, self._earlier
        rows = A.times(_spread(at.x - x, self.sizes.columns), Product.ABSOLUTE)
        costs = A.transposed_times(_spread(at.y - y, self.sizes.rows), Product.ABSOLUTE)
        least = constants.MOST_SHRINKAGE * self.halpern.problem.operator.step_work
        for factor in self._margin, *[2] * constants.MOST_WIDENINGS:
            rows *= factor
            costs *= factor
            if self._work_on(choice := undecided(self.lp, at, rows, costs)) >= least:
                break
        return choice

    def prices(self, x: Vector, y: Vector) -> Prices:
        A = self.whole.operator
        priced = A.transposed_times(y)
        return Prices(x, y, A.times(x), np.subtract(self.lp.c, priced, out=priced))

    def _choose(self, x: Vector, y: Vector) -> None:
        at, part, run = self.prices(x, y), self._part, self.halpern
        violated = undecided(self.lp, at, 0.0, 0.0).without(part.choice).size if part else 0
        if violated and self.whole.errors(x, y).worst > constants.MISLED * run.errors.worst:
            self._margin *= constants.MARGIN_GROWTH
        choice = self._in_play(at)
        del at
        if self._work_on(choice) < constants.SHRINKAGE * run.problem.operator.step_work:
            self._move_to(choice, x, y)
        elif part and violated:
            self._move_to(choice.joined(part.choice), x, y)

    def _work_on(self, choice: Choice) -> float:
        """Of a step, at most."""
        entries = np.diff(self.lp.A.indptr).sum(where=choice.columns)
        return step_work(int(entries), choice.size)

    def _move_to(self, choice: Choice, x: Vector, y: Vector) -> None:
        weight, steps = self.halpern.next_weight() / self._weight_unit, self.halpern.steps
        del self.halpern  # its memory is needed
        self._part, self._weight_unit, problem, sizes = None, 1.0, self.whole, self.sizes
        if self._work_on(choice) < constants.SHRINKAGE * problem.operator.step_work:
            self._part = part = WorkingSet(self.lp, choice, x)
            problem = Problem.of(part.lp, ThreadedOperator(part.lp.A, self.monitor, self._threads))
            sizes, (x, y) = precondition(problem.operator), part.restrict(x, y)
            # Keep the ratio of a typical σᵢ to a typical τⱼ, which is ω² rᵢ² / sⱼ².
            columns = _mean_logarithm(sizes.columns / self.sizes.columns[choice.columns])
            self._weight_unit = math.exp(
                (columns - _mean_logarithm(sizes.rows / self.sizes.rows[choice.rows])) / 2
            )
        self.halpern = Halpern(problem, sizes, x, y, weight * self._weight_unit, steps)

    def extend(self, x: Vector, y: Vector) -> tuple[Vector, Vector]:
        return self._part.extend(x, y) if self._part else super().extend(x, y)

    def extend_direction(self, dx: Vector, dy: Vector) -> tuple[Vector, Vector]:
        return self._part.extend_direction(dx, dy) if self._part else (dx, dy)

    def weight(self) -> float:
        return self.halpern.weight / self._weight_unit

    def bound(self) -> float | None:
        """From the last review, with the bounds that the rows imply."""
        return self._bound


def _spread(move: Vector, squares: NDArray[np.float32]) -> Vector:
    """The size of each entry, or the mean one if that is larger: a still entry may be the next to move."""
    units = np.sqrt(squares)
    np.abs(move, out=move)
    units *= np.mean(move / units)
    return np.maximum(move, units, out=move)


def _mean_logarithm(values: np.ndarray) -> float:
    return float(np.log(values).sum(dtype=float)) / max(len(values), 1)
