"""Gurobi's solutions in JSON. Its .sol files are plain lists of names and values."""

from __future__ import annotations

import numpy as np

from sparselp.core.result import Point
from sparselp.io.exports import json_object
from sparselp.io.listing import Claims, Listing, Tally


def read_json(listing: Listing) -> tuple[Point, Claims]:
    """Columns at zero are left out. Older versions write numbers as strings."""
    content = json_object(listing)
    info = content.get("SolutionInfo")
    if not isinstance(info, dict) or "ObjVal" not in info:
        raise listing.error("the file holds no point")
    columns, tally = content.get("Vars", []), Tally(listing, listing.columns)
    if not isinstance(columns, list) or not all(isinstance(c, dict) and "VarName" in c for c in columns):
        raise listing.error('"Vars" must be a list of objects, each with a "VarName"')
    for column in columns:
        name = str(column["VarName"])
        tally.put(name, listing.number(name, str(column.get("X"))))
    objective = listing.number("the objective", str(info["ObjVal"]))
    return Point(np.nan_to_num(tally.finish(partial=True))), Claims(None, objective)
