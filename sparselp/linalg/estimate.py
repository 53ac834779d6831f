"""The size of the Cholesky factor to an order of magnitude, in linear time and with no ordering.

Most of a large factor lies in its last columns: those of the dense rows and columns of A, and those of the
widest separator of the rest. A breadth-first search finds such a separator, though seldom the smallest.
"""

import math
from typing import NamedTuple

import numpy as np

from sparselp.core._meter import Metered
from sparselp.linalg import _native
from sparselp.linalg.constants import DENSE, LOCAL_FILL, LOCAL_OPERATIONS, SEPARATOR_FILL
from sparselp.linalg.forms import Columns


class Size(NamedTuple):
    entries: float
    operations: float


def estimated_size(A: Columns, meter: Metered) -> Size:
    """Infinite if the meter stops the search."""
    nonzeros, side = len(A.indices), min(A.shape)
    dense = _dense_lengths(A)
    # Long lines may be too many for a dense block, and then only the very longest are set aside.
    few = int(math.sqrt(LOCAL_FILL * nonzeros))
    limits = [int(dense[0]) - 1 if len(dense) else nonzeros]
    if len(dense) > few:
        limits.append(int(dense[-few - 1]))
    if (widths := _native.separator_widths(A, limits, meter)) is None:
        return Size(math.inf, math.inf)
    sizes = [Size(side**2 / 2, side**3 / 3)]
    for limit, (squares, cubes) in zip(limits, widths, strict=True):
        block = float(np.count_nonzero(dense > limit))
        sizes.append(Size(block**2 / 2 + SEPARATOR_FILL * squares, block**3 / 3 + SEPARATOR_FILL * cubes))
    last = min(sizes)
    return Size(last.entries + LOCAL_FILL * nonzeros, last.operations + LOCAL_OPERATIONS * nonzeros)


def _dense_lengths(A: Columns) -> np.ndarray:
    """Of the rows and columns that are far longer than the mean, in rising order."""
    least = DENSE * max(2 * len(A.indices) / max(sum(A.shape), 1), 1)
    lengths = _native.row_lengths(A), np.diff(A.indptr)
    return np.sort(np.concatenate([each[each > least] for each in lengths]))
