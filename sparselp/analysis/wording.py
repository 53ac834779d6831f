"""An explanation in the user's own names and constraints, as lines of a label and a text."""

from collections.abc import Iterator, Sequence

import numpy as np
import scipy.sparse as sp

from sparselp.analysis.findings import Change, Limit, Runaway
from sparselp.core.model import LinearProgram

Lines = Iterator[tuple[str, str]]

LISTED = 20  # of each list
TERMS = 8  # of each row


def statements(lp: LinearProgram, limits: Sequence[Limit], terms: int | None = TERMS) -> list[str]:
    """Each limit as a constraint: "cap: 2 x + 3 y <= 5" for a row, and "x >= 1" for a bound."""
    sums = iter(_sums(lp, [limit.index for limit in limits if limit.kind == "row"], terms))
    return [
        f"{limit.name}: {next(sums)} {_relation(limit)}"
        if limit.kind == "row"
        else f"{limit.name} {_relation(limit)}"
        for limit in limits
    ]


def conflict(lp: LinearProgram, limits: list[Limit], minimal: bool, whole: bool) -> Lines:
    doubt = "without any one, the others can" if minimal else "some of them may not be needed"
    if len(limits) == 1:
        yield "conflict", "this constraint cannot hold"
    else:
        yield "conflict", f"these {len(limits):,} constraints cannot all hold; {doubt}"
    for label, kind in ("rows", "row"), ("bounds", "column"):
        members = [limit for limit in limits if limit.kind == kind]
        texts = statements(lp, members if whole else members[:LISTED], None if whole else TERMS)
        yield from labelled(label, texts, len(members))


def least_change(total: float, weighted: float | None, digits: int = 12) -> str:
    kind, least = ("total", total) if weighted in (None, total) else ("weighted", weighted)
    return f"least {kind} change that makes the model feasible is {least:.{digits}g}"


def repair(changes: list[Change], total: float, weighted: float | None, whole: bool) -> Lines:
    yield "repair", f"the {least_change(total, weighted)}"
    texts = [
        f"{change.name} {_relation(change)}, in place of {change.old + 0.0:.12g}"
        for change in (changes if whole else changes[:LISTED])
    ]
    yield from labelled("changes", texts, len(changes))


def unbounded(lp: LinearProgram, columns: list[Runaway], rows: list[Runaway], whole: bool) -> Lines:
    gain = abs(sum(lp.c[column.index] * column.rate for column in columns))
    yield "ray", f"this step can be repeated for ever, and improves the objective by {gain:.6g} each time"
    steps = [
        f"{column.name} {column.rate:+.6g}, with no {'upper' if column.rate > 0 else 'lower'} bound"
        for column in (columns if whole else columns[:LISTED])
    ]
    yield from labelled("columns", steps, len(columns))
    shown, texts = rows if whole else rows[:LISTED], []
    sums = _sums(lp, [row.index for row in shown], None if whole else TERMS, [c.index for c in columns])
    for row, terms in zip(shown, sums, strict=True):
        effect = f"gains {abs(row.rate):.6g} of slack" if row.rate else "stays as it is"
        texts.append(
            f"{row.name}: {terms} {_ends(lp.row_lower[row.index], lp.row_upper[row.index])}  ({effect})"
        )
    yield from labelled("rows", texts or ["no row contains these columns"], len(rows))


def labelled(label: str, texts: Sequence[str], total: int = 0) -> Lines:
    """A list under one label, with a count of those left out of `total`."""
    for k, text in enumerate(texts):
        yield "" if k else label, text
    if total > len(texts):
        yield "", f"and {total - len(texts):,} more"


def _relation(limit: Limit) -> str:
    return f"{'>=' if limit.side == 'lower' else '<='} {limit.value + 0.0:.12g}"


def _ends(lower: float, upper: float) -> str:
    if lower == upper:
        return f"= {lower + 0.0:.12g}"
    finite = [f"{sign} {end + 0.0:.12g}" for sign, end in ((">=", lower), ("<=", upper)) if np.isfinite(end)]
    return " and ".join(finite) or "is free"


def _sums(lp: LinearProgram, rows: list[int], most: int | None, first: Sequence[int] = ()) -> list[str]:
    """A row that is cut short to `most` terms starts with those of the columns `first`."""
    A, sums = sp.csr_array(lp.A[rows]) if rows else None, []
    for k in range(len(rows)):
        assert A is not None
        entries = slice(A.indptr[k], A.indptr[k + 1])
        columns, values = A.indices[entries], A.data[entries]
        if most is not None and len(columns) > most:
            order = np.argsort(~np.isin(columns, first), kind="stable")
            columns, values = columns[order], values[order]
        terms = [_term(v, lp.column_names[j]) for j, v in zip(columns[:most], values[:most], strict=True)]
        if len(columns) > len(terms):
            terms.append(f"+ ({len(columns) - len(terms):,} more)")
        sums.append(" ".join(terms).removeprefix("+ ") or "0")
    return sums


def _term(value: float, name: str) -> str:
    factor = "" if abs(value) == 1 else f"{abs(value):.12g} "
    return f"{'-' if value < 0 else '+'} {factor}{name}"
