"""From the journal's records to rows with correct digits, and from rows to one summary for each method.

A failure stays in the averages: it has no correct digits after crossover, and costs the time limit. Pivots
are compared only between runs that reached the answer, since a run that was cut short has no count.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from statistics import fmean
from typing import Any

from sparselp.core.options import METHODS
from sparselp.study.journal import Record
from sparselp.study.problems import Known
from sparselp.study.settings import BASELINES, COLD_SIMPLEX, Settings

Row = dict[str, Any]

ALL_DIGITS = 16.0
SOLVED_DIGITS = 6  # a claimed optimum with fewer is a failure
FEASIBLE = 1e-6  # and so is one with a larger primal residual
SHIFT = 0.01  # seconds added to each time in a geometric mean or a ratio
VERDICTS = ("infeasible", "unbounded")
BOUND, OBJECTIVE = 1, 2  # their places in a record of a history, after the iteration


def digits(value: float | str | None, reference: str | None, most: float = ALL_DIGITS) -> float:
    """−log₁₀(|value − reference| / max(1, |reference|)), from 0 to `most`."""
    if value is None or reference is None:
        return 0.0
    truth = Fraction(reference)
    error = min(Fraction(1), abs(Fraction(value) - truth) / max(Fraction(1), abs(truth)))
    return most if error <= 10**-most else abs(math.log10(error))


def grouped(rows: Iterable[Row], key: str) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault(row[key], []).append(row)
    return groups


def score(records: Iterable[Record], settings: Settings, known: Mapping[str, Known]) -> list[Row]:
    rows = []
    for runs in grouped(records, "problem").values():
        given = next((known[run["fingerprint"]] for run in runs if run.get("fingerprint") in known), None)
        reference, source = (given.objective, given.source) if given else _reference(runs)
        cold = next((run.get("simplex") for run in runs if run["method"] == COLD_SIMPLEX), None)
        shared: Row = {"reference": reference, "reference_source": source, "simplex_cold": cold}
        shared["credits"] = given.credits if given else ()
        rows += [_scored(run | shared, settings) for run in runs]
    return rows


def _reference(runs: list[Record]) -> tuple[str | None, str | None]:
    """A proved optimum, or that of the most accurate run, or a checked verdict."""
    for run in runs:
        if run.get("exact_objective"):
            return run["exact_objective"], "proof"
    optima = [run for run in runs if run["status"] == "optimal" and _worst(run) <= FEASIBLE]
    if optima:
        best = min(optima, key=_worst)
        return repr(best["objective_after"]), f"run of {best['method']}"
    for run in runs:
        if run["status"] in VERDICTS and run["method"] not in BASELINES:
            return run["status"], f"run of {run['method']}"
    return None, None


def _worst(run: Record) -> float:
    values = [run.get(f"{name}_after") for name in ("objective", "primal", "dual", "gap")]
    return math.inf if None in values else max(error or 0.0 for error in values[1:])


def _scored(row: Row, settings: Settings) -> Row:
    reference = row["reference"]
    if reference in VERDICTS:
        return row | {"solved": row["status"] == reference}
    if row["method"] in (*METHODS, "highs-ipx"):  # simplex, and a race, have no point before a crossover
        row["digits_before"] = digits(row.get("objective_before"), reference)
    row["digits_after"] = digits(row.get("objective_after"), reference)
    feasible = row.get("primal_after") is not None and row["primal_after"] <= FEASIBLE
    row["solved"] = row["status"] == "optimal" and feasible and row["digits_after"] >= SOLVED_DIGITS
    if settings.exact:
        row["proved"] = bool(row.get("exact_objective"))
        row["digits_exact"] = digits(row.get("exact_objective"), reference, 32.0)
    return row


def unaided(row: Row) -> bool:
    return row["solved"] and not row.get("fallback")


def progress(row: Row, what: int) -> list[tuple[int, float]]:
    """The correct digits of a run's BOUND or OBJECTIVE, at the iterations that were kept."""
    if row["reference"] in VERDICTS:
        return []
    return [(record[0], digits(record[what], row["reference"])) for record in row.get("history") or []]


@dataclass(frozen=True)
class Summary:
    method: str
    runs: int
    solved: int
    unaided: int  # solved with no fallback to HiGHS
    digits_before: float | None  # mean
    digits_after: float | None  # mean
    least_digits: float | None  # after crossover
    pivot_share: float | None  # of the pivots of cold starts, on the problems that both solved
    seconds: float  # shifted geometric mean
    proved: int | None


def summarise(rows: list[Row], settings: Settings) -> list[Summary]:
    solved_cold = {row["problem"] for row in rows if row["method"] == COLD_SIMPLEX and row["solved"]}
    return [_summary(method, runs, settings, solved_cold) for method, runs in grouped(rows, "method").items()]


def _summary(method: str, rows: list[Row], settings: Settings, solved_cold: set[str]) -> Summary:
    before, after = ([row[key] for row in rows if key in row] for key in ("digits_before", "digits_after"))
    compared = [row for row in rows if row["solved"] and row["problem"] in solved_cold]
    cold = sum(row["simplex_cold"] for row in compared)
    times = [row["seconds_solve"] if row["solved"] else settings.time_limit for row in rows]
    return Summary(
        method,
        runs=len(rows),
        solved=sum(row["solved"] for row in rows),
        unaided=sum(map(unaided, rows)),
        digits_before=fmean(before) if before else None,
        digits_after=fmean(after) if after else None,
        least_digits=min(after, default=None),
        pivot_share=sum(row["simplex"] for row in compared) / cold if cold else None,
        seconds=math.exp(fmean(math.log(seconds + SHIFT) for seconds in times)) - SHIFT,
        proved=sum(row.get("proved", False) for row in rows) if settings.exact else None,
    )
