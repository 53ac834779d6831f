"""Fill-reducing orders of a symmetric pattern, judged by the operations of the factor that they give."""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from sparselp.linalg import _native

Indices = NDArray[np.int32]
Graph = tuple[Indices, Indices]  # starts and neighbours: both triangles, with no diagonal


class Tree(NamedTuple):
    """A pivot order, its elimination tree, and the size of the factor."""

    order: Indices
    parent: Indices
    heights: Indices  # entries in each column of the factor
    entries: float
    operations: float


def greedy_tree(graph: Graph, by_fill: bool = True) -> Tree:
    return Tree(*_native.eliminate(graph, _native.greedy(graph, by_fill)))


def dissected_tree(graph: Graph) -> Tree:
    import pymetis

    order, _ = pymetis.nested_dissection(pymetis.CSRAdjacency(*(a.astype(np.int64) for a in graph)))
    return Tree(*_native.eliminate(graph, order))


def minimum_degree(indptr: Any, indices: Any) -> Indices:
    """A pivot order for a pattern given by either triangle or both."""
    n = len(indptr) - 1
    pattern = sp.csc_array((np.ones(len(indices), bool), indices, indptr), shape=(n, n))
    below = sp.tril(pattern + pattern.T, -1)
    whole = sp.csc_array(below + below.T)
    return greedy_tree((whole.indptr.astype(np.int32), whole.indices.astype(np.int32))).order
