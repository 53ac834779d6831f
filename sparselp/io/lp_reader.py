"""From a CPLEX LP file to a LinearProgram; docs/reference/lp-format.md has the dialect.

The parser is in native/. Here its arrays become a model, and what lp_writer.py had to change is undone.
"""

from __future__ import annotations

import re
from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from sparselp.core.model import Decimals, LinearProgram, assemble
from sparselp.io import parsing
from sparselp.io._native import LpParser
from sparselp.io.lp_names import Notes, fresh
from sparselp.io.source import Input
from sparselp.io.text import decode

if TYPE_CHECKING:
    from sparselp.io._native import ParsedLp

Numbers = dict[str, NDArray[Any]]  # floats or rationals, under the parser's names for its arrays

# LpRow and LpColumn of native/lp.h
ROW = np.dtype([("lower", "f8"), ("upper", "f8"), ("start", "i4")], align=True)
COLUMN = np.dtype(
    [("cost", "f8"), ("lower", "f8"), ("upper", "f8"), ("last_entry", "i4")]
    + [(flag, "?") for flag in ("integer", "binary", "has_lower", "has_upper")],
    align=True,
)

# In the order of LpWarning in native/lp.h
WARNINGS = (
    parsing.RELAXED,
    "in the LP format a negative upper bound leaves the lower bound at 0, so the bounds cross ({names})",
    parsing.REPEATED_BOUND,
    "the file has no End, and may be cut short",
    "the text after End is ignored ({first})",
    "the objective constant that GLPK left in a comment is not used ({first})",
    "a comment runs to the end of its line, so the text after *\\ is ignored ({names})",
    "a word among the integer columns is in no row or bound, and is read as a new column; "
    "if it was meant to start a section, the model is not the one meant ({names})",
    "a word among the integer columns is both a column and a keyword, and is read as the keyword ({names})",
    "the stated bounds of a Binary column are cut to [0, 1] ({names})",
    "no name starts with a digit in the LP format, so this is read as a number times a column ({names})",
)
REPEATED_LABEL = "rows share a label, and the later ones are renamed ({names})"
JOINED = "the LP format has no lists and no division, so this is read as one new column ({names})"
JOINERS = ",/\N{EN DASH}"

OPENING = rb"(?i)\s*(\\|/[*/]|(m(in|ax)(imi[sz]e|imum)?|subject\s+to|such\s+that|s\.?t\.?)(?![\w.]))"
LANDMARK = rb"(?im)^[ \t]*(m(in|ax)imi[sz]e|subject[ \t]+to)\b"
TITLES = rb"(?m)^\\(?:\*? ?Problem(?: name)?:| Model) (.*?)(?: \*\\)?\s*?$"


def is_lp_format(head: bytes) -> bool:
    """Does the file open as an LP file does, or have the keywords of one and none of MPS?"""
    if re.match(OPENING, head):
        return True
    return not re.search(rb"(?im)^(NAME|ROWS)\b", head) and re.search(LANDMARK, head) is not None


def read_lp(file: Input, exact: bool, memory_limit: float | None) -> LinearProgram:
    parsed: ParsedLp = parsing.parse(file, LpParser, exact, memory_limit, _other_format)
    rows, columns = np.frombuffer(parsed["rows"], ROW), np.frombuffer(parsed["columns"], COLUMN)
    floats = {name: columns[name].copy() for name in ("cost", "lower", "upper")}
    floats |= {f"row_{side}": rows[side].copy() for side in ("lower", "upper")}
    floats |= {"value": np.frombuffer(parsed["values"]), "offset": np.array([parsed["offset"]])}
    rationals = _rationals(parsed, floats, columns["binary"]) if exact else None
    if rationals:  # a sum is rounded once
        floats = {name: array.astype(np.float64) for name, array in rationals.items()}

    warnings = parsing.worded(WARNINGS, parsed)
    row_names = _row_names(parsing.names_in(parsed["row_names"]), warnings)
    column_names = parsing.names_in(parsed["column_names"])
    if any(mark.encode() in parsed["column_names"] for mark in JOINERS):
        warnings += _joined(column_names)

    # Each entry of `places` is 1 + the position of its value, so that floats and rationals move alike.
    count = len(floats["value"])
    positions = np.arange(1, count + 1, dtype=np.int32) * (floats["value"] != 0)
    starts = np.append(rows["start"], np.int32(count))
    indices = np.frombuffer(parsed["indices"], np.int32)
    places = sp.csr_array((positions, indices, starts), shape=(len(rows), len(columns))).tocsc()
    places.eliminate_zeros()

    notes = Notes.read(decode(parsed["notes"]))
    if notes.helpers:
        kept_rows, kept_columns = _fold(notes, row_names, column_names, places, floats, rationals)
        places = sp.csc_array(places[kept_rows][:, kept_columns]).sorted_indices()
        row_names = list(compress(row_names, kept_rows))
        column_names = list(compress(column_names, kept_columns))

    lp = _model(places, floats, rationals)
    lp._row_names = notes.restored("row", row_names)
    lp._column_names = notes.restored("column", column_names)
    lp.objective_name = notes.restored("objective", [decode(parsed["objective_name"]) or "obj"])[0]
    title = re.search(TITLES, file.head()[:4096])
    lp.name = decode(title[1]).strip() if title else ""
    lp.maximize, lp.warnings = parsed["maximize"], tuple(warnings)
    return lp


def _other_format(head: bytes) -> str | None:
    if re.match(rb"(?is)(\s|/\*.*?\*/|//[^\n]*)*+m(in|ax)\w*\s*:[^\\\n]*;", head):
        return "this is lp_solve's LP format, not CPLEX's; have lp_solve write MPS, with -wfmps"
    return "binary data, not text" if parsing.is_binary(head) else None


def _row_names(labels: list[str], warnings: list[str]) -> list[str]:
    """Row i is Ri if it has no label. No label of the file's own is taken from its first row."""
    taken = set(labels)
    if len(taken) == len(labels) and "" not in taken:
        return labels
    names, used, repeats = [], set(), []
    for i, label in enumerate(labels):
        if label in used:
            repeats.append(label)
            label = fresh(f"{label}#{i}", taken)
        elif label:
            used.add(label)
        names.append(label or fresh(f"R{i}", taken))
    if repeats:
        warnings.append(parsing.warning(REPEATED_LABEL, len(repeats), repeats[0]))
    return names


def _joined(names: list[str]) -> list[str]:
    """The format allows the names x/2 and x,y, but beside columns x and y they were hardly meant as names."""
    joined = re.findall(rf"(?m)^[^\n(\[{JOINERS}]++[{JOINERS}][^\n(\[]*+$", "\n".join(names))
    known = set(names) if joined else set()

    def is_doubtful(name: str) -> bool:
        first, *others = re.split(f"[{JOINERS}]", name)
        divides = "/" in name
        return first in known and all(o in known or (divides and re.fullmatch("[0-9.]+", o)) for o in others)

    doubts = list(filter(is_doubtful, joined))
    return [parsing.warning(JOINED, len(doubts), doubts[0])] if doubts else []


def _rationals(parsed: ParsedLp, floats: Numbers, binary: NDArray[np.bool_]) -> Numbers:
    """Terms add up, and a later limit replaces an earlier one. An infinite limit stays a float."""
    from fractions import Fraction

    exact = {name: np.full(len(array), Fraction(0), object) for name, array in floats.items()}
    constants = np.full(len(floats["row_lower"]), Fraction(0), object)
    exact["upper"][binary] = Fraction(1)
    for array, index, value in parsing.decimals_in(parsed):
        if array == "constant":
            constants[index] += value
        elif array.endswith(("lower", "upper")):
            exact[array][index] = value
        else:
            exact[array][index] += value
    exact["row_lower"] -= constants
    exact["row_upper"] -= constants
    exact["lower"][binary & (floats["lower"] == 0)] = Fraction(0)
    exact["upper"][binary & (floats["upper"] == 1)] = Fraction(1)
    for name, values in floats.items():
        exact[name][np.isinf(values)] = values[np.isinf(values)]
    return exact


def _fold(
    notes: Notes,
    row_names: list[str],
    column_names: list[str],
    places: sp.csc_array,
    floats: Numbers,
    rationals: Numbers | None,
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Take out the writer's helpers, and say which rows and columns stay.

    A helper that has been edited since, so that the model would change without it, stays.
    """
    kept_rows, kept_columns = np.ones(len(row_names), bool), np.ones(len(column_names), bool)
    versions = [floats, rationals] if rationals else [floats]
    for j, name in enumerate(column_names):
        if name not in notes.helpers:
            continue
        entries = slice(places.indptr[j], places.indptr[j + 1])
        rows, values = places.indices[entries], floats["value"][places.data[entries] - 1].tolist()
        if not values and floats["lower"][j] == floats["upper"][j] == 1:  # the objective's constant
            kept_columns[j] = False
            for numbers in versions:
                numbers["offset"] += numbers["cost"][j]
        elif values == [-1] and floats["cost"][j] == 0:  # aᵀx − r = 0, with the row's limits on r
            (i,) = rows
            if floats["row_lower"][i] == floats["row_upper"][i] == 0:
                kept_columns[j] = False
                for numbers in versions:
                    numbers["row_lower"][i], numbers["row_upper"][i] = (
                        numbers["lower"][j],
                        numbers["upper"][j],
                    )
    if len(row_names) == 1 and row_names[0] in notes.helpers and places.nnz == 0:  # GLPK needs a row
        kept_rows[0] = not floats["row_lower"][0] <= 0 <= floats["row_upper"][0]
    for numbers in versions:
        numbers |= {name: numbers[name][kept_columns] for name in ("cost", "lower", "upper")}
        numbers |= {name: numbers[name][kept_rows] for name in ("row_lower", "row_upper")}
    return kept_rows, kept_columns


def _model(places: sp.csc_array, floats: Numbers, rationals: Numbers | None) -> LinearProgram:
    order = places.data - 1
    pattern = places.indices.astype(np.int32, copy=False), places.indptr.astype(np.int32, copy=False)
    A = sp.csc_array((floats["value"][order], *pattern), shape=places.shape)
    sides = "row_lower", "row_upper", "lower", "upper"
    row_lower, row_upper, lower, upper = (floats[side] for side in sides)
    lp = assemble(floats["cost"], A, row_lower, row_upper, lower, upper, float(floats["offset"][0]))
    if rationals:
        lp._decimals = Decimals(
            c=rationals["cost"].tolist(),
            values=rationals["value"][order].tolist(),
            offset=rationals["offset"][0],
            **{side: parsing.exact_limits(rationals[side]) for side in sides},
        )
    return lp
