"""What a solve returns. Values are in the user's sense and units, and follow the model's order."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparselp.core.errors import InputError

if TYPE_CHECKING:
    from fractions import Fraction

    from sparselp.core.model import Vector

Status = Literal[
    "optimal",
    "near_optimal",
    "infeasible",
    "unbounded",
    "time_limit",
    "iteration_limit",
    "interrupted",
    "numerical_error",
    "cutoff",
]

LOWER, BASIC, UPPER, FREE = 0, 1, 2, 3  # FREE: nonbasic at zero, with no bound
STATUS_NAMES = ("lower", "basic", "upper", "free")

Table = dict[str, NDArray[Any]]  # arrays of equal length


@dataclass(frozen=True, eq=False)
class Basis:
    """A status for each column and row: 0 lower, 1 basic, 2 upper, 3 free. A row's is its activity's."""

    columns: NDArray[np.int8]
    rows: NDArray[np.int8]


@dataclass(frozen=True, eq=False)
class Point:
    """A primal point, with row duals y (reduced costs are c − Aᵀy) and a basis where they are known."""

    x: Vector
    y: Vector | None = None
    basis: Basis | None = None


class Residuals(NamedTuple):
    """Relative errors of a point; `dual` and `gap` are None for a point without duals."""

    primal: float
    dual: float | None
    gap: float | None

    def within(self, tolerance: float) -> bool:
        return all(value is None or value <= tolerance for value in self)


class Violations(NamedTuple):
    """Absolute errors of a point, in the user's units; `dual` and `gap` are None without duals."""

    primal: float  # the worst miss of a row or a bound
    dual: float | None  # the worst multiplier of the wrong sign
    gap: float | None  # between the objective and what the duals prove; None if they prove nothing


@dataclass(frozen=True, eq=False)
class Ranging:
    """The interval of each cost, and of each row's limit, over which the basis stays optimal.

    A binding row's interval is for the limit that binds, or for both ends of an equation; any other row's is
    for its nearer limit. `degenerate` marks the rows whose interval ends at the limit itself: the dual is
    the price of a change to one side at most.
    """

    cost_lower: Vector
    cost_upper: Vector
    rhs_lower: Vector
    rhs_upper: Vector
    degenerate: NDArray[np.bool_]


@dataclass(frozen=True)
class Progress:
    """One outer iteration of a method."""

    seconds: float
    bound: float | None
    objective: float | None
    primal_infeasibility: float | None


@dataclass
class Iterations:
    outer: int = 0
    factorizations: int = 0
    pushes: int = 0
    simplex: int = 0  # the pivots behind the answer, ours or HiGHS's; not those of a run that loses a race


@dataclass(eq=False, repr=False)
class Result:
    """The attributes are the keys of `sparselp solve --json`, and `basis`."""

    status: Status
    method: str
    objective: float | None = None
    bound: float | None = None
    x: Vector | None = None
    row_duals: Vector | None = None
    reduced_costs: Vector | None = None
    basis: Basis | None = None
    certificate: Vector | None = None
    residuals: Residuals | None = None
    fallback: str | None = None
    exact_objective: Fraction | None = None
    iterations: Iterations = field(default_factory=Iterations)
    history: list[Progress] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    _model: Any = None  # the LinearProgram that was solved
    _before_crossover: Point | None = None  # the method's own point on that model, where a study asks for it
    _proof: Any = None  # the exact solution behind exact_objective
    violations: Violations | None = None
    ranging: Ranging | None = None
    work: int = 0  # counted, and so the same in every run
    _cold_work: tuple[float | None, float | None] | None = None  # as in the driver's WarmState
    _numbers: dict[str, dict[str, int]] | None = None  # of the columns and the rows, by name

    @property
    def column_names(self) -> list[str]:
        return self._model.column_names

    @property
    def row_names(self) -> list[str]:
        return self._model.row_names

    def value(self, column: str | int | Iterable[str | int]) -> Any:
        """x of a column, given by its name or its index; an array for several."""
        return self._look_up(self.x, "values", "column", column)

    def dual(self, row: str | int | Iterable[str | int]) -> Any:
        """The dual of a row, given by its name or its index; an array for several."""
        return self._look_up(self.row_duals, "duals", "row", row)

    def _look_up(self, values: Vector | None, what: str, kind: str, which: Any) -> Any:
        if values is None:
            raise InputError(f"the result has no {what}: its status is {self.status}")
        if isinstance(which, str):
            self._numbers = self._numbers or {}
            if kind not in self._numbers:
                self._numbers[kind] = {name: k for k, name in enumerate(getattr(self, f"{kind}_names"))}
            if which not in self._numbers[kind]:
                raise InputError(f"the model has no {kind} named {str(which)!r}")
            return float(values[self._numbers[kind][which]])
        if isinstance(which, Iterable):
            return np.array([self._look_up(values, what, kind, item) for item in which], np.float64)
        if not isinstance(which, int | np.integer) or isinstance(which, bool):
            raise InputError(f"a {kind} is given by its index or its name, not by {which!r}")
        if not 0 <= which < len(values):
            raise InputError(f"there is no {kind} {which}: the model has {len(values)}, counted from 0")
        return float(values[which])

    def columns(self) -> Table:
        """A table of the columns, for `pandas.DataFrame` or `polars.DataFrame`. What is unknown is NaN."""
        lp, ranging = self._model, self.ranging
        return _table(
            lp.column_names,
            None if self.basis is None else self.basis.columns,
            {
                "value": self.x,
                "lower": lp.lower,
                "upper": lp.upper,
                "cost": lp.c,
                "reduced_cost": self.reduced_costs,
            },
            {} if ranging is None else {"cost_lower": ranging.cost_lower, "cost_upper": ranging.cost_upper},
        )

    def rows(self) -> Table:
        """Likewise for the rows. The slack is the distance to the nearer limit, negative past it."""
        lp, ranging, activity, slack = self._model, self.ranging, None, None
        lower, upper = lp.row_lower, lp.row_upper
        if self.x is not None:
            activity = lp.A @ self.x
            if self.basis is not None and self.status == "optimal":  # the limit itself, in place of rounding
                statuses = self.basis.rows
                activity = np.select([statuses == LOWER, statuses == UPPER], [lower, upper], activity)
            slack = np.minimum(activity - lower, upper - activity)
        keys = ("rhs_lower", "rhs_upper", "degenerate") if ranging else ()
        return _table(
            lp.row_names,
            None if self.basis is None else self.basis.rows,
            {"activity": activity, "lower": lower, "upper": upper, "slack": slack, "dual": self.row_duals},
            {key: getattr(ranging, key) for key in keys},
        )

    def __repr__(self) -> str:
        return f"<Result {self.status}: objective {self.objective}, method {self.method}>"


def _table(
    names: list[str], statuses: NDArray[np.int8] | None, numbers: dict[str, Vector | None], ranges: Table
) -> Table:
    """Copies, so that an edit of the table leaves the model alone."""
    count = len(names)
    words = np.array([*STATUS_NAMES, ""], dtype=object)
    return {
        "name": np.array(names, dtype=object),
        **{key: np.full(count, np.nan) if part is None else part + 0.0 for key, part in numbers.items()},
        "status": words[np.full(count, -1) if statuses is None else statuses],
        **{key: part.copy() for key, part in ranges.items()},
    }
