"""Saving a method's run as it goes, and resuming from it."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from sparselp.core.errors import InputError
from sparselp.core.method import Settings, Snapshot
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.result import Point
from sparselp.driver.tuning import SAVE_INTERVAL, SAVE_SPACING
from sparselp.io.checkpoint import Checkpoint, fingerprint, read_checkpoint, write_checkpoint
from sparselp.io.output import Path
from sparselp.presolve.prepared import Prepared


class CheckpointFile:
    """`found` is what the file held when the solve began."""

    def __init__(self, path: Path, lp: LinearProgram) -> None:
        self.path, self.model = path, fingerprint(lp)
        self.found = read_checkpoint(path, self.model, lp.shape)


@contextmanager
def saving(
    file: CheckpointFile | None, method: str, prepared: Prepared, monitor: Monitor, settings: Settings
) -> Iterator[Settings]:
    """The settings of a run that begins where the file ends, and is saved on its way and at its end."""
    if file is None:
        yield settings
        return
    saver = _Saver(file, method, prepared, monitor)
    state, point = saver.beginning()
    yield replace(settings, resume=state, start=point or settings.start, save=saver.offer)
    saver.flush()


class _Saver:
    def __init__(self, file: CheckpointFile, method: str, prepared: Prepared, monitor: Monitor) -> None:
        self._file, self._method, self._prepared, self._monitor = file, method, prepared, monitor
        lp = prepared.lp
        self._stage = file.model if lp is prepared.original else fingerprint(lp)
        self._interval = max(SAVE_INTERVAL, SAVE_SPACING * sum(prepared.original.shape))
        self._saved_at = monitor.work
        self._unsaved: Callable[[], Snapshot] | None = None

    def beginning(self) -> tuple[Snapshot | None, Point | None]:
        """The method's own state if the file has it, and otherwise any point that it has."""
        if (found := self._file.found) is None:
            return None, None
        if (found.method, found.stage) == (self._method, self._stage):
            self._monitor.log(f"{self._method} resumes from {os.fspath(self._file.path)}")
            return found.state, None
        self._monitor.log(f"{self._method} starts from the point in {os.fspath(self._file.path)}")
        return None, self._prepared.apply(Point(found.x, found.y))

    def offer(self, snapshot: Callable[[], Snapshot]) -> None:
        self._unsaved = snapshot
        if self._monitor.work - self._saved_at >= self._interval:
            self.flush()

    def flush(self) -> None:
        """Save the last offer. A full disk is no reason to end a long run."""
        snapshot, self._unsaved, self._saved_at = self._unsaved, None, self._monitor.work
        if snapshot is None:
            return
        state = snapshot()
        point = self._prepared.undo(Point(state["x"], state["y"]))
        assert point.y is not None
        saved = Checkpoint(self._file.model, point.x, point.y, self._method, self._stage, state)
        try:
            write_checkpoint(self._file.path, saved)
        except InputError as error:
            if (warning := f"the checkpoint was not saved: {error}") not in self._monitor.warnings:
                self._monitor.warnings.append(warning)
                self._monitor.log(warning)
        else:
            self._monitor.log(f"saved a checkpoint in {os.fspath(self._file.path)}")
