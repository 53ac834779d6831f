"""`Model`: the edits. Each checks all that it is given before it changes anything."""

import copy
from collections.abc import Iterable
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike, NDArray

from sparselp import solver
from sparselp.core.errors import InputError
from sparselp.core.model import Editable, LinearProgram, Vector, _floats, csc, derive, given_names
from sparselp.core.options import AUTO, Options
from sparselp.core.result import Result
from sparselp.driver.starts import places_in
from sparselp.driver.warm import WarmState
from sparselp.editable.entries import Entries, read_block
from sparselp.editable.lines import Lines
from sparselp.editable.tableau import Tableau
from sparselp.editable.values import ends_of, finite
from sparselp.platform.interrupts import CtrlC

Which = int | str | slice | Iterable[int | str] | ArrayLike
Names = str | Iterable[str] | None

_DEFAULTS = Options()


class _ReadOnly:
    """A vector of the model as it is now, under its name in `LinearProgram`. No later edit shows in it."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, model: "Model | None", owner: type | None = None) -> Any:
        return self if model is None else _read_only(getattr(model._snapshot(), self._name))

    def __set__(self, model: "Model", value: Any) -> None:
        raise AttributeError(f"{self._name} is read-only; use set_cost, set_bounds or set_row_bounds")


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    view = array.view()
    view.flags.writeable = False
    return view


class Model(Editable):
    """An LP that can be edited, and that solves again from its last answer.

    Rows and columns are given by index or by name, one or many, or by a slice or a mask. One value serves for
    all of them, and None is no bound. An edit that raises `InputError` has changed nothing.
    """

    def __init__(self, lp: LinearProgram | None = None) -> None:
        self._lp: LinearProgram
        self._warm = WarmState()
        self._factored: Tableau | None = None
        self._load(LinearProgram([]) if lp is None else _checked(lp))

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return self._rows.count, self._columns.count

    @property
    def row_names(self) -> list[str]:
        return list(self._snapshot().row_names)

    @property
    def column_names(self) -> list[str]:
        return list(self._snapshot().column_names)

    c = _ReadOnly()
    lower, upper, row_lower, row_upper = _ReadOnly(), _ReadOnly(), _ReadOnly(), _ReadOnly()

    @property
    def A(self) -> sp.csc_array:
        """Read-only, like the vectors."""
        A = self._snapshot().A
        return csc(_read_only(A.data), _read_only(A.indices), _read_only(A.indptr), A.shape)

    @property
    def offset(self) -> float:
        return self._lp.offset

    @property
    def maximize(self) -> bool:
        return self._lp.maximize

    def to_lp(self) -> LinearProgram:
        """The model as it is now, in a copy that later edits leave alone."""
        lp = self._snapshot()
        return derive(lp, **{key: copy.copy(value) for key, value in vars(lp).items()} | {"A": lp.A.copy()})

    def solve(self, method: str | None = None, **settings: Any) -> Result:
        """Solve the model as it is now, with the settings of `sparselp.solve`.

        A `start` takes the place of the last answer, and `start=None` solves from nothing.
        """
        if settings.get("start", ...) is None:
            self._warm = WarmState()
        if method in (None, AUTO) and settings.keys() <= {"start"}:  # nothing to check
            lp, warm = self._for_solve(settings.get("start"))
            return solver.run(lp, _DEFAULTS, start=warm)
        return solver.solve(self, AUTO if method is None else method, **settings)

    def basic_variables(self) -> NDArray[np.intp]:
        """The last solve's m basic variables, ascending: j for column j, and n + i for the activity of row i.

        B is those columns of [A, −I]. A row that has been added since is basic, and a column nonbasic.
        """
        return self._tableau().basic.copy()

    def tableau_row(self, k: int) -> Vector:
        """Row k of B⁻¹[A, −I], which belongs to `basic_variables()[k]`."""
        return self._tableau().row(k)

    def tableau_column(self, j: int) -> Vector:
        """B⁻¹ times column j of [A, −I]."""
        return self._tableau().column(j)

    def basis_solve(self, b: ArrayLike, transpose: bool = False) -> Vector:
        """The solution of Bv = b, or of Bᵀv = b."""
        return self._tableau().solve(finite("b", b, self.shape[0]), transpose)

    def set_cost(self, columns: Which, values: ArrayLike) -> None:
        indices = self._columns.find_distinct(columns)
        self._columns.set(indices, c=finite("values", values, len(indices)))

    def set_bounds(self, columns: Which, lower: Any = ..., upper: Any = ...) -> None:
        """A bound that is left out stays as it is."""
        indices = self._columns.find_distinct(columns)
        self._columns.set(indices, **ends_of("", lower, upper, len(indices)))

    def set_row_bounds(self, rows: Which, lower: Any = ..., upper: Any = ...) -> None:
        """A limit that is left out stays as it is."""
        indices = self._rows.find_distinct(rows)
        self._rows.set(indices, **ends_of("row_", lower, upper, len(indices)))

    def set_coefficients(self, rows: Which, columns: Which, values: ArrayLike) -> None:
        """A[rows[k], columns[k]] = values[k]. One row or column serves for all; 0 removes an entry."""
        i, j = self._rows.find(rows), self._columns.find(columns)
        if len(i) != len(j) and 1 not in (len(i), len(j)):
            raise InputError(f"{len(i)} rows cannot be paired with {len(j)} columns")
        i, j = np.broadcast_arrays(i, j)
        self._entries.put(i, j, finite("values", values, len(i)), sum(self.shape))

    set_coefficient = set_coefficients

    def set_sense(self, sense: str | None = None, *, maximize: bool | None = None) -> None:
        """`set_sense("maximize")` or `set_sense(maximize=True)`."""
        if maximize is None and str(sense).lower() in _SENSES:
            maximize = _SENSES[str(sense).lower()]
        elif sense is not None or not isinstance(maximize, bool | np.bool_):
            given = maximize if sense is None else sense
            raise InputError(f"the sense is 'minimize', 'maximize' or maximize=True or False, not {given!r}")
        self._lp = derive(self._lp, maximize=bool(maximize))

    def set_offset(self, value: float) -> None:
        """The objective's constant."""
        self._lp = derive(self._lp, offset=finite("offset", value, 1).item(), _decimals=None)

    def add_rows(self, A: Any, lower: Any = None, upper: Any = None, names: Names = None) -> range:
        """Add lower ≤ Ax ≤ upper, and return the new indices.

        `A` is k × n, sparse or dense. A row may also be a dict from columns to coefficients.
        """
        block, (m, n) = read_block(A, self._columns), self.shape
        ends, names = ends_of("row_", lower, upper, block.lines), self._rows.unused(names, block.lines)
        with _Whole():
            self._entries.put(block.own + m, block.across, block.values, m + n + block.lines)
            return self._rows.add(names, **ends)

    def add_columns(
        self, cost: ArrayLike, A: Any = None, lower: Any = 0.0, upper: Any = None, names: Names = None
    ) -> range:
        """Add a column for each cost, and return the new indices.

        `A` is m × k, sparse or dense, or None for no entries. A column may also be a dict from rows to
        coefficients.
        """
        costs, (m, n) = _floats("cost", cost), self.shape
        if costs.ndim == 0 and A is None:
            names = names if isinstance(names, str) or not isinstance(names, Iterable) else list(names)
            block = read_block(A, self._rows, len(names) if isinstance(names, list) else 1)
        else:
            block = read_block(A, self._rows, len(costs) if costs.ndim else None)
        vectors = {"c": finite("cost", costs, block.lines)} | ends_of("", lower, upper, block.lines)
        names = self._columns.unused(names, block.lines)
        with _Whole():
            self._entries.put(block.across, block.own + n, block.values, m + n + block.lines)
            return self._columns.add(names, **vectors)

    def remove_rows(self, rows: Which) -> None:
        """Later rows move up, and keep their names."""
        self._remove(self._rows, rows)

    def remove_columns(self, columns: Which) -> None:
        """Later columns move up, and keep their names."""
        self._remove(self._columns, columns)

    def update(self, lp: LinearProgram) -> None:
        """Become a copy of `lp`, and keep the last answer as the start.

        Rows and columns are matched by name, or by position where `lp` or the model has no names.
        """
        moves = places_in(self._snapshot(), _checked(lp))
        row_places, column_places = (
            lines.places if places is None else lines.earlier(places)
            for lines, places in zip((self._rows, self._columns), moves, strict=True)
        )
        with _Whole():
            self._load(lp)
            self._rows.places, self._columns.places = row_places, column_places

    def __repr__(self) -> str:
        return repr(self._snapshot()).replace("LinearProgram", "Model", 1)

    def __copy__(self) -> "Model":
        return copy.deepcopy(self)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_factored": None}  # a factor cannot be copied

    def _load(self, lp: LinearProgram) -> None:
        row_names, column_names = given_names(lp)
        self._rows = Lines("row", row_names, row_lower=lp.row_lower, row_upper=lp.row_upper)
        self._columns = Lines("column", column_names, c=lp.c, lower=lp.lower, upper=lp.upper)
        self._entries = Entries(lp.A)
        self._lp = derive(
            lp, A=self._entries.matrix(*lp.shape), **self._rows.changes(), **self._columns.changes()
        )
        self._rows.mark_seen()
        self._columns.mark_seen()

    def _snapshot(self) -> LinearProgram:
        """The edits so far, as an LP that shares what they left alone with the one before."""
        rows, columns = self._rows, self._columns
        A, changes = self._entries.matrix(rows.count, columns.count), rows.changes() | columns.changes()
        if changes or A is not self._lp.A:
            self._lp = derive(self._lp, A=A, _decimals=None, **changes)
            rows.mark_seen()  # last, so that Ctrl-C loses no edit
            columns.mark_seen()
        return self._lp

    def _for_solve(self, start: Any) -> tuple[LinearProgram, WarmState]:
        lp, rows, columns = self._snapshot(), self._rows, self._columns
        if rows.places is not None or columns.places is not None:
            with _Whole():
                self._warm.rearrange(rows.places, columns.places)
                rows.places = columns.places = None
        if start is not None:
            self._warm.start = start
        return lp, self._warm

    def _tableau(self) -> Tableau:
        lp, warm = self._for_solve(None)
        if warm.point is None or warm.point.basis is None or not warm.is_latest:
            raise InputError("the model has no basis: its last solve must end at a vertex or a pivot limit")
        if not (self._factored and self._factored.is_for(lp, warm.point.basis)):
            self._factored = Tableau(lp, warm.point.basis)
        return self._factored

    def _remove(self, lines: Lines, which: Which) -> None:
        kept = np.ones(lines.count, bool)
        kept[lines.find(which)] = False
        if not kept.all():
            with _Whole():
                self._entries.keep(*self.shape, lines.kind, kept)
                lines.keep(kept)


class _Whole(CtrlC):
    """Ctrl-C waits until the end of a step that would leave the model in pieces."""

    def __init__(self) -> None:
        super().__init__(lambda: None)

    def __exit__(self, *_: object) -> None:
        super().__exit__()
        if self.pressed:
            raise KeyboardInterrupt


_SENSES = {stem + end: stem == "max" for stem in ("min", "max") for end in ("", "imize", "imise")}


def _checked(lp: Any) -> LinearProgram:
    if not isinstance(lp, LinearProgram):
        raise InputError(f"lp must be a LinearProgram, not {type(lp).__name__}; read reads one from a file")
    return lp
