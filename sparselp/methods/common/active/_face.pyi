from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparselp.core.model import LinearProgram, Vector

class Face:
    """The n + m constraints lower[k] ≤ aₖ·x ≤ upper[k], bounds first, and an independent set held tight."""

    lower: Vector
    upper: Vector
    norms: Vector  # ‖aₖ‖, or 1 for an empty row
    side: NDArray[np.int8]  # read-only: −1 held at the lower end, +1 at the upper, 0 not held
    columns: int
    size: int  # how many are held
    factorizations: int
    def __init__(self, lp: LinearProgram) -> None: ...
    def step_work(self, solves: int) -> int:
        """Of so many solves, and of the changes to the factor since the last call."""
    def ends(self) -> Vector:
        """The end at which each constraint is held; 0 for the others."""
    def values(self, x: Vector) -> Vector:
        """Every aₖ·x."""
    def combine(self, weights: Vector) -> Vector:
        """Σ weights[k] aₖ."""
    def add(self, k: int, side: int) -> bool:
        """Hold k, unless it depends on the constraints held."""
    def drop(self, k: int) -> None: ...
    def hold(self, sides: ArrayLike) -> None:
        """Replace the whole set, leaving out rows that depend on the others."""
    def project(self, v: Vector, target: Vector | None = None) -> tuple[Vector, Vector]:
        """The d nearest v with aₖ·d = target[k] (or 0) for each held k, and the w of v = d + Σ wₖaₖ."""
    def ratio(self, values: Vector, rates: Vector, slack: float = 0) -> tuple[float, int, int]:
        """The step to the first constraint met, its index and its side; (inf, −1, 0) if there is none."""

class Nearest:
    """A point x on a face, nearest to w = x + Σ multipliers[k] aₖ; see nearest.h."""

    face: Face
    x: Vector  # a view of the start of `values`
    values: Vector
    multipliers: Vector
    direction: Vector
    rates: Vector
    allowed: Vector
    cost: Vector  # `follow` says "ray" only of a direction that lowers this
    def __init__(self, face: Face) -> None: ...
    def restore(self) -> Literal["moved", "arrived", "empty"]: ...
    def abandon(self) -> int:
        """Give up the constraint that `restore` was approaching, and return its index."""
    def aim(self, cost: Vector, line: Vector, gap: float, slack: float) -> None:
        """Set the line that `follow` moves w along: x − w without its part along the cost. gap is ‖w − x‖."""
    def follow(self) -> Literal["moved", "arrived", "ray"]: ...
