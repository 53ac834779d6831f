"""The simplex entries of a plan. They may run on another thread, so they leave the job's findings alone."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sparselp.core.method import Steps
from sparselp.core.result import Point
from sparselp.driver.answer import PROVED, Answer
from sparselp.driver.claims import clean_optimum, settle
from sparselp.driver.job import Job
from sparselp.driver.plan import DUAL_SIMPLEX, HIGHS_SIMPLEX, Entry
from sparselp.presolve.prepared import prepare
from sparselp.simplex import dual

if TYPE_CHECKING:
    from sparselp.simplex.highs import HighsSimplex


def by_dual_simplex(job: Job, entry: Entry) -> Steps[Answer | None]:
    """Ours or HiGHS's. Only an optimum survives postsolve, and a basis does not survive presolve."""
    monitor, basis = job.monitor, job.start.basis if job.start and entry.start == "basis" else None
    prepared = job.prepared or prepare(job.model, monitor, job.options.presolve and basis is None)
    if prepared is None or not prepared.lp.A.nnz:
        return None
    if entry.algorithm == DUAL_SIMPLEX:
        vertex = yield from dual.steps(prepared.lp, monitor, basis)
    else:
        from sparselp.simplex import highs

        found = yield from highs.steps(prepared.lp, basis, monitor)
        vertex = found.point if found.status == "optimal" else None
    if vertex is None:
        return None
    return _proved(job, Answer("optimal", prepared.undo(vertex), finder=entry.algorithm, is_warm=bool(basis)))


def by_highs_from_basis(job: Job, simplex: HighsSimplex | None) -> Steps[Answer | None]:
    """On the model as it is. `simplex` holds the last one, with its factor and pricing weights."""
    from sparselp.simplex import highs

    model, monitor = job.model, job.monitor
    assert job.start is not None and job.start.basis is not None
    try:
        with monitor.phase("simplex"):
            if simplex is None or not simplex.edit(model.working):
                simplex = highs.HighsSimplex(model.working, job.start.basis, monitor, **highs.NEAR_OPTIMUM)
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
