"""Handing a claim to the judge, and refining a vertex that it refuses."""

from dataclasses import replace

from sparselp.model import LinearProgram, Vector
from sparselp.monitor import Monitor
from sparselp.pipeline.answer import PROVED, VERDICTS, Answer
from sparselp.prepare.door import Admitted, admit
from sparselp.result import Point, Status
from sparselp.tolerances import AIM, VANISHING
from sparselp.verify.certificates import improving_ray, infeasibility_ray
from sparselp.verify.judge import judge


def settle(model: Admitted | LinearProgram, claim: Answer, monitor: Monitor, pivots: bool = True) -> Answer:
    """The claim if it is proved; else what refinement can prove from its basis; else `numerical_error`.

    A claim of `optimal` needs a basis, and may be as doubtful as it likes. Without `pivots`, the basis is
    kept, and is `near_optimal` if it is not optimal. Any other status passes unchanged.
    """
    if claim.judged or claim.status not in PROVED:
        return claim
    lp, point = model.lp if isinstance(model, Admitted) else model, claim.point
    with monitor.phase("verify"):
        answer = _verdict(lp, claim) if claim.status in VERDICTS else clean_optimum(lp, claim)
    if answer is None and point is not None and point.basis is not None:
        answer = _refined(model if isinstance(model, Admitted) else admit(lp), claim, monitor, pivots)
    if answer is None or answer.status not in PROVED:
        unfinished = not pivots and claim.status == "optimal" and point is not None
        status: Status = "near_optimal" if unfinished else monitor.stopped() or "numerical_error"
        answer = replace(answer or claim, status=status, certificate=None)
    answer.judged = True
    return answer


def clean_optimum(lp: LinearProgram, claim: Answer) -> Answer | None:
    """The claim, if its point is optimal by so wide a margin that refinement has nothing to add."""
    finding = judge(lp, "optimal", claim.point, tolerance=AIM)
    claim.measures = finding.measures
    return claim if finding.proved else None


def certificate_from(
    lp: LinearProgram, status: Status, guess: Vector | None, project: bool = False
) -> Vector | None:
    """`guess` without its noise, if that is row weights, or a ray, that the judge would accept."""
    clean = infeasibility_ray if status == "infeasible" else improving_ray
    return None if guess is None else clean(lp, guess, project, VANISHING)


def _verdict(lp: LinearProgram, claim: Answer) -> Answer | None:
    if claim.certificate is None:
        return None
    point = Point(claim.point.x) if claim.status == "unbounded" and claim.point else None
    certificate: Vector | None = claim.certificate
    if not (finding := judge(lp, claim.status, point, certificate)).proved:
        certificate = certificate_from(lp, claim.status, claim.certificate)
        finding = judge(lp, claim.status, point, certificate)
    if certificate is None or not finding.proved:
        return None
    certificate = certificate + 0.0
    return replace(claim, point=point, certificate=certificate, measures=finding.measures)


def _refined(model: Admitted, claim: Answer, monitor: Monitor, pivots: bool) -> Answer:
    from sparselp.verify.refinement import refine

    assert claim.point is not None and claim.point.basis is not None
    before = monitor.iterations.simplex
    with monitor.phase("refine"):
        status, point, certificate = refine(model.lp, *model.scaled, claim.point.basis, monitor, pivots)
        if status == "optimal" and claim.status == "optimal":
            points = [candidate for candidate in (point, claim.point) if candidate is not None]
            findings = [(judge(model.lp, status, candidate), candidate) for candidate in points]
            finding, point = next((pair for pair in findings if pair[0].proved), findings[0])
        else:
            point = point and (Point(point.x) if status == "unbounded" else point)
            finding = judge(model.lp, status, point, certificate)
    taken = monitor.iterations.simplex - before
    monitor.log(f"the vertex is refined in higher precision, with {taken} pivot{'s' * (taken != 1)}")
    status = status if finding.proved else "numerical_error"
    return replace(claim, status=status, point=point, certificate=certificate, measures=finding.measures)
