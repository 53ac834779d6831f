"""A Pyomo solver. Importing this module registers `SolverFactory("sparselp")`, in both factories."""

import datetime
import io
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.version

from sparselp.core.model import LinearProgram, Vector
from sparselp.core.result import Result
from sparselp.core.version import __version__
from sparselp.editable import Model
from sparselp.interfaces._common import is_feasible, nested, release, require, solve_aloud

require("Pyomo", pyomo.version.version, "6.10.1")

from pyomo.common.collections import ComponentMap
from pyomo.common.errors import InfeasibleConstraintException
from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.solver.common import util as errors
from pyomo.contrib.solver.common.base import Availability, SolverBase
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.solution_loader import SolutionLoader
from pyomo.core.staleflag import StaleFlagManager
from pyomo.environ import Constraint, Objective, Var, maximize
from pyomo.repn import generate_standard_repn
from pyomo.repn.plugins import standard_form
from pyomo.util.vars_from_expressions import get_vars_from_components

CONDITIONS = {
    "optimal": TerminationCondition.convergenceCriteriaSatisfied,
    "near_optimal": TerminationCondition.convergenceCriteriaSatisfied,
    "infeasible": TerminationCondition.provenInfeasible,
    "unbounded": TerminationCondition.unbounded,
    "time_limit": TerminationCondition.maxTimeLimit,
    "iteration_limit": TerminationCondition.iterationLimit,
    "interrupted": TerminationCondition.interrupted,
    "numerical_error": TerminationCondition.error,
}
# The form in which a range is two rows. The one with a width in its place would round the lower limit.
MIXED_FORM = (
    {"format": standard_form.StandardFormFormat.MIXED_STANDARD_FORM}
    if hasattr(standard_form, "StandardFormFormat")
    else {"mixed_form": True}
)


@SolverFactory.register("sparselp", doc="Large sparse linear programs, solved to a verified vertex")
class SparseLP(SolverBase):
    """`solver_options` takes the keyword arguments of `sparselp.solve`, and the method's own options.

    A second solve of the same model starts from the last basis. `result` is the last `sparselp.Result`.
    """

    CONFIG = SolverBase.CONFIG()

    def __init__(self, **config: Any) -> None:
        super().__init__(**config)
        self.result: Result | None = None
        self._block, self._model = None, Model()

    def available(self) -> Availability:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return release(__version__)

    def solve(self, model: Any, **config: Any) -> Results:
        began, stamp = time.perf_counter(), datetime.datetime.now(datetime.UTC)
        settings = self.config(value=config, preserve_implicit=True)
        timer = settings.timer = settings.timer or HierarchicalTimer()
        StaleFlagManager.mark_all_as_stale()
        with _timed(timer, "compile"):
            compiled = _compile(model, settings.symbolic_solver_labels)
            if model is not self._block:
                self._block, self._model = model, Model()
            self._model.update(compiled.lp)
        log = io.StringIO()

        def write(line: str) -> None:
            for stream in log, *settings.tee:
                print(line, file=stream, flush=True)

        limits = {"time_limit": settings.time_limit, "threads": settings.threads}
        with _timed(timer, "solve"):
            options = nested(limits | settings.solver_options.value())
            self.result = result = solve_aloud(self._model.solve, compiled.lp, write, **options)

        results = _results(model, compiled, result)
        results.solver_name, results.solver_version = self.name, self.version()
        results.solver_config, results.solver_log = settings, log.getvalue()
        if (
            settings.raise_exception_on_nonoptimal_result
            and results.solution_status != SolutionStatus.optimal
        ):
            raise errors.NoOptimalSolutionError()
        if settings.load_solutions:
            if not is_feasible(result):
                raise errors.NoFeasibleSolutionError()
            with _timed(timer, "load solution"):
                results.solution_loader.load_solution()
        timing = results.timing_info
        timing.start_timestamp, timing.wall_time, timing.timer = stamp, time.perf_counter() - began, timer
        return results


@contextmanager
def _timed(timer: HierarchicalTimer, step: str) -> Iterator[None]:
    timer.start(step)
    try:
        yield
    finally:
        timer.stop(step)


@dataclass(frozen=True)
class _Compiled:
    lp: LinearProgram
    variables: list[Any]  # of the columns
    rows: list[Any]  # their constraints
    constraints: list[Any]  # every active one: those that limit nothing have no row
    has_objective: bool


def _compile(block: Any, labels: bool) -> _Compiled:
    constraints = list(block.component_data_objects(Constraint, active=True))
    constant: dict[Any, float] = {}
    try:
        form = _standard_form(block)
    except InfeasibleConstraintException:
        # The compiler tests a row of fixed variables with no tolerance, so that 0.1 + 0.2 ≠ 0.3. Such rows
        # go around it, and are judged like any other.
        bodies = ((row, generate_standard_repn(row.body, quadratic=False)) for row in constraints)
        constant = {row: body.constant for row, body in bodies if body.is_constant()}
        with _deactivated(constant):
            form = _standard_form(block)
    variables = form.columns + _idle(block, form.columns)
    if len(form.objectives) > 1:
        raise errors.IncompatibleModelError(f"sparselp takes one objective, not {len(form.objectives)}")
    if (discrete := next((v for v in variables if not v.is_continuous()), None)) is not None:
        raise errors.IncompatibleModelError(
            f"sparselp solves continuous LPs only, and {discrete.name} is discrete; "
            'TransformationFactory("core.relax_integer_vars") relaxes the model'
        )

    rows, A, row_lower, row_upper = _rows(form)
    rows += constant
    A.resize(len(rows), len(variables))
    form.c.resize(len(form.objectives), len(variables))
    if constant:
        row_lower = [*row_lower, *(None if row.lb is None else row.lb - k for row, k in constant.items())]
        row_upper = [*row_upper, *(None if row.ub is None else row.ub - k for row, k in constant.items())]
    bounds = [variable.bounds for variable in variables]
    # A re-solve matches rows and columns by name. An identity serves as well, and costs far less.
    name: Any = (lambda part: part.name) if labels else id
    lp = LinearProgram(
        form.c.toarray().sum(axis=0),
        A,
        row_lower,
        row_upper,
        [lower for lower, _ in bounds],
        [upper for _, upper in bounds],
        offset=form.c_offset.sum(),
        maximize=any(objective.sense == maximize for objective in form.objectives),
        name=block.name,
        row_names=map(name, rows),
        column_names=map(name, variables),
    )
    return _Compiled(lp, variables, rows, constraints, bool(form.objectives))


def _idle(block: Any, columns: list[Any]) -> list[Any]:
    """The variables whose coefficients are all zero. The compiler drops them, but they need values too."""
    known = set(map(id, columns))
    if all(id(variable) in known or variable.fixed for variable in block.component_data_objects(Var)):
        return []
    used = get_vars_from_components(block, (Constraint, Objective), include_fixed=False, active=True)
    return [variable for variable in used if id(variable) not in known]


def _standard_form(block: Any) -> Any:
    try:
        return standard_form.LinearStandardFormCompiler().write(block, set_sense=None, **MIXED_FORM)
    except ValueError as error:
        raise errors.IncompatibleModelError(f"sparselp solves continuous LPs only. {error}") from error


@contextmanager
def _deactivated(constraints: Iterable[Any]) -> Iterator[None]:
    try:
        for constraint in constraints:
            constraint.deactivate()
        yield
    finally:
        for constraint in constraints:
            constraint.activate()


def _rows(form: Any) -> tuple[list[Any], Any, Any, Any]:
    """One row for each constraint. The compiler gives a range as its upper row and then its lower one."""
    owners = [row.constraint for row in form.rows]
    sides = np.fromiter((row.bound_type for row in form.rows), np.int8, len(owners))
    lower, upper = np.where(sides <= 0, form.rhs, -np.inf), np.where(sides >= 0, form.rhs, np.inf)
    seconds = np.flatnonzero(np.diff(np.fromiter(map(id, owners), np.uintp, len(owners))) == 0) + 1
    if not len(seconds):
        return owners, form.A, lower, upper
    lower[seconds - 1] = lower[seconds]
    kept = np.delete(np.arange(len(owners)), seconds)
    return [owners[i] for i in kept.tolist()], form.A[kept], lower[kept], upper[kept]


def _results(block: Any, compiled: _Compiled, result: Result) -> Results:
    results = Results()
    results.solution_loader = _Loader(block, compiled, result)
    results.termination_condition = CONDITIONS[result.status]
    if results.termination_condition == TerminationCondition.convergenceCriteriaSatisfied:
        results.solution_status = SolutionStatus.optimal
    elif is_feasible(result):
        results.solution_status = SolutionStatus.feasible
    if compiled.has_objective:
        results.incumbent_objective = result.objective if is_feasible(result) else None
        results.objective_bound = result.objective if result.status == "optimal" else result.bound
    results.extra_info.iteration_count = result.iterations.outer
    results.extra_info.simplex_iteration_count = result.iterations.simplex
    return results


class _Loader(SolutionLoader):
    """Pyomo's duals and reduced costs are derivatives of the objective in its own sense, as ours are."""

    def __init__(self, block: Any, compiled: _Compiled, result: Result) -> None:
        self._pyomo_model, self._compiled = block, compiled
        found = result.x, result.row_duals, result.reduced_costs
        self._x, self._y, self._z = found if is_feasible(result) else (None, None, None)

    def get_number_of_solutions(self) -> int:
        return int(self._x is not None)

    def get_vars(self, vars_to_load: Iterable[Any] | None = None) -> ComponentMap:
        if self._x is None:
            raise errors.NoSolutionError()
        return self._by_variable(self._x, vars_to_load)

    def get_reduced_costs(self, vars_to_load: Iterable[Any] | None = None) -> ComponentMap:
        if self._z is None:
            raise errors.NoReducedCostsError()
        return self._by_variable(self._z, vars_to_load)

    def get_duals(self, cons_to_load: Iterable[Any] | None = None) -> dict[Any, float]:
        if self._y is None:
            raise errors.NoDualsError()
        duals = dict.fromkeys(self._compiled.constraints, 0.0)
        duals.update(zip(self._compiled.rows, self._y.tolist(), strict=True))
        return duals if cons_to_load is None else {row: duals[row] for row in cons_to_load}

    def _by_variable(self, values: Vector, wanted: Iterable[Any] | None) -> ComponentMap:
        """A variable that is fixed, or in no row or objective, has no column and is left out."""
        known = ComponentMap(zip(self._compiled.variables, values.tolist(), strict=True))
        return known if wanted is None else ComponentMap((v, known[v]) for v in wanted if v in known)
