"""The solver that Pyomo calls, and the loader of its solutions."""

import datetime
import io
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from pyomo.common.collections import ComponentMap
from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.solver.common import util as errors
from pyomo.contrib.solver.common.base import Availability, SolverBase
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.solution_loader import SolutionLoader
from pyomo.core.kernel.block import IBlock
from pyomo.core.kernel.suffix import import_suffix_generator
from pyomo.core.staleflag import StaleFlagManager

from sparselp.core.model import Vector
from sparselp.core.result import Result
from sparselp.core.version import __version__
from sparselp.editable import Model
from sparselp.interfaces._common import is_feasible, nested, release, solve_aloud
from sparselp.interfaces.pyomo.program import Compiled, compile_block

CONDITIONS = {
    "optimal": TerminationCondition.convergenceCriteriaSatisfied,
    "near_optimal": TerminationCondition.convergenceCriteriaSatisfied,
    "infeasible": TerminationCondition.provenInfeasible,
    "unbounded": TerminationCondition.unbounded,
    "time_limit": TerminationCondition.maxTimeLimit,
    "iteration_limit": TerminationCondition.iterationLimit,
    "interrupted": TerminationCondition.interrupted,
    "cutoff": TerminationCondition.objectiveLimit,
    "numerical_error": TerminationCondition.error,
}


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
            compiled = compile_block(model, settings.symbolic_solver_labels)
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
            self.result = result = solve_aloud(self._model.solve, write, **options)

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


def _results(block: Any, compiled: Compiled, result: Result) -> Results:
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

    def __init__(self, block: Any, compiled: Compiled, result: Result) -> None:
        self._pyomo_model, self._compiled = block, compiled
        found = result.x, result.row_duals, result.reduced_costs
        self._x, self._y, self._z = found if is_feasible(result) else (None, None, None)

    def get_number_of_solutions(self) -> int:
        return int(self._x is not None)

    def load_import_suffixes(self) -> None:
        if not isinstance(self._pyomo_model, IBlock):
            super().load_import_suffixes()
            return
        for suffix in import_suffix_generator(self._pyomo_model):  # Pyomo's loader cannot find a kernel's
            suffix.clear()
            if source := {"dual": self.get_duals, "rc": self.get_reduced_costs}.get(suffix.storage_key):
                suffix.update(source())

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
