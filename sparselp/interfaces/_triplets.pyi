import numpy as np
from numpy.typing import NDArray

from sparselp.core.model import Vector

def columns_of(
    m: int, n: int, rows: NDArray[np.intp], columns: NDArray[np.intp], values: Vector
) -> tuple[Vector, NDArray[np.int32], NDArray[np.int32]]:
    """The data, indices and indptr of a CSC matrix: sorted, with duplicates summed and zeros dropped.

    SciPy's own conversions would outlast a small solve. Raises ValueError for triplets that are no matrix.
    """
