"""Handing a claim to the check, and refining a vertex that it refuses."""

from dataclasses import replace
from math import inf

from sparselp.core.method import Steps, complete
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.result import Point, Status
from sparselp.core.tolerances import AIM, VANISHING
from sparselp.core.transcript import counted
from sparselp.driver.answer import PROVED, VERDICTS, Answer
from sparselp.presolve.sanitise import Sanitised, sanitise
from sparselp.verify.certificates import improving_ray, infeasibility_ray
from sparselp.verify.check import check
from sparselp.verify.refinement import refine

# No other attempt can run while a claim is settled. So refinement gets only as much work as the claim has
# taken, or this if it is more. One that needs more goes on among the fallbacks.
LEAST_REFINEMENT = 3e7


def settle(model: Sanitised | LinearProgram, claim: Answer, monitor: Monitor, pivots: bool = True) -> Answer:
    """The claim if it is proved; else what refinement can prove from its basis; else `numerical_error`.

    A claim of `optimal` needs a basis, and may be as doubtful as it likes. Without `pivots`, the basis is
    kept, and is `near_optimal` if it is not optimal. Any other status passes unchanged.
    """
    if claim.checked or claim.status not in PROVED:
        return claim
    model = model if isinstance(model, Sanitised) else sanitise(model)
    return complete(settling(model, claim, monitor, pivots, max(monitor.work, LEAST_REFINEMENT)))


def settling(
    model: Sanitised, claim: Answer, monitor: Monitor, pivots: bool = True, budget: float = inf
) -> Steps[Answer]:
    """The same in steps, with that much work for refinement."""
    point = claim.point
    with monitor.phase("verify"):
        answer = _verdict(model, claim, monitor) if claim.status in VERDICTS else clean_optimum(model, claim)
    if answer is None and point is not None and point.basis is not None:
        answer = yield from _refined(model, claim, monitor, pivots, budget)
    if answer is None or answer.status not in PROVED:
        unfinished = not pivots and claim.status == "optimal" and point is not None
        status: Status = "near_optimal" if unfinished else monitor.stopped() or "numerical_error"
        answer = replace(answer or claim, status=status, certificate=None)
    answer.checked = True
    return answer


def clean_optimum(model: Sanitised | LinearProgram, claim: Answer) -> Answer | None:
    """The claim, if its point is optimal by so wide a margin that refinement has nothing to add."""
    lp, aim = (model.original, model.tolerances.aim) if isinstance(model, Sanitised) else (model, AIM)
    finding = check(lp, "optimal", claim.point, tolerance=aim)
    claim.measures = finding.measures
    return claim if finding.proved else None


def certificate_from(
    model: Sanitised, status: Status, guess: Vector | None, project: bool = False
) -> Vector | None:
    """`guess` without its noise, if that is row weights, or a ray, that is fit for the check."""
    if guess is None:
        return None
    if status == "infeasible":
        return infeasibility_ray(model.original, guess, project, VANISHING, model.tolerances.conflict)
    return improving_ray(model.original, guess, project, VANISHING)


def _verdict(model: Sanitised, claim: Answer, monitor: Monitor) -> Answer | None:
    """A conflict within the feasibility tolerance is left to refinement, which may find a point."""
    point = Point(claim.point.x) if claim.status == "unbounded" and claim.point else None
    if (certificate := certificate_from(model, claim.status, claim.certificate)) is None:
        return None
    lp, accept = model.original, model.tolerances.accept
    finding = check(lp, claim.status, point, certificate, accept, drift=claim.drift, monitor=monitor)
    if not finding.proved:
        claim.is_doubtful = point is None or finding.feasible
        return None
    return replace(claim, point=point, certificate=certificate + 0.0, measures=finding.measures)


def _refined(model: Sanitised, claim: Answer, monitor: Monitor, pivots: bool, budget: float) -> Steps[Answer]:
    assert claim.point is not None and claim.point.basis is not None
    lp, accept, before = model.original, model.tolerances.accept, monitor.iterations.simplex
    with monitor.phase("refine"):
        refined = yield from refine(model, claim.point.basis, monitor, pivots, budget)
        status, point, certificate, drift, is_unfinished = refined
        point = Point(point.x) if point and status == "unbounded" else point
        finding = check(lp, status, point, certificate, accept, drift=drift, monitor=monitor)
        if not finding.proved and (unrefined := check(lp, "optimal", claim.point, None, accept)).proved:
            status, point, certificate, drift, finding = "optimal", claim.point, None, None, unrefined
    taken = monitor.iterations.simplex - before
    how = f", with {counted(taken, 'pivot')} (HiGHS's, and sparselp's where it stalls)" if taken else ""
    monitor.log(f"the vertex is refined in higher precision{how}")
    found = finding.measures
    answer = replace(claim, status=status, point=point, certificate=certificate, measures=found, drift=drift)
    if not finding.proved:
        answer.status, answer.is_unfinished = "numerical_error", is_unfinished
        answer.is_doubtful = status in VERDICTS or (found is not None and found.is_doubtful)
    return answer
