"""The LP as a method sees it, presolved and scaled, with the way there and back."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.result import Point
from sparselp.core.scaling import Scaling
from sparselp.platform import heap
from sparselp.presolve import Presolved, presolve
from sparselp.presolve.sanitise import Admitted
from sparselp.presolve.scaling import scale

BYTES = 100, 400  # that a solve takes for an entry and for a line, without the factor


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


def prepare(model: Admitted, monitor: Monitor, with_presolve: bool) -> Prepared | None:
    """None if presolve claims that the working model has no optimum."""
    lp, presolved = model.working, None
    heap.expect(BYTES[0] * len(lp.A.data) + BYTES[1] * sum(lp.shape), monitor.has_spare_core)
    if with_presolve:
        with monitor.phase("presolve"):
            presolved = presolve(lp, monitor)
        if presolved.status != "reduced":
            monitor.log("presolve finds no optimum")
            return None
        m, n = presolved.lp.shape
        monitor.log(f"presolve leaves {m} rows, {n} columns, {presolved.lp.A.nnz} nonzeros")
    with monitor.phase("scale"):
        return Prepared(model.lp, presolved, *scale(presolved.lp if presolved else lp))
