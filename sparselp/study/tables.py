"""The columns of results.csv and of the summary."""

from __future__ import annotations

from typing import Any

from sparselp.io.text import printable
from sparselp.study.scores import VERDICTS, Row, Summary

ACCURACY = ("objective", "digits", "primal", "dual", "gap")
PHASES = (
    *("read", "presolve", "scale", "method", "purify", "push", "simplex", "postsolve", "verify"),
    *("solve", "proof"),
)
COLUMNS = (
    *("problem", "method", "rows", "columns", "nonzeros", "status", "solved", "fallback"),
    *("reference", "reference_source"),
    *(f"{name}_{when}" for when in ("before", "after") for name in ACCURACY),
    *("outer", "factorizations", "pushes", "simplex", "simplex_cold"),
    *("proved", "exact_objective", "digits_exact", "proof_pivots"),
    *(f"seconds_{phase}" for phase in PHASES),
    "note",
)
FORMULA_SIGNS = ("=", "+", "-", "@")  # a spreadsheet evaluates a cell that begins with one


def results_csv(rows: list[Row]) -> str:
    """Text is quoted and numbers are not. A phase that `PHASES` lacks gets a column at the end."""
    others = sorted({key for row in rows for key in row if key.startswith("seconds_")} - set(COLUMNS))
    lines = [",".join([*COLUMNS, *others])]
    lines += [",".join(_cell(key, row.get(key)) for key in (*COLUMNS, *others)) for row in rows]
    return "\n".join(lines) + "\n"


def _cell(key: str, value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, int):
        return str(int(value))
    if isinstance(value, float):
        if key.startswith("objective"):
            return repr(value)
        return tenths(value) if key.startswith("digits") else f"{value:.3g}"
    if key in ("reference", "exact_objective") and value not in VERDICTS:
        return value
    text = printable(value)
    guard = "'" if text.lstrip().startswith(FORMULA_SIGNS) else ""
    return '"' + guard + text.replace('"', '""') + '"'


def tenths(digits: float | None) -> str:
    """Rounded down, so that 8.96 digits are never shown as 9."""
    return "" if digits is None else f"{int(digits * 10) / 10:.1f}"


def summary_table(summaries: list[Summary]) -> list[list[str]]:
    """The headings, then a line for each method. A column with nothing in it is left out."""
    lines = [
        {
            "method": s.method,
            "solved": f"{s.solved}/{s.runs}",
            "without fallback": str(s.unaided),
            "digits before": tenths(s.digits_before),
            "digits after": tenths(s.digits_after),
            "fewest after": tenths(s.least_digits),
            "pivots left": "" if s.pivot_share is None else f"{s.pivot_share:.2%}",
            "seconds": f"{s.seconds:.3f}",
            "proved": "" if s.proved is None else str(s.proved),
        }
        for s in summaries
    ]
    headings = [heading for heading in lines[0] if any(line[heading] for line in lines)]
    return [headings, *([line[heading] for heading in headings] for line in lines)]


LEGEND = (
    "Digits are the mean correct digits of the objective, before and after crossover. Pivots left are a "
    "share of those of a cold HiGHS simplex, on the problems that both solved. Seconds are a geometric mean, "
    "shifted by 0.01. A run with no optimum has 0 digits after crossover, and a failure costs the time limit."
)
