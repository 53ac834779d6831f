"""The half of optlang's `Model` that keeps a `sparselp.Model` the same as its own parts.

Rows, columns and matrix entries go over at once. Bounds and costs wait for the next solve, since a loop of
knock-outs or flux variability sets and resets them many times in between.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from optlang import interface
from optlang.exceptions import ContainerAlreadyContains

from sparselp import editable
from sparselp.core.errors import InputError
from sparselp.core.model import INFINITY, as_program, derive
from sparselp.interfaces.optlang.parts import Constraint, Objective, Terms, Variable
from sparselp.interfaces.optlang.solution import Solution


class EditedModel(interface.Model):
    """Column j is the j-th of `variables`, and row i the i-th of `constraints`."""

    _objective: Any

    def _initialize_problem(self) -> None:
        self._problem = editable.Model()
        self._solution: Solution | None = None
        self._integers: set[Variable] = set()
        # What `_problem` has not been told yet.
        self._bounds: set[Variable] = set()
        self._limits: set[Constraint] = set()
        self._costs: set[Variable] = set()
        self._renamed = False
        self._sense, self._offset = "min", 0.0

    @property
    def problem(self) -> editable.Model:
        """The `sparselp.Model`, up to date. It is for reading: optlang does not see an edit made there."""
        self.update()
        self._send_names()
        self._send_numbers()
        return self._problem

    @interface.Model.objective.setter
    def objective(self, value: Objective) -> None:
        if not isinstance(value, Objective):
            raise TypeError(f"the objective must be an Objective of {self.__module__}, not {type(value)}")
        self._adopt(value._terms)
        self._costs.update(self._objective._terms, value._terms)
        self._objective.problem = None
        self._objective, value.problem = value, self

    @property
    def is_integer(self) -> bool:
        self.update()
        return bool(self._integers)

    # What the parts call.

    def _own(self, variable: Any) -> Variable:
        if (own := self._variables.get(variable.name)) is None:
            raise InputError(f"the variable {variable.name} is not in the model")
        return own

    def _adopt(self, terms: Terms) -> None:
        """As in optlang's other interfaces, a variable joins the model when an expression uses it."""
        self.update()
        self._add_variables([variable for variable in terms if variable not in self._variables])

    def _set_terms(self, part: Constraint | Objective, changes: Mapping[Variable, float]) -> None:
        if part is self._objective:
            self._costs.update(changes)
        elif changes and isinstance(part, Constraint) and part in self._constraints:
            self._problem.set_coefficients(self._index(part), self._indices(changes), list(changes.values()))

    def _note_limits(self, constraint: Constraint) -> None:
        self._limits.add(constraint)

    def _note_type(self, variable: Variable) -> None:
        self._bounds.add(variable)
        (self._integers.discard if variable.type == "continuous" else self._integers.add)(variable)

    # What optlang's `update` calls.

    def _set_variable_bounds_on_problem(self, lower: list[Any], upper: list[Any]) -> None:
        self._bounds.update(variable for variable, _ in lower + upper)

    def _add_variables(self, variables: list[Variable]) -> None:
        if not (new := _taken(variables)):
            return
        _require_new(new, self._variables, Variable)
        self._send_names()
        self._problem.add_columns(np.zeros(len(new)), names=[variable.name for variable in new])
        super()._add_variables(new)
        for variable in new:
            self._note_type(variable)

    def _add_constraints(self, constraints: list[Constraint], sloppy: bool = False) -> None:
        new = _taken(constraints)
        _require_new(new, self._constraints, Constraint)
        used = dict.fromkeys(variable for row in new for variable in row._terms)
        self._add_variables([variable for variable in used if variable not in self._variables])
        self._send_names()
        rows = [dict(zip(self._indices(row._terms), row._terms.values(), strict=True)) for row in new]
        self._problem.add_rows(rows, names=[row.name for row in new])
        super()._add_constraints(new, sloppy=True)
        self._limits.update(new)

    def _remove_variables(self, variables: list[Variable]) -> None:
        gone = _present(_taken(variables), self._variables)
        columns, zeros = self._indices(gone), dict.fromkeys(gone, 0.0)
        for i in np.unique(as_program(self._problem).A[:, columns].indices).tolist():
            row = self._constraints[i]
            row._change({variable: 0.0 for variable in row._terms if variable in zeros})
        self._objective._change(zeros)
        self._problem.remove_columns(columns)
        for variable in gone:
            del self._variables_to_constraints_mapping[variable.name]
        self._integers.difference_update(gone)
        self._drop("column", self._variables, columns)

    def _remove_constraints(self, constraints: list[Constraint]) -> None:
        rows = [self._index(row) for row in _present(_taken(constraints), self._constraints)]
        self._problem.remove_rows(rows)
        self._drop("row", self._constraints, rows)

    def _drop(self, kind: str, container: Any, indices: list[int]) -> None:
        for index in indices:
            container[index].problem = None
        gone = set(indices)
        kept = [part for index, part in enumerate(container.values()) if index not in gone]
        container.clear()  # to delete them one by one would number the rest again each time
        container.extend(kept)
        if self._solution is not None:
            self._solution.remove(kind, indices)

    # Passing edits on.

    def _index(self, part: Variable | Constraint) -> int:
        return (self._variables if isinstance(part, Variable) else self._constraints)._indices[part.name]

    def _indices(self, variables: Iterable[Variable]) -> list[int]:
        places = self._variables._indices
        return [places[variable.name] for variable in variables]

    def _send_names(self) -> None:
        if self._renamed:
            names = {"_row_names": self._constraints.keys(), "_column_names": self._variables.keys()}
            self._problem.update(derive(as_program(self._problem), **names))
            self._renamed = False

    def _send_numbers(self) -> None:
        problem, objective = self._problem, self._objective
        if variables := [x for x in self._bounds if x in self._variables]:
            problem.set_bounds(self._indices(variables), *_ends(variables, [0.0] * len(variables)))
        if rows := [row for row in self._limits if row in self._constraints]:
            problem.set_row_bounds(
                list(map(self._index, rows)), *_ends(rows, [row._constant for row in rows])
            )
        if variables := [x for x in self._costs if x in self._variables]:
            problem.set_cost(self._indices(variables), [objective._terms.get(x, 0.0) for x in variables])
        self._bounds, self._limits, self._costs = set(), set(), set()
        if objective.direction != self._sense:
            problem.set_sense(objective.direction)
        if objective._constant != self._offset:
            problem.set_offset(objective._constant)
        self._sense, self._offset = objective.direction, objective._constant


def _taken(pending: list[Any]) -> list[Any]:
    """Empties optlang's list, so that an edit which is refused does not come back at every later call."""
    parts = pending.copy()
    pending.clear()
    return parts


def _require_new(parts: list[Any], container: Any, kind: Any) -> None:
    seen = set()
    for part in parts:
        if not isinstance(part, kind):
            raise TypeError(f"{part.name} is of {part.__module__}, and the model of {kind.__module__}")
        if part.name in container or part.name in seen:
            raise ContainerAlreadyContains(
                f"the model already has a {kind.__name__.lower()} named {part.name}"
            )
        seen.add(part.name)


def _present(parts: list[Any], container: Any) -> list[Any]:
    """The model's own parts of these names, once each."""
    for part in parts:
        if part.name not in container:
            raise LookupError(f"{part.name} is not in the model")
    return [container[name] for name in dict.fromkeys(part.name for part in parts)]


def _ends(parts: list[Any], constants: list[float]) -> tuple[list[float], list[float]]:
    """The lower and the upper limits, less the constants."""
    lower, upper = [], []
    for part, constant in zip(parts, constants, strict=True):
        lower.append(-np.inf if part.lb is None else float(part.lb) - constant)
        upper.append(np.inf if part.ub is None else float(part.ub) - constant)
        if not (lower[-1] < INFINITY and upper[-1] > -INFINITY):
            raise InputError(f"no value of {part.name} lies between {part.lb} and {part.ub}")
    return lower, upper
