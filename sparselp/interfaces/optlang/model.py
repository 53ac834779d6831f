"""optlang's `Model`: solving, reading the answer, and copying."""

import io
import logging
import tempfile
import warnings
from pathlib import Path
from typing import Any

from optlang import interface

from sparselp import editable
from sparselp.core.errors import InputError
from sparselp.core.model import LinearProgram, as_program
from sparselp.core.result import Point, Result
from sparselp.interfaces._common import solve_aloud
from sparselp.interfaces.optlang.configuration import Configuration
from sparselp.interfaces.optlang.copying import describe, describe_program, fill
from sparselp.interfaces.optlang.edits import EditedModel
from sparselp.interfaces.optlang.parts import Constraint, Variable
from sparselp.interfaces.optlang.solution import Solution
from sparselp.io import formats
from sparselp.io.text import printable

STATUSES = {
    "optimal": interface.OPTIMAL,
    "near_optimal": interface.OPTIMAL,
    "infeasible": interface.INFEASIBLE,
    "unbounded": interface.UNBOUNDED,
    "time_limit": interface.TIME_LIMIT,
    "iteration_limit": interface.ITERATION_LIMIT,
    "cutoff": interface.CUTOFF,
    "interrupted": interface.INTERRUPTED,
    "numerical_error": interface.NUMERIC,
}


class Model(EditedModel):
    """Each solve starts from the last. `Model(problem=lp)` copies a `LinearProgram` or a `sparselp.Model`."""

    @property
    def result(self) -> Result | None:
        """That of the last solve, in optlang's names. `sparselp.explain` takes it."""
        return None if self._solution is None else self._solution.result

    def optimize(self) -> str:
        return self._solve()

    @classmethod
    def clone(cls, model: Any, use_json: bool = True, use_lp: bool = False) -> "Model":
        """A copy of a model of any interface. It needs neither JSON nor an LP file, whatever is asked for."""
        copy = cls()
        fill(copy, describe(model))
        copy.configuration = Configuration.clone(model.configuration, problem=copy)
        return copy

    def to_lp(self) -> str:
        """The text of an LP file."""
        if self.is_integer:
            warnings.warn("the LP file holds the relaxation: it has no integer variables", stacklevel=2)
        with tempfile.TemporaryDirectory() as folder:
            formats.write(as_program(self.problem), path := Path(folder, "model.lp"))
            return path.read_text(encoding="utf-8")

    @classmethod
    def from_lp(cls, text: str) -> "Model":
        return cls(problem=formats.read(io.BytesIO(text.encode())))

    def __getstate__(self) -> dict[str, Any]:
        solved = self.status == interface.OPTIMAL and not self.is_integer
        start = self._solution.as_start(*self.problem.shape) if self._solution and solved else None
        return describe(self) | {"configuration": self.configuration.__getstate__(), "start": start}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """As with optlang's other interfaces, the copy of a solved model is solved: here, from its basis."""
        Model.__init__(self)
        fill(self, state)
        self.configuration = Configuration(self, **state["configuration"])
        if state["start"] is not None:
            self._solve(start=state["start"])

    def _initialize_model_from_problem(self, problem: Any) -> None:
        if not isinstance(problem, LinearProgram | editable.Model):
            raise TypeError(
                f"problem must be a LinearProgram or a sparselp.Model, not {type(problem).__name__}"
            )
        self._initialize_problem()
        fill(self, describe_program(as_program(problem)) | ({"name": self.name} if self.name else {}))

    def _solve(self, **start: Point) -> str:
        self._require_continuous()
        problem, configuration = self.problem, self.configuration
        self._solution = self._status = None
        write = print if configuration.verbosity == 3 else None
        result = solve_aloud(problem.solve, write, **configuration.arguments() | start)
        if configuration.verbosity in (1, 2):
            for warning in result.warnings:
                logging.getLogger("sparselp").warning(printable(warning))
        self._solution, self._status = Solution(result), STATUSES[result.status]
        return self._status

    def _require_continuous(self) -> None:
        if self.is_integer:
            name = min(variable.name for variable in self._integers)
            raise InputError(
                f'sparselp solves continuous LPs only, and {name} is integer; type = "continuous" relaxes it'
            )

    def _objective_value(self) -> float | None:
        return None if self._solution is None else self._solution.objective

    def _value(self, quantity: str, part: Variable | Constraint) -> float | None:
        self.update()
        if self._solution is None or part.problem is not self:
            return None
        return self._solution.value(quantity, self._index(part))

    def _values(self, quantity: str, parts: Any) -> list[Any]:
        return [None] * len(parts) if self._solution is None else self._solution.values(quantity, len(parts))

    def _get_primal_values(self) -> list[float]:
        return self._values("x", self.variables)

    def _get_reduced_costs(self) -> list[float]:
        return self._values("reduced_costs", self.variables)

    def _get_shadow_prices(self) -> list[float]:
        return self._values("row_duals", self.constraints)
