from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.result import Basis, Point, Status
from sparselp.core.scaling import Scaling

class Simplex:
    """Our primal and dual methods, on minimisations that share one matrix. It keeps its factor between them.

    It works in the units of `scaling`, in which A has these `entries`. It takes and gives those of `lp`.
    """

    lp: LinearProgram  # the latest

    def __init__(self, lp: LinearProgram, entries: Vector, scaling: Scaling) -> None: ...
    def load(
        self,
        lp: LinearProgram,
        basis: Basis | None,
        monitor: Monitor,
        tolerance: float | None = None,
        resume: bool = True,
    ) -> bool:
        """Begin a solve from `basis`, or from that of the logicals, with this feasibility tolerance.

        With `resume`, one that has paused at that basis of that LP goes on. False if another object is
        needed: the matrix is another, the scaling no longer suits, or a stop has cut an iteration short.
        """

    def choose(
        self, primal: bool, phase_one: bool = False, perturbed: bool = False, bounding: bool = False
    ) -> None:
        """The Strategy of native/solver.h, unless the solve is already under way."""

    def advance(self, monitor: Monitor, work: int, pivots: float = ..., cutoff: float = ...) -> int:
        """Pivot until the end, or until one of the limits is reached. Returns the pivots made."""

    def has_reached(self, cutoff: float) -> bool:
        """Whether the dual method's objective has, under costs that may be perturbed."""

    @property
    def ending(self) -> Status | None:
        """None while it can go on. Any stop is `interrupted`."""

    @property
    def is_primal(self) -> bool: ...
    @property
    def is_intact(self) -> bool:
        """Whether the statuses that were loaded were a basis as they stood."""

    def infeasibilities(self) -> tuple[int, int, int]:
        """The violated bounds, the wrong signs, and those wrong signs that no flip of a bound can mend."""

    def point(self) -> Point:
        """The present basis and its solution; only x if a stop has cut an iteration short."""

    def ray(self) -> Vector:
        """After `infeasible`, Farkas row weights; after `unbounded`, an improving direction."""
