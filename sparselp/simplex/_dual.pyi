from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.result import Basis, Point

class DualSimplex:
    """From `basis`, or else that of the logicals, on a minimisation that has entries."""

    def __init__(self, lp: LinearProgram, monitor: Monitor, basis: Basis | None = None) -> None: ...
    def advance(self, work: int) -> bool:
        """Pivot until so much more is spent. False once it has ended, given up, or been stopped."""

    @property
    def pivots(self) -> int: ...
    @property
    def work(self) -> int: ...
    def violations(self) -> int:
        """The basic variables outside their bounds."""

    def vertex(self) -> Point | None:
        """The optimum, if it has ended at one."""
