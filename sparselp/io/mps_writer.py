"""From a LinearProgram to an MPS file that reads back to the same arrays and names.

A line has one entry, with its names in the fixed-format columns if they fit. So the file is free format, and
also fixed format when every name has at most 8 characters. Numbers take as many digits as they need.
"""

from __future__ import annotations

import io
import math
from collections.abc import Callable, Iterator

import numpy as np
import scipy.sparse as sp

from sparselp.core.errors import InputError
from sparselp.core.model import INFINITY, Editable, LinearProgram, as_program, derive, minimization
from sparselp.io.lp_names import fresh
from sparselp.io.mps_reader import read_mps
from sparselp.io.output import Path, write_whole
from sparselp.io.text import BLANKS, numeral, printable, words


def write_mps(lp: LinearProgram | Editable, path: Path) -> None:
    """Write `lp`, packed if the name ends in .gz, .bz2 or .xz."""
    if not isinstance(lp, LinearProgram | Editable):
        raise InputError("write_mps needs a LinearProgram or a Model, and then a path")
    _write(as_program(lp), path, free_row="L")  # as an N row it would be dropped on reading


def _write(lp: LinearProgram, path: Path, free_row: str) -> None:
    _check_names(lp)
    objective, taken = lp.objective_name, set(lp.row_names)
    while objective in taken:
        objective += "_"
    spaced = [name for name in (objective, *lp.row_names, *lp.column_names) if words(name) != [name]]
    if not spaced:
        write_whole(path, _lines(lp, objective, free_row))
        return
    text = "".join(_lines(lp, objective, "L"))
    if not _reads_back(text, lp):
        name = max(spaced, key=len)
        raise InputError(
            f"MPS cannot hold the name {name!r} in this model: only fixed format allows spaces, "
            "inside names of at most 8 characters; replace the spaces"
        )
    write_whole(path, text if free_row == "L" else _lines(lp, objective, free_row))


def _check_names(lp: LinearProgram) -> None:
    """Only a model built from arrays can have a name that does not fit on a line."""
    for kind, names in ("column", lp.column_names), ("row", lp.row_names):
        for name in names:
            if not name.strip(BLANKS) or "\n" in name or "\r" in name or "\0" in name:
                raise InputError(f"the {kind} name {name!r} cannot be written: it is blank or spans lines")


def write_portable_mps(lp: LinearProgram, path: Path, warn: Callable[[str], None]) -> None:
    """A file that Clp and GLPK both read rightly.

    Clp ignores OBJSENSE. GLPK refuses it, gives the objective's constant the other sign, and takes 1e30 for a
    number. Free format has no spaces in names.
    """
    plain = minimization(lp)
    rows, columns = _without_spaces(lp.row_names), _without_spaces(lp.column_names)
    plain = derive(
        plain, _row_names=rows, _column_names=columns, objective_name="".join(words(lp.objective_name))
    )
    if plain.offset:
        plain = derive(
            plain,
            c=np.append(plain.c, plain.offset),
            A=sp.hstack([lp.A, sp.csc_array((lp.shape[0], 1))], format="csc"),
            lower=np.append(lp.lower, 1.0),
            upper=np.append(lp.upper, 1.0),
            offset=0.0,
            _column_names=[*columns, fresh("CONSTANT", set(columns))],
        )
    _write(plain, path, free_row="N")
    if (rows, columns) != (lp.row_names, lp.column_names):
        warn("the spaces in names are dropped")
    if lp.maximize:
        warn("the file minimises minus the objective, so its optimum and duals have the other sign")
    if lp.offset:
        warn(f"the objective's constant is the cost of a new column {plain.column_names[-1]}, fixed at 1")


def _without_spaces(names: list[str]) -> list[str]:
    """As in a .bas file; or the names as they are, if two would then be the same."""
    squeezed = [name.replace(" ", "") for name in names]
    return squeezed if len(set(squeezed)) == len(names) else names


def _reads_back(text: str, lp: LinearProgram) -> bool:
    """Whether a name with spaces is unambiguous depends on the other names, so the reader is asked."""
    try:
        read = read_mps(io.BytesIO(text.encode(errors="backslashreplace")))
    except InputError:
        return False
    return (read.row_names, read.column_names) == (lp.row_names, lp.column_names)


def _lines(lp: LinearProgram, objective: str, free_row: str) -> Iterator[str]:
    rows = lp.row_names
    forms = list(map(_row_form, rows, lp.row_lower.tolist(), lp.row_upper.tolist()))
    if free_row == "N":
        forms = [("N", 0, 0) if rhs == INFINITY else (kind, rhs, width) for kind, rhs, width in forms]
    yield f"NAME          {' '.join(lp.name.replace(chr(0), ' ').split())}".rstrip() + "\n"
    if lp.maximize:
        yield "OBJSENSE\n    MAX\n"
    yield f"ROWS\n N  {objective}\n"
    yield from (f" {kind}  {name}\n" for name, (kind, _, _) in zip(rows, forms, strict=True))

    yield "COLUMNS\n"
    starts = lp.A.indptr.tolist()
    for j, (name, cost) in enumerate(zip(lp.column_names, lp.c.tolist(), strict=True)):
        entries = slice(starts[j], starts[j + 1])
        if cost != 0 or entries.start == entries.stop:
            yield _record("", name, objective, cost)
        for i, value in zip(lp.A.indices[entries].tolist(), lp.A.data[entries].tolist(), strict=True):
            yield _record("", name, rows[i], value)

    yield "RHS\n"
    if lp.offset:
        yield _record("", "RHS", objective, -float(lp.offset))
    yield from (_record("", "RHS", name, rhs) for name, (_, rhs, _) in zip(rows, forms, strict=True) if rhs)
    ranges = [
        _record("", "RANGE", name, width) for name, (_, _, width) in zip(rows, forms, strict=True) if width
    ]
    bounds = [
        _record(kind, "BOUND", name, value)
        for name, lower, upper in zip(lp.column_names, lp.lower.tolist(), lp.upper.tolist(), strict=True)
        for kind, value in _bound_records(lower, upper)
    ]
    for header, records in ("RANGES\n", ranges), ("BOUNDS\n", bounds):
        if records:
            yield header
            yield from records
    yield "ENDATA\n"


def _record(kind: str, name: str, target: str, value: float | None) -> str:
    if value is None:
        return f" {kind:2} {name:8}  {target}\n"
    return f" {kind:2} {name:8}  {target:8}  {numeral(value):>12}\n"


def _row_form(name: str, lower: float, upper: float) -> tuple[str, float, float]:
    """The type, right-hand side and range (0 for none) of a row."""
    if lower > upper:
        raise InputError(f"MPS cannot hold row {printable(name)}: its lower bound is above its upper bound")
    if lower == upper:
        return "E", lower, 0
    if math.isinf(lower):
        return "L", min(upper, INFINITY), 0
    if math.isinf(upper):
        return "G", lower, 0
    # A reader adds or subtracts the range in floating point: look for one that gives the other limit exactly.
    exact = upper - lower
    for width in float(f"{exact:.14g}"), exact, math.nextafter(exact, 0), math.nextafter(exact, math.inf):
        if lower + width == upper:
            return "G", lower, width
        if upper - width == lower:
            return "L", upper, width
    return ("G", lower, exact) if abs(lower) < abs(upper) else ("L", upper, exact)


def _bound_records(lower: float, upper: float) -> Iterator[tuple[str, float | None]]:
    if lower == upper:
        yield "FX", lower
    elif math.isinf(lower) and math.isinf(upper):
        yield "FR", None
    else:
        if math.isinf(lower):
            yield "MI", None
        elif lower != 0 or upper < 0:  # a negative UP alone would remove the lower bound
            yield "LO", lower
        if math.isfinite(upper):
            yield "UP", upper
