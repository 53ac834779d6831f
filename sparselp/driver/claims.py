"""Handing a claim to the check, and refining a vertex that it refuses."""

from dataclasses import replace

from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.result import Point, Status
from sparselp.core.tolerances import AIM, VANISHING
from sparselp.driver.answer import PROVED, VERDICTS, Answer
from sparselp.presolve.sanitise import Sanitised, sanitise
from sparselp.verify.certificates import improving_ray, infeasibility_ray
from sparselp.verify.check import check
from sparselp.verify.refinement import refine


def settle(model: Sanitised | LinearProgram, claim: Answer, monitor: Monitor, pivots: bool = True) -> Answer:
    """The claim if it is proved; else what refinement can prove from its basis; else `numerical_error`.

    A claim of `optimal` needs a basis, and may be as doubtful as it likes. Without `pivots`, the basis is
    kept, and is `near_optimal` if it is not optimal. Any other status passes unchanged.
    """
    if claim.checked or claim.status not in PROVED:
        return claim
    lp, point = model.original if isinstance(model, Sanitised) else model, claim.point
    with monitor.phase("verify"):
        answer = _verdict(lp, claim) if claim.status in VERDICTS else clean_optimum(lp, claim)
    if answer is None and point is not None and point.basis is not None:
        answer = _refined(model if isinstance(model, Sanitised) else sanitise(lp), claim, monitor, pivots)
    if answer is None or answer.status not in PROVED:
        unfinished = not pivots and claim.status == "optimal" and point is not None
        status: Status = "near_optimal" if unfinished else monitor.stopped() or "numerical_error"
        answer = replace(answer or claim, status=status, certificate=None)
    answer.checked = True
    return answer


def clean_optimum(lp: LinearProgram, claim: Answer) -> Answer | None:
    """The claim, if its point is optimal by so wide a margin that refinement has nothing to add."""
    finding = check(lp, "optimal", claim.point, tolerance=AIM)
    claim.measures = finding.measures
    return claim if finding.proved else None


def certificate_from(
    lp: LinearProgram, status: Status, guess: Vector | None, project: bool = False
) -> Vector | None:
    """`guess` without its noise, if that is row weights, or a ray, that the check would accept."""
    clean = infeasibility_ray if status == "infeasible" else improving_ray
    return None if guess is None else clean(lp, guess, project, VANISHING)


def _verdict(lp: LinearProgram, claim: Answer) -> Answer | None:
    """A conflict within the feasibility tolerance is left to refinement, which may find a point."""
    point = Point(claim.point.x) if claim.status == "unbounded" and claim.point else None
    certificate = certificate_from(lp, claim.status, claim.certificate)
    if certificate is None or not (finding := check(lp, claim.status, point, certificate)).proved:
        return None
    return replace(claim, point=point, certificate=certificate + 0.0, measures=finding.measures)


def _refined(model: Sanitised, claim: Answer, monitor: Monitor, pivots: bool) -> Answer:
    assert claim.point is not None and claim.point.basis is not None
    before = monitor.iterations.simplex
    with monitor.phase("refine"):
        status, point, certificate, tolerance = refine(
            model.original, *model.scaled, claim.point.basis, monitor, pivots
        )
        finding = check(model.original, status, point, certificate, tolerance)
        if not finding.proved and (unrefined := check(model.original, "optimal", claim.point)).proved:
            status, point, certificate, finding = "optimal", claim.point, None, unrefined
    taken = monitor.iterations.simplex - before
    monitor.log(f"the vertex is refined in higher precision, with {taken} pivot{'s' * (taken != 1)}")
    status = status if finding.proved else "numerical_error"
    return replace(claim, status=status, point=point, certificate=certificate, measures=finding.measures)
