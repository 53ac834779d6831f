"""CPLEX's solution files, which are XML. Of several solutions in a file, the first is read."""

from __future__ import annotations

from xml.parsers import expat

import numpy as np

from sparselp.core.result import Point
from sparselp.io.listing import Claims, Listing, Tally
from sparselp.io.text import decode, printable, shortened

NONZEROS_ONLY = ("3", "4")  # values of the header's writeLevel


def read_xml(listing: Listing) -> tuple[Point, Claims]:
    """The root element comes first in such a file, so it declares no entity that could be expanded."""
    parser = expat.ParserCreate()
    x, duals = Tally(listing, listing.columns), list[tuple[str, float]]()
    headers: list[dict[str, str]] = []

    def take(tag: str, attributes: dict[str, str]) -> None:
        listing.line, name = parser.CurrentLineNumber, attributes.get("name", "")
        if tag == "header":
            headers.append(attributes)
        elif tag == "variable" and len(headers) == 1:
            index = attributes.get("index", "")
            x.put(name or f"C{index}", listing.number(name, attributes.get("value", "(none)")))
        elif tag == "constraint" and len(headers) == 1 and "dual" in attributes:
            duals.append((name, listing.number(name, attributes["dual"])))

    parser.StartElementHandler = take
    try:
        for block in listing.file.blocks():
            parser.Parse(decode(block))
        parser.Parse("", True)
    except expat.ExpatError as error:
        cause = f"the XML is damaged or cut short: {expat.ErrorString(error.code)}"
        raise listing.file.error(cause, error.lineno) from None
    if not headers:
        raise listing.file.error("the file holds no point")
    status, objective = headers[0].get("solutionStatusString"), headers[0].get("objectiveValue")
    claims = Claims(
        status and printable(shortened(status)),
        None if objective is None else listing.number("the objective", objective),
    )
    sparse = headers[0].get("writeLevel") in NONZEROS_ONLY
    values = np.nan_to_num(x.finish(partial=True)) if sparse else x.finish()
    return Point(values, listing.by_row(duals)), claims
