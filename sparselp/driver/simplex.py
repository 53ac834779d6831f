"""Simplex runs, from their start to a checked answer, or to None if they have none.

As entries of a plan they may run on another thread, and then they leave the job's findings alone.
"""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING

from sparselp.core.method import Steps
from sparselp.core.options import AUTO, DUAL_SIMPLEX, HIGHS_SIMPLEX, PRIMAL_SIMPLEX
from sparselp.core.result import Basis, Point
from sparselp.driver.answer import PROVED, STOPS, Answer
from sparselp.driver.claims import clean_optimum, settle
from sparselp.driver.cutoff import cutoff_of, prove_bound
from sparselp.driver.job import Job
from sparselp.driver.plan import Entry
from sparselp.presolve.prepared import prepare
from sparselp.simplex import dual, own
from sparselp.simplex.claim import Claim

if TYPE_CHECKING:
    from sparselp.simplex.highs import HighsSimplex

KEPT_BASIS = "kept-basis"
MANY = 200  # infeasibilities, from which a basis is so far that the dual method perturbs its costs at once


def by_entry(job: Job, entry: Entry, kept: object) -> Steps[Answer | None]:
    """`kept` is the solver that the last solve, or the head start of this one, has left."""
    basis = job.start.basis if job.start and entry.start == "basis" else None
    if basis is None:
        return (yield from on_presolved(job, entry.algorithm))
    if entry.algorithm == HIGHS_SIMPLEX:
        return (yield from by_highs(job, basis, kept))
    if not isinstance(kept, own.Simplex) or kept.lp is not job.model.working or kept.ending:
        kept = at_basis(job, basis, kept)
    return (yield from by_ours(job, kept))


def on_presolved(job: Job, name: str) -> Steps[Answer | None]:
    """From nothing. Only an optimum survives postsolve."""
    monitor = job.monitor
    if (prepared := job.prepared or prepare(job.model, monitor, job.options.presolve)) is None:
        return None
    with monitor.in_units(prepared.scaling.objective, lambda x: prepared.undo(Point(x)).x):
        if name in (DUAL_SIMPLEX, PRIMAL_SIMPLEX):
            with monitor.phase("simplex"):
                lp = prepared.lp if name == PRIMAL_SIMPLEX else dual.boxed(prepared.lp)
                simplex = own.loaded_as_scaled(lp, None, monitor)
            simplex.choose(name == PRIMAL_SIMPLEX, phase_one=True, perturbed=True)
            found = yield from own.steps(simplex, monitor)
        else:
            from sparselp.simplex import highs

            found = yield from highs.steps(prepared.lp, None, monitor, reports=True)
    if found.status != "optimal" or found.point is None or found.point.basis is None:
        return None
    return _proved(job, Answer("optimal", prepared.undo(found.point), finder=name))


def at_basis(job: Job, basis: Basis | None, kept: object, name: str = AUTO) -> own.Simplex:
    """Our solver on the model as it is. Left to choose, it is primal from a feasible basis, else dual."""
    options, monitor = job.options, job.monitor
    resume = name == AUTO or (isinstance(kept, own.Simplex) and name == own.name_of(kept))
    with monitor.phase("simplex"):
        simplex = own.loaded(job.model.working, basis, monitor, options.feasibility_tolerance, kept, resume)
    violated, wrong, _ = simplex.infeasibilities()
    is_bounding = options.most_pivots is not None
    simplex.choose(
        primal=not violated if name == AUTO else name == PRIMAL_SIMPLEX,
        phase_one=name != AUTO,  # it leads far from a basis, but the pivots are then the named method's
        perturbed=(basis is None or violated + wrong >= MANY) and not is_bounding and options.cutoff is None,
        bounding=is_bounding,
    )
    return simplex


def by_ours(job: Job, simplex: own.Simplex) -> Steps[Answer | None]:
    """If ours ends without a proof, HiGHS goes on from its basis."""
    monitor, name, cutoff = job.monitor, own.name_of(simplex), cutoff_of(job)
    found = yield from own.steps(simplex, monitor, _pivots_left(job), cutoff)
    if found.status == "cutoff" and prove_bound(job, found.point) < cutoff:
        found = yield from own.steps(simplex, monitor, _pivots_left(job))  # its costs were not the true ones
    if (answer := _answer(job, found, name, simplex)) or monitor.stopped() or not found.point:
        return answer
    reason = f"{name} found no proof, so HiGHS went on from its basis"
    monitor.log(reason)
    if answer := (yield from by_highs(job, found.point.basis, None)):
        answer.finder, answer.fallback = HIGHS_SIMPLEX, reason
    return answer


def by_highs(job: Job, basis: Basis | None, kept: object) -> Steps[Answer | None]:
    """On the model as it is. `kept` may hold the last one at that basis, with its factor."""
    from sparselp.simplex import highs

    lp, monitor, cutoff = job.model.working, job.monitor, cutoff_of(job)
    try:
        with monitor.phase("simplex"):
            if basis and isinstance(kept, highs.HighsSimplex) and kept.edit(lp):
                simplex = kept
            else:
                simplex = highs.HighsSimplex(lp, basis, monitor, **highs.NEAR_OPTIMUM if basis else {})
    except highs.Refused:
        return None
    simplex.set_tolerance(job.options.feasibility_tolerance)
    found = yield from simplex.steps(monitor, _pivots_left(job), cutoff, reports=True)
    if found.status == "cutoff" and prove_bound(job, found.point) < cutoff:
        found = yield from simplex.steps(monitor, _pivots_left(job), reports=True)
    if found.status == "optimal" and found.point and len(lp.A.data):
        with monitor.phase("verify"):
            found = found._replace(point=_refined_once(job, found.point, simplex))
    return _answer(job, found, HIGHS_SIMPLEX, simplex)


def _answer(job: Job, found: Claim, name: str, simplex: object) -> Answer | None:
    status, point, monitor = found.status, found.point, job.monitor
    if status in STOPS:
        if point is not None and job.options.is_simplex_only:
            job.keep(point)
        return None
    claim = Answer(status, point, found.ray, finder=name, is_warm=True, simplex=simplex)
    if status == "cutoff":
        return claim
    if status in ("iteration_limit", "numerical_error"):  # the basis may be optimal all the same
        claim.status = "optimal"
    if status == "iteration_limit" and not (point and clean_optimum(job.model, claim)):
        prove_bound(job, point)
        claim.status = status
        return claim
    pivots = monitor.iterations.simplex
    answer = _proved(job, claim)
    if answer and name == HIGHS_SIMPLEX and monitor.iterations.simplex > pivots:
        answer.simplex = None  # refinement has left its basis behind
    is_unmoved = job.start and job.start.basis and not monitor.iterations.simplex
    if answer and answer.status == "optimal" and is_unmoved:
        answer.finder = KEPT_BASIS
    return answer


def _refined_once(job: Job, vertex: Point, simplex: HighsSimplex) -> Point:
    """One step of iterative refinement with HiGHS's factor, which usually saves making one of ours."""
    lp, claim = job.model.original, Answer("optimal", vertex)
    if clean_optimum(job.model, claim) or not (found := claim.measures) or found.reduced_costs is None:
        return vertex
    x = simplex.refined_values(lp, vertex, found.activities) if found.primal_excess > 1 else vertex.x
    y = simplex.refined_duals(vertex, found.reduced_costs) if found.dual_excess > 1 else vertex.y
    return Point(x, y, vertex.basis)


def _pivots_left(job: Job) -> float:
    most = job.options.most_pivots
    return inf if most is None else max(0, most - job.monitor.iterations.simplex)


def _proved(job: Job, claim: Answer) -> Answer | None:
    answer = settle(job.model, claim, job.monitor)
    return answer if answer.status in PROVED else None
