import scipy.sparse as sp

from sparselp.core.model import LinearProgram, Vector

Range = tuple[float, float]  # the least and the largest finite magnitude but zero; (∞, 0) if there is none

def ranges(lp: LinearProgram) -> tuple[Range, Range, Range, Range, bool]:
    """Of the matrix, the costs, the bounds and the row limits; and whether any two limits cross."""

def factors(lp: LinearProgram) -> tuple[Vector, Vector, float, bool]:
    """The fields of a Scaling, and whether some entries are too small for any scaling to help them."""

def scaled_entries(A: sp.csc_array, rows: Vector, columns: Vector) -> Vector:
    """aᵢⱼ columnsⱼ / rowsᵢ."""
