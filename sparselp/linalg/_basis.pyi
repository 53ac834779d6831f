import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from sparselp.core.model import Vector
from sparselp.core.monitor import Monitor

class Stopped(Exception):
    """The monitor ended a factorization."""

class BasisFactor:
    """The LU factor of a basis B of [A −I]. A should be scaled: pivots below 1e-11 count as zero.

    Raises FactorTooLarge if it does not fit in `monitor.memory`.
    """

    basic: NDArray[np.bool_]  # n + m flags: the wanted ones, less dependent or spare ones, plus logicals
    def __init__(self, A: sp.csc_array, wanted: NDArray[np.bool_], monitor: Monitor) -> None: ...
    def solve(self, vector: Vector) -> Vector:
        """B⁻¹v: from m entries to n + m, which are zero outside the basis."""
    def solve_transposed(self, vector: Vector) -> Vector:
        """B⁻ᵀv: from the basic ones of n + m entries to m."""
