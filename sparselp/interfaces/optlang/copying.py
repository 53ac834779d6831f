"""An optlang model as plain numbers and names, from which copies are made without symbolic algebra."""

import math
from typing import Any

import numpy as np
import scipy.sparse as sp
from optlang.exceptions import IndicatorConstraintsNotSupported

from sparselp.core.model import LinearProgram
from sparselp.interfaces.optlang.parts import Constraint, Objective, Variable, linear_terms

Description = dict[str, Any]  # it is pickled, so its form has to stay readable


def describe(model: Any) -> Description:
    """`model` may be of any optlang interface."""

    def linear(part: Any) -> tuple[dict[str, float], float]:
        ours = isinstance(part, Constraint | Objective)
        terms, constant = (part._terms, part._constant) if ours else linear_terms(part.expression)
        return {variable.name: value for variable, value in terms.items()}, constant

    for row in model.constraints:
        if row.indicator_variable is not None:
            raise IndicatorConstraintsNotSupported(
                f"sparselp solves LPs only, and {row.name} has an indicator"
            )
    return {
        "name": model.name,
        "variables": [(x.name, x.lb, x.ub, x.type) for x in model.variables],
        "constraints": [(row.name, row.lb, row.ub, *linear(row)) for row in model.constraints],
        "objective": (model.objective.name, model.objective.direction, *linear(model.objective)),
    }


def describe_program(lp: LinearProgram) -> Description:
    A, names = sp.csr_array(lp.A), np.array(lp.column_names, object)

    def ends(lower: Any, upper: Any) -> list[list[float | None]]:
        return [[None if math.isinf(end) else end for end in side.tolist()] for side in (lower, upper)]

    def terms(columns: Any, values: Any) -> dict[str, float]:
        return dict(zip(names[columns], values.tolist(), strict=True))

    spans = (slice(*A.indptr[i : i + 2]) for i in range(lp.shape[0]))
    rows = zip(lp.row_names, *ends(lp.row_lower, lp.row_upper), spans, strict=True)
    costs = terms(lp.c != 0, lp.c[lp.c != 0])
    return {
        "name": lp.name,
        "variables": [(*x, "continuous") for x in zip(names, *ends(lp.lower, lp.upper), strict=True)],
        "constraints": [(*row, terms(A.indices[span], A.data[span]), 0.0) for *row, span in rows],
        "objective": (lp.objective_name, "max" if lp.maximize else "min", costs, lp.offset),
    }


def fill(model: Any, description: Description) -> None:
    """Give an empty model of ours what has been described."""
    variables = {name: Variable(name, *rest) for name, *rest in description["variables"]}

    def holding(part: Any, terms: dict[str, float], constant: float) -> Any:
        part._change({variables[name]: value for name, value in terms.items()})
        part._constant = constant
        return part

    model.name = description["name"]
    model.add(variables.values())
    model.add(
        holding(Constraint(0, lb, ub, name=name, sloppy=True), *linear)
        for name, lb, ub, *linear in description["constraints"]
    )
    name, direction, *linear = description["objective"]
    model.objective = holding(Objective(0, direction=direction, name=name, sloppy=True), *linear)
