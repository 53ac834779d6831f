"""Solution files: HiGHS's raw style, and plain lists of names and values. docs/files.md describes them."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from sparselp.errors import InputError
from sparselp.io.basis import highs_lines, read_highs_basis
from sparselp.io.listing import Listing, check_names, named_lines
from sparselp.io.output import Path, write_whole
from sparselp.io.source import Source
from sparselp.io.text import BLANKS, numeral, words
from sparselp.model import LinearProgram, Vector
from sparselp.result import Point, Result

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
    listing = Listing(path, lp, strict, warn)
    if listing.peek().startswith("HiGHS") and words(listing.peek())[-1] in ("v1", "v2"):
        raise listing.file.error("this is a basis file, not a solution")
    raw = words(listing.peek()) == ["Model", "status"] or listing.peek().startswith(
        ("# Primal sol", "# Columns")
    )
    point = _read_raw(listing) if raw else Point(_read_list(listing))
    x = np.where(np.isnan(point.x), np.clip(0.0, lp.lower, lp.upper), point.x)
    return Point(x, None if point.y is None else np.nan_to_num(point.y), point.basis)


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


def _read_raw(listing: Listing) -> Point:
    """Row activities and reduced costs follow from x and y, so only their names are checked."""
    status = "not given"
    if listing.peek().startswith("Model"):
        listing.take()
        status = listing.take()
    if not listing.peek().startswith("# Columns"):
        if not _has_values(listing, "Primal"):
            raise listing.error(f"the file holds no point; its model status is {status[:40]}")
        if listing.peek().startswith("Objective"):
            listing.take()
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
    return Point(x, y, basis)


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


def _read_list(listing: Listing) -> Vector:
    """Lines of a name and a value. Under MIPLIB's heading "=obj=", columns at zero are left out."""
    entries = []
    sparse = False
    while listing.peek():
        text = listing.take()
        if text.startswith("=obj="):
            sparse = True
        elif text[0] != "#" or listing.columns.find(" ".join(words(text)[:-1])) is not None:
            entries.append(listing.entry(text))
    x = listing.match(listing.columns, entries, partial=sparse)
    return np.nan_to_num(x) if sparse else x
