"""`sparselp explain`. The parser imports this for its flags, so numerical libraries are imported later."""

from __future__ import annotations

import argparse
import threading
from dataclasses import replace
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sparselp.analysis.explanation import Explanation
    from sparselp.cli.job import Job
    from sparselp.core.model import LinearProgram


def add_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "conflict and repair", "A ROW or COLUMN may be a pattern, with * and ?."
    )
    group.add_argument("--conflict", metavar="OUT.lp", help="write the conflict alone as a model")
    repeated: dict[str, Any] = {"action": "append", "default": []}
    group.add_argument("--protect", metavar="ROW", help="do not change this row; may be repeated", **repeated)
    for flag, metavar, purpose in (
        ("--weight", "ROW=W", "what a unit of change to this row costs (default 1); may be repeated"),
        ("--bound-weight", "COLUMN=W", "let this column's bounds move, at that cost; may be repeated"),
    ):
        group.add_argument(flag, metavar=metavar, type=_weight, help=purpose, **repeated)
    group.add_argument("--move-bounds", action="store_true", help="let every column's bounds move")


def _weight(text: str) -> tuple[str, float]:
    name, _, number = text.rpartition("=")  # a name may hold = too
    try:
        if name and float(number) > 0:
            return name, float(number)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"write a name, = and a positive number, not {text!r}")


def run(args: argparse.Namespace, stop: threading.Event) -> int:
    from sparselp.analysis.explanation import Explanation
    from sparselp.cli import report
    from sparselp.cli.files import check_paths
    from sparselp.cli.job import Job
    from sparselp.report import write_report

    job = Job(args, stop)
    check_paths(args, None, args.report, args.conflict)

    lp = job.read_model()
    explanation = Explanation(job.unread(), seconds={"solve": 0.0}) if lp is None else _explain(job, lp)

    job.write(args.report, "model", lp, lambda path: write_report(explanation, path))
    job.write(
        args.conflict,
        "conflict",
        explanation.conflict or None,
        lambda path: explanation.write_conflict(path, warn=job.warnings.append),
    )

    whole = replace(explanation.result, seconds=explanation.seconds, warnings=explanation.warnings)
    job.settle(whole)
    if args.json:
        closing = {"seconds": whole.seconds, "warnings": whole.warnings, "interrupted": stop.is_set()}
        report.print_json(_fields(explanation) | closing)
    else:
        report.print_lines(explanation.lines(args.all), aside=job.output_taken)
    return job.exit_status("interrupted" if stop.is_set() else explanation.status)


def _explain(job: Job, lp: LinearProgram) -> Explanation:
    from sparselp.analysis.explainer import explain
    from sparselp.analysis.repair import weights_of
    from sparselp.solver import solve

    args = job.args
    settings: dict[str, Any] = {
        "weights": dict(args.weight),
        "protect": args.protect,
        "move_bounds": args.move_bounds,
        "bound_weights": dict(args.bound_weight),
    }
    weights_of(lp, **settings)  # so that a slip in a name shows before a long solve
    result = job.compute(solve, lp)
    settings |= {"time_limit": job.remaining(), "threads": args.threads, "memory_limit": args.memory_limit}
    log = None if args.quiet else job.display.log
    return job.wait("explaining", lambda: explain(result, log=log, stop=job.stop, **settings))


def _fields(explanation: Explanation) -> dict[str, Any]:
    lp = explanation.result._model
    return {
        "status": explanation.status,
        "conflict": [vars(limit) for limit in explanation.conflict],
        "minimal": explanation.minimal,
        "repair": [vars(change) for change in explanation.repair],
        "total_change": explanation.total_change,
        "weighted_change": explanation.weighted_change,
        "x": explanation.x,
        "column_names": None if lp is None else lp.column_names,
        "runaway": [vars(column) for column in explanation.runaway],
        "loose_rows": [vars(row) for row in explanation.loose_rows],
    }
