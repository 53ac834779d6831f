"""A model file in either format: read by its content, written by its name."""

from __future__ import annotations

import os

from sparselp.core.errors import InputError
from sparselp.core.model import Editable, LinearProgram, as_program
from sparselp.io.limits import MAX_LINE, MAX_SIZE
from sparselp.io.lp_reader import is_lp_format, read_lp
from sparselp.io.mps_reader import mps_model
from sparselp.io.output import Path, Warn, format_suffix, tell
from sparselp.io.source import Input, Source
from sparselp.io.text import printable

FORMATS = ("lp", "mps")


def read(
    source: Source,
    *,
    exact: bool = False,
    maximize: bool | None = None,
    max_line: int = MAX_LINE,
    max_size: int = MAX_SIZE,
    memory_limit: float | None = None,
) -> LinearProgram:
    """Read an MPS or a CPLEX LP file, whichever its content shows. The arguments are those of `read_mps`."""
    with Input(source, max_line, max_size) as file:
        if not is_lp_format(file.head()):
            return mps_model(file, exact, maximize, memory_limit)
        lp = read_lp(file, exact, memory_limit)
    if maximize is not None:
        lp.maximize = bool(maximize)
    return lp


def write(
    lp: LinearProgram | Editable,
    path: Path,
    *,
    format: str | None = None,
    portable: bool = False,
    warn: Warn = None,
) -> None:
    """Write `lp` in the `format` "lp" or "mps": by default the one that the name ends in, before any packing.

    A `portable` MPS file is a minimisation with no constant, which Clp and GLPK read rightly; LP files need
    no such change. What had to be changed is told to `warn`, or else as a Python warning.
    """
    from sparselp.io.lp_writer import write_lp
    from sparselp.io.mps_writer import write_mps, write_portable_mps

    if not isinstance(lp, LinearProgram | Editable) or not isinstance(path, str | os.PathLike):
        raise InputError("write needs a LinearProgram or a Model, and then a path")
    lp = as_program(lp)
    changes: list[str] = []
    if format_of(path, format) == "lp":
        write_lp(lp, path, changes.append)
    elif portable:
        write_portable_mps(lp, path, changes.append)
    else:
        write_mps(lp, path)
    tell(changes, warn)


def format_of(path: Path, format: str | None = None) -> str:
    if format is not None and format not in FORMATS:
        raise InputError(f"format must be 'lp' or 'mps', not {format!r}")
    if (chosen := format or format_suffix(path)[1:]) not in FORMATS:
        cause = "the name ends in neither .lp nor .mps; change it, or give the format with --format"
        raise InputError(printable(f"{os.fspath(path)}: {cause}"))
    return chosen
