from typing import Literal

from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.methods.common.active import Face

class Cone:
    """See cone.h. The caller fills `lower`, `upper`, `allowed` and `cost`, then calls `refresh`."""

    lower: Vector
    upper: Vector
    allowed: Vector
    cost: Vector
    objective: Vector  # c, followed by a zero for each row
    values: Vector  # every aₖ·x at the apex
    duals: Vector  # after "empty": Farkas's row weights
    apex: tuple[float, float]  # the objective and the worst violation beyond `allowed`
    contradiction: tuple[int, float]  # after "empty": the constraint, and the violation that must remain
    factorizations: int
    def __init__(self, lp: LinearProgram, face: Face, monitor: Monitor) -> None: ...
    def refresh(self, search: int, steepest: bool, slack: float, shake: float) -> float:
        """Recompute the apex. Returns the largest shift of a cost that it took to put c in the cone."""
    def step(self) -> Literal["replaced", "pivoted", "repeat", "feasible", "empty", "stopped"]: ...
    def price(self) -> Vector:
        """The row duals of the cone, for the objective without shifts."""
