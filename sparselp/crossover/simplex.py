"""The hand-over to HiGHS's simplex method."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.result import Basis, Point, Status
from sparselp.core.scaling import Scaling
from sparselp.presolve.scaling import scale

if TYPE_CHECKING:
    from highspy import Highs

SAFE_ENTRIES = (1e-9, 1e9)  # a matrix with entries outside this range is scaled before HiGHS sees it
DUAL, PRIMAL = 1, 4  # values of HiGHS's simplex_strategy
DEVEX = 1  # of its edge weight strategies

_CLAIMS: dict[str, Status] = {
    "kOptimal": "optimal",
    "kModelEmpty": "optimal",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kTimeLimit": "time_limit",
    "kIterationLimit": "iteration_limit",
}


@dataclass(frozen=True, eq=False)
class Polished:
    status: Status  # HiGHS's claim, which the caller must check
    point: Point | None = None
    ray: Vector | None = None  # infeasible: Farkas row weights; unbounded: an improving direction


def polish(
    lp: LinearProgram,
    basis: Basis | None,
    monitor: Monitor,
    *,
    presolve: bool = False,
    tolerance: float = 1e-9,
    simplex: Literal["primal", "dual"] | None = None,
) -> Polished:
    """Run the simplex method on a minimisation, from `basis` or cold.

    `presolve` allows HiGHS's presolve on a cold start. `tolerance` is HiGHS's on both kinds of feasibility.
    Unless `simplex` says otherwise, a basis that is primal feasible gets the primal method and any other
    start the dual.
    """
    from sparselp.simplex import highs as bridge

    if stopped := monitor.stopped():
        return Polished(stopped)
    sizes = np.abs(lp.A.data)
    extreme = sizes.min(initial=1.0) < SAFE_ENTRIES[0] or sizes.max(initial=1.0) > SAFE_ENTRIES[1]
    lp, scaling = scale(lp) if extreme else (lp, Scaling.identity(lp))
    options: dict[str, Any] = {
        "solver": "simplex",
        "presolve": "on" if presolve and basis is None else "off",
        "primal_feasibility_tolerance": max(tolerance, 1e-10),
        "dual_feasibility_tolerance": max(tolerance, 1e-10),
        "simplex_strategy": {"primal": PRIMAL, "dual": DUAL, None: DUAL if basis is None else 0}[simplex],
    }
    if basis is not None:  # steepest-edge weights for a given basis cost a solve for each row
        options["simplex_dual_edge_weight_strategy"] = DEVEX
    answer: list[Polished] = []
    try:
        highs = bridge.load(lp, **options)
        if basis is not None:
            bridge.set_basis(highs, basis)
    except bridge.Refused as error:
        monitor.log(str(error))
        return Polished("numerical_error")
    if not bridge.run(highs, monitor, lambda: answer.append(_solve(highs, lp, scaling, monitor))):
        return Polished(monitor.stopped() or "numerical_error")
    return answer[0]


def _solve(highs: Highs, lp: LinearProgram, scaling: Scaling, monitor: Monitor) -> Polished:
    from sparselp.simplex import highs as bridge

    status = _run(highs, monitor)
    presolved = highs.getOptionValue("presolve")[1] == "on"
    if presolved and status in ("infeasible", "unbounded", "numerical_error"):
        bridge.configure(highs, presolve="off")  # presolve's verdicts come with no ray
        status = _run(highs, monitor)
    solution, point, ray = highs.getSolution(), None, None
    if solution.value_valid:
        x = np.array(solution.col_value, dtype=np.float64)
        y = np.array(solution.row_dual, dtype=np.float64) if solution.dual_valid else None
        if status == "optimal" and y is not None and not presolved:  # HiGHS holds a factor
            basis = bridge.optimal_basis(highs, lp, x, y)
        else:
            basis = bridge.from_highs_basis(highs.getBasis())
        point = scaling.undo(Point(x, y, basis))
    if status == "infeasible":
        _, found, weights = highs.getDualRay()  # type: ignore[attr-defined]
        ray = weights / scaling.rows if found else None
    elif status == "unbounded":
        _, found, direction = highs.getPrimalRay()  # type: ignore[attr-defined]
        ray = direction * scaling.columns if found else None
    return Polished(status, point, ray)


def _run(highs: Highs, monitor: Monitor) -> Status:
    highs.run()
    monitor.iterations.simplex += max(0, highs.getInfo().simplex_iteration_count)
    status = _CLAIMS.get(highs.getModelStatus().name, "numerical_error")
    return monitor.stopped() or status if status == "time_limit" else status
