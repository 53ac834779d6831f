"""HiGHS's simplex method, as an algorithm that can be resumed. Whatever it says is a claim, to be checked."""

from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from sparselp.core._edits import differences, statuses, unequal, vector_of
from sparselp.core.method import Forecast, Steps, complete
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.options import HIGHS_SIMPLEX
from sparselp.core.result import BASIC, LOWER, Basis, Point, Status
from sparselp.simplex.claim import Claim
from sparselp.simplex.highspy_calls import Refused, from_highs_basis, load, run, set_basis
from sparselp.simplex.progress import Reporter

__all__ = ["NEAR_OPTIMUM", "Claim", "HighsSimplex", "Refused", "solve", "steps"]

# HiGHS counts no work. A pivot takes about the LP's size, within a factor of three on the public sets.
SET_UP = 60  # pivots' worth of work in loading a model and factoring its basis
FIRST_STEP = 400  # pivots; each later step adds a quarter, since a pause costs about as much as a set-up
MOST_ENTRIES = 64  # changed in place; with more, it is quicker to load the model again

_DUAL, _CHOOSE, _DEVEX = 1, 0, 1  # to choose is to take primal from a feasible basis, and otherwise dual
_OPTIONS = {
    "solver": "simplex",
    "presolve": "off",  # a run that HiGHS has presolved can be neither resumed nor asked for a ray
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
}
NEAR_OPTIMUM = {  # perturbation would break every tie afresh, at up to ten times the pivots
    "dual_simplex_cost_perturbation_multiplier": 0.0,
    "primal_simplex_bound_perturbation_multiplier": 0.0,
    "dual_feasibility_tolerance": 1e-10,
}
_Ending = highspy.HighsModelStatus
_CLAIMS: dict[Any, Status] = {
    _Ending.kOptimal: "optimal",
    _Ending.kModelEmpty: "optimal",
    _Ending.kInfeasible: "infeasible",
    _Ending.kUnbounded: "unbounded",
    _Ending.kIterationLimit: "iteration_limit",
    _Ending.kObjectiveBound: "cutoff",
}


def steps(
    lp: LinearProgram,
    basis: Basis | None,
    monitor: Monitor,
    pivot_limit: float = np.inf,
    *,
    reports: bool = False,
    **options: Any,
) -> Steps[Claim]:
    """Solve a minimisation from `basis`, or by the dual method from nothing. `options` are HiGHS's."""
    try:
        with monitor.phase("simplex"):
            simplex = HighsSimplex(lp, basis, monitor, **options)
    except Refused as error:
        monitor.log(str(error))
        return Claim("numerical_error")
    return (yield from simplex.steps(monitor, pivot_limit, reports=reports))


def solve(
    lp: LinearProgram, basis: Basis | None, monitor: Monitor, pivot_limit: float = np.inf, **options: Any
) -> Claim:
    """The same in one piece, within a phase that the caller is timing."""
    with monitor.aside(None):
        return complete(steps(lp, basis, monitor, pivot_limit, **options))


class HighsSimplex:
    """Holds a minimisation and a basis, and keeps its factor and pricing weights through edits."""

    def __init__(self, lp: LinearProgram, basis: Basis | None, monitor: Monitor, **options: Any) -> None:
        # Steepest-edge weights for a given basis would cost a solve for each row.
        warm = {"simplex_strategy": _CHOOSE, "simplex_dual_edge_weight_strategy": _DEVEX}
        options = _OPTIONS | ({"simplex_strategy": _DUAL} if basis is None else warm) | options
        self._lp = lp
        self._highs: Any = load(lp, **options)  # highspy's stubs lack half of its methods
        if basis is not None:
            set_basis(self._highs, basis)
        monitor.spend(SET_UP * _size(lp))

    def set_tolerance(self, tolerance: float | None) -> None:
        """The user's feasibility tolerance, as far as HiGHS allows."""
        name = "primal_feasibility_tolerance"
        self._highs.setOptionValue(name, _OPTIONS[name] if tolerance is None else max(tolerance / 2, 1e-10))

    def steps(
        self, monitor: Monitor, pivot_limit: float = np.inf, cutoff: float = np.inf, reports: bool = False
    ) -> Steps[Claim]:
        """HiGHS advances by iteration limits. With `reports`, the callback and the log learn of each step."""
        taken, step = 0, FIRST_STEP
        reporter = Reporter(HIGHS_SIMPLEX, self._lp, monitor) if reports else None
        self._highs.setOptionValue("objective_bound", float(cutoff))
        with monitor.phase("simplex"):
            while not (stopped := monitor.stopped()):
                taken += self._pivot(monitor, int(min(step, pivot_limit - taken)))
                status = _CLAIMS.get(self._highs.getModelStatus(), "numerical_error")
                if reporter and reporter.is_due() and (point := self._claim("iteration_limit").point):
                    reporter.report(point)
                if status != "iteration_limit" or taken >= pivot_limit:
                    return self._claim(monitor.stopped() or status if status == "numerical_error" else status)
                step = max(FIRST_STEP, taken // 4)
                yield Forecast(step * _size(self._lp), 0.0)  # HiGHS has no estimate of what is left
        return Claim(stopped)

    def _pivot(self, monitor: Monitor, most: int) -> int:
        size, before = _size(self._lp), monitor.work

        def charge(pivots: int) -> None:
            monitor.spend(before + max(pivots, 1) * size - monitor.work)

        self._highs.setOptionValue("simplex_iteration_limit", most)
        run(self._highs, monitor, charge)
        known, pivots = self._highs.getInfoValue("simplex_iteration_count")  # after an error, it is garbage
        charge(pivots := max(0, pivots) if known == highspy.HighsStatus.kOk else 0)
        monitor.iterations.simplex += pivots
        return pivots

    def _claim(self, status: Status) -> Claim:
        highs, lp, point, ray = self._highs, self._lp, None, None
        if status == "infeasible" and highs.getDualRayExist()[1]:
            ray = highs.getDualRay()[2]
        elif status == "unbounded" and highs.getPrimalRayExist()[1]:
            ray = highs.getPrimalRay()[2]
        if (solution := highs.getSolution()).value_valid:
            x, y = vector_of(solution.col_value), vector_of(solution.row_dual)
            # getBasis is far slower. But with no entries HiGHS has no factor, and crashes if asked for one.
            if status == "optimal" and len(lp.A.data):
                known, basic = highs.getBasicVariables()
                if known == highspy.HighsStatus.kOk:
                    return Claim(status, Point(x, y, Basis(*statuses(lp, x, y, basic))))
            point = Point(x, y if solution.dual_valid else None, from_highs_basis(highs.getBasis()))
        return Claim(status, point, ray)

    def refined_values(self, lp: LinearProgram, vertex: Point, activities: Vector) -> Vector:
        """x + Δx, where B Δx = the binding right-hand sides − Ax."""
        assert vertex.basis is not None
        x, rows, basic = vertex.x.copy(), vertex.basis.rows, self._highs.getBasicVariables()[1]
        misses = np.where(rows == LOWER, lp.row_lower, lp.row_upper) - activities
        misses[(rows == BASIC) | np.isinf(misses)] = 0.0
        x[basic[basic >= 0]] += _magnified(self._highs.getBasisSolve, misses)[basic >= 0]
        return np.minimum(np.maximum(x, lp.lower), lp.upper)

    def refined_duals(self, vertex: Point, reduced_costs: Vector) -> Vector:
        """y + Δy, where Bᵀ Δy = the reduced costs of the basic columns."""
        assert vertex.basis is not None and vertex.y is not None
        basic = self._highs.getBasicVariables()[1]
        misses = np.where(basic >= 0, reduced_costs[np.maximum(basic, 0)], 0.0)
        y = vertex.y + _magnified(self._highs.getBasisTransposeSolve, misses)
        return np.where(vertex.basis.rows == BASIC, 0.0, y)

    def edit(self, lp: LinearProgram) -> bool:
        """Become `lp`, which has all the present rows and columns. After False, this object is of no use."""
        old, self._lp = self._lp, lp
        highs, (m, n), (rows, columns), A = self._highs, old.shape, lp.shape, lp.A
        done = []
        if A is not old.A:
            i, j, values = differences(old.A, A)
            changed = (i < m).nonzero()[0]
            if len(changed) > MOST_ENTRIES:
                return False
            done += [highs.changeCoeff(i[k], j[k], values[k]) for k in changed]
            if rows > m:
                order = i.argsort(kind="stable")[len(changed) :]
                starts = i[order].searchsorted(np.arange(m, rows))
                ends = lp.row_lower[m:], lp.row_upper[m:]
                done.append(highs.addRows(rows - m, *ends, len(order), starts, j[order], values[order]))
            if columns > n:
                first, vectors = A.indptr[n], (lp.c[n:], lp.lower[n:], lp.upper[n:])
                entries = A.indptr[n:-1] - first, A.indices[first:], A.data[first:]
                done.append(highs.addCols(columns - n, *vectors, len(A.data) - first, *entries))
        if lp.c is not old.c and len(where := unequal(old.c, lp.c, old.c, lp.c)):
            done.append(highs.changeColsCost(len(where), where, lp.c[where]))
        for change, old_lower, lower, old_upper, upper in (
            (highs.changeColsBounds, old.lower, lp.lower, old.upper, lp.upper),
            (highs.changeRowsBounds, old.row_lower, lp.row_lower, old.row_upper, lp.row_upper),
        ):
            edited = lower is not old_lower or upper is not old_upper
            if edited and len(where := unequal(old_lower, lower, old_upper, upper)):
                done.append(change(len(where), where, lower[where], upper[where]))
        return highspy.HighsStatus.kError not in done


def _magnified(solve: Callable[[Vector], tuple[object, Vector]], vector: Vector) -> Vector:
    """HiGHS's solves take entries below 1e-14 for zeros."""
    return solve(vector * 2.0**30)[1] / 2.0**30


def _size(lp: LinearProgram) -> int:
    return len(lp.A.data) + sum(lp.shape)
