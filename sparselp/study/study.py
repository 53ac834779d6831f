"""A study: choose the problems, do the runs that the journal lacks, and write the results."""

from __future__ import annotations

import hashlib
import os
import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import closing
from pathlib import Path

from sparselp.errors import InputError
from sparselp.io.output import check_writable, write_whole
from sparselp.io.text import printable
from sparselp.netlib import catalogue
from sparselp.report import study_page as report
from sparselp.report import study_plots as plots
from sparselp.study import journal, tables
from sparselp.study.executors import Outcomes
from sparselp.study.isolate import Outcome
from sparselp.study.journal import Journal, Record
from sparselp.study.scores import Row, score
from sparselp.study.settings import Problem, Run, Settings

MPS_NAME = re.compile(r"(?is)([^.].*?)\.mps(\.gz|\.bz2|\.xz)?")
OUTPUTS = ("results.csv", "report.html", *(f"{name}.svg" for name in plots.FIGURES))


def from_catalogue(names: Sequence[str], quiet: bool) -> list[Problem]:
    from sparselp.netlib.fetch import fetch

    entries = catalogue.select(names or ["netlib"])
    paths = fetch(entries, quiet=quiet)
    return [Problem(entry.name, path, entry.sha256) for entry, path in zip(entries, paths, strict=True)]


def from_folder(folder: Path, names: Sequence[str]) -> list[Problem]:
    """A problem is named after its file, with the extension only where two would share a name."""
    files = [
        (match[1], path)
        for path in sorted(folder.iterdir())
        if (match := MPS_NAME.fullmatch(path.name)) and path.is_file()
    ]
    if not files:
        raise InputError(f"{folder} has no file named *.mps, *.mps.gz, *.mps.bz2 or *.mps.xz")
    uses = Counter([stem for stem, _ in files] + [path.name for _, path in files])
    for name in names:
        if name not in uses:
            raise InputError(f"{folder} has no problem {name!r}")
    return [
        Problem(printable(stem if uses[stem] == 1 else path.name), path, _checksum(path))
        for stem, path in files
        if not names or stem in names or path.name in names
    ]


def _checksum(path: Path) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def prepare(out: Path) -> None:
    """Make the folder, and make sure that the results will replace nothing but earlier results."""
    if out.exists() and not out.is_dir():
        raise InputError(f"{out} is not a folder")
    out.mkdir(parents=True, exist_ok=True)
    for name in OUTPUTS:
        if os.path.lexists(out / name) and not (out / journal.NAME).exists():
            raise InputError(f"{out / name} would be replaced, and no study began there; give another --out")
    check_writable(*(out / name for name in OUTPUTS))


def conduct(
    runs: Sequence[Run],
    settings: Settings,
    out: Path,
    execute: Callable[[Sequence[Run]], Outcomes],
    tell: Callable[[Row | None, int], None],
) -> list[Row]:
    """`tell` hears how many runs are done: once at the start, and then with the row of each that ends."""
    with closing(Journal(out, settings)) as saved:
        pending = [run for run in runs if run.key not in saved.records]
        done = len(runs) - len(pending)
        tell(None, done)
        if pending:
            with closing(execute(pending)) as outcomes:
                for count, (run, outcome) in enumerate(outcomes, done + 1):
                    saved.add(_record(run, outcome))
                    tell(score([saved.records[run.key]], settings)[0], count)
        rows = score([saved.records[run.key] for run in runs], settings)
        write_whole(out / "results.csv", tables.results_csv(rows))
        figures = plots.draw(rows)
        for name, figure in figures.items():
            write_whole(out / f"{name}.svg", figure)
        write_whole(out / "report.html", report.page(rows, settings, figures))
    return rows


def _record(run: Run, outcome: Outcome) -> Record:
    """A failure after the solve, in the proof for example, leaves the solve's status as it is."""
    record = dict(zip(("problem", "sha256", "method"), run.key, strict=True)) | outcome.fields
    if outcome.failure is None:
        return record
    if "status" in record:
        return record | {"note": f"after the solve: {outcome.failure}, {outcome.cause}"}
    return record | {"status": outcome.failure, "note": outcome.cause}
