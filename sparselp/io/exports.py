"""A point from what `--json` printed or `--table` wrote, also once jq or a spreadsheet has saved it."""

from __future__ import annotations

import csv
import json
import math
import re
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from sparselp.core.model import Vector
from sparselp.core.result import STATUS_NAMES, Point
from sparselp.io.basis import MPS_OPENING, fitted
from sparselp.io.listing import Claims, Listing, Reader, Tally
from sparselp.io.names import NameIndex
from sparselp.io.source import Input
from sparselp.io.text import decode, printable, shortened

# JSON is read whole, so all of it counts as one line: by default this long, and more for each row and column.
JSON_SIZE, JSON_SIZE_EACH = 2**24, 2**10
TITLE_LINES = 10  # that may stand above a table's header
OTHER_HEADINGS = {"reduced_cost": "dual", "solution": "value"}  # as in Result.columns(), and as in Cbc
STATUS_CODES = {name: code for code, name in enumerate(STATUS_NAMES)}


class Header(NamedTuple):
    line: int
    delimiter: str
    fields: list[str]


def export_reader(file: Input) -> Reader | None:
    """The reader for this file, if it is JSON or a table."""
    if re.match(rb'\s*\{\s*["}]', file.head()):
        return _read_json
    if re.match(rb"Model status\n|HiGHS_basis_file |" + MPS_OPENING, file.head()):
        return None  # a name in it may look like a table's header
    for number, line in enumerate(file.head()[:4096].split(b"\n")[:TITLE_LINES], 1):
        for delimiter in ",;\t":
            fields = [cell.strip(' "\t').lower() for cell in decode(line).split(delimiter)]
            fields = [f if OTHER_HEADINGS.get(f, f) in fields else OTHER_HEADINGS[f] for f in fields]
            if "name" in fields and "value" in fields:
                return partial(_read_table, header=Header(number, delimiter, fields))
    return None


def _read_json(listing: Listing) -> tuple[Point, Claims]:
    content = json_object(listing)
    status, objective, basis = content.get("status"), content.get("objective"), content.get("basis")
    status = printable(shortened(status)) if isinstance(status, str) else None
    if content.get("x") is None:
        raise listing.error(f"the file holds no point; its status is {status or 'not given'}")

    def vector(holder: Any, key: str, index: NameIndex, statuses: bool = False) -> Vector:
        values = holder.get(key) if isinstance(holder, dict) else None
        names = content.get(f"{index.kind}_names") or index.names
        if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
            raise listing.error(f'"{index.kind}_names" must be a list of names')
        if not isinstance(values, list) or len(values) != len(names):
            raise listing.error(
                f'"{key}" must be a list of {len(names):,} numbers, one for each {index.kind}'
            )
        tally = Tally(listing, index, statuses)
        for name, value in zip(names, values, strict=True):
            if not _is_number(value):
                raise listing.error(f'"{key}" has no finite number for {shortened(name)}')
            tally.put(name, value)
        return tally.finish()

    x = vector(content, "x", listing.columns)
    y = None if content.get("row_duals") is None else vector(content, "row_duals", listing.rows)
    if basis is not None:
        columns = vector(basis, "columns", listing.columns, statuses=True)
        basis = fitted(listing, columns, vector(basis, "rows", listing.rows, statuses=True))
    return Point(x, y, basis), Claims(status, objective if _is_number(objective) else None)


def json_object(listing: Listing) -> dict[str, Any]:
    file, text = listing.file, bytearray()
    usual = JSON_SIZE + JSON_SIZE_EACH * sum(listing.lp.shape)
    file.expect_lines(usual)
    most = max(usual, file.max_line)
    for block in file.blocks():
        text += block
        if len(text) > most:
            raise file.error(f"the JSON is longer than {most:,} bytes; --max-line raises the limit")
    try:
        return json.loads(decode(text), parse_int=float)
    except json.JSONDecodeError as error:
        cause = f"the JSON is damaged or cut short: {error.msg.lower()} (character {error.colno:,})"
        raise file.error(cause, error.lineno) from None
    except RecursionError:
        raise file.error("the JSON is nested too deeply") from None


def _is_number(value: Any) -> bool:
    return isinstance(value, float) and math.isfinite(value)


class _Part:
    """The columns or the rows of a table. Duals and statuses count only if every line has one."""

    def __init__(self, listing: Listing, index: NameIndex) -> None:
        self.tally = Tally(listing, index)
        self.statuses = np.full(len(index.names), np.nan)
        self.has_values = self.has_statuses = True
        self.count = 0

    def add(self, name: str, value: float | None, status: str) -> None:
        index = self.tally.index
        if name.startswith("'") and (index.find(name[1:]) is not None or index.find(name) is None):
            name = name[1:]  # the mark that keeps a cell text
        elif name != name.strip() and index.find(name) is None:
            name = name.strip().removeprefix("'")
        position = self.tally.put(name, value or 0.0)
        self.count += 1
        self.has_values &= value is not None
        self.has_statuses &= status in STATUS_CODES
        if position is not None:
            self.statuses[position] = STATUS_CODES.get(status, np.nan)


class _Numbers:
    """Beside semicolons or tabs, a spreadsheet may write decimal commas."""

    def __init__(self, listing: Listing, delimiter: str) -> None:
        self.listing, self.delimiter = listing, delimiter
        self.marks: set[str] = set()

    def __call__(self, name: str, word: str) -> float:
        if self.delimiter != ",":
            self.marks.update(mark for mark in ",." if mark in word)
            if len(self.marks) > 1 or (self.delimiter == "\t" and re.fullmatch(r"-?[1-9]\d?\d?,\d{3}", word)):
                doubt = f"the value of {shortened(name)}, {shortened(word)}, may have a thousands separator"
                raise self.listing.error(f"{doubt}; save the numbers with a decimal point and nothing else")
            word = word.replace(",", ".")
        return self.listing.number(name, word)


def _read_table(listing: Listing, header: Header) -> tuple[Point, Claims]:
    columns, rows = _Part(listing, listing.columns), _Part(listing, listing.rows)
    number, fields = _Numbers(listing, header.delimiter), header.fields
    wanted = ("kind", "name", "value", "dual", "status")
    places = [fields.index(field) if field in fields else len(fields) for field in wanted]
    lines = (f"{line}\n" for k, line in enumerate(listing.file.lines(), 1) if k > header.line)
    reader = csv.reader(lines, delimiter=header.delimiter, strict=True)
    try:
        for cells in reader:
            if not "".join(cells).strip():
                continue
            listing.line = header.line + reader.line_num
            if any(cell.strip() for cell in cells[len(fields) :]):
                raise listing.error("the line has more cells than the header; is there a decimal comma?")
            kind, name, value, dual, status = (cells[k] if k < len(cells) else "" for k in places)
            kind, status = kind.strip().lower(), status.strip().lower()
            if kind == "row":
                rows.add(name, number(name, dual.strip()) if dual.strip() else None, status)
            elif kind == "column" or "kind" not in fields:
                columns.add(name, number(name, value.strip() or "(empty)"), status)
            else:
                raise listing.error(f"the kind must be column or row, not {shortened(kind)!r}")
    except csv.Error as error:
        raise listing.file.error(f"the table is damaged: {error}", header.line + reader.line_num) from None
    x = columns.tally.finish()
    if not rows.count and listing.rows.names:
        return Point(x), Claims(None, None)
    y, known = rows.tally.finish(), columns.has_statuses and rows.has_statuses
    basis = fitted(listing, columns.statuses, rows.statuses) if known else None
    return Point(x, y if rows.has_values else None, basis), Claims(None, None)
