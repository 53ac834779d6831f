"""From a LinearProgram to an LP file that HiGHS and GLPK read too, and that reads back to the same model.

Readers differ on ranged and free rows and on the objective's constant, so each gets a helper column. Comments
list the helpers and the replaced names, for lp_reader.py to undo.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, starmap

from sparselp.core.model import LinearProgram
from sparselp.io.lp_names import Notes, fresh, stand_ins
from sparselp.io.names import replacement_warnings
from sparselp.io.output import Path, write_whole
from sparselp.io.text import numeral, printable

WIDTH = 100  # of a line, unless one term is wider


def write_lp(lp: LinearProgram, path: Path, warn: Callable[[str], None]) -> None:
    notes = Notes()
    rows, columns = stand_ins(lp.row_names), stand_ins(lp.column_names)
    objective = fresh(stand_ins([lp.objective_name])[0][:240], set(rows))
    replaced = []
    for kind, written, own in (
        ("column", columns, lp.column_names),
        ("row", rows, lp.row_names),
        ("objective", [objective], [lp.objective_name]),
    ):
        notes.record(kind, written, own)
        replaced += [(old, new) for new, old in zip(written, own, strict=True) if new != old]
    write_whole(path, _lines(lp, objective, rows, columns, notes))
    for warning in replacement_warnings("the LP format", replaced):
        warn(warning)


def helper_count(lp: LinearProgram) -> int:
    """The columns that an LP file has after the model's own."""
    limits = zip(lp.row_lower.tolist(), lp.row_upper.tolist(), strict=True)
    return sum(starmap(_has_two_limits, limits)) + bool(lp.offset or not lp.shape[1])


def _has_two_limits(lower: float, upper: float) -> bool:
    """A free row counts, with two infinite ones."""
    return lower != upper and math.isfinite(lower) == math.isfinite(upper)


def _lines(
    lp: LinearProgram, objective: str, rows: list[str], columns: list[str], notes: Notes
) -> Iterator[str]:
    taken = {objective, *rows, *columns}
    bounds = list(zip(columns, lp.lower.tolist(), lp.upper.tolist(), strict=True))

    def helper(stem: str, purpose: str) -> str:
        name = fresh(stem, taken)
        notes.helpers[name] = purpose
        return name

    # Readers number the columns as they meet them, so the objective lists all, in order.
    costs = list(zip(lp.c.tolist(), columns, strict=True))
    if lp.offset or not columns:
        costs.append((float(lp.offset), helper("~constant", "carries the objective's constant")))
        bounds.append((costs[-1][1], 1.0, 1.0))
    if title := printable(" ".join(lp.name.split())):
        yield f"\\Problem name: {title}\n"
    yield "Maximize\n" if lp.maximize else "Minimize\n"
    yield from _statement(objective, costs)

    yield "Subject To\n"
    nothing = [(0.0, costs[0][1])]
    A = lp.A.tocsr()
    starts = A.indptr.tolist()
    for i, (lower, upper) in enumerate(zip(lp.row_lower.tolist(), lp.row_upper.tolist(), strict=True)):
        entries = slice(starts[i], starts[i + 1])
        names = [columns[j] for j in A.indices[entries].tolist()]
        terms = list(zip(A.data[entries].tolist(), names, strict=True))
        if _has_two_limits(lower, upper):
            terms.append((-1.0, helper(f"~range{i}", f"carries the two limits of {rows[i]}")))
            bounds.append((terms[-1][1], lower, upper))
            lower = upper = 0.0
        yield from _statement(rows[i], terms or nothing, _right_side(lower, upper))
    if not rows:
        yield from _statement(helper("~row", "is there because GLPK needs a row"), nothing, " >= 0")

    if texts := [text for bound in bounds if (text := _bound(*bound))]:
        yield "Bounds\n"
        yield from texts
    yield from notes.lines()
    yield "End\n"


def _statement(label: str, terms: Iterable[tuple[float, str]], right_side: str = "") -> Iterator[str]:
    line = f" {label}:"
    for piece in chain((_term(*term) for term in terms), [right_side]):
        if piece and len(line) + len(piece) > WIDTH:
            yield line + "\n"
            line = "  "
        line += piece
    yield line + "\n"


def _term(value: float, name: str) -> str:
    sign = "-" if value < 0 else "+"
    return f" {sign} {name}" if abs(value) == 1 else f" {sign} {numeral(abs(value))} {name}"


def _right_side(lower: float, upper: float) -> str:
    if lower == upper:
        return f" = {numeral(lower)}"
    if math.isfinite(upper):
        return f" <= {numeral(upper)}"
    return f" >= {numeral(lower)}"


def _bound(name: str, lower: float, upper: float) -> str | None:
    if lower == upper:
        return f" {name} = {numeral(lower)}\n"
    if math.isfinite(upper):  # readers differ on the lower bound that a negative upper one leaves
        return f" {numeral(lower)} <= {name} <= {numeral(upper)}\n"
    if math.isinf(lower):
        return f" {name} free\n"
    return f" {name} >= {numeral(lower)}\n" if lower else None
