"""One solve of one LP: what was asked, what the attempts so far have left, and the loop over them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from sparselp.core.method import Notes, Outcome
from sparselp.core.monitor import Monitor
from sparselp.core.options import Options
from sparselp.core.result import Point
from sparselp.driver.answer import STOPS, Answer, error_of
from sparselp.driver.claims import settle
from sparselp.presolve.prepared import Prepared
from sparselp.presolve.sanitise import Sanitised


@dataclass(eq=False, slots=True)
class Job:
    model: Sanitised
    options: Options
    monitor: Monitor
    start: Point | None = None
    pivots: bool = True  # without them, the work ends at the first basis
    keep_point: bool = False  # whether the answer keeps the method's own point
    solvable: bool = False  # whether a verdict has been ruled out, so that none is sought
    notes: Notes | None = None  # from earlier solves of a Model, and for later ones

    prepared: Prepared | None = None  # the working model, presolved and scaled
    outcome: Outcome | None = None  # the method's latest, on that model, until crossover has had it
    suspicion: Answer | None = None  # that there is no optimum, from presolve or a method
    best: Point | None = None
    method_point: Point | None = None
    fallback: str | None = None  # why HiGHS has had to help

    def keep(self, point: Point | None) -> None:
        """Remember the point with the least error, and the latest basis."""
        if point is not None:
            lp, known = self.model.original, self.best
            best = known if known and error_of(lp, known) < error_of(lp, point) else point
            self.best = replace(best, basis=point.basis or (known and known.basis) or None)


Attempt = Callable[[Job], Answer | None]  # a claim, or None if the attempt does not apply or has none


def first_proved(job: Job, attempts: Iterable[Attempt]) -> Answer:
    """Make the attempts in turn, until the check accepts a claim or a limit is reached."""
    for attempt in attempts:
        if (claim := attempt(job)) is not None:
            answer = settle(job.model, claim, job.monitor, job.pivots)
            job.fallback = answer.fallback or job.fallback
            if answer.status not in ("numerical_error", *STOPS):
                answer.method_point = job.method_point
                return answer
            job.keep(answer.point)
        if job.monitor.stopped():
            break
    return Answer(job.monitor.stopped() or "numerical_error", job.best, None, job.fallback, job.method_point)
