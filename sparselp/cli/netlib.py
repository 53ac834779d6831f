"""`sparselp netlib list`, `fetch` and `study`. Each imports what it needs when it runs."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from sparselp.cli import streams, study
from sparselp.cli.exits import SUCCESS
from sparselp.io.text import printable

NAMES = "problems, or the sets netlib, infeasible, kennington, all"


def add_parser(subparsers: Any) -> None:
    study.add_parser(subparsers)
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

    parser = command("study", "compare the accuracy and speed of methods on these problems", _study)
    parser.usage = "%(prog)s [options]"
    problems = study.add_flags(parser, f"{NAMES} (default netlib)")
    problems.add_argument("--data", metavar="DIR", type=Path, help="your own models, as `sparselp study DIR`")


def _list(args: argparse.Namespace) -> int:
    from sparselp.netlib import catalogue

    entries = catalogue.select(args.names or ["all"])
    for name, credit in catalogue.CREDITS.items():
        if chosen := [entry for entry in entries if entry.set == name]:
            study.paragraph(f"{name}: {credit}")
            streams.out(f"\n{'name':15}{'rows':>7}{'columns':>9}{'nonzeros':>10}  {'optimum':36}source")
            for e in chosen:
                streams.out(f"{e.name:15}{e.rows:7}{e.columns:9}{e.nonzeros:10}  {e.objective:36}{e.source}")
            streams.out("")
    study.paragraph(catalogue.SOURCES)
    return SUCCESS


def _fetch(args: argparse.Namespace) -> int:
    from sparselp.netlib import catalogue, fetch

    paths = fetch.fetch(catalogue.select(args.names or ["netlib"]), quiet=args.quiet)
    what = paths[0].name + " is" if len(paths) == 1 else f"{len(paths)} problems are"
    streams.out(f"{what} in {printable(str(fetch.cache_folder()))}")
    return SUCCESS


def _study(args: argparse.Namespace) -> int:
    from sparselp.netlib import catalogue, fetch
    from sparselp.study.problems import Problem

    def fetched() -> list[Problem]:
        entries = catalogue.select(args.only or ["netlib"])
        paths = fetch.fetch(entries, quiet=args.quiet)
        return [Problem(entry.name, path, entry.sha256) for entry, path in zip(entries, paths, strict=True)]

    return study.run(args) if args.data is not None else study.conduct(args, fetched)
