"""What `-solution` writes in Clp and Cbc: a status, perhaps the rows, and then the columns."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from sparselp.core.result import Point
from sparselp.io.listing import Claims, Listing, Tally
from sparselp.io.text import printable, shortened, words

ROUNDED = "Clp and Cbc write 8 digits"


class Entry(NamedTuple):
    line: int
    position: int
    name: str
    value: float
    dual: float


def read_listing(listing: Listing) -> tuple[Point, Claims]:
    """Larger models leave out what is zero. A row that is left out may have a dual, so all are needed."""
    status, _, objective = listing.take().rpartition(" - objective value")
    claimed = listing.number("the objective", objective.strip())
    rows, columns = _parts(listing)
    tally = Tally(listing, listing.columns)
    for entry in columns:
        listing.line = entry.line
        tally.put(entry.name, entry.value)
    y = listing.by_row([(entry.name, entry.dual) for entry in rows])
    x = np.nan_to_num(tally.finish(partial=True))
    return Point(x, y), Claims(printable(shortened(status)), claimed, ROUNDED)


def _parts(listing: Listing) -> tuple[list[Entry], list[Entry]]:
    """No heading parts the rows from the columns, but the positions start again."""
    parts: list[list[Entry]] = [[]]
    while listing.peek():
        entry = _entry(listing)
        if parts[-1] and entry.position <= parts[-1][-1].position:
            if len(parts) == 2:
                raise listing.error(f"{shortened(entry.name)} is out of order, or given twice")
            parts.append([])
        parts[-1].append(entry)
    if len(parts) == 2:
        return parts[0], parts[1]
    # The first column that is not zero may come after the position of the last row.
    entries, count = parts[0], 0
    for _, position, name, _, _ in entries:
        if listing.rows.find(name) != position or listing.columns.find(name) == position:
            break
        count += 1
    return entries[:count], entries[count:]


def _entry(listing: Listing) -> Entry:
    text = listing.take()
    fields = words(text.removeprefix("**"))  # the stars mark a limit that is missed
    if len(fields) < 4 or not re.fullmatch("[0-9]{1,10}", fields[0]):
        raise listing.error(f"expected an index, a name, a value and a dual, but found: {shortened(text)}")
    name = " ".join(fields[1:-2])
    value, dual = (listing.number(name, word) for word in fields[-2:])
    return Entry(listing.line, int(fields[0]), name, value, dual)


def read_csv(listing: Listing) -> tuple[Point, Claims]:
    """Cbc's `-printingOptions csv` does not quote the commas in a name."""
    listing.take()
    tally = Tally(listing, listing.columns)
    while listing.peek():
        name, _, value = listing.take().rpartition(",")
        tally.put(name, listing.number(name, value))
    return Point(np.nan_to_num(tally.finish(partial=True))), Claims(None, None, ROUNDED)
