"""Solution files: HiGHS's raw style, and plain lists of names and values (docs/reference/files.md)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from sparselp.errors import InputError
from sparselp.io.basis import highs_lines, holds_basis, read_either_basis, read_highs_basis
from sparselp.io.listing import Listing, check_names, named_lines
from sparselp.io.output import Path, write_whole
from sparselp.io.source import Source
from sparselp.io.text import BLANKS, numeral, printable, shortened, words
from sparselp.model import LinearProgram, Vector
from sparselp.result import Basis, Point, Result

MODEL_STATUS = {
    "optimal": "Optimal",
    "near_optimal": "Near optimal",
    "infeasible": "Infeasible",
    "unbounded": "Unbounded",
    "time_limit": "Time limit reached",
    "iteration_limit": "Iteration limit reached",
    "interrupted": "Interrupted by user",
    "numerical_error": "Unknown",
}
FEASIBLE = 1e-7  # the largest residual under the heading "Feasible"


class Claims(NamedTuple):
    """What a file says of its point, in HiGHS's words ("Optimal"); None where it says nothing."""

    status: str | None
    objective: float | None


def write_solution(result: Result, path: Path) -> None:
    """Write the point, duals and basis of a result, as far as it has them, in HiGHS's raw style."""
    if not isinstance(result, Result) or result._model is None:
        raise InputError("write_solution needs a Result from solve, and then a path")
    check_names(result._model)
    write_whole(path, _raw_lines(result, result._model))


def read_solution(
    path: Source, lp: LinearProgram, *, strict: bool = True, warn: Callable[[str], None] | None = None
) -> Point:
    """Read a point of `lp`, with duals and a basis if the file has them. Values are matched by name.

    If `strict`, the first name that does not fit raises InputError. Otherwise the file may be of an earlier
    model: such names are reported to `warn`, a new column starts as near to 0 as its bounds allow, a new row
    has the dual 0, and a basis is kept if it still has the right size.
    """
    return _read(Listing(path, lp, strict, warn))[0]


def read_with_claims(path: Source, lp: LinearProgram) -> tuple[Point, Claims]:
    return _read(Listing(path, lp))


def read_start(path: Source, lp: LinearProgram, warn: Callable[[str], None] | None = None) -> Point | Basis:
    """A solution, which may be of an earlier model, or a basis of this one; told apart by content."""
    listing = Listing(path, lp, warn=warn)
    if holds_basis(listing):
        return read_either_basis(listing)
    listing.strict = False
    return _read(listing)[0]


def _read(listing: Listing) -> tuple[Point, Claims]:
    if holds_basis(listing):
        raise listing.file.error("this is a basis or a model, not a solution")
    if listing.peek() == "Columns" or words(listing.peek())[:2] == ["c", "Problem:"]:
        raise listing.file.error("this is not HiGHS's raw style; have HiGHS write it with solution style 0")
    raw = " ".join(words(listing.peek())).startswith(("Model status", "# Primal solution", "# Columns"))
    point, claims = _read_raw(listing) if raw else _read_list(listing)
    x = np.where(np.isnan(point.x), np.clip(0.0, listing.lp.lower, listing.lp.upper), point.x)
    return Point(x, None if point.y is None else np.nan_to_num(point.y), point.basis), claims


def _raw_lines(result: Result, lp: LinearProgram) -> Iterator[str]:
    def values(columns: Vector, rows: Vector) -> Iterator[str]:
        yield from named_lines("Columns", lp.column_names, map(numeral, columns.tolist()))
        yield from named_lines("Rows", lp.row_names, map(numeral, rows.tolist()))

    def feasibility(side: str) -> str:
        residual = getattr(result.residuals, side, None)
        holds = result.status == "optimal" or (residual is not None and residual <= FEASIBLE)
        return "Feasible\n" if holds else "Infeasible\n"

    x, y = result.x, result.row_duals
    yield f"Model status\n{MODEL_STATUS[result.status]}\n\n# Primal solution values\n"
    if x is None:
        yield "None\n"
    else:
        yield feasibility("primal")
        objective = lp.c @ x + lp.offset if result.objective is None else result.objective
        yield f"Objective {numeral(float(objective))}\n"
        yield from values(x, lp.A @ x)
    yield "\n# Dual solution values\n"
    if y is None:
        yield "None\n"
    else:
        yield feasibility("dual")
        yield from values(lp.c - lp.A.T @ y if result.reduced_costs is None else result.reduced_costs, y)
    yield "\n# Basis\n"
    yield from highs_lines(result.basis, lp)


def _read_raw(listing: Listing) -> tuple[Point, Claims]:
    """Row activities and reduced costs follow from x and y, so only their names are checked."""
    status = objective = None
    if listing.peek().startswith("Model"):
        listing.take()
        status = printable(shortened(listing.take()))
    if not listing.peek().startswith("# Columns"):
        if not _has_values(listing, "Primal"):
            raise listing.error(f"the file holds no point; its model status is {status or 'not given'}")
        if listing.peek().startswith("Objective"):
            objective = listing.entry(listing.take()).value
    x = _read_columns(listing)
    if listing.peek().startswith("# Rows"):
        listing.match(listing.rows, listing.entries("Rows"))
    y = basis = None
    if listing.peek().startswith("# Dual") and _has_values(listing, "Dual"):
        listing.match(listing.columns, listing.entries("Columns"))
        y = listing.match(listing.rows, listing.entries("Rows"))
    if listing.peek():
        listing.expect("# Basis", "'# Rows', '# Dual solution values' or '# Basis'")
        basis = read_highs_basis(listing)
    return Point(x, y, basis), Claims(status, objective)


def _has_values(listing: Listing, side: str) -> bool:
    listing.expect(f"# {side} solution values", f"'# {side} solution values'")
    return listing.expect("Feasible|Infeasible|None", "'Feasible', 'Infeasible' or 'None'")[0] != "None"


def _read_columns(listing: Listing) -> Vector:
    header = listing.expect(r"# Columns (-?[0-9]{1,10})( sparse)?", "'# Columns' and a count")
    count = int(header[1])
    if count > 0 and not header[2]:
        return listing.match(listing.columns, [listing.entry(listing.take()) for _ in range(count)])
    # HiGHS's sparse style lists the nonzeros, each with its index last.
    entries = [listing.entry(listing.take().rstrip("0123456789").rstrip(BLANKS)) for _ in range(abs(count))]
    return np.nan_to_num(listing.match(listing.columns, entries, partial=True))


def _read_list(listing: Listing) -> tuple[Point, Claims]:
    """Lines of a name and a value. Under MIPLIB's heading "=obj=", columns at zero are left out."""
    entries = []
    objective = None
    while listing.peek():
        text = listing.take()
        if text.startswith("=obj="):
            objective = listing.entry(text).value
        elif text[0] != "#" or listing.columns.find(" ".join(words(text)[:-1])) is not None:
            entries.append(listing.entry(text))
    sparse = objective is not None
    x = listing.match(listing.columns, entries, partial=sparse)
    return Point(np.nan_to_num(x) if sparse else x), Claims(None, objective)
