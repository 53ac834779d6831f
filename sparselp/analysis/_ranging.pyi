from collections.abc import Callable

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

def ranges(
    matrix: sp.csc_array,
    tests: sp.csc_array,
    basic: NDArray[np.int32],
    tested: NDArray[np.int32],
    room: NDArray[np.float64],
    stopped: Callable[[], object],
) -> NDArray[np.float64] | None:
    """A fall and a rise for each column; None after a stop, or for a singular basis."""
