"""Basis files, in HiGHS's format and in the MPS basis format. docs/reference/files.md describes both."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from sparselp.core.errors import InputError
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.result import BASIC, FREE, LOWER, UPPER, Basis, Result
from sparselp.io.limits import MAX_LINE, MAX_SIZE
from sparselp.io.listing import Listing, NameIndex, Tally, check_names, comments, named_lines
from sparselp.io.output import Path, format_suffix, write_whole
from sparselp.io.source import Input, Source
from sparselp.io.text import shortened, words

COMMENTS = comments("*")

# The statuses of the column and the row that a record of an MPS basis names.
RECORDS = {
    "XU": (BASIC, UPPER),
    "XL": (BASIC, LOWER),
    "UL": (UPPER, None),
    "LL": (LOWER, None),
    "BS": (BASIC, None),
}


def write_basis(basis: Basis | Result, path: Path, lp: LinearProgram | None = None) -> None:
    """Write a result's basis, or a Basis of `lp`: in the MPS format to *.bas, otherwise in HiGHS's."""
    if isinstance(basis, Result):
        if basis.basis is None:
            raise InputError(f"there is no basis to write: the result is {basis.status} and has none")
        lp = lp or basis._model
        basis = basis.basis
    if not isinstance(basis, Basis) or lp is None:
        raise InputError("write_basis needs a Result, or a Basis and its model as lp")
    basis = Basis(np.asarray(basis.columns), np.asarray(basis.rows))
    if error := _misfit(basis, lp):
        raise InputError(error)
    check_names(lp)
    basis = Basis(basis.columns.astype(np.int8), basis.rows.astype(np.int8))
    write_whole(path, _mps_lines(basis, lp) if format_suffix(path) == ".bas" else highs_lines(basis, lp))


def read_basis(
    path: Source, lp: LinearProgram, *, max_line: int = MAX_LINE, max_size: int = MAX_SIZE
) -> Basis:
    """Read a basis of `lp` in either format, told apart by content and matched by name."""
    with Input(path, max_line, max_size) as file:
        return read_either_basis(Listing(file, lp))


def holds_basis(listing: Listing) -> bool:
    """Does the file start as a basis does, and not as a list of values with a column called NAME or *?"""
    first = words(listing.peek())
    if not first:
        return False
    if first[0].startswith("HiGHS"):
        return first[-1] in ("v1", "v2")
    is_header = first[0].upper() == "NAME" or first[0].startswith("*")
    return is_header and listing.columns.find(" ".join(first[:-1])) is None


def read_either_basis(listing: Listing) -> Basis:
    if not listing.peek().startswith("HiGHS"):
        return _checked(listing, *_read_mps_basis(listing))
    statuses = _highs_statuses(listing)
    if statuses is None:
        raise listing.error("the file holds no basis of this model")
    return _checked(listing, *statuses)


def highs_lines(basis: Basis | None, lp: LinearProgram) -> Iterator[str]:
    yield f"HiGHS_basis_file v2\n{'None' if basis is None else 'Valid'}\n"
    if basis is not None:
        yield from named_lines("Columns", lp.column_names, basis.columns.tolist())
        yield from named_lines("Rows", lp.row_names, basis.rows.tolist())


def read_highs_basis(listing: Listing) -> Basis | None:
    statuses = _highs_statuses(listing)
    return None if statuses is None else fitted(listing, *statuses)


def fitted(listing: Listing, columns: Vector, rows: Vector) -> Basis | None:
    """The basis that comes with a point. None if a lenient listing finds it none of the changed model."""
    if not listing.strict and _basic_count(*_completed(columns, rows)) != len(rows):
        return None
    return _checked(listing, columns, rows)


def _highs_statuses(listing: Listing) -> tuple[Vector, Vector] | None:
    version = listing.expect(r"HiGHS(?:_basis_file)? v([12])", "'HiGHS_basis_file v2'")[1]
    if listing.expect("Valid|None", "'Valid' or 'None'")[0] == "None":
        return None
    if version == "2":
        return listing.values(listing.columns, statuses=True), listing.values(listing.rows, statuses=True)
    columns, rows = (_positional_statuses(listing, index) for index in (listing.columns, listing.rows))
    return None if columns is None or rows is None else (columns, rows)


def _positional_statuses(listing: Listing, index: NameIndex) -> Vector | None:
    """Version 1 has no names, only a line of statuses."""
    count = listing.count(f"{index.kind.title()}s")
    statuses = listing.expect(r"[0-4](?: [0-4])*+", "statuses from 0 to 4")[0].split() if count else []
    if len(statuses) == count == len(index.names):
        return np.array(statuses, dtype=np.float64)
    if listing.strict:
        raise listing.error(f"{len(statuses)} statuses for the model's {len(index.names)} {index.kind}s")
    return None


def _mps_lines(basis: Basis, lp: LinearProgram) -> Iterator[str]:
    """Each basic column is paired with a nonbasic row. Unlisted rows are basic, unlisted columns at lower.

    Clp drops the spaces from a model's names, and silently skips a record that has them. So such a record is
    written without them, under a comment with the true names, unless two names would then be the same.
    """
    columns, rows = lp.column_names, lp.row_names
    squeeze = all(len({name.replace(" ", "") for name in names}) == len(names) for names in (columns, rows))

    def record(kind: str, column: str, row: str) -> str:
        line = f"{kind} {column:8}  {row}\n"
        if squeeze and " " in column + row:
            return f"*{line} {kind} {column.replace(' ', ''):8}  {row.replace(' ', '')}\n"
        return f" {line}"

    yield f"NAME          {'_'.join(lp.name.split()) or 'BASIS'}\n"
    nonbasic_rows = iter(np.flatnonzero(basis.rows != BASIC).tolist())
    for name, status in zip(columns, basis.columns.tolist(), strict=True):
        if status == BASIC:
            i = next(nonbasic_rows)
            yield record("XU" if basis.rows[i] == UPPER else "XL", name, rows[i])
        elif status == UPPER:
            yield record("UL", name, "_dummy_")  # Clp skips a record with one name
    yield "ENDATA\n"


def _read_mps_basis(listing: Listing) -> tuple[Vector, Vector]:
    listing.skip(COMMENTS)
    listing.expect(r"(?i)NAME( .*)?", "a basis, starting with 'HiGHS_basis_file' or 'NAME'")
    columns, rows = Tally(listing, listing.columns), Tally(listing, listing.rows)
    while True:
        listing.skip(COMMENTS)
        if (text := listing.take()).upper() == "ENDATA":
            return columns.finish(partial=True), rows.finish(partial=True)
        kind, *rest = words(text)
        if kind.upper() not in RECORDS or not rest:
            raise listing.error(f"expected XU, XL, UL, LL or BS and a column, but found: {shortened(text)}")
        column_status, row_status = RECORDS[kind.upper()]
        column, row = _record_names(listing, rest, paired=row_status is not None)
        columns.put(column, column_status)
        if row_status is not None:
            rows.put(row, row_status)


def _record_names(listing: Listing, parts: list[str], paired: bool) -> tuple[str, str]:
    """The column and row of a record. Names may hold spaces, and a dummy name and a value may follow."""
    error = f"column {shortened(parts[0])} is not in the model"
    for cut in range(min(len(parts) - paired, 64), 0, -1):
        column = " ".join(parts[:cut])
        if listing.columns.find(column) is None:
            continue
        if not paired and len(parts) - cut <= 2:
            return column, ""
        for row in " ".join(parts[cut:]), " ".join(parts[cut:-1]):
            if paired and listing.rows.find(row) is not None:
                return column, row
        error = f"row {shortened(parts[cut])} is not in the model"
    raise listing.error("the record needs a column and a row" if paired and len(parts) < 2 else error)


def _completed(columns: Vector, rows: Vector) -> tuple[Vector, Vector]:
    """A column that the file leaves out is nonbasic, and such a row is basic."""
    return np.nan_to_num(columns, nan=LOWER), np.nan_to_num(rows, nan=BASIC)


def _checked(listing: Listing, columns: Vector, rows: Vector) -> Basis:
    lp, (columns, rows) = listing.lp, _completed(columns, rows)
    basis = Basis(_on_bounds(columns, lp.lower, lp.upper), _on_bounds(rows, lp.row_lower, lp.row_upper))
    if error := _misfit(basis, lp):
        raise listing.file.error(error)
    return basis


def _on_bounds(statuses: Vector, lower: Vector, upper: Vector) -> NDArray[np.int8]:
    """Moves each nonbasic status to a bound that exists."""
    at_upper = np.isfinite(upper) & ((statuses == UPPER) | np.isinf(lower))
    conditions = [statuses == BASIC, at_upper, np.isfinite(lower)]
    return np.select(conditions, [BASIC, UPPER, LOWER], FREE).astype(np.int8)


def _basic_count(*statuses: NDArray[np.generic]) -> int:
    return sum(int(np.count_nonzero(part == BASIC)) for part in statuses)


def _misfit(basis: Basis, lp: LinearProgram) -> str | None:
    m, n = lp.shape
    if basis.columns.shape != (n,) or basis.rows.shape != (m,):
        return f"the basis has {basis.rows.size} rows and {basis.columns.size} columns, the model {m} and {n}"
    if not all(np.isin(part, (LOWER, BASIC, UPPER, FREE)).all() for part in (basis.columns, basis.rows)):
        return "a basis status must be 0, 1, 2 or 3"
    if (count := _basic_count(basis.columns, basis.rows)) != m:
        return f"the basis has {count} basic columns and rows, where the model's {m} rows need {m}"
    return None
