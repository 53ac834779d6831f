"""`sparselp explain`."""

import argparse
import threading
from dataclasses import replace
from typing import Any

from sparselp.analysis.explanation import Explanation, explain
from sparselp.cli import exits, report
from sparselp.cli.files import check_paths
from sparselp.cli.job import Job
from sparselp.result import Result
from sparselp.solver import solve


def run(args: argparse.Namespace, stop: threading.Event) -> int:
    job = Job(args, stop)
    check_paths(args, None, args.report)

    lp = job.read_model()
    if lp is None:
        explanation = Explanation(job.unread(), seconds={"solve": 0.0})
    else:
        explanation = explain_result(job, job.compute(solve, lp))

    outcome = replace(explanation.result, seconds=explanation.seconds, warnings=explanation.warnings)
    job.settle(outcome)
    if args.json:
        report.print_json(_fields(explanation) | {"seconds": outcome.seconds, "warnings": outcome.warnings})
    else:
        report.print_lines(explanation.lines(args.all), aside=job.output_taken)
    return exits.INTERRUPTED if stop.is_set() else job.exit_status(explanation.status)


def explain_result(job: Job, result: Result) -> Explanation:
    """With the time that the job has left."""
    log = None if job.args.quiet else job.display.transcript.log
    settings: dict[str, Any] = {"time_limit": job.remaining(), "threads": job.args.threads, "stop": job.stop}
    return job.wait("explaining", lambda: explain(result, log=log, **settings))


def _fields(explanation: Explanation) -> dict[str, Any]:
    lp = explanation.result._model
    return {
        "status": explanation.status,
        "conflict": [vars(limit) for limit in explanation.conflict],
        "minimal": explanation.minimal,
        "repair": [vars(change) for change in explanation.repair],
        "total_change": explanation.total_change,
        "x": explanation.x,
        "column_names": None if lp is None else lp.column_names,
        "runaway": [vars(column) for column in explanation.runaway],
        "loose_rows": [vars(row) for row in explanation.loose_rows],
    }
