"""The simplex entries of a plan. They may run on another thread, so they leave the job's findings alone."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sparselp.core.method import Steps
from sparselp.core.result import Point
from sparselp.driver.answer import PROVED, Answer
from sparselp.driver.claims import clean_optimum, settle
from sparselp.driver.job import Job
from sparselp.driver.plan import DUAL_SIMPLEX, HIGHS_DUAL_SIMPLEX, HIGHS_SIMPLEX
from sparselp.presolve.prepared import prepare
from sparselp.simplex import dual

if TYPE_CHECKING:
    from sparselp.simplex.highs import HighsSimplex


def from_nothing(job: Job, algorithm: str) -> Steps[Answer | None]:
    """Dual simplex, ours or HiGHS's, on the presolved LP. Only an optimum survives postsolve."""
    prepared, monitor = job.prepared or prepare(job.model, job.monitor, job.options.presolve), job.monitor
    if prepared is None or not prepared.lp.A.nnz:
        return None
    if algorithm == DUAL_SIMPLEX:
        vertex = yield from dual.steps(prepared.lp, monitor)
    else:
        from sparselp.simplex import highs

        assert algorithm == HIGHS_DUAL_SIMPLEX
        found = yield from highs.steps(prepared.lp, None, monitor)
        vertex = found.point if found.status == "optimal" else None
    return _proved(job, Answer("optimal", prepared.undo(vertex), finder=algorithm)) if vertex else None


def from_basis(job: Job, simplex: HighsSimplex | None, is_near: bool) -> Steps[Answer | None]:
    """HiGHS on the model as it is. `simplex` holds the last one, with its factor and pricing weights.

    Near the optimum nothing is perturbed: that would break every tie afresh, at up to ten times the pivots.
    """
    from sparselp.simplex import highs

    model, monitor = job.model, job.monitor
    assert job.start is not None and job.start.basis is not None
    try:
        with monitor.phase("simplex"):
            if simplex is None or not simplex.edit(model.working):
                simplex = highs.HighsSimplex(model.working, job.start.basis, monitor, dual_tolerance=1e-10)
            simplex.perturb(not is_near)
    except highs.Refused:
        return None
    found = yield from simplex.steps(monitor)
    if found.status not in PROVED:
        return None
    claim = Answer(found.status, found.point, found.ray, finder=HIGHS_SIMPLEX, simplex=simplex)
    if claim.status == "optimal":
        with monitor.phase("verify"):
            if answer := clean_optimum(model.original, claim) or _refined_once(job, claim, simplex):
                return answer
    pivots = monitor.iterations.simplex
    answer = _proved(job, claim)
    if answer and monitor.iterations.simplex > pivots:
        answer.simplex = None  # refinement has left its basis behind
    return answer


def _refined_once(job: Job, claim: Answer, simplex: HighsSimplex) -> Answer | None:
    """One step of iterative refinement with HiGHS's factor, which usually saves making one of ours."""
    lp, point, found = job.model.original, claim.point, claim.measures
    assert point and point.basis and point.y is not None and found and found.reduced_costs is not None
    x = simplex.refined_values(lp, point, found.activities) if found.primal_excess > 1 else point.x
    y = simplex.refined_duals(point, found.reduced_costs) if found.dual_excess > 1 else point.y
    return clean_optimum(
        lp, Answer("optimal", Point(x, y, point.basis), finder=HIGHS_SIMPLEX, simplex=simplex)
    )


def _proved(job: Job, claim: Answer) -> Answer | None:
    answer = settle(job.model, claim, job.monitor)
    return answer if answer.status in PROVED else None
