"""The files that a command reads and writes."""

import argparse
import os

from sparselp import io
from sparselp.core.errors import InputError
from sparselp.core.model import LinearProgram
from sparselp.io.output import check_writable, same_file

NETLIB = "netlib:"
STANDARD_OUTPUT = ("-", "/dev/stdout")


def read_model(args: argparse.Namespace, exact: bool = False) -> LinearProgram:
    path = args.file
    if path.startswith(NETLIB) and not os.path.exists(path):
        from sparselp.netlib.fetch import locate

        path = locate(path.removeprefix(NETLIB), quiet=getattr(args, "quiet", False))
    memory_limit = getattr(args, "memory_limit", None)
    return io.read(path, exact=exact, maximize=args.maximize, memory_limit=memory_limit, **limits(args))


def limits(args: argparse.Namespace) -> dict[str, int]:
    """The limits that the flags set on every input file."""
    return {name: size for name in ("max_line", "max_size") if (size := getattr(args, name))}


def check_paths(args: argparse.Namespace, start: str | None, *outputs: str | None) -> None:
    """Refuse now an output that could not be written later, or that would replace another file of the run.

    Only a newer solution, basis or table may take the place of the start.
    """
    if args.file == start == "-":
        raise InputError("only one file can come from standard input")
    if sum(path in STANDARD_OUTPUT for path in outputs) + args.json > 1:
        raise InputError("only one of the output files and --json can go to standard output")
    check_writable(*outputs, inputs=[args.file])
    rolling = [getattr(args, flag, None) for flag in ("solution", "basis", "table")]
    check_writable(*(path for path in outputs if path not in rolling), inputs=[start])


def check_replacement(args: argparse.Namespace, start: str) -> None:
    """For a start that holds values, which a basis file could not keep."""
    if args.basis is not None and same_file(args.basis, start):
        raise InputError(f"{args.basis}: cannot be written: it is the start, and a basis has no values")
