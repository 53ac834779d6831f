"""Solution files: HiGHS's raw style, and plain lists of names and values (docs/reference/files.md)."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

import numpy as np

from sparselp.core.errors import InputError
from sparselp.core.model import Editable, LinearProgram, Vector, as_program
from sparselp.core.result import Basis, Point, Result
from sparselp.io.basis import highs_lines, holds_basis, read_either_basis, read_highs_basis
from sparselp.io.exports import export_reader
from sparselp.io.foreign import foreign_reader
from sparselp.io.limits import MAX_SIZE
from sparselp.io.listing import Claims, Listing, Reader, Tally, comments, named_lines
from sparselp.io.names import NameIndex, replacement_warnings, replacements
from sparselp.io.output import Path, Warn, tell, write_whole
from sparselp.io.source import Input, Source
from sparselp.io.text import BLANKS, numeral, printable, shortened, words

MODEL_STATUS = {
    "optimal": "Optimal",
    "near_optimal": "Near optimal",
    "infeasible": "Infeasible",
    "unbounded": "Unbounded",
    "time_limit": "Time limit reached",
    "iteration_limit": "Iteration limit reached",
    "cutoff": "Bound on objective reached",
    "interrupted": "Interrupted by user",
    "numerical_error": "Unknown",
}
FEASIBLE = 1e-7  # the largest residual under the heading "Feasible"
COMMENTS = comments("#")
OBJECTIVE_HEADINGS = ("=obj=", "objective value:")  # of MIPLIB and PaPILO; of SCIP
COST = re.compile(r"(?<=[ \t])(\(obj:|obj\()[^ ()]*\)$")  # which SCIP and PaPILO add to a column's line


def write_solution(result: Result, path: Path, *, warn: Warn = None) -> None:
    """Write the point, duals and basis of a result, as far as it has them, in HiGHS's raw style.

    Names that had to be replaced are told to `warn`, or else as a Python warning.
    """
    if not isinstance(result, Result) or result._model is None:
        raise InputError("write_solution needs a Result from solve, and then a path")
    columns, rows = NameIndex("column", result.column_names), NameIndex("row", result.row_names)
    write_whole(path, _raw_lines(result, columns, rows))
    tell(replacement_warnings("a solution file", replacements(columns) + replacements(rows)), warn)


def read_solution(
    path: Source,
    lp: LinearProgram | Editable,
    *,
    strict: bool = True,
    warn: Warn = None,
    max_line: int | None = None,
    max_size: int = MAX_SIZE,
) -> Point:
    """Read a point of `lp`, with duals and a basis if the file has them. Values are matched by name.

    If `strict`, the first name that does not fit raises InputError. Otherwise the file may be of an earlier
    model: such names are reported to `warn`, a new column starts as near to 0 as its bounds allow, a new row
    has the dual 0, and a basis is kept if it still has the right size.
    """
    with Input(path, max_line, max_size) as file:
        return _read(Listing(file, as_program(lp), strict, warn))[0]


def read_with_claims(path: Source, lp: LinearProgram, **limits: int) -> tuple[Point, Claims]:
    with Input(path, **limits) as file:
        return _read(Listing(file, lp))


def read_point(path: Source, lp: LinearProgram, warn: Warn = None, **limits: int) -> Point:
    """A solution, which may be of an earlier model."""
    return read_solution(path, lp, strict=False, warn=warn, **limits)


def read_start(path: Source, lp: LinearProgram, warn: Warn = None, **limits: int) -> Point | Basis:
    """A solution or a basis, told apart by content. Either may be of an earlier model."""
    with Input(path, **limits) as file:
        listing = Listing(file, lp, strict=False, warn=warn)
        if _special_reader(file) is None and holds_basis(listing):
            return read_either_basis(listing)
        return _read(listing)[0]


def _special_reader(file: Input) -> Reader | None:
    return foreign_reader(file) or export_reader(file)


def _read(listing: Listing) -> tuple[Point, Claims]:
    point, claims = (_special_reader(listing.file) or _read_lines)(listing)
    x = np.where(np.isnan(point.x), np.clip(0.0, listing.lp.lower, listing.lp.upper), point.x)
    return Point(x, None if point.y is None else np.nan_to_num(point.y), point.basis), claims


def _read_lines(listing: Listing) -> tuple[Point, Claims]:
    if not (first := words(listing.peek())):
        raise listing.file.error("the file is empty")
    if holds_basis(listing):
        raise listing.file.error("this is a basis or a model, not a solution")
    if first == ["Columns"]:
        raise listing.file.error("this is not HiGHS's raw style; have HiGHS write it with solution style 0")
    raw = " ".join(first).startswith(("Model status", "# Primal solution", "# Columns"))
    return _read_raw(listing) if raw else _read_list(listing)


def _status_line(result: Result) -> str:
    """It is the one line of the format where readers take any text; HiGHS takes 79 characters."""
    status = MODEL_STATUS[result.status]
    if result.status != "near_optimal":
        return status
    primal, dual, gap = result.violations or result.residuals or (math.inf, None, None)
    if dual is None:
        return f"{status}, unproved: primal miss {primal:.2g}, no duals"
    distance = "gap unknown" if gap is None or not math.isfinite(gap) else f"gap {gap:.2g}"
    return f"{status}, unproved: primal miss {primal:.2g}, dual miss {dual:.2g}, {distance}"


def _raw_lines(result: Result, columns: NameIndex, rows: NameIndex) -> Iterator[str]:
    def values(of_columns: Vector, of_rows: Vector) -> Iterator[str]:
        yield from named_lines("Columns", columns.written, map(numeral, of_columns.tolist()))
        yield from named_lines("Rows", rows.written, map(numeral, of_rows.tolist()))

    def feasibility(side: str) -> str:
        residual = getattr(result.residuals, side, None)
        holds = result.status == "optimal" or (residual is not None and residual <= FEASIBLE)
        return "Feasible\n" if holds else "Infeasible\n"

    lp, x, y = result._model, result.x, result.row_duals
    yield f"Model status\n{_status_line(result)}\n\n# Primal solution values\n"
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
    yield from highs_lines(result.basis, columns, rows)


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
            objective = listing.entry(listing.take())[1]
    x = _read_columns(listing)
    if listing.peek().startswith("# Rows"):
        listing.values(listing.rows)
    y = basis = None
    if listing.peek().startswith("# Dual") and _has_values(listing, "Dual"):
        listing.values(listing.columns)
        y = listing.values(listing.rows)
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
        return listing.values(listing.columns, count)
    tally = Tally(listing, listing.columns)
    for _ in range(abs(count)):  # HiGHS's sparse style lists the nonzeros, each with its index last
        tally.put(*listing.entry(listing.take().rstrip("0123456789").rstrip(BLANKS)))
    return np.nan_to_num(tally.finish(partial=True))


def _read_list(listing: Listing) -> tuple[Point, Claims]:
    """Lines of a name and a value. Under a heading with the objective, columns at zero are left out."""
    tally, status, objective = Tally(listing, listing.columns), None, None
    marked = any(name.startswith("#") for name in listing.columns.names)
    while True:
        listing.take_values(tally)
        if not marked:
            listing.skip(COMMENTS)
        if not listing.peek():
            break
        text = COST.sub("", listing.take()).rstrip(BLANKS)
        if text.startswith("solution status:"):
            status = printable(shortened(text.partition(":")[2].strip()))
        elif text in ("no solution available", "=infeas="):
            raise listing.error(f"the file holds no point; its status is {status or 'not given'}")
        elif text.startswith(OBJECTIVE_HEADINGS):
            if objective is not None:
                raise listing.error("the objective is given twice")
            objective = listing.entry(text)[1]
        elif text[0] != "#" or listing.columns.find(" ".join(words(text)[:-1])) is not None:
            tally.put(*listing.entry(text))
    x = tally.finish(partial=objective is not None)
    return Point(x if objective is None else np.nan_to_num(x)), Claims(status, objective)
