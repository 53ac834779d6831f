"""A solver for PuLP 3 and 4: `problem.solve(SparseLP())`."""

import contextlib
import copy
import math
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np
import pulp
import scipy.sparse as sp

from sparselp.core.errors import InputError
from sparselp.core.model import LinearProgram, Vector, derive
from sparselp.core.result import Point, Result
from sparselp.editable import Model
from sparselp.interfaces._common import SETTINGS, is_feasible, solve_aloud

PULP_4 = hasattr(pulp, "LpSolveStatus")
# PuLP's names, common to its solvers. The last four mean nothing for an LP solved in memory.
PULP_SETTINGS = ("warmStart", "logPath", "gapRel", "gapAbs", "maxNodes", "keepFiles")

VERDICTS = {
    "optimal": "Optimal",
    "near_optimal": "Optimal",
    "infeasible": "Infeasible",
    "unbounded": "Unbounded",
}
STOPS = {  # PuLP 3 calls them all "Not Solved"
    "time_limit": "TimeLimit",
    "iteration_limit": "IterationLimit",
    "interrupted": "Interrupted",
    "cutoff": "GapLimit",
    "numerical_error": "NumericalError",
}


class SparseLP(pulp.LpSolver):
    """Takes PuLP's `msg`, `timeLimit`, `threads`, `warmStart` and `logPath`, and the settings of `solve`.

    `options` holds the method's own, as a mapping or as "name=value" strings. A model with integer variables
    is refused, unless `mip=False` asks for its relaxation. `result` is the last `sparselp.Result`, and the
    problem's `solverModel` the `sparselp.Model` from which `resolve` goes on.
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

    def actualSolve(self, lp: Any) -> Any:
        # Up to PuLP 4.0, `resolve` comes here too. Setting `resolveOK` would divert other solvers' to us.
        return self._solve(lp, again=not hasattr(self, "resolve"))

    def actualResolve(self, lp: Any) -> Any:
        return self._solve(lp, again=True)

    def _solve(self, problem: Any, again: bool) -> Any:
        began = pulp.apis.core.clocks() if PULP_4 else None
        variables, constraints = _parts(problem)
        if self.mip:
            _require_continuous(problem, variables)
        held = getattr(problem, "solverModel", None)
        if not (again and isinstance(held, _Held) and held.solver is self):
            again, problem.solverModel = False, _Held(self)
        try:
            lp = _linear_program(problem, variables, constraints)
            problem.solverModel.update(lp)
            problem.solver, settings = self, self._settings()
            if self.optionsDict.get("warmStart") and not (again and _holds(variables, self.result)):
                settings["start"] = _start(lp, variables, constraints)
            path = self.optionsDict.get("logPath")
            with open(path, "w", encoding="utf-8") if path else contextlib.nullcontext() as file:
                write = (lambda line: print(line, file=file, flush=True)) if path or self.msg else None
                self.result = result = solve_aloud(problem.solverModel.solve, write, **settings)
        except InputError as error:
            raise pulp.PulpSolverError(str(error)) from error

        _assign(variables, "varValue", result.x)
        _assign(variables, "dj", result.reduced_costs)
        _assign(constraints, "pi", result.row_duals)
        _assign(constraints, "slack", None if result.x is None else _rhs(constraints) - lp.A @ result.x)
        if PULP_4:
            status = pulp.LpSolveStatus[(VERDICTS | STOPS)[result.status]]
            return self.buildStats(problem, status, is_feasible(result), start=began, best_bound=result.bound)
        verdict = VERDICTS.get(result.status)
        found = verdict or ("IntegerFeasible" if is_feasible(result) else "NoSolutionFound")
        problem.assignStatus(
            getattr(pulp, f"LpStatus{verdict or 'NotSolved'}"), getattr(pulp, f"LpSolution{found}")
        )
        return problem.status

    def _settings(self) -> dict[str, Any]:
        settings = {name: value for name, value in self.optionsDict.items() if name in SETTINGS}
        options = self.options
        if not isinstance(options, Mapping):
            options = {name.strip(): value for name, _, value in (str(o).partition("=") for o in options)}
        return settings | {"time_limit": self.timeLimit, "options": options}


class _Held(Model):
    """A problem's model. Only the solver that made it goes on from it."""

    def __init__(self, solver: SparseLP) -> None:
        super().__init__()
        self.solver = solver


def _parts(problem: Any) -> tuple[list[Any], list[Any]]:
    rows = problem.constraints  # a dict up to PuLP 3.2, and then a method
    return problem.variables(), rows() if callable(rows) else list(rows.values())


def _require_continuous(problem: Any, variables: list[Any]) -> None:
    if integers := [variable.name for variable in variables if variable.cat == pulp.LpInteger]:
        fault = f"{integers[0]} is integer"
    elif problem.has_sos() if PULP_4 else problem.sos1 or problem.sos2:
        fault = "the problem has special ordered sets"
    else:
        return
    raise pulp.PulpSolverError(
        f"sparselp solves continuous LPs only, and {fault}; SparseLP(mip=False) solves the relaxation"
    )


def _linear_program(problem: Any, variables: list[Any], constraints: list[Any]) -> LinearProgram:
    # Names may repeat, and == is overloaded. PuLP 4 makes a new object at each access, but numbers them.
    place = {} if PULP_4 else {id(variable): j for j, variable in enumerate(variables)}
    values, columns, starts = [], [], [0]
    for expression in chain([problem.objective], constraints):
        for variable, value in expression.items():
            values.append(value)
            columns.append(variable.id if PULP_4 else place[id(variable)])
        starts.append(len(values))
    data, indices = np.fromiter(values, np.float64, len(values)), np.fromiter(columns, np.int32, len(columns))
    rows = sp.csr_array((data, indices, np.array(starts, np.int32)), (len(starts) - 1, len(variables)))
    rhs, senses = _rhs(constraints), np.array([constraint.sense for constraint in constraints])
    lp = LinearProgram(
        rows[:1].toarray()[0],
        rows[1:],
        np.where(senses == pulp.LpConstraintLE, -np.inf, rhs),
        np.where(senses == pulp.LpConstraintGE, np.inf, rhs),
        np.fmax(np.array([variable.lowBound for variable in variables], np.float64), -np.inf),  # None is NaN
        np.fmin(np.array([variable.upBound for variable in variables], np.float64), np.inf),
        offset=float(problem.objective.constant),
        maximize=problem.sense == pulp.LpMaximize,
        name=problem.name,
    )
    row_names = [constraint.name or f"_C{i + 1}" for i, constraint in enumerate(constraints)]
    names = [variable.name for variable in variables]
    return derive(lp, _row_names=_if_distinct(row_names), _column_names=_if_distinct(names))


def _rhs(constraints: list[Any]) -> Vector:
    """As the user wrote them, even where they are so large as to be no limit."""
    return -np.array([constraint.constant for constraint in constraints], np.float64)


def _if_distinct(names: list[str]) -> list[str] | None:
    return names if len(set(names)) == len(names) else None


def _holds(variables: list[Any], result: Result | None) -> bool:
    """Whether no value has been set since `result`, whose basis is then the better start."""
    if result is None or result.x is None:
        return False
    last = dict(zip(result.column_names, result.x.tolist(), strict=True))
    return all(variable.varValue == last.get(variable.name) for variable in variables)


def _start(lp: LinearProgram, variables: list[Any], constraints: list[Any]) -> Point | None:
    """The values from `setInitialValue` or the last solve; what is new since then starts nearest to zero."""
    x = np.array([variable.varValue for variable in variables], dtype=np.float64)
    y = np.array([constraint.pi for constraint in constraints], dtype=np.float64)
    if np.isnan(x).all():
        return None
    x = np.where(np.isnan(x), np.clip(0.0, lp.lower, lp.upper), x)
    return Point(x, None if np.isnan(y).all() else np.nan_to_num(y))


def _assign(items: list[Any], attribute: str, values: Vector | None) -> None:
    """Values of an earlier solve never stay behind. Where PuLP 4 ignores None, they become NaN."""
    for item, value in zip(items, [None] * len(items) if values is None else values.tolist(), strict=True):
        setattr(item, attribute, value)
        if value is None and getattr(item, attribute) is not None:
            setattr(item, attribute, math.nan)


# For `pulp.getSolver("SPARSELP")` and `getSolverFromJson`. PuLP 3 has no public way into its list.
if hasattr(pulp.apis, "addSolver"):
    pulp.apis.addSolver(SparseLP)
else:
    pulp.apis._all_solvers.append(SparseLP)
