"""The files that a command reads and writes."""

import argparse
import contextlib
import os
from collections.abc import Mapping

from sparselp.errors import InputError
from sparselp.io import read_mps
from sparselp.io.output import check_writable
from sparselp.model import LinearProgram

NETLIB = "netlib:"


def read_model(args: argparse.Namespace, exact: bool = False) -> LinearProgram:
    path = args.file
    if path.startswith(NETLIB) and not os.path.exists(path):
        from sparselp.netlib.fetch import locate

        path = locate(path.removeprefix(NETLIB), quiet=getattr(args, "quiet", False))
    limits = {name: size for name in ("max_line", "max_size") if (size := getattr(args, name))}
    return read_mps(path, exact=exact, maximize=args.maximize, **limits)


def check_outputs(outputs: Mapping[str, str | None], inputs: Mapping[str, str | None]) -> None:
    """Refuse now an output that could not be written later, or that would replace another file of the run."""
    taken = {label: "/dev/stdin" if path == "-" else path for label, path in inputs.items() if path}
    for flag, path in outputs.items():
        if path is None:
            continue
        if path in ("", "-"):
            raise InputError(f"{flag} needs the name of a file, not {path!r}")
        for label, other in taken.items():
            if _same_file(path, other):
                raise InputError(f"{path}: {flag} would overwrite {label}")
        check_writable(path)
        taken[f"the file of {flag}"] = path


def _same_file(path: str, other: str) -> bool:
    with contextlib.suppress(OSError):
        return os.path.samefile(path, other) and os.path.isfile(path)  # a device can take any number
    return os.path.realpath(path) == os.path.realpath(other)
