"""The solver that linopy calls, and `solve` and `explain`, which take a linopy model themselves."""

import contextlib
import logging
import numbers
import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import linopy
from linopy import constants, solvers

from sparselp import io, solver
from sparselp.analysis import explainer
from sparselp.analysis.explanation import Explanation
from sparselp.core.errors import InputError
from sparselp.core.model import LinearProgram
from sparselp.core.options import _switch
from sparselp.core.result import Basis, Point, Result
from sparselp.driver.answer import origin
from sparselp.driver.starts import carried, grown, places_in
from sparselp.interfaces._common import is_feasible, nested, solve_aloud
from sparselp.interfaces.linopy.program import Program, by_label, objective_scale, program_of, unscaled
from sparselp.io.output import check_writable
from sparselp.io.solution import read_start
from sparselp.io.text import printable

NAME = "sparselp"

OUTCOMES = {  # linopy's status when there is no solution to load, and its termination condition
    "optimal": ("ok", "optimal"),
    "near_optimal": ("ok", "optimal"),
    "infeasible": ("warning", "infeasible"),
    "unbounded": ("warning", "unbounded"),
    "time_limit": ("aborted", "time_limit"),
    "iteration_limit": ("aborted", "iteration_limit"),
    "cutoff": ("aborted", "terminated_by_limit"),
    "interrupted": ("aborted", "user_interrupt"),
    "numerical_error": ("error", "internal_solver_error"),
}

Write = Callable[[str], object]

# linopy makes a new solver for each solve, so a model's last optimum is kept here, while the model lives.
_optima: WeakKeyDictionary[linopy.Model, Result] = WeakKeyDictionary()


class SparseLP(solvers.Solver):
    """Its options are the keyword arguments of `sparselp.solve`, the method's own, and `log_to_console`.

    The model is passed in memory, whatever `io_api` says. A second solve of a model starts from its last
    optimum, unless `start` or `warmstart_fn` is given. `result` is the `sparselp.Result`.
    """

    display_name = NAME
    features = frozenset(
        solvers.SolverFeature[name] for name in ("DIRECT_API", "SOLUTION_FILE_NOT_NEEDED", "IIS_COMPUTATION")
    )
    result: Result | None = None

    @classmethod
    def is_available(cls) -> bool:
        return True

    def conflict(self) -> list[int]:
        """The labels of some constraints that cannot all hold within the bounds, though any fewer can."""
        if self.result is None or self.result.status != "infeasible":
            raise InputError("there is no conflict to find: the last solve did not end as infeasible")
        rows = {limit.index for limit in explainer.explain(self.result).conflict if limit.kind == "row"}
        return self._clabels[sorted(rows)].tolist()

    def _build(self, problem_fn: Path | None = None, **_: Any) -> None:
        self._problem_fn = problem_fn  # so that linopy removes the empty file that it has made
        self.solver_model = program_of(self.model)
        self._clabels, self.sense = self.solver_model.row_labels, self.model.sense

    def _run_direct(
        self,
        solution_fn: Path | None = None,
        log_fn: Path | None = None,
        warmstart_fn: Path | None = None,
        basis_fn: Path | None = None,
        **_: Any,
    ) -> constants.Result:
        program, settings = self.solver_model, dict(self.options)
        check_writable(solution_fn, log_fn, basis_fn)
        if solution_fn and self._problem_fn:  # linopy names a solution file only if files are wanted
            self.model.to_file(self._problem_fn, io_api=self.io_api, progress=False)
        if "start" not in settings and warmstart_fn:
            settings["start"] = _read_start(warmstart_fn, program)
        elif "start" not in settings and self.model in _optima:
            settings["start"] = _continued(_optima[self.model], program.lp)
        with _log(log_fn, settings.pop("log_to_console", True), settings.pop("log", None)) as write:
            self.result = result = _solve(self.model, program, write, settings)
        if result.status in ("optimal", "near_optimal"):
            _optima[self.model] = result
        _write_files(result, program, solution_fn, basis_fn)
        report = _report(self.model, program, result)
        return self._make_result(report.status, report.solution, program, report.report)


class Outcome(tuple[str, str]):
    """linopy's pair of a status and a termination condition. `result` is the `sparselp.Result` behind it."""

    result: Result


def solve(model: linopy.Model, **settings: Any) -> Outcome:
    """Solve `model`, and put the values and duals on its variables and constraints.

    Takes the keyword arguments of `sparselp.solve`, and the method's own options. The status is "ok" only
    when a feasible point has been loaded.
    """
    program = program_of(model)
    model.solver = None
    model.reset_solution()
    result = _solve(model, program, None, settings)
    outcome = Outcome(model.assign_result(_report(model, program, result)))
    outcome.result = result
    return outcome


def explain(model: linopy.Model, **settings: Any) -> Explanation:
    """`sparselp.explain`, in the model's names and coordinates, such as `ship[Seattle, 3]`."""
    return explainer.explain(unscaled(program_of(model), model), **settings)


def _solve(model: linopy.Model, program: Program, write: Write | None, settings: dict[str, Any]) -> Result:
    lp, start = program.lp, settings.get("start")
    # The next window of a rolling horizon has other coordinates, so a start that fits is taken by position.
    if isinstance(start, Result) and start._model.shape == lp.shape:
        settings["start"] = replace(start, _model=lp)
    if isinstance(settings.get("cutoff"), numbers.Real):
        settings["cutoff"] = settings["cutoff"] * objective_scale(model)
    result = solve_aloud(partial(solver.solve, lp), write, **nested(settings))
    for warning in result.warnings:
        _warn(warning)
    return result


def _report(model: linopy.Model, program: Program, result: Result) -> constants.Result:
    status, condition = OUTCOMES[result.status]
    solution = constants.Solution()
    if is_feasible(result):
        status, solution.objective = "ok", result.objective
        solution.primal = by_label(result.x, program.column_labels, model.variables)
        solution.dual = by_label(result.row_duals, program.row_labels, model.constraints)
    statistics = constants.SolverReport(
        runtime=result.seconds["solve"],
        dual_bound=None if result.bound is None else result.bound / objective_scale(model),
        barrier_iterations=result.iterations.outer,
        simplex_iterations=result.iterations.simplex,
    )
    outcome = constants.Status.process(status, condition)
    return constants.Result(outcome, solution, solver_name=NAME, report=statistics)


@contextlib.contextmanager
def _log(path: Path | None, to_console: object, own: Write | None) -> Iterator[Write | None]:
    """Where the lines go: to the file, and to the user's own `log` or else the console."""
    writers = [own] if own else [print] if _switch("log_to_console", to_console) else []

    def write(line: str) -> None:
        for writer in writers:
            writer(line)

    with open(path, "w", encoding="utf-8") if path else contextlib.nullcontext() as file:
        if file:
            writers.append(partial(print, file=file, flush=True))
        yield write if writers else None


def _continued(last: Result, lp: LinearProgram) -> Result | Point:
    """The last optimum as a start. The user gave no start, and is not warned about lines that it lacks."""
    if last._model.shape == lp.shape or last.x is None:
        return last
    return grown(carried(Point(last.x, last.row_duals, last.basis), *places_in(last._model, lp)), lp)


def _read_start(path: Path, program: Program) -> Point | None:
    """A basis or a solution. A rolling horizon has none for its first window, and its last may be shorter."""
    try:
        start = read_start(path, program.labelled(), warn=_warn)
    except InputError as error:
        _warn(f"the solve starts from nothing, since the warm start cannot be used: {error}")
        return None
    # A basis alone is refused if it is singular for the new matrix. With a point, it is repaired.
    return Point(origin(program.lp).x, None, start) if isinstance(start, Basis) else start


def _write_files(result: Result, program: Program, solution: Path | None, basis: Path | None) -> None:
    if not (solution or basis):
        return
    result = replace(result, _model=program.labelled())
    if solution:
        io.write_solution(result, solution)
    if basis and result.basis is not None:
        io.write_basis(result, basis)
    elif basis:
        _warn(f"{os.fspath(basis)} is not written: the solve ended as {result.status}, with no basis")


def _warn(message: str) -> None:
    logging.getLogger("sparselp").warning(printable(message))
