"""Fill-reducing orders of a symmetric pattern, judged by the operations of the factor that they give."""

import math
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from sparselp.linalg import _native, metis
from sparselp.platform import threads

Indices = NDArray[np.int32]
Graph = tuple[Indices, Indices]  # starts and neighbours: both triangles, with no diagonal

SHORT_LEAF = 8  # entries in its column of the factor
DOMAINS = 32  # the nodes, over those of the largest part that a multisection leaves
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


def greedy_tree(graph: Graph) -> Tree:
    return greedy_trees(graph, 1)[0]


def greedy_trees(
    graph: Graph,
    variants: int,
    at_once: bool = False,
    work: float = math.inf,
    operations: float = math.inf,
    stopped: Callable[[], object] = bool,
) -> list[Tree]:
    """One or both variants, without those that pass a limit of native/graph.h."""

    def grow(variant: int) -> Tree | None:
        order = _native.greedy(graph, variant, work, operations, stopped)
        return None if order is None else tree_of(graph, order)

    if variants == 1 or not at_once:
        return list(filter(None, map(grow, range(variants))))
    return list(filter(None, threads.both(lambda: grow(0), lambda: grow(1))))


def dissected_tree(
    graph: Graph,
    stopped: Callable[[], object] = bool,
    warn: Callable[[str], object] = warnings.warn,
    greedy: Tree | None = None,
) -> Tree | None:
    """METIS's order; None if `stopped` says so first, or if its process fails, which `warn` is told.

    The short leaves of a `greedy` tree go first, which leaves METIS a smaller graph and finds it better cuts.
    """
    if stopped():
        return None
    first = np.empty(0, np.int32) if greedy is None else _short_leaves(greedy)
    rest, starts, neighbours = _eliminated(graph, first)
    if len(neighbours) + 10 * len(starts) <= LONG_DISSECTION:
        order = metis.dissect(starts, neighbours) if len(neighbours) else np.arange(len(rest))
        return tree_of(graph, np.concatenate([first, rest[order]]))
    try:
        found = metis.dissect_apart(starts, neighbours, stopped)
    except OSError as error:
        warn(f"METIS failed ({error}), so the factor keeps a greedy order, which may be slower")
        return None
    return None if found is None else tree_of(graph, np.concatenate([first, rest[found]]))


def multisected_tree(graph: Graph, dissected: Tree, stopped: Callable[[], object] = bool) -> Tree | None:
    """A greedy order in which the upper separators of a dissection come last (Ashcraft and Liu)."""
    late = np.zeros(len(dissected.order), np.int8)
    late[dissected.order[_native.subtree_sizes(dissected.parent) > len(late) / DOMAINS]] = 1
    order = _native.greedy(graph, 0, math.inf, math.inf, stopped, late)
    return None if order is None else tree_of(graph, order)


def _short_leaves(tree: Tree) -> Indices:
    chosen = tree.heights <= SHORT_LEAF
    chosen[tree.parent[tree.parent >= 0]] = False
    return tree.order[chosen]


def _eliminated(graph: Graph, first: Indices) -> tuple[Any, NDArray[np.int64], NDArray[np.int64]]:
    """The other nodes and their graph, once `first`, of which no two are adjacent, have been pivots."""
    n = len(graph[0]) - 1
    rest = np.delete(np.arange(n), first)
    rows = sp.csr_array((np.ones(len(graph[1]), bool), graph[1], graph[0]), shape=(n, n))[rest]
    cliques = rows[:, first]
    left = sp.csr_array(rows[:, rest] + cliques @ cliques.T)
    left.data[left.indices == np.repeat(np.arange(len(rest)), np.diff(left.indptr))] = False
    left.eliminate_zeros()
    return rest, left.indptr.astype(np.int64), left.indices.astype(np.int64)


def minimum_degree(indptr: Any, indices: Any) -> Indices:
    """A pivot order for a pattern given by either triangle or both."""
    n = len(indptr) - 1
    pattern = sp.csc_array((np.ones(len(indices), bool), indices, indptr), shape=(n, n))
    below = sp.tril(pattern + pattern.T, -1)
    whole = sp.csc_array(below + below.T)
    return greedy_tree((whole.indptr.astype(np.int32), whole.indices.astype(np.int32))).order
