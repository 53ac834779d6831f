"""Basis files, in HiGHS's format and in the MPS basis format. docs/reference/files.md describes both."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from sparselp.core.errors import InputError
from sparselp.core.model import Editable, LinearProgram, Vector, as_program
from sparselp.core.result import BASIC, FREE, LOWER, UPPER, Basis, Result
from sparselp.io.limits import MAX_LINE, MAX_SIZE
from sparselp.io.listing import Listing, Tally, comments, named_lines
from sparselp.io.names import NameIndex, replacement_warnings, replacements
from sparselp.io.output import Path, Warn, format_suffix, tell, write_whole
from sparselp.io.source import Input, Source
from sparselp.io.text import printable, shortened, words

COMMENTS = comments("*")
DUMMY = "_dummy_"  # the second name of a record that needs none: Clp skips a record with one name
MPS_OPENING = rb"NAME\b.*\n(\*.*\n)*( +(XU|XL|UL|LL|BS) +\S+ +\S|ENDATA\s*\Z)"

# The statuses of the column and the row that a record of an MPS basis names.
RECORDS = {
    "XU": (BASIC, UPPER),
    "XL": (BASIC, LOWER),
    "UL": (UPPER, None),
    "LL": (LOWER, None),
    "BS": (BASIC, None),
}


def write_basis(
    basis: Basis | Result, path: Path, lp: LinearProgram | Editable | None = None, *, warn: Warn = None
) -> None:
    """Write a result's basis, or a Basis of `lp`: in the MPS format to *.bas, otherwise in HiGHS's.

    Names that had to be replaced are told to `warn`, or else as a Python warning.
    """
    if isinstance(basis, Result):
        if basis.basis is None:
            raise InputError(f"there is no basis to write: the result is {basis.status} and has none")
        lp = lp or basis._model
        basis = basis.basis
    if not isinstance(basis, Basis) or lp is None:
        raise InputError("write_basis needs a Result, or a Basis and its model as lp")
    lp = as_program(lp)
    basis = Basis(np.asarray(basis.columns), np.asarray(basis.rows))
    if error := _misfit(basis, lp):
        raise InputError(error)
    basis = Basis(basis.columns.astype(np.int8), basis.rows.astype(np.int8))
    columns, rows = NameIndex("column", lp.column_names), NameIndex("row", lp.row_names)
    if format_suffix(path) == ".bas":
        replaced: list[tuple[str, str]] = []
        write_whole(path, _mps_lines(basis, lp.name, columns, rows, replaced))
    else:
        replaced = replacements(columns) + replacements(rows)
        write_whole(path, highs_lines(basis, columns, rows))
    tell(replacement_warnings("a basis file", replaced), warn)


def read_basis(
    path: Source, lp: LinearProgram | Editable, *, max_line: int = MAX_LINE, max_size: int = MAX_SIZE
) -> Basis:
    """Read a basis of `lp` in either format, told apart by content and matched by name."""
    with Input(path, max_line, max_size) as file:
        return read_either_basis(Listing(file, as_program(lp)))


def holds_basis(listing: Listing) -> bool:
    """Does the file start as a basis does, and not as a list of values with a column called NAME or *?"""
    first = words(listing.peek())
    if not first:
        return False
    if re.match(MPS_OPENING, listing.file.head()):
        return True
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


def highs_lines(basis: Basis | None, columns: NameIndex, rows: NameIndex) -> Iterator[str]:
    yield f"HiGHS_basis_file v2\n{'None' if basis is None else 'Valid'}\n"
    if basis is not None:
        yield from named_lines("Columns", columns.written, basis.columns.tolist())
        yield from named_lines("Rows", rows.written, basis.rows.tolist())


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


def _mps_lines(
    basis: Basis, title: str, columns: NameIndex, rows: NameIndex, replaced: list[tuple[str, str]]
) -> Iterator[str]:
    """Each basic column is paired with a nonbasic row. Unlisted rows are basic, unlisted columns at lower.

    Clp drops the spaces from a model's names, and silently skips a record that has them. So such a record is
    written without them, under a comment with the true names. Other changes are added to `replaced`.
    """

    def spelled(index: NameIndex, k: int) -> tuple[str, str]:
        own, word = index.names[k], index.as_word(k)
        if word == own.replace(" ", ""):
            return own, word
        replaced.append((own, word))
        return word, word

    def record(kind: str, column: tuple[str, str], row: tuple[str, str]) -> str:
        true, written = (f"{kind} {first:8}  {second}\n" for first, second in zip(column, row, strict=True))
        return f" {written}" if true == written else f"*{true} {written}"

    yield f"NAME          {shortened(printable('_'.join(title.split()))) or 'BASIS'}\n"
    nonbasic_rows = iter(np.flatnonzero(basis.rows != BASIC).tolist())
    for j, status in enumerate(basis.columns.tolist()):
        if status == BASIC:
            i = next(nonbasic_rows)
            yield record("XU" if basis.rows[i] == UPPER else "XL", spelled(columns, j), spelled(rows, i))
        elif status == UPPER:
            yield record("UL", spelled(columns, j), (DUMMY, DUMMY))
    yield "ENDATA\n"


def _read_mps_basis(listing: Listing) -> tuple[Vector, Vector]:
    listing.skip(COMMENTS)
    listing.expect(r"(?i)NAME( .*)?", "a basis, starting with 'HiGHS_basis_file' or 'NAME'")
    columns, rows = Tally(listing, listing.columns), Tally(listing, listing.rows)
    while True:
        listing.skip(COMMENTS)
        if (text := listing.take()).upper() in ("ENDATA", "ENDDATA"):  # PaPILO writes the second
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
    if paired and len(parts) < 2:
        raise listing.error("the record needs a column and a row")
    errors = []
    for column, rest in _splits(listing.columns, parts, spare=paired or DUMMY in parts[1:]):
        if not paired:
            if _is_value(rest[1:]):
                return column, ""
            errors.append(f"unexpected text after column {shortened(column)}: {shortened(' '.join(rest))}")
            continue
        for row, extra in _splits(listing.rows, rest, spare=False):
            if _is_value(extra):
                return column, row
            errors.append(f"unexpected text after row {shortened(row)}: {shortened(' '.join(extra))}")
        errors.append(f"row {shortened(rest[0])} is not in the model")
    raise listing.error(errors[0] if errors else f"column {shortened(parts[0])} is not in the model")


def _splits(index: NameIndex, parts: list[str], spare: bool) -> Iterator[tuple[str, list[str]]]:
    """Each name that the words begin with, longest first, and the rest: at least one, if `spare`."""
    for cut in range(min(len(parts) - spare, 64), 0, -1):
        if index.find(name := " ".join(parts[:cut])) is not None:
            yield name, parts[cut:]


def _is_value(parts: list[str]) -> bool:
    """Are the words one number, or none?"""
    return re.fullmatch(r"([-+]?[0-9.]++([eEdD]?[-+]?[0-9]+)?)?", " ".join(parts)) is not None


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
