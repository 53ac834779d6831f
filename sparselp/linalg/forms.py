"""The cheapest way to factor the Newton system: which columns of A to keep as unknowns, and in what order.

Keeping none gives the normal equations. Keeping the dense ones splits them off. Keeping all but the
singletons lets the order take rows first, which gives the normal equations of the dual LP, or any mixture.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from sparselp.core.errors import FactorTooLarge
from sparselp.core.method import Order
from sparselp.core.model import Vector
from sparselp.core.monitor import Monitor
from sparselp.linalg import _native
from sparselp.linalg.ordering import (
    Graph,
    Indices,
    Tree,
    dissected_tree,
    greedy_trees,
    multisected_tree,
    tree_of,
)
from sparselp.platform.memory import available_bytes

# Costs in floating-point operations of the dense kernel, which does about 40 in a nanosecond.
ENTRY = 250  # an entry of the factor, in the solves of one step
PAIR = 20  # a product in A Θ Aᵀ
WHOLE_RUN = 20  # the steps among which the next three are shared, as a rule
DISSECTION = 80_000  # an edge in nested dissection, over the share of the operations that it may save
MULTISECTION = 120_000  # the same in a greedy order that keeps its upper separators
SEARCH = 30_000  # a nonzero in trying another form, likewise; a column costs as much as ten
SCAN = 600  # an entry of a list in ordering that form, likewise; the order is given up when that adds up
WIDE = 15  # that price rises so much for keeping all of more columns than rows, which seldom wins
TWO_ORDERS = 100_000  # edges, with ten for each node, from which a second greedy order repays its thread
BULKY = 5  # edges for each entry of A; the form that keeps all columns has two
FULL = 0.25  # of the rows: longer columns are multiplied sooner as part of the factor than pair by pair
STABILITY = 1.5  # how much cheaper than the normal equations a quasi-definite form must be
WORSE = 1.2  # how much dearer an old order may have become, and be used again
DENSE = 8  # a dense column is this many times longer than the mean, and longer than SHORT
SHORT = 40
BYTES_PER_ENTRY = 10  # of the factor, with its padding and indices
TRIFLE = 1e7  # bytes that are taken to be free
BYTES_PER_EDGE = 24  # of the matrix, with the ordering's workspace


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
    graph: Graph
    tree: Tree
    pairs: float  # products in forming the matrix

    @property
    def cost(self) -> float:
        work = self.tree.operations + ENTRY * self.tree.entries + PAIR * self.pairs
        return work * STABILITY if len(self.kept) else work

    def order(self, shape: tuple[int, int], cost: float) -> Order:
        places, columns = np.empty(len(self.tree.order)), np.zeros(shape[1])
        places[self.tree.order] = np.arange(1, len(places) + 1)
        columns[self.kept] = places[shape[0] :]
        return Order(self.threshold, places[: shape[0]], columns, cost)


def form_in_order(A: Columns, rows: Rows, order: Order) -> Form | None:
    """The form of a similar matrix, or None if that is much worse here.

    New rows and columns go first, or else last, where each adds no more than a line to the factor.
    """
    kept, pairs = _native.longer(A.indptr, order.threshold), _census(A, order.threshold).squares / 2
    most = WORSE * order.cost
    memory = _free_bytes(BYTES_PER_ENTRY * most / ENTRY)
    most_edges = int(min(2 * most / ENTRY, memory / BYTES_PER_EDGE, 2**30))
    if PAIR * pairs > most or not (graph := _native.system_graph(A, rows, kept, most_edges)):
        return None
    places = np.concatenate([order.rows, order.columns[kept]])
    pivots = places.argsort(kind="stable")
    for moved in sorted({0, int(np.count_nonzero(places == 0))}):
        form = Form(order.threshold, kept, graph, tree_of(graph, np.roll(pivots, -moved)), pairs)
        if form.cost <= most and BYTES_PER_ENTRY * form.tree.entries <= memory:
            return form
    return None


def cheapest_form(
    A: Columns,
    rows: Rows,
    monitor: Monitor,
    definite: bool,
    steps: int = WHOLE_RUN,
    foresee: Callable[[float], object] = bool,
) -> Form:
    """With `definite`, no column is kept. `foresee` is told the least cost so far, between tries.

    Raises FactorTooLarge before anything of that size is allocated.
    """
    size, memory = len(A.data) + 10 * A.shape[1], math.inf
    best: Form | None = None
    finished = None
    queue = _candidates(A, definite)
    while queue:
        threshold, price = queue.pop(0)
        if best and price > SEARCH:  # a long shot has to beat the best that the others can do
            best = finished = _dissected(best, monitor, steps, foresee)
        eliminated = _census(A, threshold)
        pairs, clique = eliminated.squares / 2, eliminated.longest
        cost = best.cost if best else math.inf
        if best and (monitor.stopped() or cost * steps < price * size):
            continue
        if clique**3 / 3 + ENTRY * clique**2 / 2 + PAIR * pairs >= cost:
            continue
        if best:
            foresee(cost)
        kept = _native.longer(A.indptr, threshold)
        memory = _free_bytes(2 * BYTES_PER_EDGE * (pairs + len(A.data)))
        most_edges = int(
            min(_most_edges(best) if best and pairs > 1e6 else math.inf, memory / BYTES_PER_EDGE, 2**30)
        )
        graph = _native.system_graph(A, rows, kept, most_edges)
        if graph and not best and len(graph[1]) > BULKY * (len(A.data) + 20_000) and 1 in dict(queue):
            queue.append((threshold, price))  # a smaller graph's cost may cut this order short
        elif graph:
            for tree in _trees(A, graph, monitor, steps, cost):
                form = Form(threshold, kept, graph, tree, pairs)
                best = best if best and best.cost <= form.cost else form
    if best is None:
        raise _too_large(f"more than the {memory / 1e9:.3g} GB that are free")
    if best is not finished:
        best = _dissected(best, monitor, steps, foresee)
    if (need := BYTES_PER_ENTRY * best.tree.entries) > (memory := _free_bytes(need)):
        raise _too_large(
            f"{need / 1e9:.3g} GB for {best.tree.entries:,.0f} entries, and {memory / 1e9:.3g} GB are free"
        )
    return best


def _dissected(form: Form, monitor: Monitor, steps: int, foresee: Callable[[float], object]) -> Form:
    """The form in its cheapest order, if its factor repays a search beyond the greedy one."""

    def repays(price: float) -> bool:
        return form.tree.operations * steps > price * (_size(form.graph) + 20_000)

    def better(tree: Tree | None) -> Form:
        return min(form, form._replace(tree=tree or form.tree), key=lambda each: each.cost)

    if not repays(DISSECTION):
        return form
    foresee(form.cost)
    form = better(tree := dissected_tree(form.graph, monitor.stopped, monitor.warnings.append, form.tree))
    if tree and repays(MULTISECTION) and not monitor.stopped():
        foresee(form.cost)
        form = better(multisected_tree(form.graph, tree, monitor.stopped))
    return form


def _free_bytes(need: float) -> float:
    """Asking the system takes as long as a small solve."""
    return available_bytes() if need > TRIFLE else math.inf


def _trees(A: Columns, graph: Graph, monitor: Monitor, steps: int, cost: float) -> list[Tree]:
    """`cost` is the one to beat."""
    m, nodes = A.shape[0], len(graph[0]) - 1
    if nodes > 2 * m and _is_full(A):  # a greedy order would be lured into taking the rows too soon
        return [tree_of(graph, np.roll(np.arange(nodes), -m))]
    both = steps >= WHOLE_RUN and _size(graph) > TWO_ORDERS and not monitor.lent
    operations = cost / STABILITY if nodes > m else cost
    stopped = monitor.stopped if cost < math.inf else bool  # some order has to come back
    at_once = both and monitor.has_spare_core
    return greedy_trees(graph, 1 + both, at_once, cost * steps / SCAN, operations, stopped)


def _is_full(A: Columns) -> bool:
    whole = _census(A, math.inf)
    return whole.squares > whole.entries * max(SHORT, FULL * A.shape[0])


def _size(graph: Graph) -> int:
    return len(graph[1]) + 10 * len(graph[0])


def _most_edges(best: Form) -> float:
    """A far denser matrix than the best one's, which already comes near its factor, is not worth ordering."""
    return min(best.tree.entries, max(best.tree.entries / 8, 2 * len(best.graph[1])))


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
    return [(1, SEARCH), *forms] if whole.squares > DENSE * whole.entries else [*forms, (1, SEARCH)]


def _too_large(size: str) -> FactorTooLarge:
    return FactorTooLarge(f"the Cholesky factor needs {size}; the method psda-projection needs no factor")
