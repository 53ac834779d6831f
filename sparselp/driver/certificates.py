"""Finding the proof that an LP has no optimum.

Two auxiliary LPs, each feasible and bounded, settle it. The duals of the least total violation are a Farkas
certificate. The steepest direction of the recession cone, cut to a box, is an improving ray. Both are built
from the whole model, so it does not matter whether presolve or a method raised the suspicion.
"""

from collections.abc import Callable

import numpy as np

from sparselp.core.method import Steps
from sparselp.core.model import LinearProgram, Vector, assemble, csc, derive
from sparselp.core.result import BASIC, Basis, Point
from sparselp.core.scaling import Scaling
from sparselp.driver.answer import Answer
from sparselp.driver.claims import certificate_from, settling
from sparselp.driver.job import Job
from sparselp.presolve.sanitise import Sanitised
from sparselp.verify._check import row_sums
from sparselp.verify.certificates import crossings, infeasible_row

Solver = Callable[[LinearProgram], Steps[Answer]]


def crossed_bounds(job: Job) -> Answer | None:
    """An empty range needs no weights: they are 1 on a row that has one, and zero elsewhere."""
    if not job.model.crossed:
        return None
    lp = job.model.original
    rows, columns = crossings(lp, job.model.tolerances.conflict)
    if not (proved := rows.any() or columns.any()):
        rows, columns = lp.row_lower > lp.row_upper, lp.lower > lp.upper
    where = (
        f"row {lp.row_names[rows.argmax()]}" if rows.any() else f"column {lp.column_names[columns.argmax()]}"
    )
    extent = "" if proved else " by a rounding error, so they are taken to be equal"
    job.monitor.warnings.append(f"the lower bound of {where} exceeds its upper bound{extent}")
    return Answer("infeasible", certificate=rows.astype(float), checked=True) if proved else None


def search(job: Job, solve: Solver, suspicion: Answer | None) -> Steps[Answer | None]:
    """A claim that there is no optimum, or None. The suspicion may bring a rough certificate."""
    model, monitor = job.model, job.monitor
    guesses = {suspicion.status: suspicion.certificate} if suspicion else {}
    with monitor.aside("certificate"):
        for guess in guesses.get("infeasible"), infeasible_row(model.original):
            if (weights := certificate_from(model, "infeasible", guess)) is not None:
                return Answer("infeasible", None, weights)
        monitor.log("minimising the violation of the rows, to prove or rule out infeasibility")
        found = yield from _feasibility(job, solve)
        if found.status != "optimal":
            return Answer("infeasible", None, found.certificate)
        if (ray := certificate_from(model, "unbounded", guesses.get("unbounded"))) is None:
            monitor.log("searching for a ray along which the objective is unbounded")
            steepest = (yield from solve(_recession(model))).point
            ray = certificate_from(model, "unbounded", steepest.x if steepest else None, project=True)
        assert found.point is not None
        return None if ray is None else Answer("unbounded", Point(found.point.x), ray, drift=found.drift)


def _feasibility(job: Job, solve: Solver) -> Steps[Answer]:
    """`optimal` with a feasible point, `infeasible` with row weights, or neither."""
    model, n = job.model, job.model.original.shape[1]
    elastic, rows = _elastic(model.consistent, model.scaled[1])
    if (least := (yield from solve(elastic)).point) is None or job.monitor.stopped():
        return Answer("numerical_error")
    if (weights := certificate_from(model, "infeasible", least.y, project=True)) is not None:
        return Answer("infeasible", certificate=weights)
    # The violation is nil or slight. Refinement of the same vertex, with no costs, tells which.
    basis = None
    if least.basis is not None:
        basis = Basis(least.basis.columns[:n], least.basis.rows.copy())
        basis.rows[rows[least.basis.columns[n:] == BASIC]] = BASIC
    forms = model.original, model.consistent, model.working
    original, consistent, working = (derive(lp, c=np.zeros(n), offset=0.0) for lp in forms)
    claim = Answer("optimal", Point(least.x[:n], np.zeros(len(elastic.row_lower)), basis))
    return (
        yield from settling(Sanitised(original, consistent, working, model.tolerances), claim, job.monitor)
    )


def _elastic(lp: LinearProgram, scaling: Scaling) -> tuple[LinearProgram, np.ndarray]:
    """min Σe with row_lower ≤ Ax + e⁺ − e⁻ ≤ row_upper and e ≥ 0, in scaled units; and the row of each e."""
    (m, n), A = lp.shape, lp.A
    short, over = np.flatnonzero(lp.row_lower > -np.inf), np.flatnonzero(lp.row_upper < np.inf)
    rows = np.concatenate([short, over])
    k, largest = len(rows), row_sums(A, np.ones(n))[3][rows]
    entries: Vector = np.where(largest > 1e-13, largest, 1.0)  # like the rest of its row
    costs = entries / scaling.rows[rows]
    entries[len(short) :] *= -1
    matrix = csc(
        np.concatenate([A.data, entries]),
        np.concatenate([A.indices, rows]).astype(np.int32),
        np.concatenate([A.indptr, A.nnz + 1 + np.arange(k)]).astype(np.int32),
        (m, n + k),
    )
    cost = np.concatenate([np.zeros(n), costs / costs.max(initial=0.0)])
    lower, upper = np.concatenate([lp.lower, np.zeros(k)]), np.concatenate([lp.upper, np.full(k, np.inf)])
    return assemble(cost, matrix, lp.row_lower, lp.row_upper, lower, upper), rows


def _recession(model: Sanitised) -> LinearProgram:
    """min cᵀd over the directions that leave no bound, with |dⱼ| up to about one scaled unit."""
    lp, box = model.consistent, model.scaled[1].columns
    box = box / box.max()
    row_lower, row_upper = (np.where(np.isinf(ends), ends, 0.0) for ends in (lp.row_lower, lp.row_upper))
    lower, upper = (np.where(np.isinf(ends), np.sign(ends) * box, 0.0) for ends in (lp.lower, lp.upper))
    return assemble(lp.c, lp.A, row_lower, row_upper, lower, upper)
