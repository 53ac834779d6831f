"""From an MPS file to a LinearProgram; docs/reference/mps.md has the dialect. The parser is in native/."""

from __future__ import annotations

import re
from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from sparselp.core.model import Decimals, LinearProgram, assemble
from sparselp.io import parsing
from sparselp.io._native import MpsParser
from sparselp.io.limits import MAX_LINE, MAX_SIZE
from sparselp.io.lp_reader import is_lp_format
from sparselp.io.source import Input, Source
from sparselp.io.text import decode

if TYPE_CHECKING:
    from sparselp.io._native import ParsedMps

# MpsRow and MpsColumn of native/mps.h
ROW = np.dtype(
    {
        "names": ["rhs", "range", "index", "last_column", "type", "has_rhs", "has_range"],
        "formats": ["f8", "f8", "i4", "i4", "S1", "?", "?"],
    },
    align=True,
)
COLUMN = np.dtype(
    {
        "names": ["cost", "lower", "upper", "start", "integer", "has_lower", "has_upper"],
        "formats": ["f8", "f8", "f8", "i4", "?", "?", "?"],
    },
    align=True,
)

# In the order of WarningKind in native/mps.h
WARNINGS = (
    parsing.RELAXED,
    "integer columns with no BOUNDS entry get the bounds [0, 1] ({names})",
    "a negative upper bound with no lower bound makes the lower bound minus infinity ({names})",
    "only the first RHS set is used; {first} and any later sets are ignored",
    "only the first RANGES set is used; {first} and any later sets are ignored",
    "only the first BOUNDS set is used; {first} and any later sets are ignored",
    parsing.REPEATED_BOUND,
    "a range on an N row is ignored ({names})",
    "the text after ENDATA is ignored ({first})",
)
SENSE_WARNING = "maximising, as the comment *SENSE:Maximize asks; most other MPS readers ignore that comment"

NETLIB_PACKING = rb"(.*\n){0,40}NAME.*\n( *\d+)( +\d+){2,} *\n"


def read_mps(
    source: Source,
    *,
    exact: bool = False,
    maximize: bool | None = None,
    max_line: int = MAX_LINE,
    max_size: int = MAX_SIZE,
    memory_limit: float | None = None,
) -> LinearProgram:
    """Read a fixed or free MPS file, plain or packed, from a path, "-" (standard input) or a binary file.

    `exact` also keeps the file's decimals as rationals, so that an exact solve proves the model as it was
    written. `maximize` overrides the file's sense. `max_line` and `max_size` limit the bytes of one line and
    of the unpacked text. A model that could not be solved in `memory_limit` bytes, by default a share of the
    machine's, is refused. What the reader had to assume is in the model's `warnings`; a file that cannot be
    read raises InputError.
    """
    with Input(source, max_line, max_size) as file:
        return mps_model(file, exact, maximize, memory_limit)


def mps_model(file: Input, exact: bool, maximize: bool | None, memory_limit: float | None) -> LinearProgram:
    parsed: ParsedMps = parsing.parse(file, MpsParser, exact, memory_limit, _other_format)
    lp = _model(parsed, exact)
    warnings = parsing.worded(WARNINGS, parsed)
    if maximize is None and parsed["sense"] == 0 and parsed["maximize_comment"]:
        maximize = True
        warnings.append(SENSE_WARNING)
    lp.maximize = parsed["sense"] < 0 if maximize is None else bool(maximize)
    lp.warnings = tuple(warnings)
    return lp


def _other_format(head: bytes) -> str | None:
    if re.search(rb"(?im)^ROWS\s*$", head):
        return None
    if parsing.is_binary(head):
        return "binary data, not text"
    if is_lp_format(head):
        return "this is a CPLEX LP-format file, not MPS; sparselp.read takes both"
    if re.match(NETLIB_PACKING, head):
        return (
            "this is Netlib's packed format, not MPS; unpack it with Netlib's emps program, "
            "or get the problem with `sparselp netlib fetch`"
        )
    return None


def _model(parsed: ParsedMps, exact: bool) -> LinearProgram:
    rows, columns = np.frombuffer(parsed["rows"], ROW), np.frombuffer(parsed["columns"], COLUMN)
    values, indices = np.frombuffer(parsed["values"]), np.frombuffer(parsed["indices"], np.int32)
    kept = rows["index"] >= 0
    starts = np.append(columns["start"], np.int32(len(values)))
    A = sp.csc_array((values, indices, starts), shape=(int(kept.sum()), len(columns)))
    objective = parsed["objective"]
    lp = assemble(
        columns["cost"].copy(),
        A,
        *_row_limits(rows, rows["rhs"], rows["range"]),
        columns["lower"].copy(),
        columns["upper"].copy(),
        0.0 - float(rows["rhs"][objective]) if objective >= 0 else 0.0,
    )
    if exact:
        lp._decimals = _decimals(parsed, rows, columns, A)
    A.sort_indices()

    lp.name = decode(parsed["name"])
    row_names = parsing.names_in(parsed["row_names"])
    lp._row_names = "\n".join([*compress(row_names, kept.tolist()), ""])
    lp._column_names = decode(parsed["column_names"])
    if objective >= 0:
        lp.objective_name = row_names[objective]
    return lp


def _row_limits(rows: NDArray[Any], rhs: NDArray[Any], ranges: NDArray[Any]) -> tuple[Any, Any]:
    """The lower and upper limits of the constraints, from floats or from rationals."""
    kind = rows["type"]
    down = (kind == b"L") | ((kind == b"E") & (rows["range"] < 0))  # [rhs − |R|, rhs]
    up = (kind == b"G") | ((kind == b"E") & (rows["range"] > 0))  # [rhs, rhs + |R|]
    ranged = rows["has_range"] & np.isfinite(rows["range"])
    lower, upper = np.where(down, -np.inf, rhs), np.where(up, np.inf, rhs)
    lower[down & ranged] = rhs[down & ranged] - abs(ranges[down & ranged])
    upper[up & ranged] = rhs[up & ranged] + abs(ranges[up & ranged])
    return lower[kind != b"N"], upper[kind != b"N"]


def _decimals(parsed: ParsedMps, rows: NDArray[Any], columns: NDArray[Any], A: sp.csc_array) -> Decimals:
    """The numbers as rationals. `A` is still in the file's order."""
    from fractions import Fraction

    floats = {name: columns[name] for name in ("cost", "lower", "upper")}
    floats |= {"rhs": rows["rhs"], "range": rows["range"], "value": A.data}
    exact = {name: np.full(len(array), Fraction(0), object) for name, array in floats.items()}
    for name, index, value in parsing.decimals_in(parsed):
        exact[name][index] = value
    for name, array in floats.items():
        exact[name][np.isinf(array)] = array[np.isinf(array)]

    row_lower, row_upper = _row_limits(rows, exact["rhs"], exact["range"])
    order = np.lexsort((A.indices, np.repeat(np.arange(A.shape[1]), np.diff(A.indptr))))
    return Decimals(
        c=exact["cost"].tolist(),
        values=exact["value"][order].tolist(),
        row_lower=parsing.exact_limits(row_lower),
        row_upper=parsing.exact_limits(row_upper),
        lower=parsing.exact_limits(exact["lower"]),
        upper=parsing.exact_limits(exact["upper"]),
        offset=-exact["rhs"][parsed["objective"]] if parsed["objective"] >= 0 else Fraction(0),
    )
