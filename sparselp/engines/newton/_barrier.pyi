from sparselp.linalg._native import System
from sparselp.linalg.ordering import Indices
from sparselp.model import LinearProgram, Vector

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
    def __init__(self, lp: LinearProgram) -> None: ...
    def scatter(self, x: Vector, own: Vector) -> Vector:
        """`own`, a vector of the LP's columns, with those that are not fixed taken from x."""

class Barrier:
    """The point of newton.h. It begins at `newton_origin`."""

    x: Vector
    y: Vector
    s: Vector
    z: Vector
    pi: Vector
    centre: Vector
    lengths: tuple[float, float]
    def __init__(self, system: System, columns: Columns) -> None: ...
    def start(self) -> None: ...
    def recentre(self) -> None: ...
    def measure(self) -> tuple[float, ...]: ...
    def confine(self, lower: Vector, upper: Vector) -> None:
        """Give `bound` a box of the LP's columns that holds every feasible point."""
    def bound(self, tolerance: float) -> float: ...
    def step(
        self, delta: float, rho: float, least_curvature: float, least_mu: float, correctors: int
    ) -> bool: ...
