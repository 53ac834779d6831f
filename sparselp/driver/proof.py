"""Rational arithmetic: the last step of a solve with `exact`, and a fallback where doubles cannot decide."""

from __future__ import annotations

from contextlib import closing
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from sparselp.core.method import Steps
from sparselp.core.model import LinearProgram, derive
from sparselp.core.monitor import Monitor
from sparselp.core.result import Basis, Point
from sparselp.core.tolerances import ROUNDING, Tolerance
from sparselp.driver.answer import PROVED, VERDICTS, Answer
from sparselp.driver.job import Job
from sparselp.verify.certificates import improves_forever, proves_infeasible
from sparselp.verify.check import check, measures

if TYPE_CHECKING:
    from sparselp.verify.exact.proof import Proof

# The fallback is for LPs on which it takes seconds.
LARGEST = 200_000  # nonzeros, rows and columns
MOST_WORK = 2e10
FALLBACK = "double precision was not enough, so the simplex method finished in rational arithmetic"


def prove(lp: LinearProgram, answer: Answer, monitor: Monitor) -> Proof | None:
    """Replace the answer by the one that rational arithmetic proves. Without a proof, it claims nothing."""
    from sparselp.verify import exact

    if (claimed := answer.status) not in (*PROVED, "numerical_error"):
        return None
    with monitor.phase("proof"):
        proof = exact.decide(lp, answer.point.basis if answer.point else None, monitor)
    if proof is None:
        answer.status, answer.certificate = monitor.stopped() or "numerical_error", None
        monitor.warnings.append(f"no exact proof was found; in floating point, the status is {claimed}")
        return None
    monitor.log(f"rational arithmetic proves the status {proof.status}")
    if claimed in PROVED and claimed != proof.status:
        monitor.warnings.append(
            f"the LP is {proof.status} in exact arithmetic, but {claimed} within tolerances"
        )
    point = proof.point()
    answer.status, answer.point = proof.status, point and in_sense_of(lp, point)
    answer.certificate, answer.measures = proof.certificate(), None
    answer.objective = None if proof.objective is None else _float(proof) * (-1 if lp.maximize else 1)
    return proof


def in_sense_of(lp: LinearProgram, point: Point) -> Point:
    """From the minimisation to `lp`, or back."""
    return replace(point, y=0.0 - point.y) if lp.maximize and point.y is not None else point


def suits_fractions(lp: LinearProgram) -> bool:
    return len(lp.A.data) + sum(lp.shape) <= LARGEST


def in_fractions(job: Job) -> Steps[Answer | None]:
    """The exact outcome for the model's doubles, if its rounding passes the check."""
    model, best = job.model, job.found.best
    lp, basis = derive(model.consistent, _decimals=None), best.basis if best else None
    with job.monitor.phase("fractions"):
        proof = yield from _decided(lp, basis, job.monitor)
        if proof and proof.status == "infeasible" and not _conflicts(job, proof, model.tolerances.conflict):
            proof = (
                yield from _decided(_widened(lp, model.tolerances.conflict), basis, job.monitor)
            ) or proof
        answer = _rounded(job, proof) if proof else None
    if answer:
        job.monitor.log(FALLBACK)
    return answer


def _decided(lp: LinearProgram, basis: Basis | None, monitor: Monitor) -> Steps[Proof | None]:
    from sparselp.verify.exact.proof import decide
    from sparselp.verify.exact.rationals import NoProof

    with closing(decide(lp, basis, monitor)) as steps:
        try:
            while monitor.work < MOST_WORK:
                yield next(steps)
        except StopIteration as end:
            return end.value
        except NoProof as reason:
            monitor.log(f"no exact proof: {reason}")
    return None


def _conflicts(job: Job, proof: Proof, tolerance: Tolerance) -> bool:
    weights = proof.certificate()
    return weights is not None and proves_infeasible(job.model.original, weights, feasibility=tolerance)


def _widened(lp: LinearProgram, tolerance: Tolerance) -> LinearProgram:
    """With every row given what its own bound allows it, since rows that conflict by less count as met."""
    lower, upper = (tolerance.allowance(np.abs(ends), 1.0) for ends in (lp.row_lower, lp.row_upper))
    return derive(lp, row_lower=lp.row_lower - lower, row_upper=lp.row_upper + upper)


def _rounded(job: Job, proof: Proof) -> Answer | None:
    """The proof has settled every remainder, so its doubles have only to meet the tolerances."""
    lp, accept = job.model.original, job.model.tolerances.accept
    answer = Answer(proof.status, proof.point(), proof.certificate(), FALLBACK, checked=True)
    holds = proof.status == "infeasible" and _conflicts(job, proof, ROUNDING)
    if answer.point is not None:
        drift = 0.0 if proof.objective is None else measures(lp, answer.point).objective - _float(proof)
        finding = check(lp, "optimal", answer.point, None, accept, drift=drift)
        answer.measures, ray = finding.measures, answer.certificate
        holds = finding.proved if ray is None else finding.feasible and improves_forever(lp, ray)
    if holds:
        return answer
    outcome = f"is {proof.status}" if proof.status in VERDICTS else f"has the optimum {_float(proof):.15g}"
    job.found.reason = (
        f"in rational arithmetic the LP {outcome}, but double precision has too few digits to show it"
    )
    job.keep(answer.point)
    return None


def _float(proof: Proof) -> float:
    from sparselp.verify.exact import decimal_text

    assert proof.objective is not None
    return float(decimal_text(proof.objective))
