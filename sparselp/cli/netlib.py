"""`sparselp netlib list`, `fetch` and `study`. Each imports what it needs when it runs."""

from __future__ import annotations

import argparse
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from sparselp.cli import streams
from sparselp.cli.exits import INTERRUPTED, SUCCESS
from sparselp.errors import InputError
from sparselp.io.text import printable
from sparselp.options import CONCURRENT, METHODS

NAMES = "problems, or the sets netlib, infeasible, kennington, all"


def add_parser(subparsers: Any) -> None:
    purpose = "list and fetch the Netlib problems, and run accuracy studies"
    parser = subparsers.add_parser("netlib", help=purpose, description=f"L{purpose[1:]}.")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, purpose: str, run: Any) -> argparse.ArgumentParser:
        parser = commands.add_parser(name, help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}.")
        parser.set_defaults(run=run)
        return parser

    parser = command("list", "show the catalogue, with sizes and reference optima", _list)
    parser.add_argument("names", metavar="NAME", nargs="*", help=f"{NAMES} (default all)")

    parser = command("fetch", "download problems into the cache", _fetch)
    parser.add_argument("names", metavar="NAME", nargs="*", help=f"{NAMES} (default netlib)")
    parser.add_argument("--quiet", action="store_true", help="show no progress")
    parser.epilog = "SPARSELP_CACHE names the cache, and SPARSELP_MIRROR another address of the files."

    parser = command("study", "compare the accuracy and speed of methods", _study)
    parser.usage = "%(prog)s [options]"
    parser.epilog = "After Ctrl-C or a kill, the same command resumes the study."
    add = parser.add_argument_group("problems and methods").add_argument
    add("--data", metavar="DIR", help="a folder of MPS files, in place of the catalogue")
    add("--only", metavar="NAMES", type=_commas, default=[], help=f"comma-separated {NAMES} (default netlib)")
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
    add("--no-presolve", action="store_true", help="give the methods the whole model")
    add("--exact", action="store_true", help="prove each optimum in rational arithmetic")
    add("--threads", metavar="N", type=int, default=1, help="default 1")
    add = parser.add_argument_group("where").add_mutually_exclusive_group().add_argument
    add("--jobs", metavar="N", type=int, help="runs at a time on this machine (default 1)")
    add("--scheduler", metavar="ADDRESS", help="run on a Dask cluster")
    add = parser.add_argument_group("output").add_argument
    add(
        "--out", metavar="DIR", default="study", help="for results.csv, report.html and plots (default study)"
    )
    add("--quiet", action="store_true", help="show no progress")


def _commas(text: str) -> list[str]:
    if words := [word.strip() for word in text.split(",") if word.strip()]:
        return words
    raise argparse.ArgumentTypeError("give at least one name")


def _list(args: argparse.Namespace) -> int:
    from sparselp.netlib import catalogue

    entries = catalogue.select(args.names or ["all"])
    for name, credit in catalogue.CREDITS.items():
        if chosen := [entry for entry in entries if entry.set == name]:
            _paragraph(f"{name}: {credit}")
            streams.out(f"\n{'name':15}{'rows':>7}{'columns':>9}{'nonzeros':>10}  {'optimum':36}source")
            for e in chosen:
                streams.out(f"{e.name:15}{e.rows:7}{e.columns:9}{e.nonzeros:10}  {e.objective:36}{e.source}")
            streams.out("")
    _paragraph(catalogue.SOURCES)
    return SUCCESS


def _fetch(args: argparse.Namespace) -> int:
    from sparselp.netlib import catalogue, fetch

    paths = fetch.fetch(catalogue.select(args.names or ["netlib"]), quiet=args.quiet)
    what = paths[0].name + " is" if len(paths) == 1 else f"{len(paths)} problems are"
    streams.out(f"{what} in {printable(str(fetch.cache_folder()))}")
    return SUCCESS


def _study(args: argparse.Namespace) -> int:
    from pathlib import Path

    from sparselp.study import executors, scores, study, tables
    from sparselp.study.settings import Run, Settings
    from sparselp.verify import exact

    settings = Settings(args.time_limit, args.tolerance, not args.no_presolve, args.exact, args.threads)
    methods, out = _methods(args.methods, not args.no_baselines), Path(args.out)
    if args.jobs is not None and not 1 <= args.jobs <= 1024:
        raise InputError(f"--jobs must be from 1 to 1024, not {args.jobs}")
    if args.exact and args.scheduler is None:
        exact.require()
    if args.data is None:
        problems = study.from_catalogue(args.only, args.quiet)
    else:
        problems = study.from_folder(Path(args.data), args.only)
    study.prepare(out)
    runs = [Run(problem, method) for problem in problems for method in methods]
    if args.scheduler is None:
        execute = partial(executors.locally, settings=settings, jobs=args.jobs or 1)
    else:
        execute = partial(executors.on_cluster, settings=settings, address=args.scheduler, say=streams.err)
    try:
        with _terminating_like_ctrl_c():
            rows = study.conduct(runs, settings, out, execute, partial(_tell, len(runs), args.quiet))
    except KeyboardInterrupt:
        streams.err("sparselp: interrupted; the finished runs are saved, and the same command resumes")
        return INTERRUPTED
    _table(tables.summary_table(scores.summarise(rows, settings)))
    _paragraph(tables.LEGEND)
    streams.out(printable(f"Every run is in {out / 'results.csv'} and {out / 'report.html'}"))
    return SUCCESS


def _methods(names: Sequence[str], baselines: bool) -> list[str]:
    from sparselp.study.settings import BASELINES

    known = (*METHODS, CONCURRENT, *BASELINES, "all")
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
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)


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


def _paragraph(text: str) -> None:
    import textwrap

    streams.out(textwrap.fill(text, 79, break_on_hyphens=False))
