"""A PuLP solver: `problem.solve(SparseLP())`."""

import contextlib
import copy
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pulp
import scipy.sparse as sp

from sparselp.errors import InputError
from sparselp.interfaces._common import ACCURATE, solve_aloud
from sparselp.model import LinearProgram, Vector
from sparselp.result import Point, Result

SETTINGS = ("method", "crossover", "presolve", "exact", "tolerance", "iteration_limit", "threads")
# PuLP's names, common to its solvers. The last four mean nothing for an LP solved in memory.
PULP_SETTINGS = ("warmStart", "logPath", "gapRel", "gapAbs", "maxNodes", "keepFiles")

VERDICTS = {
    "optimal": (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
    "near_optimal": (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
    "infeasible": (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
    "unbounded": (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
}


class SparseLP(pulp.LpSolver):
    """Takes PuLP's `msg`, `timeLimit`, `threads`, `warmStart` and `logPath`, and the settings of `solve`.

    `options` holds the method's own, as a mapping or as "name=value" strings. A model with integer variables
    is refused, unless `mip=False` asks for its relaxation. `result` is the last `sparselp.Result`.
    """

    name = "SPARSELP"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        options: Mapping[str, Any] | Iterable[str] | None = None,
        timeLimit: float | None = None,
        **settings: Any,
    ) -> None:
        timeLimit = settings.pop("time_limit", timeLimit)
        if unknown := [name for name in settings if name not in SETTINGS + PULP_SETTINGS]:
            valid = ", ".join(("mip", "msg", "options", "timeLimit", *SETTINGS, *PULP_SETTINGS))
            raise pulp.PulpSolverError(f"SparseLP has no setting {unknown[0]!r}; its settings: {valid}")
        super().__init__(mip=mip, msg=msg, options=options, timeLimit=timeLimit, **settings)
        self.result: Result | None = None

    def available(self) -> bool:
        return True

    def copy(self) -> "SparseLP":
        other = copy.copy(self)
        other.optionsDict = dict(self.optionsDict)
        return other

    def actualSolve(self, lp: Any) -> int:
        variables = lp.variables()
        # PuLP 3.3 turned `constraints` from a dict into a method.
        constraints = lp.constraints() if callable(lp.constraints) else list(lp.constraints.values())
        if self.mip and (integers := [v.name for v in variables if v.cat == pulp.LpInteger]):
            raise pulp.PulpSolverError(
                f"sparselp solves continuous LPs only, and {integers[0]} is integer; "
                "SparseLP(mip=False) solves the relaxation"
            )
        try:
            model = _model(lp, variables, constraints)
            start = _start(model, variables, constraints) if self.optionsDict.get("warmStart") else None
            self.result = result = self._solve(model, start)
        except InputError as error:
            raise pulp.PulpSolverError(str(error)) from error

        _assign(variables, "varValue", result.x)
        _assign(variables, "dj", result.reduced_costs)
        _assign(constraints, "pi", result.row_duals)
        rhs = np.array([-float(constraint.constant) for constraint in constraints])
        _assign(constraints, "slack", None if result.x is None else rhs - model.A @ result.x)
        feasible = result.residuals is not None and result.residuals.primal <= ACCURATE
        found = pulp.LpSolutionIntegerFeasible if feasible else pulp.LpSolutionNoSolutionFound
        lp.assignStatus(*VERDICTS.get(result.status, (pulp.LpStatusNotSolved, found)))
        return lp.status

    def _solve(self, model: LinearProgram, start: Point | None) -> Result:
        settings = {name: value for name, value in self.optionsDict.items() if name in SETTINGS}
        options = self.options
        if not isinstance(options, Mapping):
            options = {name.strip(): value for name, _, value in (str(o).partition("=") for o in options)}
        path = self.optionsDict.get("logPath")
        with open(path, "w", encoding="utf-8") if path else contextlib.nullcontext() as file:
            write = (lambda line: print(line, file=file, flush=True)) if path or self.msg else None
            return solve_aloud(
                model, write, start=start, time_limit=self.timeLimit, options=options, **settings
            )


def _model(problem: Any, variables: list[Any], constraints: list[Any]) -> LinearProgram:
    column = {
        id(variable): j for j, variable in enumerate(variables)
    }  # names may repeat, and == is overloaded
    c = np.zeros(len(variables))
    for variable, cost in problem.objective.items():
        c[column[id(variable)]] = cost
    values, indices, starts = [], [], [0]
    for constraint in constraints:
        for variable, value in constraint.items():
            values.append(float(value))
            indices.append(column[id(variable)])
        starts.append(len(values))
    names = [variable.name for variable in variables]
    row_names = [constraint.name or f"_C{i + 1}" for i, constraint in enumerate(constraints)]
    return LinearProgram(
        c,
        sp.csr_array((values, indices, starts), shape=(len(constraints), len(variables)), dtype=np.float64),
        [constraint.getLb() for constraint in constraints],
        [constraint.getUb() for constraint in constraints],
        [variable.lowBound for variable in variables],
        [variable.upBound for variable in variables],
        offset=float(problem.objective.constant),
        maximize=problem.sense == pulp.LpMaximize,
        name=problem.name,
        row_names=row_names if len(set(row_names)) == len(row_names) else None,
        column_names=names if len(set(names)) == len(names) else None,
    )


def _start(model: LinearProgram, variables: list[Any], constraints: list[Any]) -> Point | None:
    """The values from `setInitialValue` or the last solve; what is new since then starts nearest to zero."""
    x = np.array([variable.varValue for variable in variables], dtype=np.float64)
    y = np.array([constraint.pi for constraint in constraints], dtype=np.float64)
    if np.isnan(x).all():
        return None
    x = np.where(np.isnan(x), np.clip(0.0, model.lower, model.upper), x)
    return Point(x, None if np.isnan(y).all() else np.nan_to_num(y))


def _assign(items: list[Any], attribute: str, values: Vector | None) -> None:
    """Values of an earlier solve never stay behind."""
    for item, value in zip(items, [None] * len(items) if values is None else values.tolist(), strict=True):
        setattr(item, attribute, value)


# `pulp.getSolver("SPARSELP")` and `getSolverFromJson` look in this list; PuLP has no public way into it.
getattr(pulp.apis, "_all_solvers", []).append(SparseLP)
