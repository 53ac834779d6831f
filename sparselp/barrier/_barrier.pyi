import numpy as np
from numpy.typing import NDArray

from sparselp.core.model import LinearProgram, Vector
from sparselp.linalg._native import System
from sparselp.linalg.ordering import Indices

class Columns:
    """The arrays of form.h."""

    shape: tuple[int, int]
    boxed: int
    bounded: int
    lines: Indices
    indptr: Indices
    indices: Indices
    data: Vector
    b: Vector
    c: Vector
    lower: Vector
    upper: Vector
    origin: Vector
    offset: float
    cost_size: float  # the largest |c|
    def __init__(self, lp: LinearProgram) -> None: ...
    def scatter(self, x: Vector, own: Vector) -> Vector:
        """`own`, a vector of the LP's columns, with those that are not fixed taken from x."""
    def confine(self, lower: Vector, upper: Vector) -> None:
        """Give `bound` a box of the LP's columns that holds every feasible point."""
    def bound(self, x: Vector, y: Vector, reduced: Vector, tolerance: float) -> float: ...

class Measures:
    """See newton.h. They are in scaled units, and without the objective's constant."""

    primal: float
    dual: float
    objective: float
    dual_objective: float
    gap: float
    primal_ray: float
    dual_ray: float
    x_size: float
    y_size: float
    is_finite: bool  # all of those
    scale: float  # what a gap is relative to
    residual: float  # the larger of the two
    relative_gap: float  # of the products, or between the objectives if that is larger
    error: float  # the larger of the last two

class Barrier:
    """The point of newton.h. It begins at `newton_origin`."""

    x: Vector
    y: Vector
    s: Vector
    z: Vector
    pi: Vector
    centre: Vector
    reduced: Vector  # c − Aᵀy, as of `measure`
    effort: int
    reflected: bool
    lengths: tuple[float, float]
    def __init__(self, system: System, columns: Columns, accuracy: float, pass_work: float) -> None: ...
    def start(self) -> int: ...
    def measure(self, offset: float, unit: float) -> Measures:
        """A gap is relative to the objective with this offset, or to `unit` if that is larger."""
    def step(
        self,
        delta: float,
        rho: float,
        least_curvature: float,
        least_mu: float,
        correctors: int,
        reflecting: bool,
    ) -> int: ...

class Pricer:
    """The arrays of pricing.h."""

    role: NDArray[np.int8]
    proposal: NDArray[np.int8]
    reduced: Vector
    drift: Vector
    room: Vector
    room_drift: Vector
    proposals: tuple[int, int]  # how many columns are proposed as fixed, and how many basic
    def __init__(self, columns: Columns) -> None: ...
    def step(
        self, x: Vector, y: Vector, reduced: Vector | None, mu: float, decay: float, gain: float
    ) -> tuple[float, float]:
        """The primal and the dual share."""
