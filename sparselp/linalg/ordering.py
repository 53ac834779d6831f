"""Fill-reducing orders of a symmetric pattern, judged by the operations of the factor that they give."""

import math
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from sparselp.core._meter import Metered
from sparselp.core.monitor import Monitor
from sparselp.linalg import _native, metis, work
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


class _Beside(Metered):
    """A meter for another thread, which stops when the monitor does."""

    def __init__(self, monitor: Monitor) -> None:
        self.stopped = monitor.stopped  # type: ignore[method-assign]


def size_of(graph: Graph) -> int:
    """In edges."""
    return len(graph[1]) + work.NODE * len(graph[0])


def tree_of(graph: Graph, order: Any, meter: Metered) -> Tree:
    meter.spend(work.TREE_EDGE * size_of(graph))
    return Tree(*_native.eliminate(graph, order))


def greedy_trees(
    graph: Graph,
    monitor: Monitor,
    variants: int = 1,
    scans: float = math.inf,
    operations: float = math.inf,
    stoppable: bool = True,
) -> list[Tree]:
    """One or both variants, without those that are stopped or pass a limit of native/graph.h."""
    meters = [_Beside(monitor) if stoppable else Metered() for _ in range(variants)]

    def grow(variant: int) -> Tree | None:
        order = _native.greedy(graph, variant, scans, operations, meters[variant])
        return None if order is None else tree_of(graph, order, meters[variant])

    trees = (
        [grow(0)] if variants == 1 else threads.both(lambda: grow(0), lambda: grow(1), monitor.threads > 1)
    )
    monitor.spend(sum(meter.work for meter in meters))
    return list(filter(None, trees))


def dissected_tree(graph: Graph, monitor: Monitor, greedy: Tree | None = None) -> Tree | None:
    """METIS's order; None if the monitor stops it first, or if its process fails.

    The short leaves of a `greedy` tree go first, which leaves METIS a smaller graph and finds it better cuts.
    """
    if monitor.stopped():
        return None
    first = np.empty(0, np.int32) if greedy is None else _short_leaves(greedy)
    rest, starts, neighbours = _eliminated(graph, first)
    size = len(neighbours) + work.NODE * len(starts)
    monitor.spend(work.DISSECTION_EDGE * size)
    if size <= LONG_DISSECTION:
        order = metis.dissect(starts, neighbours) if len(neighbours) else np.arange(len(rest))
        return tree_of(graph, np.concatenate([first, rest[order]]), monitor)
    try:
        found = metis.dissect_apart(starts, neighbours, monitor.stopped)
    except OSError as error:
        monitor.warnings.append(
            f"METIS failed ({error}), so the factor keeps a greedy order, which may be slower"
        )
        return None
    return None if found is None else tree_of(graph, np.concatenate([first, rest[found]]), monitor)


def multisected_tree(graph: Graph, dissected: Tree, monitor: Monitor) -> Tree | None:
    """A greedy order in which the upper separators of a dissection come last (Ashcraft and Liu)."""
    late = np.zeros(len(dissected.order), np.int8)
    late[dissected.order[_native.subtree_sizes(dissected.parent) > len(late) / DOMAINS]] = 1
    order = _native.greedy(graph, 0, math.inf, math.inf, monitor, late)
    return None if order is None else tree_of(graph, order, monitor)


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
