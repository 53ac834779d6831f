"""An LP as a first-order method holds it, and how far a point is from its optimum."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sparselp.core.model import LinearProgram, Vector
from sparselp.first_order._passes import Blocks, Pass, Product, Side, Sums
from sparselp.first_order.operator import Operator


class Errors(NamedTuple):
    """Relative errors. In the 2-norm, the residuals are over 1 + ‖b‖ and 1 + ‖c‖, as PDLP has them."""

    primal: float
    dual: float
    objective: float
    dual_objective: float  # without the reduced costs that face no bound

    @property
    def gap(self) -> float:
        return abs(self.objective - self.dual_objective) / max(1.0, abs(self.objective))

    @property
    def worst(self) -> float:
        return max(self.primal, self.dual, self.gap) if math.isfinite(sum(self)) else math.inf


class Problem:
    """min cᵀx + offset, with row_lower ≤ Ax ≤ row_upper and lower ≤ x ≤ upper. The vectors are borrowed."""

    def __init__(
        self,
        operator: Operator,
        c: Vector,
        row_lower: Vector,
        row_upper: Vector,
        lower: Vector,
        upper: Vector,
        offset: float = 0.0,
    ) -> None:
        self.operator, self.c, self.offset = operator, c, offset
        self.row_lower, self.row_upper, self.lower, self.upper = row_lower, row_upper, lower, upper
        self.rows = Blocks(row_lower), Blocks(row_upper)
        self.columns = Blocks(lower), Blocks(upper), Blocks(c)

    @classmethod
    def of(cls, lp: LinearProgram, operator: Operator) -> "Problem":
        return cls(operator, lp.c, lp.row_lower, lp.row_upper, lp.lower, lp.upper, lp.offset)

    def without_costs(self) -> "Problem":
        """Its solutions are the feasible points, and its dual rays are Farkas certificates."""
        zero = np.zeros(len(self.c))
        return Problem(self.operator, zero, self.row_lower, self.row_upper, self.lower, self.upper)

    def recession_cone(self) -> "Problem":
        """Its dual solutions are the feasible duals, and its rays are the improving rays."""
        bounds = self.row_lower, self.row_upper, self.lower, self.upper
        row_lower, row_upper, lower, upper = (np.where(np.isinf(ends), ends, 0.0) for ends in bounds)
        return Problem(self.operator, self.c, row_lower, row_upper, lower, upper)

    def right_hand_sides(self) -> Vector:
        """The size of each row's larger finite bound."""
        low, high = (np.where(np.isinf(ends), 0.0, np.abs(ends)) for ends in (self.row_lower, self.row_upper))
        return np.maximum(low, high, out=low)

    @cached_property
    def norms(self) -> tuple[float, float]:
        """‖b‖ and ‖c‖."""
        return self.operator.norm(self.right_hand_sides()), self.operator.norm(self.c)

    def measure_rows(
        self, x: Vector, y: Vector, move: Vector | None = None, size: Vector | None = None
    ) -> Sums:
        return self.operator.by_row(Pass.MEASURE_ROWS, Side(y, *self.rows, move=move, size=size), x)

    def measure_columns(self, x: Vector, y: Vector, size: Vector | None = None) -> Sums:
        return self.operator.by_column(Pass.MEASURE_COLUMNS, Side(x, *self.columns, size=size), y)

    def errors(self, x: Vector, y: Vector, rows: Sums | None = None) -> Errors:
        """In the 2-norm. x must be within its bounds, and each yᵢ must face a finite bound."""
        rows, columns, (b, c) = rows or self.measure_rows(x, y), self.measure_columns(x, y), self.norms
        return self._errors(rows.violation**0.5 / (1 + b), columns.violation**0.5 / (1 + c), rows, columns)

    def worst_errors(self, x: Vector, y: Vector) -> Errors:
        """Those of the worst row and the worst column, each over its own terms, as in core/residuals.py."""
        rows = self.measure_rows(x, y, size=self.operator.times(x, Product.ABSOLUTE))
        columns = self.measure_columns(x, y, size=self.operator.transposed_times(y, Product.ABSOLUTE))
        return self._errors(rows.worst, columns.worst, rows, columns)

    def _errors(self, primal: float, dual: float, rows: Sums, columns: Sums) -> Errors:
        dual_objective = rows.dual_objective + columns.dual_objective + self.offset
        return Errors(primal, dual, columns.primal_objective + self.offset, dual_objective)

    def project_duals(self, y: Vector) -> Vector:
        """The nearest duals that all face finite bounds."""
        return np.where(np.isinf(np.where(y > 0, self.row_lower, self.row_upper)), 0.0, y)
