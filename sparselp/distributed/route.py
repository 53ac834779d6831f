"""The route of a distributed solve: PDHG, attempts at a vertex on its way, and the proof of a verdict."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf

import numpy as np

from sparselp.core.bounds import without_bounds_from
from sparselp.core.errors import FactorTooLarge
from sparselp.core.method import Outcome, Settings, complete
from sparselp.core.model import Vector
from sparselp.core.options import Options
from sparselp.core.result import Point
from sparselp.core.scaling import Scaling
from sparselp.core.tolerances import ACCEPT
from sparselp.distributed.certificates import certificate_near, polished_rays
from sparselp.distributed.check import measures
from sparselp.distributed.checkpoints import Saver
from sparselp.distributed.fallbacks import certificate_on_support, solve_whole
from sparselp.distributed.grid import Grid
from sparselp.distributed.operator import GridOperator
from sparselp.distributed.part import Root
from sparselp.distributed.vertex import optimal_vertex
from sparselp.driver import tuning
from sparselp.driver.answer import STOPS, VERDICTS, Answer
from sparselp.driver.attempts import alternate
from sparselp.first_order._lines import Threads
from sparselp.first_order.pdhg import Pdhg
from sparselp.first_order.problem import Problem
from sparselp.methods.pdhg import HAND_OVER, TOLERANCE


class Route:
    """The answer's point and certificate have all the rows, and this rank's columns."""

    def __init__(self, root: Root, options: Options, threads: Threads) -> None:
        self.root, self.model, self.monitor, self.options = root, root.model, root.monitor, options
        self.grid = grid = Grid(root.model)
        self.saver = Saver(options.checkpoint, grid, self.monitor) if options.checkpoint else None
        self._too_large = ""  # why the last attempt at a vertex failed, if it was for its size
        self._threads = threads

    def answer(self) -> Answer:
        with self.monitor.phase("method"):
            self.pdhg = self._begin()
        found = self._to_vertex() if self.options.crossover else self._to_point()
        if self.saver:
            self.saver.flush()
        self.monitor.log(f"pdhg took {self.pdhg.halpern.steps:,} steps")
        if isinstance(found, Point):
            return Answer("optimal", found)
        return self._verdict(found) if found.status in VERDICTS else self._unproved(found)

    def _begin(self) -> Pdhg:
        state, start = self.saver.beginning() if self.saver else (None, None)
        settings = Settings(
            TOLERANCE,
            {},
            lambda *_: True,
            Scaling(np.ones(1), np.ones(1), 1.0),
            self.options.iteration_limit,
            start,
            certificate=partial(_cleaned, self.grid),
            resume=state,
        )
        lp, rows = without_bounds_from(self.model.own), self.grid.own_rows
        self.operator = operator = GridOperator(self.grid, self.monitor, self._threads)
        (R, C), (sent, messages) = self.grid.shape, operator.traffic()
        self.monitor.log(
            f"{R} by {C} ranks; in a step each sends up to {sent:,} bytes in {messages:,} messages"
        )
        problem = Problem(
            operator, lp.c, lp.row_lower[rows], lp.row_upper[rows], lp.lower, lp.upper, lp.offset
        )
        pdhg = Pdhg(problem, replace(settings, save=self.saver.offer) if self.saver else settings)
        if not (state or start):
            pdhg.settings.save(pdhg.snapshot)  # so that a run which is stopped at once has a checkpoint too
        return pdhg

    def _to_vertex(self) -> Point | Outcome:
        """An optimal vertex; or else as `_to_point`."""
        tolerance = self.options.tolerance or HAND_OVER
        found = complete(
            alternate(self.pdhg, self.model.size, tolerance, lambda work: self._attempt(work, work))
        )
        if isinstance(found, Point) or found.status != "converged":
            return found
        with suppress(FactorTooLarge):
            if vertex := self._attempt(max(tuning.LEAST_FACTOR_WORK, tuning.FACTOR_WORK * self.monitor.work)):
                return vertex
        return self._to_point()

    def _attempt(self, factor_work: float, budget: float = inf) -> Point | None:
        (x, y), sizes, self._too_large = self.pdhg.point(), self.pdhg.sizes, ""
        units = np.sqrt(self.grid.whole(sizes.rows)), np.sqrt(sizes.columns)
        try:
            with self.monitor.phase("push"):
                return optimal_vertex(self.root, Point(x, self.grid.whole(y)), units, factor_work, budget)
        except FactorTooLarge as error:
            self._too_large = str(error)
            raise

    def _to_point(self) -> Outcome:
        """It has converged only if the check finds it within the tolerance."""
        tolerance = self.options.tolerance or TOLERANCE

        def accepts(x: Vector, y: Vector) -> bool:
            return measures(self.model, x, self.grid.whole(y)).residuals.within(tolerance)

        with self.monitor.phase("method"):
            return complete(self.pdhg.until(tolerance, accepts))

    def _unproved(self, outcome: Outcome) -> Answer:
        point = self._point(outcome)
        if outcome.status == "numerical_error":
            return self._last_resort(Answer("numerical_error", point), "pdhg stalled")
        if outcome.status != "converged":
            return Answer(outcome.status, point)
        answer = Answer("near_optimal", point)
        if not self.options.crossover:
            return answer
        if self._too_large:
            self.monitor.warnings.append(f"the result is a checked point, not a vertex: {self._too_large}")
            return answer
        return self._last_resort(answer, "crossover found no optimal vertex from pdhg's point")

    def _verdict(self, outcome: Outcome) -> Answer:
        """An LP with an improving ray is unbounded only if it is feasible."""
        assert outcome.ray is not None
        status, point = outcome.status, self._point(outcome)
        with self.monitor.phase("certificate"):
            certificate = self._certificate(status, outcome.ray)
        if certificate is None:
            return self._last_resort(
                Answer("numerical_error", point), f"pdhg's ray does not prove the LP {status}"
            )
        if status == "infeasible":
            return Answer("infeasible", certificate=certificate)
        if (found := self._feasible_point()).status == "converged":
            return Answer("unbounded", Point(found.x), certificate)
        return self._verdict(found) if found.status == "infeasible" else self._unproved(found)

    def _certificate(self, status: str, rough: Vector) -> Vector | None:
        for share in polished_rays(self.pdhg, status, rough):
            ray = self.grid.whole(share) if status == "infeasible" else share
            if (certificate := certificate_near(self.model, status, ray)) is not None:
                return certificate
        with suppress(FactorTooLarge):
            return None if self.operator.stopped() else certificate_on_support(self.root, status, ray)
        return None

    def _feasible_point(self) -> Outcome:
        self.monitor.log("the LP has an improving ray; pdhg now seeks a feasible point")
        settings = replace(self.pdhg.settings, start=None, resume=None, save=lambda _: None)
        zeros = np.zeros(self.model.shape[0])
        with self.monitor.aside("certificate"):
            pdhg = Pdhg(self.pdhg.whole.without_costs(), settings)
            return complete(
                pdhg.until(ACCEPT.relative, lambda x, _: measures(self.model, x, zeros).is_feasible)
            )

    def _last_resort(self, best: Answer, reason: str) -> Answer:
        if not self.operator.stopped():
            try:
                found = solve_whole(self.root, self.options, reason)
            except FactorTooLarge as error:
                what = "the result is a checked point, not a vertex: " * (best.status == "near_optimal")
                self.monitor.warnings.append(f"{what}{reason}, and to do better {error}")
            else:
                if found.status not in ("numerical_error", *STOPS):
                    return found
                self.monitor.warnings.append(f"{reason}, and rank 0 did no better on the whole model")
        return replace(best, status=self.operator.stopped() or best.status)

    def _point(self, outcome: Outcome) -> Point:
        assert outcome.y is not None
        return Point(outcome.x, self.grid.whole(outcome.y))


def _cleaned(grid: Grid, status: str, share: Vector) -> Vector | None:
    if status == "unbounded":
        return certificate_near(grid.model, status, share)
    weights = certificate_near(grid.model, status, grid.whole(share))
    return None if weights is None else weights[grid.own_rows]
