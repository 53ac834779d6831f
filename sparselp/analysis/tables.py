"""A result's columns and rows as text: aligned for a terminal, or CSV for a spreadsheet."""

import csv
import fnmatch
import io
import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from sparselp.analysis.noise import readable_tables
from sparselp.core.result import Result, Table
from sparselp.io.names import NameIndex, replacement_warnings, replacements
from sparselp.io.output import Path, Warn, tell, write_whole
from sparselp.io.text import numeral, printable

FIELDS = ("name", "value", "lower", "upper", "cost", "slack", "dual", "status")
RANGE_FIELDS = ("range_lower", "range_upper", "degenerate")
# Columns and rows share one CSV header.
_FIELD_OF = {
    "activity": "value",
    "reduced_cost": "dual",
    "cost_lower": "range_lower",
    "cost_upper": "range_upper",
    "rhs_lower": "range_lower",
    "rhs_upper": "range_upper",
}
_HEADINGS = {"cost_lower": "cost from", "cost_upper": "to", "rhs_lower": "rhs from", "rhs_upper": "to"}
WIDEST_NAME = 40  # longer names push their own line out, and not every other
DEGENERATE = "* degenerate: the range ends at the right-hand side, so the dual may hold in one direction only"

# A spreadsheet runs what starts with = + - or @, and turns 007, 1e5, MAR1 and true into numbers and dates.
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?"
_NOT_TEXT = re.compile(rf"[\W\d]|(true|false|{_MONTH}[-/., ]*\d[-/., \d]*)\s*$", re.IGNORECASE)


def write_table(result: Result, path: Path, warn: Warn = None) -> None:
    """One CSV file, columns first. The byte-order mark is what tells Excel that it is UTF-8."""
    fields = FIELDS if result.ranging is None else FIELDS + RANGE_FIELDS
    text, replaced = io.StringIO(), []
    writer = csv.writer(text)
    writer.writerow(("kind", *fields))
    for kind, table in ("column", result.columns()), ("row", result.rows()):
        names, count = NameIndex(kind, table["name"].tolist()), len(table["name"])
        written = [names.as_cell(k) for k in range(count)]
        table["name"] = np.array(written, object)
        replaced += replacements(names, written)
        cells = {_FIELD_OF.get(key, key): _csv_cells(values) for key, values in table.items()}
        writer.writerows(zip([kind] * count, *(cells.get(f, [""] * count) for f in fields), strict=True))
    write_whole(path, "\ufeff" + text.getvalue())
    tell(replacement_warnings("a table", replaced), warn)


def _csv_cells(values: Any) -> list[str]:
    if values.dtype == object:
        return [f"'{text}" if _NOT_TEXT.match(text) else text for text in values]
    if values.dtype == bool:
        return ["yes" if flag else "no" for flag in values]
    finite = np.isfinite(values).tolist()  # a spreadsheet has no infinity, and reads -inf as a formula
    return [numeral(value) if known else "" for value, known in zip(values.tolist(), finite, strict=True)]


def text_tables(result: Result, pattern: str = "") -> Iterator[str]:
    """The lines of both tables, for the names that match `pattern`; each table starts with an empty line."""
    for kind, table in zip(("column", "row"), readable_tables(result), strict=True):
        chosen = matching(table["name"], pattern)
        if chosen:
            yield ""
            yield from _aligned(kind, {key: values[chosen] for key, values in table.items()})


def matching(names: Iterable[str], pattern: str) -> list[int]:
    """With * or ?, the pattern is the whole name, and otherwise any part. Brackets are plain, as in x[1]."""
    whole = pattern if "*" in pattern or "?" in pattern else f"*{pattern}*"
    match = re.compile(fnmatch.translate(whole.replace("[", "[[]"))).match
    return [k for k, name in enumerate(names) if match(name)]


def _aligned(kind: str, table: Table) -> Iterator[str]:
    degenerate = table.pop("degenerate", np.zeros(len(table["name"]), bool))
    columns = []
    for key, values in table.items():
        heading = kind if key == "name" else _HEADINGS.get(key, key.replace("_", " "))
        if values.dtype != object and not np.isnan(values).all():
            cells = [heading, *(f"{value + 0.0:.8g}" for value in values.tolist())]
            width = max(map(len, cells))
            columns.append([cell.rjust(width) for cell in cells])
        elif values.dtype == object and (key == "name" or any(values)):
            cells = [heading, *map(printable, values)]
            width = min(WIDEST_NAME, max(map(len, cells)))
            columns.append([cell.ljust(width) for cell in cells])
    columns.append(["", *("*" if flag else "" for flag in degenerate)])
    for cells_of_line in zip(*columns, strict=True):
        yield "  ".join(cells_of_line).rstrip()
    if degenerate.any():
        yield DEGENERATE
