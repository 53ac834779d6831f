"""Fill-reducing orders of a symmetric pattern, judged by the operations of the factor that they give."""

import math
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from sparselp.core._meter import Metered
from sparselp.linalg import _native, work
from sparselp.linalg.constants import LEVELS, SHORT_LEAF

Indices = NDArray[np.int32]
Graph = tuple[Indices, Indices]  # starts and neighbours: both triangles, with no diagonal


class Tree(NamedTuple):
    """A pivot order, its elimination tree, and the size of the factor."""

    order: Indices
    parent: Indices
    heights: Indices  # entries in each column of the factor
    entries: float
    operations: float


class Limits(NamedTuple):
    """At which a greedy order is given up, as in native/graph.h."""

    scans: float = math.inf
    entries: float = math.inf
    operations: float = math.inf


UNLIMITED = Limits()


def size_of(graph: Graph) -> int:
    """In edges."""
    return len(graph[1]) + work.NODE * len(graph[0])


def tree_of(graph: Graph, order: Any, meter: Metered) -> Tree:
    meter.spend(work.TREE_EDGE * size_of(graph))
    return Tree(*_native.eliminate(graph, order))


def greedy_tree(graph: Graph, meter: Metered, limits: Limits = UNLIMITED, late: Any = None) -> Tree | None:
    """None if it is stopped, or would pass a limit."""
    order = _native.greedy(graph, limits, meter, late)
    return None if order is None else tree_of(graph, order, meter)


def dissected_tree(graph: Graph, meter: Metered, greedy: Tree) -> Tree | None:
    """A multisection (Ashcraft and Liu): a greedy order with the separators of a nested dissection last.

    The short leaves of the `greedy` tree are eliminated before the search, and the dense nodes, which come
    last in any case, are left out of it. None if the meter stops it.
    """
    rest, smaller = _eliminated(graph, _short_leaves(greedy))
    meter.spend(work.COPY * size_of(graph))
    if (marks := _native.separators(smaller, LEVELS, meter)) is None:
        return None
    late = np.zeros(len(greedy.order), np.int8)
    late[rest] = marks
    return greedy_tree(graph, meter, late=late)


def _short_leaves(tree: Tree) -> Indices:
    chosen = tree.heights <= SHORT_LEAF
    chosen[tree.parent[tree.parent >= 0]] = False
    return tree.order[chosen]


def _eliminated(graph: Graph, first: Indices) -> tuple[Any, Graph]:
    """The sparse nodes that are left after the pivots `first`, no two of them adjacent; and their graph."""
    n = len(graph[0]) - 1
    stays = np.diff(graph[0]) <= _native.dense_degree(graph)
    stays[first] = False
    rest = np.flatnonzero(stays)
    rows = sp.csr_array((np.ones(len(graph[1]), bool), graph[1], graph[0]), shape=(n, n))[rest]
    cliques = rows[:, first]
    left = sp.csr_array(rows[:, rest] + cliques @ cliques.T)
    left.data[left.indices == np.repeat(np.arange(len(rest)), np.diff(left.indptr))] = False
    left.eliminate_zeros()
    return rest, (left.indptr.astype(np.int32), left.indices.astype(np.int32))
