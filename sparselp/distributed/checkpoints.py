"""The checkpoint of io/checkpoint.py, which rank 0 reads and writes. It says nothing of the ranks."""

import os
from collections.abc import Callable

import numpy as np

from sparselp.core.errors import InputError
from sparselp.core.method import Snapshot
from sparselp.core.monitor import Monitor
from sparselp.core.result import Point
from sparselp.distributed.faults import jointly
from sparselp.distributed.grid import Grid
from sparselp.driver import tuning
from sparselp.io.checkpoint import (
    Checkpoint,
    fingerprint_of_columns,
    fingerprint_of_rows,
    read_checkpoint,
    write_checkpoint,
)
from sparselp.io.output import Path

METHOD = "pdhg"


class Saver:
    def __init__(self, path: Path, grid: Grid, monitor: Monitor) -> None:
        self._path, self._grid, self._monitor = os.fspath(path), grid, monitor
        model, ranks = grid.model, grid.ranks
        parts = ranks.comm.allgather(fingerprint_of_columns(model.own, ranks.own(model.ends).start))
        self._fingerprint = (fingerprint_of_rows(model.own) + sum(parts)) % 2**64
        # The ranks share the work between two saves, but not that of a save.
        self._interval = ranks.size * max(tuning.SAVE_INTERVAL, tuning.SAVE_SPACING * sum(model.shape))
        self._saved_at = monitor.work
        self._unsaved: Callable[[], Snapshot] | None = None

    def beginning(self) -> tuple[Snapshot | None, Point | None]:
        """This rank's share of PDHG's state if the file has that, and otherwise of any point that it has."""
        model, ranks, found = self._grid.model, self._grid.ranks, None
        with jointly(ranks):
            if ranks.is_root:
                found = read_checkpoint(self._path, self._fingerprint, model.shape)
        if not ranks.any(found):
            return None, None
        x = model.scatter(found and found.x)
        y, scalars = ranks.from_root((found.y, self._scalars(found)) if found else (np.empty(0), None))
        y = y[self._grid.own_rows].copy()
        if scalars is None:
            self._monitor.log(f"{METHOD} starts from the point in {self._path}")
            return None, Point(x, y)
        self._monitor.log(f"{METHOD} resumes from {self._path}")
        return {**scalars, "x": x, "y": y}, None

    def _scalars(self, found: Checkpoint) -> Snapshot | None:
        if (found.method, found.stage) != (METHOD, self._fingerprint):
            return None
        return {name: value for name, value in found.state.items() if value.ndim == 0}

    def offer(self, snapshot: Callable[[], Snapshot]) -> None:
        self._unsaved = snapshot
        if self._monitor.work - self._saved_at >= self._interval:
            self.flush()

    def flush(self) -> None:
        """Save the last offer."""
        snapshot, self._unsaved, self._saved_at = self._unsaved, None, self._monitor.work
        if snapshot is not None:
            state = snapshot()
            x, y = self._grid.model.gather(state["x"]), self._grid.whole(state["y"])
            if self._grid.ranks.is_root:
                stage = self._fingerprint
                self._write(Checkpoint(self._fingerprint, x, y, METHOD, stage, {**state, "x": x, "y": y}))
            self._grid.ranks.wait()

    def _write(self, saved: Checkpoint) -> None:
        """A full disk is no reason to end a long run."""
        try:
            write_checkpoint(self._path, saved)
        except InputError as error:
            if (warning := f"the checkpoint was not saved: {error}") not in self._monitor.warnings:
                self._monitor.warnings.append(warning)
                self._monitor.log(warning)
        else:
            self._monitor.log(f"saved a checkpoint in {self._path}")
