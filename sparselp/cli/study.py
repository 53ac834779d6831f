"""`sparselp study`, and what `sparselp netlib study` shares with it. It imports what it needs as it runs."""

from __future__ import annotations

import argparse
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sparselp.cli import streams
from sparselp.cli.exits import INTERRUPTED, SUCCESS
from sparselp.core.errors import InputError
from sparselp.core.options import CONCURRENT, METHODS
from sparselp.io.text import printable
from sparselp.platform.interrupts import OTHER_STOPS

if TYPE_CHECKING:
    from sparselp.study.problems import Problem


def add_parser(subparsers: Any) -> None:
    purpose = "compare the accuracy and speed of methods on a folder of models"
    parser = subparsers.add_parser(
        "study", help=purpose, description=f"C{purpose[1:]}.", usage="%(prog)s DIR [options]"
    )
    parser.add_argument("data", metavar="DIR", type=Path, help="MPS and LP files, which may be compressed")
    add_flags(parser, "problems (default all)")
    parser.set_defaults(run=run)


def add_flags(parser: argparse.ArgumentParser, names: str) -> Any:
    """Returns the group of flags that choose the problems."""
    parser.epilog = "After Ctrl-C or a kill, the same command resumes the study."
    problems = parser.add_argument_group("problems and methods")
    add = problems.add_argument
    add("--only", metavar="NAMES", type=_commas, default=[], help=f"comma-separated {names}")
    add(
        "--methods",
        type=_commas,
        default=["psda", "npaa"],
        help="comma-separated, or all (default psda,npaa)",
    )
    add("--no-baselines", action="store_true", help="do not add highs-simplex and highs-ipx")
    add = parser.add_argument_group("each run").add_argument
    add("--time-limit", metavar="S", type=float, default=60.0, help="seconds (default 60)")
    add("--tolerance", metavar="T", type=float, help="relative residuals and gap at which a method stops")
    add("--no-presolve", action="store_true", help="skip presolve")
    add("--exact", action="store_true", help="prove each optimum in rational arithmetic")
    add("--threads", metavar="N", type=int, default=1, help="default 1")
    add = parser.add_argument_group("where").add_mutually_exclusive_group().add_argument
    add("--jobs", metavar="N", type=int, help="the number of runs at a time on this machine (default 1)")
    add("--scheduler", metavar="ADDRESS", help="run on a Dask cluster")
    add = parser.add_argument_group("output").add_argument
    add(
        "--out",
        metavar="DIR",
        default="study",
        help="the folder for results.csv, report.html and plots (default study)",
    )
    add("--quiet", action="store_true", help="show no progress")
    return problems


def _commas(text: str) -> list[str]:
    if words := [word.strip() for word in text.split(",") if word.strip()]:
        return words
    raise argparse.ArgumentTypeError("give at least one name")


def run(args: argparse.Namespace) -> int:
    from sparselp.study.problems import from_folder

    return conduct(args, partial(from_folder, args.data, args.only))


def conduct(args: argparse.Namespace, find_problems: Callable[[], list[Problem]]) -> int:
    """The flags are checked first, since finding the problems may mean downloading them."""
    from sparselp.netlib import catalogue
    from sparselp.study import executors, scores, study, tables
    from sparselp.study.settings import Run, Settings
    from sparselp.verify import exact

    settings = Settings(args.time_limit, args.tolerance, not args.no_presolve, args.exact, args.threads)
    methods, out = _methods(args.methods, not args.no_baselines), Path(args.out)
    if args.jobs is not None and not 1 <= args.jobs <= 1024:
        raise InputError(f"--jobs must be from 1 to 1024, not {args.jobs}")
    if args.exact and args.scheduler is None:
        exact.require()
    problems = find_problems()
    study.prepare(out)
    runs = [Run(problem, method) for problem in problems for method in methods]
    if args.scheduler is None:
        execute = partial(executors.locally, settings=settings, jobs=args.jobs or 1)
    else:
        execute = partial(executors.on_cluster, settings=settings, address=args.scheduler, say=streams.err)
    tell = partial(_tell, len(runs), args.quiet)
    try:
        with _terminating_like_ctrl_c():
            rows = study.conduct(runs, settings, catalogue.known(), out, execute, tell)
    except KeyboardInterrupt:
        streams.err("sparselp: interrupted; the finished runs are saved, and the same command resumes")
        return INTERRUPTED
    _table(tables.summary_table(scores.summarise(rows, settings)))
    paragraph(tables.LEGEND)
    streams.out(printable(f"Every run is in {out / 'results.csv'} and {out / 'report.html'}"))
    return SUCCESS


def _methods(names: Sequence[str], baselines: bool) -> list[str]:
    from sparselp.study.settings import BASELINES

    known = (*METHODS, CONCURRENT, *BASELINES, "all")  # not "auto", whose column would mix ours with HiGHS's
    for name in names:
        if name not in known:
            raise InputError(f"unknown method {name!r}; choose from {', '.join(known)}")
    chosen = [method for name in names for method in (METHODS if name == "all" else [name])]
    return list(dict.fromkeys([*chosen, *(BASELINES if baselines else ())]))


@contextmanager
def _terminating_like_ctrl_c() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = {number: signal.signal(number, signal.default_int_handler) for number in OTHER_STOPS}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _tell(total: int, quiet: bool, row: dict[str, Any] | None, done: int) -> None:
    """A line of the table of progress. Digits wait for the end unless the optimum is known or proved."""
    from sparselp.study.tables import tenths

    if quiet:
        return
    line = "{:>9} {:11} {:15} {:10} {:>6} {:>5} {:>6} {:>7} {}"
    if row is None:
        if done:
            streams.err(f"resuming: {done} of {total} runs are done")
        if done < total:
            streams.err(
                line.format("run", "problem", "method", "status", "digits", "after", "pivots", "seconds", "")
            )
        return
    known = row["reference"] and not row["reference_source"].startswith("run of")
    digits = [tenths(row.get(key)) if known else "" for key in ("digits_before", "digits_after")]
    seconds = f"{row['seconds_solve']:.3f}" if "seconds_solve" in row else ""
    remarks = filter(
        None, [row.get("fallback") and "fallback", row.get("proved") and "proved", row.get("note")]
    )
    cells = row["problem"], row["method"], row["status"], *digits, row.get("simplex", ""), seconds
    streams.err(printable(line.format(f"{done}/{total}", *cells, "; ".join(remarks)).rstrip()))


def _table(lines: list[list[str]]) -> None:
    """On a terminal the headings take two lines, to fit in 80 columns; elsewhere the table is Markdown."""
    terminal = streams.is_terminal(sys.stdout)
    head = [[words.rpartition(" ")[k] for words in lines[0]] for k in (0, 2)] if terminal else lines[:1]
    first, *widths = (max(map(len, column)) for column in zip(*head, *lines[1:], strict=True))
    rule = ["-" * first, *("-" * (width - 1) + ("-" if terminal else ":") for width in widths)]
    for name, *cells in *head, rule, *lines[1:]:
        padded = [name.ljust(first), *map(str.rjust, cells, widths)]
        streams.out(" ".join(padded) if terminal else f"| {' | '.join(padded)} |")
    streams.out("")


def paragraph(text: str) -> None:
    import textwrap

    streams.out(textwrap.fill(text, 79, break_on_hyphens=False))
