"""One solve of one LP: what was asked, and what its runs have found short of an answer."""

from dataclasses import dataclass, field, replace
from typing import Any

from sparselp.core.method import BarrierState, Outcome
from sparselp.core.monitor import Monitor
from sparselp.core.options import Options
from sparselp.core.result import Point
from sparselp.driver.answer import STOPS, Answer, error_of
from sparselp.driver.claims import settle
from sparselp.presolve.prepared import Prepared
from sparselp.presolve.sanitise import Sanitised
from sparselp.verify.check import measures


@dataclass(eq=False, slots=True)
class Findings:
    """Only runs on the calling thread write here, so the order of their writes is fixed."""

    best: Point | None = None
    method_point: Point | None = None  # before crossover
    unfinished: tuple[Prepared, Outcome] | None = None  # a method's point that crossover has not had
    suspicion: Answer | None = None  # that there is no optimum, from presolve or a method
    fallback: str | None = None  # why HiGHS has had to help
    unrefined: Answer | None = None  # a vertex whose refinement ran out of work
    has_refused_vertex: bool = False  # whether a run got as far as a vertex, which the check refused
    is_doubtful: bool = False  # whether a claim was refused because an allowance may decide the answer
    reason: str | None = None  # why doubles cannot hold the answer, if that is known


@dataclass(eq=False, slots=True)
class Job:
    model: Sanitised
    options: Options
    monitor: Monitor
    start: Point | None = None
    pivots: bool = True  # without them, the work ends at the first basis
    keep_point: bool = False  # whether the answer keeps the method's own point
    solvable: bool = False  # whether a verdict has been ruled out, so that none is sought
    barrier_state: BarrierState | None = None  # from earlier solves of a Model
    prepared: Prepared | None = None  # the presolved and scaled LP, if the plan needed it
    analysis: Any = None  # of its factor, likewise
    found: Findings = field(default_factory=Findings)
    checkpoint: Any = None  # the Checkpointer, if the settings name a file

    def on(self, monitor: Monitor) -> "Job":
        """A copy for one entry of a plan. `replace` would add a twentieth to a small re-solve."""
        asked = self.start, self.pivots, self.keep_point, self.solvable
        return Job(
            self.model,
            self.options,
            monitor,
            *asked,
            self.barrier_state,
            self.prepared,
            self.analysis,
            self.found,
            self.checkpoint,
        )

    def accepted(self, claim: Answer | None) -> Answer | None:
        """The claim, once checked, if it ends the solve. Otherwise its point may be the best so far."""
        if claim is None:
            return None
        answer = settle(self.model, claim, self.monitor, self.pivots)
        if answer.status not in ("numerical_error", *STOPS):
            return answer
        self.found.fallback = answer.fallback or self.found.fallback
        self.found.is_doubtful |= answer.is_doubtful
        if answer.point and answer.point.basis:
            self.found.has_refused_vertex = True
            if answer.is_unfinished:
                self.found.unrefined = replace(answer, status="optimal", checked=False)
        self.keep(answer.point)
        return None

    def keep(self, point: Point | None) -> None:
        """Remember the point with the least error, and the latest basis."""
        if point is not None:
            lp, known = self.model.original, self.found.best
            best = known if known and error_of(lp, known) < error_of(lp, point) else point
            self.found.best = replace(best, basis=point.basis or (known and known.basis) or None)

    def unanswered(self) -> Answer:
        """With the best point, which is never worse than a feasible start."""
        lp, best, start = self.model.original, self.found.best, self.start
        accept = self.model.tolerances.accept
        if start and (given := measures(lp, start, accept)).primal_excess <= 1:
            reached = best and measures(lp, best, accept)
            if not (reached and reached.primal_excess <= 1 and reached.objective <= given.objective):
                best = Point(start.x)
        return Answer(self.monitor.stopped() or "numerical_error", best, None, self.found.fallback)
