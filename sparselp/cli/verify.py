"""`sparselp verify`."""

import argparse
import math
import os
import threading
from typing import Any

import numpy as np

from sparselp.cli import exits, report, streams
from sparselp.cli.files import limits, read_model
from sparselp.cli.signals import in_background
from sparselp.core.bounds import without_bounds_from
from sparselp.core.errors import InputError
from sparselp.core.model import LinearProgram, Vector, derive
from sparselp.core.monitor import Monitor
from sparselp.core.result import Point
from sparselp.core.tolerances import ACCEPT, Tolerance
from sparselp.driver.answer import VERDICTS
from sparselp.io.solution import read_with_claims
from sparselp.verify import exact
from sparselp.verify.check import Measures, check

Findings = tuple[dict[str, Any], list[tuple[str, str]]]  # as JSON fields, and as lines below the verdict
Group = tuple[str, list[str], int]  # a kind of fault, the worst of that kind, and how many there are

LOOSEST = 1e-2  # feasibility tolerance that a solve takes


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
    lp = without_bounds_from(read_model(args, exactly))
    for message in lp.warnings:
        streams.warning(message)
    fields, lines = _exactly(lp, args) if exactly else _within(lp, args)
    return fields | {"warnings": list(lp.warnings)}, lines


def _exactly(lp: LinearProgram, args: argparse.Namespace) -> Findings:
    from sparselp.verify.exact.files import check as check_exactly

    verdict = check_exactly(lp, args.solution, Monitor(), **limits(args))
    value = verdict.objective
    claim = (
        f"optimality of this {verdict.kind}"
        if verdict.status == "optimal"
        else f"that the LP is {verdict.status}"
    )
    lines = [("checked", f"{claim}, in rational arithmetic")]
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


def _within(lp: LinearProgram, args: argparse.Namespace) -> Findings:
    """Feasibility, and optimality too if the file has duals. Only x and y are believed."""
    (point, claims), tolerance = read_with_claims(args.solution, lp, **limits(args)), args.tolerance
    finding = check(lp, "optimal", point, tolerance=Tolerance.uniform(tolerance))
    found = finding.measures
    assert found is not None
    holds = finding.feasible and (point.y is None or found.dual_excess <= 1)
    room = tolerance * max(1.0, abs(found.objective))
    groups = [] if holds else _faults(lp, point, found, room)
    if holds and found.is_doubtful:
        groups = _refuted(lp, point, found, tolerance, room)
    if claims.objective is not None and not abs(claims.objective - found.objective) <= room:
        groups.append(("misstated", [f"the file gives the objective as {claims.objective:.15g}"], 1))

    checked = "feasibility" if point.y is None else "optimality"
    lines = [
        ("checked", f"{checked} to {tolerance:g}" + (": the file has no duals" if point.y is None else "")),
        ("objective", f"{found.objective:.15g}"),
        ("residuals", report.describe_residuals(found.residuals)),
        ("absolute", report.describe_residuals(found.violations)),
        *(line for group in groups for line in report.labelled(*group)),
    ]
    if groups and claims.rounded:
        lines.append(
            ("note", f"{claims.rounded}, so a small violation may be rounding; --tolerance allows more")
        )
    absolute = {f"{name}_absolute": value for name, value in found.violations._asdict().items()}
    fields = {
        "holds": holds and not groups,
        "checked": checked,
        "objective": found.objective,
        "exact_objective": None,
        "residuals": found.residuals._asdict() | absolute,
        "faults": [text for _, texts, _ in groups for text in texts],
    }
    return fields, lines


def _refuted(lp: LinearProgram, point: Point, found: Measures, tolerance: float, room: float) -> list[Group]:
    """The point passes by an allowance that may decide the answer, so solve the LP from it and compare."""
    from sparselp.solver import solve

    lp = derive(lp, c=0 * lp.c) if point.y is None else lp
    result = solve(lp, start=point)
    if result.status == "infeasible" and tolerance > ACCEPT.absolute:
        result = solve(lp, start=point, feasibility_tolerance=min(tolerance, LOOSEST))
    if result.status != "optimal" or result.objective is None:
        outcome = (
            f"the LP is {result.status}" if result.status in VERDICTS else "double precision cannot solve it"
        )
    elif point.y is not None and abs(result.objective - found.objective) > room:
        outcome = f"the optimum is {result.objective:.15g}"
    else:
        return []
    return [("doubtful", [f"each violation is small beside its terms, but {outcome}"], 1)]


class _Variables:
    """The columns and then the rows, as the check lists them."""

    def __init__(self, lp: LinearProgram, point: Point, found: Measures) -> None:
        self.lp, self.n = lp, lp.shape[1]
        self.lower, self.upper = np.append(lp.lower, lp.row_lower), np.append(lp.upper, lp.row_upper)
        self.values = np.append(point.x, found.activities)
        self.multipliers = np.empty(0)
        if point.y is not None and found.reduced_costs is not None:
            self.multipliers = np.append(found.reduced_costs, point.y)

    def name(self, k: int) -> str:
        return f"column {self.lp.column_names[k]}" if k < self.n else f"row {self.lp.row_names[k - self.n]}"

    def multiplier(self, k: int) -> str:
        return f"{'reduced cost' if k < self.n else 'dual'} {self.multipliers[k]:.6g}"


def _faults(lp: LinearProgram, point: Point, found: Measures, room: float) -> list[Group]:
    """Why the check refused the point. `room` is what the objective may be off by."""
    variables = _Variables(lp, point, found)
    groups = [_violated(variables, *found.primal_misses)]
    if found.dual_objective is not None:
        groups.append(_wrong_signs(variables, *found.dual_misses))
        if not abs(found.objective - found.dual_objective) <= room:
            groups.append(("gap", [f"the duals show only {found.dual_objective:.15g}"], 1))
            groups.append(_not_binding(variables, room))
    if any(count for _, _, count in groups):
        return groups
    if not math.isfinite(found.primal_excess):
        return [("violated", ["the sums overflow"], 1)]
    return [
        ("objective", ["each violation is small, but together they may change it by over the tolerance"], 1)
    ]


def _worst(misses: Vector, allowed: Vector | float) -> tuple[list[int], int]:
    """The few largest misses that are not allowed, and the number of them all."""
    over = np.flatnonzero(~(misses <= allowed))
    order = np.argsort(-np.nan_to_num(misses[over], nan=np.inf), kind="stable")
    return over[order[: report.LISTED]].tolist(), over.size


def _violated(v: _Variables, misses: Vector, allowed: Vector) -> Group:
    def text(k: int) -> str:
        below = v.lower[k] - v.values[k] >= v.values[k] - v.upper[k]
        end = f"below {v.lower[k]:.15g}" if below else f"above {v.upper[k]:.15g}"
        return f"{v.name(k)} is {v.values[k]:.15g}, {end} (by {misses[k]:.1e})"

    worst, count = _worst(misses, allowed)
    with np.errstate(invalid="ignore"):
        return "violated", [text(k) for k in worst], count


def _wrong_signs(v: _Variables, misses: Vector, allowed: Vector) -> Group:
    worst, count = _worst(misses, allowed)
    return "wrong sign", [f"{v.name(k)} has {v.multiplier(k)}" for k in worst], count


def _not_binding(v: _Variables, room: float) -> Group:
    """The gap is the sum of each multiplier times the distance to the bound that it faces."""
    ends = np.where((v.multipliers > 0) != v.lp.maximize, v.lower, v.upper)
    with np.errstate(all="ignore"):
        shares = np.abs(v.multipliers * np.where(np.isinf(ends), 0.0, v.values - ends))
    worst, count = _worst(shares, room)
    texts = [f"{v.name(k)} is {v.values[k]:.10g}, not {ends[k]:.10g}, with {v.multiplier(k)}" for k in worst]
    return "not binding", texts, count
