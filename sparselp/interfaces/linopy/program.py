"""A linopy model as a `LinearProgram`.

linopy gives each variable and constraint a label, and −1 to one that is masked. Columns and rows are the
unmasked ones, in order.
"""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import linopy
import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from sparselp.core.errors import InputError
from sparselp.core.model import LinearProgram, Vector, derive

Labels = NDArray[np.integer]


@dataclass(frozen=True, eq=False)
class Program:
    """`lp` has linopy's names and coordinates, and the scaling that the model asks of a solver."""

    lp: LinearProgram
    row_labels: Labels
    column_labels: Labels

    def labelled(self) -> LinearProgram:
        """With the names that linopy gives in its own files, such as c12 and x7."""
        return derive(
            self.lp,
            _row_names=[f"c{label}" for label in self.row_labels.tolist()],
            _column_names=[f"x{label}" for label in self.column_labels.tolist()],
        )


def program_of(model: linopy.Model) -> Program:
    _require_linear(model)
    matrices = model.matrices
    lp = LinearProgram(
        matrices.c,
        matrices.A,
        np.where(matrices.sense == "<", -np.inf, matrices.b),
        np.where(matrices.sense == ">", np.inf, matrices.b),
        matrices.lb,
        matrices.ub,
        maximize=model.sense == "max",
    )
    rows, columns = matrices.clabels, matrices.vlabels
    lp = derive(
        lp, _row_names=_names(model.constraints, rows), _column_names=_names(model.variables, columns)
    )
    return Program(lp, rows, columns)


def objective_scale(model: linopy.Model) -> float:
    return getattr(model.objective, "scaling", 1.0)  # the oldest releases of linopy have no scaling


def unscaled(program: Program, model: linopy.Model) -> LinearProgram:
    """In the numbers that the user wrote. linopy hands over R·A·S⁻¹, for the variables S·x."""
    lp = program.lp
    if not hasattr(model.objective, "scaling"):
        return lp
    r = _gathered(model.constraints, "scaling")[program.row_labels]
    s = _gathered(model.variables, "solver_scaling")[program.column_labels]
    return LinearProgram(
        lp.c * s / objective_scale(model),
        sp.diags_array(1 / r) @ lp.A @ sp.diags_array(s),
        lp.row_lower / r,
        lp.row_upper / r,
        lp.lower / s,
        lp.upper / s,
        maximize=lp.maximize,
        row_names=lp.row_names,
        column_names=lp.column_names,
    )


def by_label(values: Vector | None, labels: Labels, parts: Any) -> Vector:
    """A value for each label that the variables or constraints span; NaN where one is masked."""
    spread = np.full(_span(parts), np.nan)
    if values is not None:
        spread[labels] = values
    return spread


def _require_linear(model: linopy.Model) -> None:
    if not isinstance(model, linopy.Model):
        raise InputError(f"model must be a linopy.Model, not {type(model).__name__}")
    if model.objective.expression.empty:
        raise InputError("the model has no objective; add_objective(0 * x) asks for any feasible point")
    if model.is_quadratic:
        raise InputError("sparselp solves continuous LPs only, and the objective is quadratic")
    integer = "is integer; model.variables.relax() relaxes the model"
    for parts, fault in (
        (model.binaries, integer),
        (model.integers, integer),
        (model.variables.semi_continuous, "is semi-continuous"),
        (model.variables.sos, "is in a special ordered set"),
        (model.indicator_constraints, "is an indicator constraint"),
    ):
        for name, part in parts.items():
            if (part.labels.values != -1).any():
                raise InputError(f"sparselp solves continuous LPs only, and {name} {fault}")


def _span(parts: Any) -> int:
    return max((part.range[1] for _, part in parts.items()), default=0)


def _gathered(parts: Any, attribute: str) -> Vector:
    """That array of each variable or constraint, by label."""
    values = np.ones(_span(parts))
    for _, part in parts.items():
        values[slice(*part.range)] = getattr(part, attribute).values.ravel()
    return values


def _names(parts: Any, labels: Labels) -> str:
    """As in `ship[Seattle, 3]`, a line for each label. Names that would be the same end in their labels."""
    every = np.empty(_span(parts), object)
    for name, part in parts.items():
        grid = part.labels
        names = np.array([_line(name)], object)
        for axis, dimension in enumerate(grid.dims):
            before, after = ", " if axis else "[", "]" if axis == grid.ndim - 1 else ""
            coordinates = [f"{before}{_line(key)}{after}" for key in grid.get_index(dimension).tolist()]
            names = np.add.outer(names, np.array(coordinates, object)).ravel()
        every[slice(*part.range)] = names
    chosen = every[labels].tolist()
    if len(set(chosen)) < len(chosen):
        uses = Counter(chosen)
        chosen = [name if uses[name] == 1 else f"{name}#{k}" for name, k in zip(chosen, labels, strict=True)]
    return "\n".join([*chosen, ""])


def _line(key: Any) -> str:
    """A name or a coordinate on one line. That of a multi-index is a tuple."""
    return f"({', '.join(map(_line, key))})" if isinstance(key, tuple) else str(key).replace("\n", " ")
