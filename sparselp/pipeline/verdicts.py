"""Finding the proof that an LP has no optimum.

Two auxiliary LPs, each feasible and bounded, settle it. The duals of the least total violation are a Farkas
certificate. The steepest direction of the recession cone, cut to a box, is an improving ray. Both are built
from the original model, so it does not matter whether presolve or a method raised the suspicion.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from sparselp.crossover import polish
from sparselp.model import LinearProgram, Vector, assemble
from sparselp.monitor import Monitor
from sparselp.pipeline.answer import STOPS, STRICT, VERDICTS, Answer, error_of, meets
from sparselp.pipeline.finish import repair
from sparselp.prepare.scaling import scale
from sparselp.result import Point
from sparselp.tolerances import SUSPICION
from sparselp.verify.certificates import (
    improving_ray,
    infeasibility_ray,
    proves_infeasible,
    proves_unbounded,
)
from sparselp.verify.residuals import primal_errors

FEASIBLE = 1e-9  # on the scaled model, where small units cannot hide a violation


def crossed_bounds(lp: LinearProgram, monitor: Monitor) -> Answer | None:
    """An empty range needs no weights: they are 1 on a row that has one, and zero elsewhere."""
    rows, columns = lp.row_lower > lp.row_upper, lp.lower > lp.upper
    if not (rows.any() or columns.any()):
        return None
    where = (
        f"row {lp.row_names[rows.argmax()]}" if rows.any() else f"column {lp.column_names[columns.argmax()]}"
    )
    monitor.warnings.append(f"the lower bound of {where} exceeds its upper bound")
    return Answer("infeasible", certificate=rows.astype(float))


def find_verdict(
    lp: LinearProgram,
    optimise: Callable[[LinearProgram], Answer],
    monitor: Monitor,
    claim: Answer,
) -> Answer | None:
    """A proved verdict, or None. `claim` may bring an unchecked certificate."""
    scaled, scaling = scale(lp)
    guess = claim.certificate if claim.status == "infeasible" else None
    if guess is not None and (weights := infeasibility_ray(lp, guess)) is not None:
        return Answer("infeasible", certificate=weights, fallback=claim.fallback)
    monitor.log("minimising the violation of the rows, to prove or rule out infeasibility")
    least = optimise(_elastic(scaled))
    if least.point is None or least.status in STOPS:
        return None
    fallback = claim.fallback or (least.fallback and f"in the search for a certificate, {least.fallback}")
    y = None if least.point.y is None else infeasibility_ray(scaled, least.point.y, project=True)
    if y is not None and proves_infeasible(lp, weights := _normalised(y / scaling.rows), SUSPICION):
        return Answer("infeasible", certificate=weights, fallback=fallback)
    # The claim's own point would not do: far along a ray, any violation is small beside its terms.
    x, violations = np.split(least.point.x, [lp.shape[1]])
    if max(violations.max(initial=0.0), primal_errors(scaled, x).worst) > FEASIBLE:
        return None
    ray = None
    if claim.status == "unbounded" and claim.certificate is not None:
        ray = improving_ray(scaled, claim.certificate / scaling.columns)
    if ray is None:
        monitor.log("searching the recession cone for an improving ray")
        steepest = optimise(_recession(scaled))
        fallback = fallback or (steepest.fallback and f"in the search for a ray, {steepest.fallback}")
        ray = improving_ray(scaled, steepest.point.x, project=True) if steepest.point else None
    if ray is not None and proves_unbounded(lp, x * scaling.columns, ray * scaling.columns, SUSPICION):
        return Answer("unbounded", Point(x * scaling.columns), _normalised(ray * scaling.columns), fallback)
    return None


def by_simplex(
    lp: LinearProgram, monitor: Monitor, fallback: str | None, earlier: Answer, presolve: bool = True
) -> Answer:
    """HiGHS's answer if it can be proved, and otherwise the best point so far."""
    answer = replace(_ask_highs(lp, monitor, fallback, presolve), method_point=earlier.method_point)
    if answer.status == "optimal":
        return answer
    if answer.status in VERDICTS:
        with monitor.aside("certificate"):
            if verdict := find_verdict(lp, lambda model: _ask_highs(model, monitor), monitor, answer):
                return verdict
    best = min(earlier.point, answer.point, key=lambda point: error_of(lp, point))
    return replace(answer, status=monitor.stopped() or "numerical_error", point=best, certificate=None)


def _ask_highs(
    lp: LinearProgram, monitor: Monitor, fallback: str | None = None, presolve: bool = True
) -> Answer:
    """HiGHS's simplex on the original model, from scratch. Only an `optimal` answer has been checked."""
    with monitor.phase("simplex"):
        scaled, scaling = scale(lp)
        polished = polish(scaled, None, monitor, presolve=presolve)
    point = scaling.undo(polished.point) if polished.point else None
    if polished.status == "optimal":
        if point and not meets(lp, point, STRICT):
            point = repair(lp, point, monitor)
        return Answer("optimal" if point else monitor.stopped() or "numerical_error", point, None, fallback)
    ray = polished.ray
    if ray is not None:
        ray = ray / scaling.rows if polished.status == "infeasible" else ray * scaling.columns
    return Answer(polished.status, point, ray, fallback)


def _normalised(vector: Vector) -> Vector:
    return vector / np.abs(vector).max() + 0.0


def _elastic(lp: LinearProgram) -> LinearProgram:
    """min Σe with row_lower ≤ Ax + e⁺ − e⁻ ≤ row_upper and e ≥ 0."""
    m, n = lp.shape
    short, over = np.flatnonzero(lp.row_lower > -np.inf), np.flatnonzero(lp.row_upper < np.inf)
    k = len(short) + len(over)
    data = np.concatenate([lp.A.data, np.ones(len(short)), -np.ones(len(over))])
    indices = np.concatenate([lp.A.indices, short, over]).astype(np.int32)
    indptr = np.concatenate([lp.A.indptr, lp.A.nnz + 1 + np.arange(k)]).astype(np.int32)
    return assemble(
        np.concatenate([np.zeros(n), np.ones(k)]),
        sp.csc_array((data, indices, indptr), shape=(m, n + k)),
        lp.row_lower,
        lp.row_upper,
        np.concatenate([lp.lower, np.zeros(k)]),
        np.concatenate([lp.upper, np.full(k, np.inf)]),
    )


def _recession(lp: LinearProgram) -> LinearProgram:
    """min cᵀd over the directions that leave no bound, with |dⱼ| ≤ 1."""
    row_lower, row_upper = (np.where(np.isinf(ends), ends, 0.0) for ends in (lp.row_lower, lp.row_upper))
    lower, upper = (np.where(np.isinf(ends), np.sign(ends), 0.0) for ends in (lp.lower, lp.upper))
    return assemble(lp.c, lp.A, row_lower, row_upper, lower, upper)
