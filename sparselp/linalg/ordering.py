"""Fill-reducing orders of a symmetric pattern, judged by the operations of the factor that they give."""

import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from sparselp.linalg import _native, metis

Indices = NDArray[np.int32]
Graph = tuple[Indices, Indices]  # starts and neighbours: both triangles, with no diagonal

LONG_DISSECTION = 1_500_000  # edges, with ten for each node: about a second


class Tree(NamedTuple):
    """A pivot order, its elimination tree, and the size of the factor."""

    order: Indices
    parent: Indices
    heights: Indices  # entries in each column of the factor
    entries: float
    operations: float


def tree_of(graph: Graph, order: Any) -> Tree:
    return Tree(*_native.eliminate(graph, order))


def greedy_tree(graph: Graph, variant: int = 0) -> Tree:
    return tree_of(graph, _native.greedy(graph, variant))


def greedy_trees(graph: Graph, threads: int) -> list[Tree]:
    """Both variants, side by side if there is a core for each."""
    if threads < 2:
        return [greedy_tree(graph), greedy_tree(graph, 1)]
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as pool:
        second = pool.submit(greedy_tree, graph, 1)
        return [greedy_tree(graph), second.result()]


def dissected_tree(
    graph: Graph, stopped: Callable[[], object] = bool, warn: Callable[[str], object] = warnings.warn
) -> Tree | None:
    """METIS's order; None if `stopped` says so first, or if its process fails, which `warn` is told."""
    if stopped():
        return None
    starts, neighbours = (part.astype(np.int64) for part in graph)
    if len(neighbours) + 10 * len(starts) <= LONG_DISSECTION:
        return tree_of(graph, metis.dissect(starts, neighbours))
    try:
        order = metis.dissect_apart(starts, neighbours, stopped)
    except OSError as error:
        warn(f"METIS failed ({error}), so the factor keeps a greedy order, which may be slower")
        return None
    return None if order is None else tree_of(graph, order)


def minimum_degree(indptr: Any, indices: Any) -> Indices:
    """A pivot order for a pattern given by either triangle or both."""
    n = len(indptr) - 1
    pattern = sp.csc_array((np.ones(len(indices), bool), indices, indptr), shape=(n, n))
    below = sp.tril(pattern + pattern.T, -1)
    whole = sp.csc_array(below + below.T)
    return greedy_tree((whole.indptr.astype(np.int32), whole.indices.astype(np.int32))).order
