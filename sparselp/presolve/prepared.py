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

    @property
    def lines(self) -> tuple[NDArray[np.integer], NDArray[np.integer]]:
        """The place in the original of each row, and of each column."""
        return (self.presolved or Presolved(self.lp)).lines

    def apply(self, point: Point) -> Point:
        return self.scaling.apply(self.presolved.apply(point) if self.presolved else point)

    def undo(self, point: Point) -> Point:
        point = self.scaling.undo(point)
        return self.presolved.undo(point) if self.presolved else point


def prepare(model: Sanitised, monitor: Monitor, with_presolve: bool) -> Prepared | None:
    """None if presolve claims that the working model has no optimum."""
    lp, presolved = model.working, None
    if with_presolve:
        with monitor.phase("presolve"):
            presolved = presolve(lp, monitor)
        if presolved.status != "reduced":
            monitor.log("presolve finds no optimum")
            return None
        m, n = presolved.lp.shape
        monitor.log(f"presolve leaves {m} rows, {n} columns, {presolved.lp.A.nnz} nonzeros")
        lp = presolved.lp
    with monitor.phase("scale"):
        monitor.spend(SCALING_WORK * (len(lp.A.data) + sum(lp.shape)))
        return Prepared(model.original, presolved, *scale(lp))
