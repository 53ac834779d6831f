"""optlang's variables, constraints and objectives.

Symbolic algebra costs far more than a re-solve. So a constraint or an objective holds a mapping from its
variables to their coefficients, and builds an expression only when it is asked for one.
"""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from optlang import interface, symbolics

from sparselp.core.errors import InputError

Terms = dict[Any, float]  # from a variable to its coefficient, which is not zero


class Variable(interface.Variable):
    """Its type may be integer, but a model with such a variable is refused when it is optimised."""

    @interface.Variable.name.setter
    def name(self, value: str) -> None:
        _before_renaming(self, value, "variables")
        interface.Variable.name.fset(self, value)

    @interface.Variable.type.setter
    def type(self, value: str) -> None:
        interface.Variable.type.fset(self, value)
        if self.problem is not None:
            self.problem._note_type(self)

    def _get_primal(self) -> float | None:
        return self.problem._value("x", self)

    @property
    def dual(self) -> float | None:
        return None if self.problem is None else self.problem._value("reduced_costs", self)


class _Linear(interface.OptimizationExpression):
    """Σ terms + constant."""

    _terms: Terms
    _constant: float
    _built: Any  # the expression, or None if the terms have changed since it was built
    is_Linear, is_Quadratic = True, False

    @property
    def _expression(self) -> Any:
        self._update()
        if self._built is None:
            products = [symbolics.mul((symbolics.Real(value), x)) for x, value in self._terms.items()]
            self._built = symbolics.add([symbolics.Real(self._constant)] * bool(self._constant) + products)
        return self._built

    @_expression.setter
    def _expression(self, expression: Any) -> None:
        """optlang's constructors and its operators such as += all come here."""
        expression = symbolics.sympify(expression)
        terms, constant = linear_terms(expression)
        if self.problem is not None and hasattr(self, "_terms"):  # in a model, and not being constructed
            self.problem._adopt(terms)
            self.problem._set_terms(self, dict.fromkeys(self._terms, 0.0) | terms)
        self._terms, self._constant, self._built = terms, constant, expression
        self._note_limits()

    @property
    def variables(self) -> set[Any]:
        self._update()
        return set(self._terms)

    def set_linear_coefficients(self, coefficients: Mapping[Any, float]) -> None:
        own = self._model()._own
        changes = {own(x): _finite(value, x) for x, value in coefficients.items()}
        self.problem._set_terms(self, changes)
        self._change(changes)

    def get_linear_coefficients(self, variables: Iterable[Any]) -> dict[Any, float]:
        own = self._model()._own
        return {x: self._terms.get(own(x), 0.0) for x in variables}

    def __copy__(self) -> Any:
        """A copy is in no model, and has terms of its own."""
        self._update()
        other: Any = object.__new__(type(self))
        other.__dict__ = {**vars(self), "_problem": None, "_terms": dict(self._terms)}
        return other

    def _update(self) -> None:
        """A removal of variables that the model still holds back would change the terms."""
        if self.problem is not None:
            self.problem.update()

    def _change(self, changes: Mapping[Any, float]) -> None:
        for variable, value in changes.items():
            if value:
                self._terms[variable] = value
            else:
                self._terms.pop(variable, None)
        self._built = None

    def _note_limits(self) -> None:
        """Tell the model, if there is one, that the limits less the constant may have changed."""

    def _model(self) -> Any:
        self._update()
        if self.problem is None:
            raise InputError(f"{self.name} is in no model, so it has no coefficients to get or set")
        return self.problem


class Constraint(_Linear, interface.Constraint):
    _INDICATOR_CONSTRAINT_SUPPORT = False

    @interface.Constraint.name.setter
    def name(self, value: str) -> None:
        _before_renaming(self, value, "constraints")
        interface.Constraint.name.fset(self, value)

    @interface.Constraint.lb.setter
    def lb(self, value: float | None) -> None:
        interface.Constraint.lb.fset(self, value)
        self._note_limits()

    @interface.Constraint.ub.setter
    def ub(self, value: float | None) -> None:
        interface.Constraint.ub.fset(self, value)
        self._note_limits()

    @property
    def primal(self) -> float | None:
        activity = None if self.problem is None else self.problem._value("activities", self)
        return None if activity is None else activity + self._constant

    @property
    def dual(self) -> float | None:
        return None if self.problem is None else self.problem._value("row_duals", self)

    def _note_limits(self) -> None:
        if self.problem is not None:
            self.problem._note_limits(self)


class Objective(_Linear, interface.Objective):
    @property
    def value(self) -> float | None:
        """That of the model's last solve, if it found a feasible point."""
        return None if self.problem is None else self.problem._objective_value()


def linear_terms(expression: Any) -> tuple[Terms, float]:
    """The coefficients and the constant of a symbolic expression."""
    terms: Terms = {}

    def collect(part: Any, factor: float) -> float:
        """Add factor · part to the terms, and return its constant."""
        if isinstance(part, interface.Variable):
            terms[part] = terms.get(part, 0.0) + factor
            return 0.0
        if part.is_Add:
            return sum(collect(summand, factor) for summand in part.args)
        if part.is_Mul and len(varying := [item for item in part.args if not _is_constant(item)]) == 1:
            return collect(varying[0], factor * math.prod(map(float, filter(_is_constant, part.args))))
        if _is_constant(part):
            return factor * float(part)
        raise InputError(f"sparselp solves LPs only, and {part} is not linear in optlang's variables")

    constant = _finite(collect(expression, 1.0), "the constant term")
    return {x: _finite(value, x) for x, value in terms.items() if value}, constant


def _is_constant(part: Any) -> bool:
    return part.is_Number or not (part.is_Symbol or part.free_symbols)


def _finite(value: Any, term: Any) -> float:
    if not math.isfinite(number := float(value)):
        raise InputError(f"the coefficient of {getattr(term, 'name', term)} is {number}; it must be finite")
    return number


def _before_renaming(part: Any, name: str, kind: str) -> None:
    model = getattr(part, "problem", None)  # SymPy names a symbol before it has one
    if model is not None and name != part.name:
        if name in getattr(model, kind):
            raise InputError(f"one of the model's {kind} is already named {name!r}")
        model._renamed = True
