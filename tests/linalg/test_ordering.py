"""Greedy orders and nested dissection."""

import ctypes

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from sparselp.core.monitor import Monitor
from sparselp.linalg import _native
from sparselp.linalg.ordering import dissected_tree, greedy_tree


def graph_of(pattern):
    below = sp.tril(abs(pattern) + abs(pattern.T), -1)
    whole = sp.csr_array(below + below.T)
    whole.eliminate_zeros()
    return whole.indptr.astype(np.int32), whole.indices.astype(np.int32)


def cube(side):
    line = sp.eye_array(side, k=1)
    return sp.kronsum(sp.kronsum(line, line), line, format="csr")


def dissected(graph, monitor=None):
    return dissected_tree(graph, monitor or Monitor(), greedy_tree(graph, Monitor()))


PATTERNS = {
    "one node": sp.csr_array((1, 1)),
    "no edges": sp.csr_array((500, 500)),
    "clique": sp.csr_array(np.ones((300, 300))),
    "star": sp.vstack([np.ones((1, 2000)), sp.csr_array((1999, 2000))]),
    "path": sp.eye_array(3000, k=1),
    "islands": sp.block_diag([cube(side) for side in (2, 3, 9, 4, 9, 5)]),
    "random": sp.random_array((2000, 2000), density=0.002, random_state=np.random.default_rng(0)),
}


@pytest.mark.parametrize("name", PATTERNS)
def test_a_dissection_orders_every_node_once(name):
    graph = graph_of(PATTERNS[name])
    assert sorted(dissected(graph).order) == list(range(len(graph[0]) - 1))


def test_a_separator_of_a_cube_is_no_larger_than_a_face_and_splits_it_evenly():
    pattern = cube(16)
    rest = np.flatnonzero(_native.separators(graph_of(pattern), 1, Monitor()) == 0)
    _, parts = connected_components(pattern[rest][:, rest], directed=False)
    assert 16**3 - len(rest) <= 16**2
    assert np.bincount(parts).max() < 2 / 3 * 16**3


def test_a_dissection_beats_the_greedy_order_on_a_cube():
    graph = graph_of(cube(20))
    assert dissected(graph).operations < 0.9 * greedy_tree(graph, Monitor()).operations


def test_a_dissection_repeats_and_leaves_the_random_numbers_of_the_process_alone():
    libc, graph, monitors = ctypes.CDLL(None), graph_of(cube(12)), (Monitor(), Monitor())
    libc.srand(1)
    first, expected = dissected(graph, monitors[0]), libc.rand()
    libc.srand(1)
    assert libc.rand() == expected
    assert np.array_equal(dissected(graph, monitors[1]).order, first.order)
    assert monitors[0].work == monitors[1].work > 0


def test_both_kinds_of_order_can_be_stopped():
    graph, whole, stopped = graph_of(cube(32)), Monitor(), Monitor(time_limit=0)
    assert greedy_tree(graph, Monitor(time_limit=0)) is None
    assert dissected(graph, whole) is not None and dissected(graph, stopped) is None
    assert stopped.work < whole.work / 4
