"""A Pyomo model as a `LinearProgram`."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from pyomo.common.collections import ComponentMap
from pyomo.common.errors import InfeasibleConstraintException
from pyomo.contrib.solver.common import util as errors
from pyomo.core.expr.visitor import identify_variables
from pyomo.core.kernel.block import IBlock
from pyomo.core.kernel.sos import ISOS
from pyomo.environ import Constraint, Objective, Var, maximize
from pyomo.repn import generate_standard_repn
from pyomo.repn.linear import LinearRepnVisitor
from pyomo.repn.plugins import standard_form

from sparselp.core.model import LinearProgram

# The form in which a range is two rows. The one with a width in its place would round the lower limit.
MIXED_FORM = (
    {"format": standard_form.StandardFormFormat.MIXED_STANDARD_FORM}
    if hasattr(standard_form, "StandardFormFormat")
    else {"mixed_form": True}
)


@dataclass(frozen=True)
class Compiled:
    lp: LinearProgram
    variables: list[Any]  # of the columns
    rows: list[Any]  # their constraints
    constraints: list[Any]  # every active one: those that limit nothing have no row
    has_objective: bool


class _Form(NamedTuple):
    """A model's linear parts, without its fixed variables. `c` has a row for each objective."""

    columns: list[Any]
    objectives: list[Any]
    c: Any
    offset: float
    rows: list[Any]
    A: Any
    row_lower: Any
    row_upper: Any


def compile_block(block: Any, labels: bool) -> Compiled:
    constraints = list(block.component_data_objects(Constraint, active=True))
    form = (_kernel_form if isinstance(block, IBlock) else _compiled_form)(block, constraints)
    variables = form.columns + _idle(block, form.columns, constraints + form.objectives)
    if len(form.objectives) > 1:
        raise errors.IncompatibleModelError(f"sparselp takes one objective, not {len(form.objectives)}")
    if (discrete := next((v for v in variables if not v.is_continuous()), None)) is not None:
        remedy = 'TransformationFactory("core.relax_integer_vars") relaxes the model'
        raise _refusal(f"{discrete.name} is discrete" + ("" if isinstance(block, IBlock) else f"; {remedy}"))

    form.A.resize(len(form.rows), len(variables))
    form.c.resize(len(form.objectives), len(variables))
    bounds = [variable.bounds for variable in variables]
    # A re-solve matches rows and columns by name. An identity serves as well, and costs far less.
    name: Any = (lambda part: part.name) if labels else id
    lp = LinearProgram(
        form.c.toarray().sum(axis=0),
        form.A,
        form.row_lower,
        form.row_upper,
        [lower for lower, _ in bounds],
        [upper for _, upper in bounds],
        offset=form.offset,
        maximize=any(objective.sense == maximize for objective in form.objectives),
        name=block.name or "",
        row_names=map(name, form.rows),
        column_names=map(name, variables),
    )
    return Compiled(lp, variables, form.rows, constraints, bool(form.objectives))


def _idle(block: Any, columns: list[Any], users: list[Any]) -> list[Any]:
    """The variables whose coefficients are all zero. The compiler drops them, but they need values too."""
    known = set(map(id, columns))
    if all(id(variable) in known or variable.fixed for variable in block.component_data_objects(Var)):
        return []
    used = {id(v): v for user in users for v in identify_variables(user.expr, include_fixed=False)}
    return [variable for key, variable in used.items() if key not in known]


def _refusal(fault: str) -> Exception:
    return errors.IncompatibleModelError(f"sparselp solves continuous LPs only, and {fault}")


def _compiled_form(block: Any, constraints: list[Any]) -> _Form:
    """By Pyomo's own compiler, which is the quickest way."""
    constant: dict[Any, float] = {}
    try:
        form = _standard_form(block)
    except InfeasibleConstraintException:
        # The compiler tests a row of fixed variables with no tolerance, so that 0.1 + 0.2 ≠ 0.3. Such rows
        # go around it as empty rows, to which the solver gives the feasibility tolerance.
        visitor = LinearRepnVisitor({})  # the compiler's own, so that both take the same rows as constant
        bodies = ((row, visitor.walk_expression(row.body)) for row in constraints)
        constant = {row: body.constant for row, body in bodies if not body.linear and body.nonlinear is None}
        with _deactivated(constant):
            form = _standard_form(block)
    rows, A, lower, upper = _rows(form)
    if constant:
        more_lower, more_upper = _limits(constant, constant.values())
        rows, lower, upper = [*rows, *constant], [*lower, *more_lower], [*upper, *more_upper]
    return _Form(form.columns, form.objectives, form.c, form.c_offset.sum(), rows, A, lower, upper)


def _kernel_form(block: Any, constraints: list[Any]) -> _Form:
    """Pyomo's compiler does not take a `pyomo.kernel` model, so its expressions are read one by one."""
    for ordered_set in block.components(ctype=ISOS):
        raise _refusal(f"{ordered_set.name} is a special ordered set")
    objectives = list(block.component_data_objects(Objective, active=True))
    columns, starts, constants = ComponentMap(), [0], []
    values: list[float] = []
    indices: list[int] = []
    for part, expression in chain(((o, o.expr) for o in objectives), ((c, c.body) for c in constraints)):
        body = generate_standard_repn(expression, quadratic=False)
        if not body.is_linear():
            raise _refusal(f"{part.name} is nonlinear")
        values += body.linear_coefs
        indices += (columns.setdefault(variable, len(columns)) for variable in body.linear_vars)
        starts.append(len(values))
        constants.append(body.constant)
    stacked = sp.csr_array((values, indices, starts), (len(constants), len(columns)), float)
    k = len(objectives)
    c, offset, A = stacked[:k], sum(constants[:k]), stacked[k:]
    return _Form(list(columns), objectives, c, offset, constraints, A, *_limits(constraints, constants[k:]))


def _limits(constraints: Iterable[Any], constants: Iterable[float]) -> tuple[list[Any], list[Any]]:
    """The lower and the upper limits, less the constant of each body."""
    pairs = list(zip(constraints, constants, strict=True))
    return (
        [None if row.lb is None else row.lb - constant for row, constant in pairs],
        [None if row.ub is None else row.ub - constant for row, constant in pairs],
    )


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
