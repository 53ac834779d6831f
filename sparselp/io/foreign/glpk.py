"""GLPK's solutions, by simplex, interior point or branch and bound: `glpsol -w`, and the report of `-o`."""

from __future__ import annotations

import re

import numpy as np

from sparselp.core.model import Vector
from sparselp.core.result import BASIC, FREE, LOWER, UPPER, Point
from sparselp.io.basis import fitted
from sparselp.io.listing import Claims, Listing, Tally
from sparselp.io.lp_writer import helper_count
from sparselp.io.text import printable, shortened, words

STATUSES = {"b": BASIC, "l": LOWER, "u": UPPER, "f": FREE, "s": LOWER}  # s is fixed
REPORT_STATUSES = {"B": BASIC, "NL": LOWER, "NU": UPPER, "NF": FREE, "NS": LOWER}
NO_POINT = "the file holds no point; GLPK's status is undefined"
ROUNDED = "the report of glpsol -o has 6 digits, where -w writes 15"

_COMMENTS = re.compile(rb"(?:\s++|c(?: .*+)?(?=\n))*+")
_FIELDS = {"bas": ("status", "value", "dual"), "ipt": ("value", "dual"), "mip": ("value",)}


def read_plain(listing: Listing) -> tuple[Point, Claims]:
    """The file has no names. GLPK numbers columns as we do, but drops some free rows that we keep."""
    listing.skip(_COMMENTS)
    pattern = r"s (bas|ipt|mip) ([0-9]{1,10}) ([0-9]{1,10}) (\w(?: \w)?) (\S+)"
    kind, row_count, column_count, status, objective = listing.expect(pattern, "GLPK's line 's'").groups()
    if status[0] == "u":
        raise listing.error(NO_POINT)
    claims = Claims("Optimal" if status in ("f f", "o") else None, listing.number("the objective", objective))
    m, n = listing.lp.shape
    if int(column_count) not in (n, n + helper_count(listing.lp)):
        raise listing.error(f"the file has {column_count} columns and no names, and the model has {n}")
    rows = _numbered(listing, "i", int(row_count), _FIELDS[kind])
    columns = _numbered(listing, "j", int(column_count), _FIELDS[kind])
    y = rows.get("dual") if int(row_count) == m else None
    has_basis = kind == "bas" and (int(row_count), int(column_count)) == (m, n)
    basis = fitted(listing, columns["status"], rows["status"]) if has_basis else None
    return Point(columns["value"][:n], y, basis), claims


def _numbered(listing: Listing, letter: str, count: int, fields: tuple[str, ...]) -> dict[str, Vector]:
    table: dict[str, list[float]] = {field: [] for field in fields}
    pattern = f"{letter} ([0-9]+)" + "".join(" ([blufs])" if f == "status" else r" (\S+)" for f in fields)
    for k in range(1, count + 1):
        listing.skip(_COMMENTS)
        number, *cells = listing.expect(pattern, f"'{letter} {k}' with its {', '.join(fields)}").groups()
        if number != str(k):
            raise listing.error(f"expected '{letter} {k}', but found '{letter} {shortened(number)}'")
        for field, cell in zip(fields, cells, strict=True):
            table[field].append(
                STATUSES[cell] if field == "status" else listing.number(f"{letter} {k}", cell)
            )
    return {field: np.array(values, np.float64) for field, values in table.items()}


def read_report(listing: Listing) -> tuple[Point, Claims]:
    listing.take()
    row_count = int(listing.expect("Rows: ([0-9]{1,10})", "'Rows:' and a count")[1])
    column_count = int(listing.expect(r"Columns: ([0-9]{1,10})( \(.*)?", "'Columns:' and a count")[1])
    listing.expect("Non-zeros: .*", "'Non-zeros:'")
    status = printable(shortened(listing.expect("Status: (.*)", "'Status:'")[1]))
    if "UNDEFINED" in status:
        raise listing.error(NO_POINT)
    objective = listing.expect(r"Objective: (?:.* )?(\S+) \(M..imum\)", "'Objective:' and a value")[1]
    claims = Claims(status.capitalize(), listing.number("the objective", objective), ROUNDED)

    headings = _headings(listing, "Row")
    rows = [_report_entry(listing, headings) for _ in range(row_count)]
    headings = _headings(listing, "Column")
    x, statuses = Tally(listing, listing.columns), np.full(listing.lp.shape[1], np.nan)
    for _ in range(column_count):
        name, code, value, _ = _report_entry(listing, headings)
        if (j := x.put(name, value)) is not None:
            statuses[j] = code
    y = listing.by_row([(name, dual) for name, _, _, dual in rows]) if "Marginal" in headings else None
    has_basis = "St" in headings and (row_count, column_count) == listing.lp.shape
    row_statuses = listing.by_row([(name, code) for name, code, _, _ in rows]) if has_basis else None
    basis = None if row_statuses is None else fitted(listing, statuses, row_statuses)
    return Point(x.finish(), y, basis), claims


def _headings(listing: Listing, kind: str) -> list[str]:
    headings = listing.expect(rf"No\. {kind} name (.*)", f"the heading '{kind} name'")[1].split()
    listing.expect("[- ]+", "a line of dashes")
    return headings


def _report_entry(listing: Listing, headings: list[str]) -> tuple[str, float, float, float]:
    """A name, its status, its value and its dual. The bounds between the last two may be blank."""
    number, *cells = words(text := listing.take())
    if len(cells) == 1:  # a long name has a line to itself
        cells += words(listing.take())
    has_mark = len(cells) > 1 and (
        cells[1] in REPORT_STATUSES or cells[1] == "*"
    )  # the star marks an integer
    if not number.isdigit() or len(cells) < 2 + has_mark or ("St" in headings and not has_mark):
        raise listing.error(f"expected a line of GLPK's table, but found: {shortened(text)}")
    name, status = cells[0], REPORT_STATUSES.get(cells[1], np.nan)
    has_dual = "Marginal" in headings and status != BASIC and cells[-1] != "eps"
    dual = listing.number(name, cells[-1]) if has_dual else 0.0
    return name, status, listing.number(name, cells[1 + has_mark]), dual
