"""The cheapest way to factor the Newton system: which columns of A to keep as unknowns, and in what order.

Keeping none gives the normal equations. Keeping the dense ones splits them off. Keeping all but the
singletons lets the order take rows first, which gives the normal equations of the dual LP, or any mixture.
"""

import math
from typing import NamedTuple, Protocol

import numpy as np

from sparselp.core._meter import FLOPS_PER_WORK, Metered
from sparselp.core.method import Order
from sparselp.core.model import Vector
from sparselp.core.monitor import Monitor
from sparselp.linalg import _native, work
from sparselp.linalg.constants import (
    BULKY,
    BYTES_PER_EDGE,
    BYTES_PER_ENTRY,
    DENSE,
    DISSECTION,
    DISSECTION_GAIN,
    FEW_PAIRS,
    FULL,
    LEAST_EDGES,
    LEAST_FILL,
    MOST_EDGES,
    SCAN,
    SEARCH,
    SHORT,
    STABILITY,
    WIDE,
    WORSE,
)
from sparselp.linalg.ordering import (
    Graph,
    Indices,
    Limits,
    Tree,
    dissected_tree,
    greedy_tree,
    tree_of,
)


class Columns(Protocol):
    """A matrix by columns, as SciPy stores it."""

    @property
    def shape(self) -> tuple[int, int]: ...
    @property
    def indptr(self) -> Indices: ...
    @property
    def indices(self) -> Indices: ...
    @property
    def data(self) -> Vector: ...


class Rows(NamedTuple):
    indptr: Indices
    indices: Indices
    data: Vector


class Census(NamedTuple):
    """Of the columns up to some length."""

    columns: float
    entries: float
    squares: float
    longest: float


class Form(NamedTuple):
    threshold: float  # the length above which columns are kept
    kept: Indices
    graph: Graph | None  # None once a lean system has its final order
    edges: int
    tree: Tree
    pairs: float  # products in forming the matrix

    @property
    def size(self) -> int:
        """Of its graph, in edges."""
        return self.edges + work.NODE * (len(self.tree.order) + 1)

    @property
    def work(self) -> float:
        """Of one factorization with its solves."""
        return work.factor_work(self.tree.operations, self.tree.entries, self.pairs)

    @property
    def cost(self) -> float:
        """What forms are compared by."""
        return self.work * STABILITY if len(self.kept) else self.work

    @property
    def bytes(self) -> float:
        return BYTES_PER_ENTRY * self.tree.entries

    def order(self, shape: tuple[int, int], cost: float) -> Order:
        places, columns = np.empty(len(self.tree.order)), np.zeros(shape[1])
        places[self.tree.order] = np.arange(1, len(places) + 1)
        columns[self.kept] = places[shape[0] :]
        return Order(self.threshold, places[: shape[0]], columns, cost)


def form_in_order(A: Columns, rows: Rows, order: Order, monitor: Monitor) -> Form | None:
    """The form of a similar matrix, or None if that is much worse here.

    New rows and columns go first, or else last, where each adds no more than a line to the factor.
    """
    kept, pairs = _native.longer(A.indptr, order.threshold), _census(A, order.threshold).squares / 2
    most = WORSE * order.cost
    most_edges = min(2 * most / work.factor_work(0, 1, 0), monitor.memory / BYTES_PER_EDGE)
    if work.factor_work(0, 0, pairs) > most or not (
        graph := _graph(A, rows, kept, pairs, most_edges, monitor)
    ):
        return None
    places = np.concatenate([order.rows, order.columns[kept]])
    pivots = places.argsort(kind="stable")
    for moved in sorted({0, int(np.count_nonzero(places == 0))}):
        tree = tree_of(graph, np.roll(pivots, -moved), monitor)
        form = Form(order.threshold, kept, graph, len(graph[1]), tree, pairs)
        if form.cost <= most and form.bytes <= monitor.memory:
            return form
    return None


def cheapest_form(
    A: Columns, rows: Rows, monitor: Monitor, definite: bool, steps: int, stoppable: bool, most_work: float
) -> Form | None:
    """Under greedy orders; with `definite`, no column is kept.

    None if every form's factor is far beyond the memory budget, or far costlier than `most_work`. Unless it
    is `stoppable`, the search for the first form goes on whatever the monitor says.
    """
    size = len(A.data) + work.NODE * A.shape[1]
    best: Form | None = None
    queue = _candidates(A, definite)
    while queue and not ((best or stoppable) and monitor.stopped()):
        threshold, price = queue.pop(0)
        eliminated = _census(A, threshold)
        pairs, clique = eliminated.squares / 2, eliminated.longest
        cost = best.cost if best else DISSECTION_GAIN * most_work
        least = work.factor_work(clique**3 / 3, clique**2 / 2, pairs)
        if least >= cost or (best and cost * steps < price * size):
            continue
        meter = monitor if stoppable or best else Metered()
        kept = _native.longer(A.indptr, threshold)
        most_edges = _most_edges(best) if best and pairs > FEW_PAIRS else math.inf
        graph = _graph(A, rows, kept, pairs, min(most_edges, monitor.memory / BYTES_PER_EDGE), meter)
        if graph and not best and len(graph[1]) > BULKY * (len(A.data) + LEAST_EDGES) and 1 in dict(queue):
            queue.append((threshold, price))  # a smaller graph's cost may cut this order short
        elif graph and (tree := _first_tree(A, graph, meter, steps, cost, monitor.memory)):
            form = Form(threshold, kept, graph, len(graph[1]), tree, pairs)
            best = best if best and best.cost <= form.cost else form
        monitor.spend(0 if meter is monitor else meter.work)
    return best


def dissection_repays(form: Form, steps: int) -> bool:
    return form.tree.operations / FLOPS_PER_WORK * steps > DISSECTION * (form.size + LEAST_EDGES)


def dissected_form(form: Form, monitor: Monitor) -> Form:
    """The form in the cheaper of its own order and one from nested dissection."""
    assert form.graph is not None
    tree = dissected_tree(form.graph, monitor, form.tree)
    return min(form, form._replace(tree=tree or form.tree), key=lambda each: each.cost)


def _graph(A: Columns, rows: Rows, kept: Indices, pairs: float, edges: float, meter: Metered) -> Graph | None:
    """None if it has more than so many edges, or than the indices allow, or if the meter stops it."""
    limit = min(edges, MOST_EDGES)
    graph = _native.system_graph(A, rows, kept, int(limit), meter)
    meter.spend(work.GRAPH_PAIR * ((pairs if graph else min(pairs, limit)) + len(A.data)))
    return graph


def _first_tree(
    A: Columns, graph: Graph, meter: Metered, steps: int, cost: float, memory: float
) -> Tree | None:
    """None if it is stopped, or cannot beat this cost, or not even a dissection would make it fit."""
    m, nodes = A.shape[0], len(graph[0]) - 1
    if nodes > 2 * m and _is_full(A):  # a greedy order would take the rows too soon
        return tree_of(graph, np.roll(np.arange(nodes), -m), meter)
    operations = FLOPS_PER_WORK * (cost / STABILITY if nodes > m else cost)
    scans, entries = cost * steps / SCAN, DISSECTION_GAIN * memory / BYTES_PER_ENTRY
    return greedy_tree(graph, meter, Limits(scans, entries, operations))


def _is_full(A: Columns) -> bool:
    whole = _census(A, math.inf)
    return whole.squares > whole.entries * max(SHORT, FULL * A.shape[0])


def _most_edges(best: Form) -> float:
    """A far denser matrix than the best one's, which already comes near its factor, is not worth ordering."""
    return min(best.tree.entries, max(best.tree.entries / LEAST_FILL, 2 * best.edges))


def _census(A: Columns, threshold: float) -> Census:
    return Census(*_native.census(A.indptr, threshold))


def _candidates(A: Columns, definite: bool) -> list[tuple[float, float]]:
    """Each form's length above which columns are kept, and its price of a try. The likeliest comes first."""
    normal: list[tuple[float, float]] = [(math.inf, SEARCH)]
    whole = _census(A, math.inf)
    if definite or whole.longest <= 1:
        return normal
    sparse = _census(A, max(SHORT, DENSE * whole.entries / whole.columns))
    dense = max(SHORT, DENSE * sparse.entries / sparse.columns)  # the dense ones had raised the mean
    forms = normal
    if whole.longest > dense:
        split: list[tuple[float, float]] = [(dense, SEARCH)]
        forms = split + normal if _census(A, dense).squares < whole.squares / 2 else normal + split
    elif _is_full(A):
        return [(1, SEARCH), *forms]
    if whole.columns - _census(A, 1).columns >= A.shape[0]:
        return [*forms, (1, WIDE * SEARCH)]
    rest = _census(A, forms[0][0])  # what the likeliest of those forms would eliminate
    return [(1, SEARCH), *forms] if rest.squares > DENSE * rest.entries else [*forms, (1, SEARCH)]
