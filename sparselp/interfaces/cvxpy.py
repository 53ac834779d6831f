"""A CVXPY solver: `problem.solve(solver=SparseLP())`.

CVXPY hands over min cᵀx subject to Ax + s = b, where s is zero in the first rows and nonnegative in the rest.
Its duals v satisfy c + Aᵀv = 0, and its Farkas certificates bᵀv < 0: both are ours, negated.
"""

import numbers
from typing import Any

import cvxpy
import numpy as np
from cvxpy import settings as keys
from cvxpy.error import SolverError
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values

from sparselp.core.model import LinearProgram, Vector
from sparselp.core.result import Result
from sparselp.core.version import __version__
from sparselp.editable import Model
from sparselp.interfaces._common import ACCURATE, LIMITS, nested, release, require, solve_aloud

require("CVXPY", cvxpy.__version__, "1.6")
RELEASE = release(cvxpy.__version__)


class SparseLP(ConicSolver):
    """Takes the keyword arguments of `sparselp.solve`, and so does `problem.solve`, apart from `method`.

    `problem.solver_stats.extra_stats` is the `sparselp.Result`, on CVXPY's own form of the problem.
    """

    MIP_CAPABLE = False  # CVXPY then refuses an integer model
    BOUNDED_VARIABLES = RELEASE >= (1, 7)  # 1.6 hands no bounds to a conic solver, so they must become rows

    def __init__(self, **settings: Any) -> None:
        super().__init__()
        self._settings = settings

    # CVXPY drops the compiled problem and the warm start when the solver differs from the last one.
    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self) or other._settings.keys() != self._settings.keys():
            return False
        pairs = ((value, other._settings[name]) for name, value in self._settings.items())
        return all(ours is theirs or np.array_equal(ours, theirs) for ours, theirs in pairs)

    def __hash__(self) -> int:
        return hash(self.name())

    def name(self) -> str:
        return "SPARSELP"

    def import_solver(self) -> None:
        """Nothing is left to import."""

    def cite(self, data: Any) -> str:
        return f"@misc{{sparselp, title = {{sparselp}}, note = {{Version {__version__}}}}}"

    def apply(self, problem: Any) -> tuple[dict[str, Any], Any]:
        data, inverse_data = super().apply(problem)
        data[keys.OFFSET] = inverse_data[keys.OFFSET]
        return data, inverse_data

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: dict[str, Any] | None = None,
    ) -> Result:
        b = data[keys.B]
        row_lower = np.where(np.arange(b.size) < data[self.DIMS].zero, b, -np.inf)
        lower, upper = data.get(keys.LOWER_BOUNDS), data.get(keys.UPPER_BOUNDS)
        lp = LinearProgram(data[keys.C], data[keys.A], row_lower, b, lower, upper)

        cache = {} if solver_cache is None else solver_cache
        if not warm_start or self.name() not in cache:
            cache[self.name()] = Model()
        model = cache[self.name()]
        model.update(lp)
        settings = self._settings | solver_opts
        settings.pop("use_quad_obj", None)  # CVXPY's own
        if isinstance(settings.get("cutoff"), numbers.Real):
            settings["cutoff"] = settings["cutoff"] - float(data[keys.OFFSET])  # which `lp` leaves out
        return solve_aloud(model.solve, print if verbose else None, **nested(settings))

    def invert(self, result: Result, inverse_data: Any) -> Solution:
        statistics = {
            keys.SOLVE_TIME: result.seconds["solve"],
            keys.NUM_ITERS: result.iterations.outer,
            keys.EXTRA_STATS: result,
        }
        if result.status == "infeasible":
            farkas = self._duals(result.certificate, inverse_data)
            return Solution(keys.INFEASIBLE, np.inf, {}, farkas, statistics)
        if result.status == "unbounded":
            return failure_solution(keys.UNBOUNDED, statistics)
        if result.status == "numerical_error" or result.objective is None:
            raise SolverError(f"sparselp ended with the status {result.status} and no solution")
        if result.status in LIMITS:
            status = keys.USER_LIMIT
        elif result.status == "optimal" or (result.residuals and result.residuals.within(ACCURATE)):
            status = keys.OPTIMAL
        else:
            status = keys.OPTIMAL_INACCURATE
        value = result.objective + inverse_data[keys.OFFSET]
        primal = {inverse_data[self.VAR_ID]: result.x}
        # With no duals at all, CVXPY would keep those of an earlier solve, or fail up to 1.9.0.
        duals = np.full(result._model.shape[0], np.nan) if result.row_duals is None else result.row_duals
        return Solution(status, value, primal, self._duals(duals, inverse_data), statistics)

    def _duals(self, weights: Vector | None, inverse_data: Any) -> dict[int, Any]:
        constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        return {} if weights is None else get_dual_values(0.0 - weights, extract_dual_value, constraints)
