"""`sparselp verify`."""

import argparse
import math
import os
import threading
from collections.abc import Iterator
from typing import Any

import numpy as np

from sparselp.cli import exits, report, streams
from sparselp.cli.files import read_model
from sparselp.cli.signals import in_background
from sparselp.errors import InputError
from sparselp.io.solution import read_with_claims
from sparselp.model import LinearProgram, Vector
from sparselp.verify import exact
from sparselp.verify.residuals import Errors, combine, dual_errors, primal_errors

Findings = tuple[dict[str, Any], list[tuple[str, str]]]  # as JSON fields, and as lines below the verdict
Group = tuple[str, list[str], int]  # a kind of fault, the worst of that kind, and how many there are

MULTIPLIER = {"row": "dual", "column": "reduced cost"}


def run(args: argparse.Namespace, stop: threading.Event) -> int:
    if not 0 <= args.tolerance < math.inf:
        raise InputError(f"tolerance must be a number of at least 0, not {args.tolerance}")
    if args.file == args.solution == "-":
        raise InputError("only one file can come from standard input")
    findings = in_background(lambda: _examine(args), lambda: None, stop.is_set)
    if findings is None:
        raise KeyboardInterrupt
    fields, lines = findings
    if args.json:
        report.print_json(fields)
    else:
        report.print_lines([("solution", "holds" if fields["holds"] else "does not hold"), *lines])
    return exits.SUCCESS if fields["holds"] else exits.FAILED


def _examine(args: argparse.Namespace) -> Findings:
    exactly = args.exact or (os.path.isfile(args.solution) and exact.is_proof_file(args.solution))
    if exactly:
        exact.require()
    lp = read_model(args, exactly)
    for message in lp.warnings:
        streams.warning(message)
    fields, lines = _exactly(lp, args.solution) if exactly else _within(lp, args.solution, args.tolerance)
    return fields | {"warnings": list(lp.warnings)}, lines


def _exactly(lp: LinearProgram, path: str) -> Findings:
    verdict = exact.check_file(lp, path)
    value = verdict.objective
    lines = [("checked", f"optimality of this {verdict.kind}, in rational arithmetic")]
    if value is not None:
        lines.append(("objective", report.exact_value(value)))
    fields = {
        "holds": verdict.holds,
        "checked": "exact",
        "objective": None if value is None else float(exact.decimal_text(value)),
        "exact_objective": None if value is None else exact.fraction_text(value),
        "residuals": None,
        "faults": verdict.faults,
    }
    return fields, [*lines, *report.labelled("faults", verdict.faults)]


def _within(lp: LinearProgram, path: str, tolerance: float) -> Findings:
    """Feasibility, and optimality too if the file has duals. Only x and y are believed."""
    point, claims = read_with_claims(path, lp)
    primal = primal_errors(lp, point.x)
    dual = None if point.y is None else dual_errors(lp, point.y, point.x, primal)
    residuals = combine(primal, dual)

    groups = list(_primal_faults(lp, point.x, primal, tolerance))
    if dual is not None and point.y is not None:
        groups += _dual_faults(lp, point.y, dual, tolerance)
        if not (residuals.gap or 0.0) <= tolerance:
            groups.append(("gap", [f"the duals show only {dual.objective:.15g}"], 1))
            groups += _gap_faults(lp, point.x, point.y, primal, dual, tolerance)

    stated = primal.objective if claims.objective is None else claims.objective
    misstated = not abs(stated - primal.objective) <= tolerance * max(1.0, abs(primal.objective))
    if misstated:
        groups.append(("misstated", [f"the file gives the objective as {stated:.15g}"], 1))

    checked = "feasibility" if dual is None else "optimality"
    lines = [
        ("checked", f"{checked} to {tolerance:g}" + (": the file has no duals" if dual is None else "")),
        ("objective", f"{primal.objective:.15g}"),
        ("residuals", report.describe_residuals(residuals)),
        *(line for group in groups for line in report.labelled(*group)),
    ]
    fields = {
        "holds": residuals.within(tolerance) and not misstated,
        "checked": checked,
        "objective": primal.objective,
        "exact_objective": None,
        "residuals": residuals._asdict(),
        "faults": [text for _, texts, _ in groups for text in texts],
    }
    return fields, lines


def _worst(errors: Vector, tolerance: float) -> tuple[list[int], int]:
    """The few largest errors above the tolerance, and the number of all that are."""
    over = np.flatnonzero(~(errors <= tolerance))
    order = np.argsort(-np.nan_to_num(errors[over], nan=np.inf), kind="stable")
    return over[order[: report.LISTED]].tolist(), over.size


def _primal_faults(lp: LinearProgram, x: Vector, errors: Errors, tolerance: float) -> Iterator[Group]:
    for kind, names, lower, upper, values, sizes in _sides(
        lp, (errors.products, errors.rows), (x, errors.columns)
    ):
        worst, count = _worst(sizes, tolerance)
        ends = [f"below {lower[k]:.15g}" if values[k] < lower[k] else f"above {upper[k]:.15g}" for k in worst]
        texts = [
            f"{kind} {names[k]} is {values[k]:.15g}, {end} (error {sizes[k]:.1e})"
            for k, end in zip(worst, ends, strict=True)
        ]
        yield "violated", texts, count


def _dual_faults(lp: LinearProgram, y: Vector, errors: Errors, tolerance: float) -> Iterator[Group]:
    for kind, names, _, _, values, sizes in _sides(lp, (y, errors.rows), (errors.products, errors.columns)):
        worst, count = _worst(sizes, tolerance)
        texts = [
            f"{kind} {names[k]} has {MULTIPLIER[kind]} {values[k]:.6g} (error {sizes[k]:.1e})" for k in worst
        ]
        yield "wrong sign", texts, count


def _gap_faults(
    lp: LinearProgram, x: Vector, y: Vector, primal: Errors, dual: Errors, tolerance: float
) -> Iterator[Group]:
    """The gap is the sum of each multiplier times the distance to the bound that it faces."""
    for kind, names, lower, upper, values, multipliers in _sides(
        lp, (primal.products, y), (x, dual.products)
    ):
        ends = np.where((multipliers > 0) != lp.maximize, lower, upper)
        with np.errstate(all="ignore"):
            shares = np.abs(multipliers * np.where(np.isinf(ends), 0.0, values - ends))
        worst, count = _worst(shares / max(1.0, abs(primal.objective)), tolerance)
        texts = [
            f"{kind} {names[k]} is {values[k]:.10g}, not {ends[k]:.10g}, "
            f"with {MULTIPLIER[kind]} {multipliers[k]:.6g}"
            for k in worst
        ]
        yield "not binding", texts, count


def _sides(
    lp: LinearProgram, of_rows: tuple[Vector, Vector], of_columns: tuple[Vector, Vector]
) -> Iterator[Any]:
    yield "row", lp.row_names, lp.row_lower, lp.row_upper, *of_rows
    yield "column", lp.column_names, lp.lower, lp.upper, *of_columns
