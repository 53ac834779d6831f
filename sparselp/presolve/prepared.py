"""The LP as a method sees it, presolved and scaled, with the way there and back."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.result import Point
from sparselp.core.scaling import Scaling
from sparselp.presolve import Presolved, presolve
from sparselp.presolve.sanitise import Sanitised
from sparselp.presolve.scaling import SCALING_WORK, scale


@dataclass(frozen=True, eq=False)
class Prepared:
    original: LinearProgram
    presolved: Presolved | None
    lp: LinearProgram
    scaling: Scaling
    is_scaled: bool = True

    @property
    def lines(self) -> tuple[NDArray[np.integer], NDArray[np.integer]]:
        """The place in the original of each row, and of each column."""
        return (self.presolved or Presolved(self.lp)).lines

    def scaled(self, monitor: Monitor) -> "Prepared":
        if self.is_scaled:
            return self
        with monitor.phase("scale"):
            monitor.spend(SCALING_WORK * (len(self.lp.A.data) + sum(self.lp.shape)))
            return Prepared(self.original, self.presolved, *scale(self.lp))

    def apply(self, point: Point) -> Point:
        return self.scaling.apply(self.presolved.apply(point) if self.presolved else point)

    def undo(self, point: Point) -> Point:
        point = self.scaling.undo(point)
        return self.presolved.undo(point) if self.presolved else point


def prepare(model: Sanitised, monitor: Monitor, with_presolve: bool) -> Prepared | None:
    """None if presolve claims that the working model has no optimum."""
    reduced = reduce(model, monitor, with_presolve)
    return reduced and reduced.scaled(monitor)


def reduce(model: Sanitised, monitor: Monitor, with_presolve: bool) -> Prepared | None:
    """The same, but not yet scaled."""
    lp, presolved = model.working, None
    if with_presolve:
        with monitor.phase("presolve"):
            presolved = presolve(lp, monitor)
        if presolved.status != "reduced":
            monitor.log("presolve suspects that the LP is infeasible or unbounded")
            return None
        m, n = presolved.lp.shape
        monitor.log(f"presolve leaves {m} rows, {n} columns, {presolved.lp.A.nnz} nonzeros")
        lp = presolved.lp
    rows, columns = (np.broadcast_to(1.0, count) for count in lp.shape)  # they take no memory
    return Prepared(model.original, presolved, lp, Scaling(columns, rows, 1.0), is_scaled=False)
