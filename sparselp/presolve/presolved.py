"""What a presolve engine returns."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from sparselp.core.model import LinearProgram
from sparselp.core.result import Point

Verdict = Literal["reduced", "infeasible", "no_optimum"]


class Presolved:
    """A smaller LP with the same optimal value, and the maps between its points and the original's.

    A status other than "reduced" is a claim for the caller to prove; "no_optimum" means infeasible or
    unbounded. This base class reduces nothing: `lp` is the original and both maps are the identity.
    """

    def __init__(self, lp: LinearProgram, status: Verdict = "reduced") -> None:
        self.lp = lp
        self.status = status

    @property
    def lines(self) -> tuple[NDArray[np.integer], NDArray[np.integer]]:
        """The place in the original of each row, and of each column."""
        return np.arange(self.lp.shape[0]), np.arange(self.lp.shape[1])

    def undo(self, point: Point) -> Point:
        """The original's point for one of `lp`, with duals and a basis if that has them."""
        return point

    def apply(self, point: Point) -> Point:
        """The point of `lp` for one of the original, without its basis."""
        return point
