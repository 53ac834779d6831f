"""A study: do the runs that the journal lacks, and write the results."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from pathlib import Path

from sparselp.core.errors import InputError
from sparselp.io.output import check_writable, write_whole
from sparselp.study import figures, journal, page, tables
from sparselp.study.executors import Outcomes
from sparselp.study.isolate import Outcome
from sparselp.study.journal import Journal, Record
from sparselp.study.problems import Known
from sparselp.study.scores import Row, score
from sparselp.study.settings import Run, Settings

OUTPUTS = ("results.csv", "report.html", *(f"{name}.svg" for name in figures.FIGURES))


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
    known: Mapping[str, Known],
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
                    tell(score([saved.records[run.key]], settings, known)[0], count)
        rows = score([saved.records[run.key] for run in runs], settings, known)
        write_whole(out / "results.csv", tables.results_csv(rows))
        drawn = figures.draw(rows)
        for name, figure in drawn.items():
            write_whole(out / f"{name}.svg", figure)
        write_whole(out / "report.html", page.html(rows, settings, drawn))
    return rows


def _record(run: Run, outcome: Outcome) -> Record:
    """A failure after the solve, in the proof for example, leaves the solve's status as it is."""
    record = dict(zip(("problem", "sha256", "method"), run.key, strict=True)) | outcome.fields
    if outcome.failure is None:
        return record
    if "status" in record:
        return record | {"note": f"after the solve: {outcome.failure}, {outcome.cause}"}
    return record | {"status": outcome.failure, "note": outcome.cause}
