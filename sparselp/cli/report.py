"""A result on standard output: one JSON object for programs, or a summary for people."""

import argparse
import json
import math
import shlex
import sys
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from sparselp.cli import exits, streams
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.result import Residuals, Result, Violations
from sparselp.core.transcript import describe_counts
from sparselp.io.text import printable

Lines = Sequence[tuple[str, str]]  # a label, which is empty where the last one goes on, and a text

LISTED = 10  # rows, and columns, that a summary names
SMALL = 30  # rows and columns together, up to which the tables are printed unasked
LABEL_WIDTH = 11
GOOD_NEWS = ("optimal", "near_optimal", "holds")


def fields(result: Result) -> dict[str, Any]:
    lp, exact_objective = result._model, None
    if result.exact_objective is not None:
        from sparselp.verify.exact import fraction_text

        exact_objective = fraction_text(result.exact_objective)
    basis = None if result.basis is None else vars(result.basis)
    return {
        "status": result.status,
        "objective": result.objective,
        "bound": result.bound,
        "exact_objective": exact_objective,
        "method": result.method,
        "fallback": result.fallback,
        "residuals": _errors(result),
        "iterations": asdict(result.iterations),
        "work": result.work,
        "seconds": result.seconds,
        "warnings": result.warnings,
        "history": [vars(record) for record in result.history],
        "column_names": None if lp is None else lp.column_names,
        "row_names": None if lp is None else lp.row_names,
        "x": result.x,
        "row_duals": result.row_duals,
        "reduced_costs": result.reduced_costs,
        "basis": basis,
        "certificate": result.certificate,
    }


def _errors(result: Result) -> dict[str, float | None] | None:
    if result.residuals is None:
        return None
    absolute = dict(zip(Violations._fields, result.violations or (None, None, None), strict=True))
    return result.residuals._asdict() | {f"{name}_absolute": value for name, value in absolute.items()}


def print_json(content: dict[str, Any]) -> None:
    streams.out(json.dumps(_strict(content), allow_nan=False))


def _strict(value: Any) -> Any:
    """`value` in JSON's own types, with None for a number that is not finite."""
    if isinstance(value, np.ndarray):
        return value.tolist() if np.isfinite(value).all() else _strict(value.tolist())
    if isinstance(value, np.generic):
        return _strict(value.item())
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list) and value and not isinstance(value[0], str):
        return [_strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_lines(lines: Lines, aside: bool = False) -> None:
    """The first line is the verdict. `aside` sends them all to standard error."""
    stream, write = (sys.stderr, streams.err) if aside else (sys.stdout, streams.out)
    texts = [printable(text) for _, text in lines]
    texts[0] = streams.styled(texts[0], streams.GREEN if texts[0] in GOOD_NEWS else streams.YELLOW, stream)
    labels = (streams.styled(label.ljust(LABEL_WIDTH), streams.DIM, stream) for label, _ in lines)
    write("\n".join(f"{label} {text}" for label, text in zip(labels, texts, strict=True)))


def print_tables(result: Result, pattern: str | None, aside: bool) -> None:
    """The tables that `--show` asks for. Without it, those of a small model that has its answer."""
    lp, write = result._model, streams.err if aside else streams.out
    if lp is None or result.x is None:
        return
    if pattern is not None or (result.status in GOOD_NEWS and sum(lp.shape) <= SMALL):
        from sparselp.analysis.tables import text_tables

        if text := "\n".join(text_tables(result, pattern or "")):
            write(text)
        elif pattern:
            streams.warning(f"no column or row matches {pattern!r}")


def next_steps(result: Result, args: argparse.Namespace) -> Lines:
    """Where to find what the summary of `solve` leaves out."""
    if result.status in ("infeasible", "unbounded"):
        model = "FILE" if args.file == "-" else shlex.quote(args.file)
        sense = {None: "", True: " --maximize", False: " --minimize"}[args.maximize]
        return [("why", f"sparselp explain {model}{sense}")]
    unseen = args.show is None and args.table is None and args.report is None
    if result.ranging is not None and unseen and sum(result._model.shape) > SMALL:
        return [("ranging", "add --show, --table or --json to see it")]
    return []


def summary(result: Result) -> Iterator[tuple[str, str]]:
    yield "status", result.status
    verdict = exits.BY_STATUS[result.status] in (exits.INFEASIBLE, exits.UNBOUNDED)
    if result.objective is not None and not verdict:
        yield "objective", f"{result.objective:.15g}"
    if result.exact_objective is not None:
        yield "proved", exact_value(result.exact_objective)
    elif result._proof is not None:
        yield "proved", f"{result.status}, in rational arithmetic"
    if result.bound is not None and result.status != "optimal" and not verdict:
        yield "bound", f"{result.bound:.15g}"
    if result.residuals is not None and not verdict:
        yield "residuals", describe_residuals(result.residuals)
    if result.violations is not None and not verdict:
        yield "absolute", describe_residuals(result.violations)
        if result.status == "near_optimal":
            yield "unproved", _shortfall(result.violations)
    if verdict:
        yield from _evidence(result)
    yield "method", describe_counts(result.method, result.iterations)
    if result.fallback:
        yield "fallback", result.fallback
    seconds = dict(result.seconds)
    total = f"read {seconds.pop('read', 0.0):.3f}, solve {seconds.pop('solve', 0.0):.3f}"
    phases = ", ".join(f"{phase} {value:.3f}" for phase, value in seconds.items())
    yield "seconds", f"{total} ({phases})" if phases else total


def _shortfall(violations: Violations) -> str:
    """What stands between a near-optimal point and a proof."""
    primal, dual, gap = violations
    faults = [f"a row or bound is violated by {primal:.2g}"] if primal else []
    if dual is None:
        faults.append("there are no duals to bound the optimum")
    if dual:
        faults.append(f"a dual value or reduced cost has the wrong sign by {dual:.2g}")
    if gap:
        faults.append(f"the optimum may be {gap:.2g} away")
    elif gap is None and dual is not None:
        faults.append("nothing bounds the distance to the optimum")
    return f"this is not a proved optimal vertex{': ' if faults else ''}{'; '.join(faults)}"


def describe_residuals(residuals: Residuals | Violations) -> str:
    return ", ".join(
        f"{name} {value:.1e}" for name, value in residuals._asdict().items() if value is not None
    )


def exact_value(value: Any) -> str:
    from sparselp.verify.exact import decimal_text, fraction_text

    fraction = fraction_text(value)
    if len(fraction) > 60:
        return f"{decimal_text(value)} (--json gives the fraction, of {len(fraction):,} characters)"
    return f"{fraction} = {decimal_text(value)}"


def labelled(label: str, texts: Sequence[str], total: int = 0) -> Iterator[tuple[str, str]]:
    """A list under one label, with a count of those left out of `total`."""
    for k, text in enumerate(texts):
        yield "" if k else label, text
    if total > len(texts):
        yield "", f"and {total - len(texts):,} more"


def _evidence(result: Result) -> Iterator[tuple[str, str]]:
    """Where to look in the model: the rows and bounds that cannot all hold, or the columns that run away."""
    from sparselp.verify.certificates import carriers

    lp, certificate = result._model, result.certificate
    if result.status == "infeasible" and (crossed := _crossed(lp)):
        yield from labelled("crossed", crossed[:LISTED], len(crossed))
    elif certificate is not None:
        rows, columns = carriers(lp, result.status, certificate)
        if result.status == "infeasible":
            yield "certificate", "these rows and bounds cannot all hold"
            yield from labelled("rows", [_binding_row(lp, i, certificate) for i in rows[:LISTED]], len(rows))
            weights = lp.A.T @ certificate
            bounds = [_binding_bound(lp, j, weights) for j in columns[:LISTED]]
            yield from labelled("bounds", bounds, len(columns))
        else:
            yield "certificate", "the objective improves without limit along this ray"
            steps = [f"{lp.column_names[j]} {certificate[j]:+.6g}" for j in columns[:LISTED]]
            yield from labelled("columns", steps, len(columns))


def _crossed(lp: LinearProgram) -> list[str]:
    from sparselp.verify.certificates import crossings

    sides = ("row", lp.row_names, lp.row_lower, lp.row_upper), ("column", lp.column_names, lp.lower, lp.upper)
    return [
        f"{kind} {names[k]} must be at least {lower[k]:.15g} and at most {upper[k]:.15g}"
        for (kind, names, lower, upper), crossed in zip(sides, crossings(lp), strict=True)
        for k in np.flatnonzero(crossed)
    ]


def _binding_row(lp: LinearProgram, i: int, y: Vector) -> str:
    """The end of row i at which yᵀr is least."""
    return f"{_limit(lp.row_names[i], lp.row_lower[i], lp.row_upper[i], y[i] > 0)}  (weight {y[i]:.3g})"


def _binding_bound(lp: LinearProgram, j: int, weights: Vector) -> str:
    """The bound of column j at which yᵀAx is greatest."""
    return _limit(lp.column_names[j], lp.lower[j], lp.upper[j], weights[j] < 0)


def _limit(name: str, lower: float, upper: float, at_lower: bool) -> str:
    relation = "=" if lower == upper else ">=" if at_lower else "<="
    return f"{name} {relation} {lower if at_lower else upper:.15g}"
