"""`solve(model)`, in place of a linopy model's own `solve()`."""

import logging
from functools import partial
from typing import Any

import linopy
import numpy as np
from linopy import constants
from numpy.typing import NDArray

from sparselp import solver
from sparselp.core.errors import InputError
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.result import Result
from sparselp.interfaces._common import is_feasible, nested, require, solve_aloud

require("linopy", linopy.__version__, "0.8")

OUTCOMES = {  # linopy's status when there is no solution to load, and its termination condition
    "optimal": ("ok", "optimal"),
    "near_optimal": ("ok", "optimal"),
    "infeasible": ("warning", "infeasible"),
    "unbounded": ("warning", "unbounded"),
    "time_limit": ("aborted", "time_limit"),
    "iteration_limit": ("aborted", "iteration_limit"),
    "interrupted": ("aborted", "user_interrupt"),
    "numerical_error": ("error", "internal_solver_error"),
}


class Outcome(tuple[str, str]):
    """linopy's pair of a status and a termination condition. `result` is the `sparselp.Result` behind it."""

    result: Result


def solve(model: linopy.Model, **settings: Any) -> Outcome:
    """Solve `model`, and put the values and duals on its variables and constraints.

    Takes the keyword arguments of `sparselp.solve`, and the method's own options. The status is "ok" only
    when a feasible point has been loaded.
    """
    _require_linear(model)
    matrices = model.matrices
    lp = _linear_program(model, matrices)
    model.solver = None
    model.reset_solution()
    result = solve_aloud(partial(solver.solve, lp), lp, None, **nested(settings))
    for warning in result.warnings:
        logging.getLogger("sparselp").warning(warning)

    status, condition = OUTCOMES[result.status]
    solution = constants.Solution()
    if is_feasible(result):
        status, solution.objective = "ok", result.objective
        solution.primal = _by_label(result.x, matrices.vlabels, model.variables)
        solution.dual = _by_label(result.row_duals, matrices.clabels, model.constraints)
    report = constants.Result(constants.Status.process(status, condition), solution, solver_name="sparselp")
    outcome = Outcome(model.assign_result(report))
    outcome.result = result
    return outcome


def _require_linear(model: linopy.Model) -> None:
    if not isinstance(model, linopy.Model):
        raise InputError(f"model must be a linopy.Model, not {type(model).__name__}")
    if model.objective.expression.empty:
        raise InputError("the model has no objective; add_objective(0 * x) asks for any feasible point")
    variables, relax = model.variables, "; model.variables.relax() relaxes the model"
    for names, fault in (
        (["the objective"] * model.is_quadratic, "is quadratic"),
        ([*model.binaries, *model.integers], f"is integer{relax}"),
        (variables.semi_continuous, "is semi-continuous"),
        (variables.sos, "is in a special ordered set"),
        (model.indicator_constraints, "is an indicator constraint"),
    ):
        for name in names:
            raise InputError(f"sparselp solves continuous LPs only, and {name} {fault}")


def _linear_program(model: linopy.Model, matrices: Any) -> LinearProgram:
    return LinearProgram(
        matrices.c,
        matrices.A,
        np.where(matrices.sense == "<", -np.inf, matrices.b),
        np.where(matrices.sense == ">", np.inf, matrices.b),
        matrices.lb,
        matrices.ub,
        maximize=model.sense == "max",
    )


def _by_label(values: Vector | None, labels: NDArray[np.integer], parts: Any) -> Vector:
    """A value for each label that the variables or constraints span; NaN where one is masked."""
    spread = np.full(max((part.range[1] for _, part in parts.items()), default=0), np.nan)
    if values is not None:
        spread[labels] = values
    return spread
