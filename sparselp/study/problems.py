"""The problems of a study, and what is known of them. This module imports no numerical library."""

from __future__ import annotations

import hashlib
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from sparselp.core.errors import InputError
from sparselp.io.text import printable

if TYPE_CHECKING:
    from sparselp.core.model import LinearProgram

MODEL_NAME = re.compile(r"(?is)([^.].*?)\.(mps|lp)(\.gz|\.bz2|\.xz)?")


@dataclass(frozen=True)
class Problem:
    name: str
    path: Path
    sha256: str


@dataclass(frozen=True)
class Known:
    """A reference from outside the study. It belongs to a `fingerprint`."""

    objective: str  # a decimal, or "infeasible"
    source: str
    credits: tuple[str, ...] = ()  # sentences for the foot of the report


def from_folder(folder: Path, names: Sequence[str]) -> list[Problem]:
    """A problem is named after its file, with the extension only where two would share a name.

    An MPS file keeps its name when a copy in the LP format joins it, and with it its runs in the journal.
    """
    files = [
        (match[1], match[2].lower() == "mps", path)
        for path in sorted(folder.iterdir())
        if (match := MODEL_NAME.fullmatch(path.name)) and path.is_file()
    ]
    if not files:
        raise InputError(f"{folder} has no file named *.mps or *.lp, with or without .gz, .bz2 or .xz")
    uses = Counter(name for stem, _, path in files for name in (stem, path.name))
    for name in names:
        if name not in uses:
            raise InputError(f"{folder} has no problem {name!r}")
    rivals = uses - Counter(stem for stem, mps, _ in files if not mps)
    return [
        Problem(printable(stem if (rivals if mps else uses)[stem] == 1 else path.name), path, _checksum(path))
        for stem, mps, path in files
        if not names or stem in names or path.name in names
    ]


def _checksum(path: Path) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def fingerprint(lp: LinearProgram) -> str:
    """A digest of the model's numbers. A problem is known by it under any name, layout or compression."""
    import numpy as np

    digest, A = hashlib.sha256(), lp.A
    scalars = [*lp.shape, lp.offset, lp.maximize]
    for part in scalars, lp.c, lp.lower, lp.upper, lp.row_lower, lp.row_upper, A.indptr, A.indices, A.data:
        digest.update((np.asarray(part, float) + 0.0).astype("<f8").tobytes())  # −0 + 0 = +0
    return digest.hexdigest()[:16]
