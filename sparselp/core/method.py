"""What a method is given, and what it gives back."""

from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from sparselp.core.model import Vector
from sparselp.core.result import Point, Status
from sparselp.core.scaling import Scaling


class Order(NamedTuple):
    """The pivot order of a factor, in terms that still mean something when rows and columns come and go."""

    threshold: float
    rows: Vector  # the place of each among the pivots, from 1; 0 if it has none
    columns: Vector
    cost: float  # when it was first found


class Forecast(NamedTuple):
    """What an algorithm that can be resumed yields before each step, in units of work."""

    step: float  # the step that comes next, which cannot be divided
    remaining: float  # all that is left, that step included


T = TypeVar("T")
Steps = Generator[Forecast, None, T]  # an algorithm that can be resumed, and returns a T


def complete(steps: Steps[T]) -> T:
    """Run an algorithm to its end."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


@dataclass(eq=False)
class BarrierState:
    """What a run learns that would speed up one on a similar LP."""

    iterates: dict[float, Point] = field(default_factory=dict)  # its first point within each relative gap
    order: Order | None = None  # of its factor


Snapshot = Mapping[str, np.ndarray]  # all that a method needs to go on in another process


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
    barrier_state: BarrierState | None = None  # of earlier runs; given one, even blank, this leaves its own
    analysis: Any = None  # what barrier.analyse has found, if the plan needed it
    # The method's rough ray, cleaned into a certificate on the method's LP; None if it does not become one.
    certificate: Callable[[Literal["infeasible", "unbounded"], Vector], Vector | None] = lambda *_: None
    resume: Snapshot | None = None  # from a checkpoint of this method on this LP
    # A method offers a snapshot after each step. It is taken if a save is due, or if it is the last.
    save: Callable[[Callable[[], Snapshot]], None] = lambda _: None


@dataclass(frozen=True, eq=False)
class Outcome:
    """Why a method ended, and its best point. The driver proves a verdict before the user sees it."""

    status: Status | Literal["converged"]  # never "optimal" or "near_optimal"
    x: Vector
    y: Vector | None = None  # row duals: reduced costs are c − Aᵀy
    ray: Vector | None = None  # infeasible: Farkas row weights; unbounded: an improving direction
    barrier_state: BarrierState | None = None
