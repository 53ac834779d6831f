"""Refinement: from a basis that the check refuses to one that it accepts, or to a certificate.

1. Solve for x and y again, in twice the precision. That is usually all that it takes.
2. If the basis itself is wrong, let HiGHS pivot on the magnified LP.
3. Where that ends without an optimum, or goes round in a circle, take precise pivots one at a time.
"""

from contextlib import closing, suppress
from typing import NamedTuple

import numpy as np

from sparselp.core.method import Forecast, Steps
from sparselp.core.model import Vector
from sparselp.core.monitor import Monitor
from sparselp.core.result import Basis, Point, Status
from sparselp.core.tolerances import ROUNDING, SHIFT_SHARE, VANISHING, Tolerance
from sparselp.linalg.basis import Stopped
from sparselp.presolve.sanitise import Sanitised
from sparselp.verify.certificates import improving_ray, infeasibility_ray
from sparselp.verify.check import Measures, measures
from sparselp.verify.infeasibilities import Infeasibilities, find_infeasibilities
from sparselp.verify.pivots import dual_pivot, primal_pivot
from sparselp.verify.precise import PreciseVertex, Statuses
from sparselp.verify.remainders import Doubts, doubts_about, firm_allowance

# The evidence is from 52 Netlib LPs, rewritten with awkward numbers, that need more than the first step.
MOST_CORRECTIONS = 12  # calls of HiGHS; with none, three of those LPs get no answer
RUN = 25  # precise pivots before HiGHS is asked again
MOST_REPEATS = 20  # pivots that lead back to an earlier basis, and shifts for the same miss again
PIVOT_WORK = 3e7  # each precise pivot factors the basis afresh, so pivots times entries stay within this
STEP_WORK = 4e5  # for the NumPy calls of a step, which are most of its cost on a small LP
LEAST_STEPS, MOST_STEPS = 50, 1500  # whatever that allows
SPARE_WORK = 0.02  # the share of the steps that a vertex gets once it is good enough, though short of the aim
# A scaled miss below ROUND_OFF is mostly the rounding of the data, which no basis would mend. It is left if
# fewer steps are spare than a call of HiGHS costs on a large LP. That saves 5% of the steps.
ROUND_OFF, CORRECTION = 1e-13, 10
# Small misses can add up, so ever smaller shares of the check's allowances are tried. With only the first,
# there are 18% more steps.
SHARES = 1e-1, 1e-4, 1e-7, 1e-10, 1e-14


class Refined(NamedTuple):
    """A claim for the check."""

    status: Status
    point: Point | None = None
    certificate: Vector | None = None
    drift: float | None = None  # as in `check`
    is_unfinished: bool = False  # whether the work ran out


def refine(model: Sanitised, basis: Basis, monitor: Monitor, pivots: bool, budget: float) -> Steps[Refined]:
    """The best vertex that can be reached from `basis` with about that much work, or a certificate.

    Without `pivots`, only the first step is taken.
    """
    refinement, end = _Refinement(model, monitor), monitor.work + budget
    with suppress(Stopped), closing(refinement.run(basis, pivots)) as steps:
        while True:
            with np.errstate(all="ignore"):
                if (forecast := next(steps, None)) is None:
                    break
            if monitor.work > end:
                return refinement.claim()._replace(is_unfinished=True)
            yield forecast
    return refinement.claim()


class _Refinement:
    def __init__(self, model: Sanitised, monitor: Monitor) -> None:
        self.lp, self.tolerances, self.monitor = model.original, model.tolerances, monitor
        self.scaled, self.scaling = model.scaled
        self._best = Refined("optimal")
        self._verdict: Refined | None = None
        self._last_resort: Refined | None = None  # a conflict within the feasibility tolerance
        self._least = np.inf, np.inf  # the best point's excess over what is accepted, and over the aim
        self._seen: set[int] = set()
        self._shifted: set[int] = set()  # the variables whose misses have been shared out
        self._shares = list(SHARES)
        self._corrections, self._pivots_due = MOST_CORRECTIONS, 0
        self._repeats = 0

    def claim(self) -> Refined:
        return self._verdict or (self._least[0] > 1 and self._last_resort) or self._best

    def run(self, basis: Basis, pivots: bool) -> Steps[None]:
        vertex = PreciseVertex(self.scaled, basis, self.monitor)
        steps = min(max(PIVOT_WORK / (self.lp.A.nnz + len(vertex.cost) + 1), LEAST_STEPS), MOST_STEPS)
        spare = max(SPARE_WORK * steps, 3)
        while True:
            aimed = self._measure(vertex)
            steps, spare = steps - 1, spare - (self._least[0] <= 1)
            if not pivots or self._least[1] <= 1 or min(steps, spare) < 0 or self.monitor.stopped():
                return
            if not (misses := self._infeasibilities(vertex, aimed)):
                return
            if self._least[0] <= 1 and spare < CORRECTION and misses.largest <= ROUND_OFF:
                return
            yield Forecast(0.0, 0.0)
            self.monitor.spend(STEP_WORK)
            if self._corrections and not self._pivots_due:
                yield from self._correct(vertex, misses)
            elif not self._pivot(vertex, misses):
                return

    def _measure(self, vertex: PreciseVertex) -> Measures:
        """Measure the vertex in the user's units, and keep it if it is the best so far."""
        self.monitor.spend(4 * vertex.product_work)
        lp, scaling, (accept, aim, _), rounded = self.lp, self.scaling, self.tolerances, vertex.point()
        point, doubts = scaling.undo(rounded), Doubts()
        drift = scaling.objective * vertex.drift(rounded.x) if vertex.values.solved else None
        aimed = measures(lp, point, aim, drift)
        accepted = aimed if aimed.excess <= 1 else measures(lp, point, accept, drift)
        if accepted.is_doubtful and accepted.primal_excess <= 1:
            rows, columns = accepted.doubtful_rows > 0, accepted.doubtful_columns > 0 and accepted.excess <= 1
            doubts = doubts_about(lp, vertex, scaling, accept, rows, columns)
            drift = drift if doubts.are_harmless else None
        # Doubts that may decide the answer count as a miss of what is accepted, and others as one of the aim.
        is_refused, is_short = accepted.is_doubtful and drift is None, len(doubts.dual) > 0
        excess = max(accepted.excess, 1 + is_refused), max(aimed.excess, 2 * (is_refused or is_short))
        self._latest, self._accepted, self._doubts = Refined("optimal", point, None, drift), accepted, doubts
        if self._best.point is None or excess < self._least:
            self._best, self._least = self._latest, excess
        self._seen.add(hash(vertex.status.tobytes()))
        return aimed

    def _infeasibilities(self, vertex: PreciseVertex, aimed: Measures) -> Infeasibilities | None:
        while self._shares:
            if misses := find_infeasibilities(vertex, aimed, self.scaling, self._shares[0], self._doubts):
                return misses
            del self._shares[0]
        return None

    def _correct(self, vertex: PreciseVertex, misses: Infeasibilities) -> Steps[None]:
        from sparselp.verify.magnified import correct

        self._corrections -= 1
        found = yield from correct(vertex, misses, self.monitor)
        moved = found is not None and self._is_new(found.status)
        if found and moved:
            vertex.move_to(found.status)
        self._pivots_due = 0 if found and found.solved and moved else RUN

    def _pivot(self, vertex: PreciseVertex, misses: Infeasibilities) -> bool:
        """Work on one infeasibility. Returns whether to go on."""
        self._pivots_due = max(0, self._pivots_due - 1)
        if misses.primal.any():
            k = int((misses.primal / misses.primal_allowance).argmax())
            status, ray = dual_pivot(vertex, misses, k)
            if ray is not None:
                self._verdict = self._infeasible(ray, self.tolerances.conflict)
                self._last_resort = self._last_resort or self._infeasible(ray, ROUNDING)
                if self._verdict or self._shift_bounds(vertex, ray, misses.primal[k]):
                    self._repeats += k in self._shifted
                    self._shifted.add(k)
                    return not self._verdict and self._repeats < MOST_REPEATS
        else:
            k = int((misses.dual / misses.dual_allowance).argmax())
            status, ray = primal_pivot(vertex, misses, k)
            self._verdict = None if ray is None else self._unbounded(ray)
            if self._verdict or (status is None and k in self._doubts.dual):
                return False
            if status is None:  # a gain that rounding explains: take it out of the cost
                vertex.cost[k] -= vertex.multipliers.high[k]
                vertex.multipliers = vertex.prices(vertex.cost)
                return True
        if status is None:
            return False
        self.monitor.iterations.simplex += 1
        vertex.move_to(status)
        self._repeats += not self._is_new(vertex.status)
        return self._repeats < MOST_REPEATS

    def _is_new(self, status: Statuses) -> bool:
        return hash(status.tobytes()) not in self._seen

    def _infeasible(self, weights: Vector, feasibility: Tolerance) -> Refined | None:
        proof = infeasibility_ray(self.lp, weights / self.scaling.rows, False, VANISHING, feasibility)
        return None if proof is None else Refined("infeasible", None, proof)

    def _unbounded(self, ray: Vector) -> Refined | None:
        proof = improving_ray(self.lp, ray * self.scaling.columns, False, VANISHING)
        return None if proof is None else self._latest._replace(status="unbounded", certificate=proof)

    def _shift_bounds(self, vertex: PreciseVertex, weights: Vector, margin: float) -> bool:
        """Rows that conflict within tolerance share the miss, each in proportion to its allowance."""
        shifts = vertex.shifts[:, vertex.n :]
        firm = firm_allowance(self.lp, vertex, self.scaling, self.tolerances.accept)[vertex.n :]
        allowed = np.minimum(self._accepted.primal_misses[1][vertex.n :] / self.scaling.rows, firm)
        give = np.maximum(SHIFT_SHARE * allowed - np.where(weights > 0, *shifts), 0.0)
        share = margin / (np.abs(weights) @ give)
        if not share <= 1:
            return False
        shifts += share * give * np.array([weights > 0, weights < 0])
        vertex.place()
        return True
