"""`sparselp solve`."""

import argparse
import threading
from collections.abc import Callable

from sparselp.cli import report
from sparselp.cli.files import check_paths
from sparselp.cli.job import Job
from sparselp.core.errors import InputError
from sparselp.core.result import Result
from sparselp.io.output import format_suffix
from sparselp.io.solution import read_start
from sparselp.solver import solve

OWN_SETTINGS = "iteration_limit", "pivot_limit", "cutoff", "feasibility_tolerance", "checkpoint"


def run(args: argparse.Namespace, stop: threading.Event, solver: Callable[..., Result] | None = None) -> int:
    proving = args.exact or args.exact_solution is not None
    _check_flags(args)
    settings = {"crossover": not args.no_crossover, "exact": proving, "ranging": args.ranging}
    job = Job(args, stop, **settings, **{name: getattr(args, name) for name in OWN_SETTINGS})
    if proving:
        from sparselp.verify import exact

        exact.require()
    check_paths(args, args.start, args.solution, args.basis, args.exact_solution, args.table, args.report)
    if args.solution is not None and format_suffix(args.solution) == ".csv":
        job.warnings.append(
            f"--solution writes HiGHS's format; for a spreadsheet, use --table {args.solution}"
        )
        job.display.warn(job.warnings)

    lp = job.read_model(proving)
    start = job.read_point(args.start, lp, read_start)
    result = job.unread() if lp is None else job.compute(solver or solve, lp, start=start)

    job.save(result)
    proof = result._proof
    job.write(args.exact_solution, "proof", proof, lambda path: exact.write_proof(proof, path))
    job.write(args.table, "point", result.x, lambda path: _write_table(result, path, job.warnings.append))
    job.write(args.report, "model", lp, lambda path: _write_report(result, path))

    fields = {"ranging": result.ranging and vars(result.ranging)} if args.ranging else None
    status = job.finish(result, fields, report.next_steps(result, args))
    if not args.json:
        report.print_tables(result, args.show, aside=job.output_taken)
    return status


def _check_flags(args: argparse.Namespace) -> None:
    for flag, given in ("--basis", args.basis is not None), ("--ranging", args.ranging):
        if given and args.no_crossover:
            raise InputError(f"{flag} needs crossover, which finds the basis")
    if args.show is not None and args.json:
        raise InputError("--show adds to the summary, which --json replaces; --table writes the tables too")


def _write_table(result: Result, path: str, warn: Callable[[str], object]) -> None:
    from sparselp.analysis.tables import write_table

    write_table(result, path, warn)


def _write_report(result: Result, path: str) -> None:
    from sparselp.report import write_report

    write_report(result, path)
