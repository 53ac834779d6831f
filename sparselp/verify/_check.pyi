import scipy.sparse as sp

from sparselp.core.model import LinearProgram, Vector
from sparselp.core.tolerances import Tolerance

Misses = tuple[float, float, float]  # the worst: relative, absolute, and over its allowance
Sums = tuple[Vector, Vector, Vector, Vector]  # high and low parts, Σ|term|, and the line's largest entry

def measure(
    lp: LinearProgram, x: Vector, y: Vector | None, tolerance: Tolerance
) -> tuple[Misses, Misses, tuple[float, float, float, float], Vector, Vector, int, int]:
    """Primal, dual, (objective, gap, objective error, its allowance), products, details, and the numbers of
    doubtful rows and columns."""

def farkas(lp: LinearProgram, y: Vector, vanishing: float, tolerance: Tolerance) -> tuple[bool, bool]:
    """Whether the rows conflict under the weights y, and whether a remainder leaves that in doubt."""

def row_sums(A: sp.csc_array, x: Vector, x_low: Vector | None = None) -> Sums:
    """A (x + x_low), in twice the precision."""

def column_sums(A: sp.csc_array, c: Vector | None, y: Vector, y_low: Vector | None = None) -> Sums:
    """c − Aᵀ(y + y_low), in twice the precision."""
