"""What a method is given, and what it gives back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from sparselp.linalg.forms import Order
from sparselp.model import Vector
from sparselp.prepare.scaling import Scaling
from sparselp.result import Point, Status


@dataclass(eq=False)
class Notes:
    """What a run learns that would speed up one on a similar LP."""

    midway: dict[float, Point] = field(default_factory=dict)  # its first point within each relative gap
    order: Order | None = None  # of its factor


@dataclass(frozen=True)
class Settings:
    tolerance: float  # on relative residuals and gap, in the user's units
    parameters: Mapping[str, Any]  # every one of PARAMETERS, checked
    # The last word on convergence: whether (x, y) meets the tolerance on the user's model. It costs several
    # products with A, so a method asks once its own measures say so, and goes on if the answer is no.
    accepts: Callable[[Vector, Vector | None], bool]
    scaling: Scaling  # from the method's units to the user's
    iteration_limit: int | None = None  # on outer iterations; None: the method's own
    start: Point | None = None  # an earlier point, which a method may use or ignore
    crossover: bool = False  # whether crossover follows
    solvable: bool = False  # whether a verdict has been ruled out, so that a suspicion is no reason to stop
    notes: Notes | None = None  # of earlier runs; if there are any, even blank, this one may leave its own
    lenient: bool = False  # whether the tolerance is only our default, which crossover may make up for


@dataclass(frozen=True, eq=False)
class Outcome:
    """Why a method ended, and its best point. The pipeline proves a verdict before the user sees it."""

    status: Status | Literal["converged"]  # never "optimal" or "near_optimal"
    x: Vector
    y: Vector | None = None  # row duals: reduced costs are c − Aᵀy
    ray: Vector | None = None  # infeasible: Farkas row weights; unbounded: an improving direction
    notes: Notes | None = None
