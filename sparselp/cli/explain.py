"""`sparselp explain`."""

import argparse
import threading
from dataclasses import replace
from typing import Any

from sparselp.analysis.explainer import explain
from sparselp.analysis.explanation import Explanation
from sparselp.cli import report
from sparselp.cli.files import check_paths
from sparselp.cli.job import Job
from sparselp.core.result import Result
from sparselp.report import write_report
from sparselp.solver import solve


def run(args: argparse.Namespace, stop: threading.Event) -> int:
    job = Job(args, stop)
    check_paths(args, None, args.report)

    lp = job.read_model()
    if lp is None:
        explanation = Explanation(job.unread(), seconds={"solve": 0.0})
    else:
        explanation = _explain(job, job.compute(solve, lp))

    job.write(args.report, "model", lp, lambda path: write_report(explanation, path))

    whole = replace(explanation.result, seconds=explanation.seconds, warnings=explanation.warnings)
    job.settle(whole)
    if args.json:
        closing = {"seconds": whole.seconds, "warnings": whole.warnings, "interrupted": stop.is_set()}
        report.print_json(_fields(explanation) | closing)
    else:
        report.print_lines(explanation.lines(args.all), aside=job.output_taken)
    return job.exit_status("interrupted" if stop.is_set() else explanation.status)


def _explain(job: Job, result: Result) -> Explanation:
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
