import numpy as np
import pytest
import scipy.sparse as sp

from sparselp import FactorTooLarge, InputError
from sparselp.barrier.modes import DOUBLE, ITERATIVE, SINGLE
from sparselp.core.monitor import Monitor
from sparselp.linalg import _native, ordering
from sparselp.linalg.normal import NormalEquations
from sparselp.linalg.work import Prices

NONE_KEPT = np.empty(0, np.int32)
FREE = Prices(0, 0, 0, 0)


def greedy_tree(graph):
    return ordering.greedy_tree(graph, Monitor())


def dissected_tree(graph):
    return ordering.dissected_tree(graph, Monitor(), greedy_tree(graph))


def matrix(seed, m, n, per_column=3, dense=0):
    rng = np.random.default_rng(seed)
    parts = [sp.random_array((m, n), density=min(1, per_column / m), random_state=rng), sp.eye_array(m)]
    return sp.hstack([*parts, sp.csc_array(rng.normal(size=(m, dense)))], format="csc")


def error(A, theta, delta, y, rhs):
    return np.abs(A @ (theta * (A.T @ y)) + delta * y - rhs).max()


@pytest.fixture(params=["native", "scikit-sparse", "cvxopt"])
def binding(request, monkeypatch):
    if request.param == "scikit-sparse":
        pytest.importorskip("sksparse", reason="the extra `suitesparse` is not installed")
    monkeypatch.setenv("SPARSELP_CHOLESKY", request.param)


@pytest.mark.parametrize(("m", "n", "dense"), [(1, 1, 0), (7, 20, 0), (400, 1500, 0), (300, 200, 3)])
def test_one_analysis_serves_many_factorizations(binding, m, n, dense):
    A, rng = matrix(m, m, n, dense=dense), np.random.default_rng(0)
    normal = NormalEquations(A, Monitor(threads=2))
    for delta in 1.0, 1e-8:
        theta, rhs = 10 ** rng.uniform(-2, 2, A.shape[1]), rng.normal(size=m)
        normal.factor(theta, delta)
        assert error(A, theta, delta, normal.solve(rhs), rhs) < 1e-8


def test_a_failed_pivot_is_recovered_from(binding):
    part = matrix(1, 30, 60)
    A = sp.vstack([part, part], format="csc")
    theta, rhs = np.full(A.shape[1], 1e6), A @ np.ones(A.shape[1])
    normal = NormalEquations(A, Monitor())
    normal.factor(theta, 1e-30)
    assert error(A, theta, 0, normal.solve(rhs), rhs) < 1e-8


@pytest.mark.parametrize("bits", [128, 256, 512])
@pytest.mark.parametrize("order", [greedy_tree, dissected_tree])
def test_every_kernel_and_order_solves_alike_on_any_number_of_threads(bits, order):
    A, rng = matrix(2, 700, 2000), np.random.default_rng(2)
    rows, theta, rhs = A.tocsr(), rng.uniform(0.1, 10, A.shape[1]), rng.normal(size=700)
    graph = _native.system_graph(A, rows, NONE_KEPT, 10**8, Monitor())
    tree, answers = order(graph), []
    for threads in 1, 3:
        system = _native.System(A, rows, NONE_KEPT, graph, tree, Monitor(), FREE, threads, True, bits=bits)
        system.factor(theta, 1e-3)
        answers.append(system.solve(np.zeros(A.shape[1]), rhs)[1])
    assert error(A, theta, 1e-3, answers[0], rhs) < 1e-10
    assert np.array_equal(*answers)


def short_columned(kind):
    """Most columns of the factor are short: leaves under a dense top, one long chain, or many small trees."""
    if kind == "leaves":
        links = sp.kron(sp.eye_array(60), np.ones((200, 1)))
        return sp.bmat([[None, sp.kron(np.ones((1, 60)), sp.eye_array(200))], [-links, sp.eye_array(12000)]])
    if kind == "chain":
        return sp.diags_array([1.0, -2.0, 0.5], offsets=[0, 1, 3], shape=(9000, 9003))
    return sp.block_diag([matrix(seed, 9, 14) for seed in range(900)])


@pytest.mark.parametrize("keeps_all", [False, True])
@pytest.mark.parametrize("kind", ["leaves", "chain", "forest"])
def test_simplicial_subtrees_solve_alike_on_any_number_of_threads(kind, keeps_all):
    A, rng = sp.csc_array(short_columned(kind)), np.random.default_rng(0)
    (m, n), rows = A.shape, sp.csr_array(A)
    theta, f, g = rng.uniform(0.1, 10, n), rng.normal(size=n), rng.normal(size=m)
    kept = np.arange(n if keeps_all else 60, dtype=np.int32)
    graph = _native.system_graph(A, rows, kept, 10**8, Monitor())
    tree, answers = greedy_tree(graph), []
    assert np.median(tree.heights) < 10
    for threads in 1, 3:
        system = _native.System(A, rows, kept, graph, tree, Monitor(), FREE, threads, True)
        assert system.factor(theta, 0.1) == 0
        answers.append(np.concatenate(system.solve(f, g)))
    dx, dy = np.split(answers[0], [n])
    assert np.abs(A.T @ dy - dx / theta - f).max() < 1e-9 and np.abs(A @ dx + 0.1 * dy - g).max() < 1e-9
    assert np.array_equal(*answers)


def test_the_symbolic_analysis_counts_the_factor_exactly():
    A = matrix(3, 80, 120)
    tree = greedy_tree(_native.system_graph(A, A.tocsr(), NONE_KEPT, 10**8, Monitor()))
    factor = np.linalg.cholesky((A @ A.T).toarray()[np.ix_(tree.order, tree.order)])
    assert np.array_equal(tree.heights, np.count_nonzero(factor, axis=0))


def test_dense_columns_and_tall_matrices_do_not_fill_the_factor():
    assert NormalEquations(matrix(4, 2000, 500, dense=2), Monitor()).entries < 50_000
    assert NormalEquations(matrix(5, 3000, 100, per_column=90), Monitor()).entries < 50_000


def test_a_factor_beyond_memory_is_foreseen(monkeypatch):
    monkeypatch.setattr(Monitor, "memory", 8e6)
    with pytest.raises(FactorTooLarge, match=r"needs 0\.0\d+ GB for [\d,]+ entries.*pdhg"):
        NormalEquations(matrix(6, 2500, 7000), Monitor())


def test_an_unknown_binding_is_refused(monkeypatch):
    monkeypatch.setenv("SPARSELP_CHOLESKY", "fastest")
    with pytest.raises(InputError, match="native, cholmod"):
        NormalEquations(matrix(7, 3, 3), Monitor())


def in_mode(A, kept, mode, threads=1, bits=512, monitor=None, lean=False):
    rows = A.tocsr()
    graph = _native.system_graph(A, rows, kept, 10**8, Monitor())
    system = _native.System(
        A,
        rows,
        kept,
        graph,
        greedy_tree(graph),
        monitor or Monitor(),
        FREE,
        threads,
        True,
        bits=bits,
        lean=lean,
    )
    system.use(mode, 500)
    return system


@pytest.mark.parametrize(("mode", "bits"), [(ITERATIVE, 512), (SINGLE, 128), (SINGLE, 256), (SINGLE, 512)])
@pytest.mark.parametrize("dense", [0, 20])
def test_the_cheap_modes_refine_to_the_same_answer_on_any_number_of_threads(mode, bits, dense):
    A, rng = matrix(8, 1500, 2500, dense=dense), np.random.default_rng(8)
    n = A.shape[1]
    theta, f, g = rng.uniform(0.5, 2, n), rng.normal(size=n), rng.normal(size=1500)
    answers = []
    for threads in 1, 3:
        system = in_mode(A, np.arange(n - dense, n, dtype=np.int32), mode, threads, bits)
        system.factor(theta, 1e-6)
        answers.append(np.concatenate(system.solve(f, g, 1e-9)))
    dx, dy = np.split(answers[0], [n])
    assert np.abs(A @ dx + 1e-6 * dy - g).max() < 1e-8
    assert np.abs(A.T @ dy - dx / theta - f).max() < 1e-8
    assert np.array_equal(*answers)


@pytest.mark.parametrize("mode", [ITERATIVE, SINGLE, DOUBLE])
@pytest.mark.parametrize("dense", [0, 20])
def test_a_lean_system_has_the_same_matrix_and_solution(mode, dense):
    A, rng = matrix(8, 500, 900, dense=dense), np.random.default_rng(8)
    n = A.shape[1]
    theta, f, g = rng.uniform(0.5, 2, n), rng.normal(size=n), rng.normal(size=500)
    full, lean = (
        in_mode(A, np.arange(n - dense, n, dtype=np.int32), mode, lean=each) for each in (False, True)
    )
    full.factor(theta, 1e-6), lean.factor(theta, 1e-6)
    assert np.array_equal(lean.matrix, full.matrix)
    assert lean.solve(f, g, 1e-10)[1] == pytest.approx(full.solve(f, g, 1e-10)[1], abs=1e-8)


@pytest.mark.parametrize("density", [1.0, 0.8, 0.5])
def test_rows_with_much_the_same_dense_columns_are_factored_together(density):
    rng = np.random.default_rng(9)
    A = sp.hstack([sp.random_array((900, 70), density=density, random_state=rng), sp.eye_array(900)], "csc")
    theta, rhs = rng.uniform(0.1, 10, 970), rng.normal(size=900)
    system = in_mode(A, np.arange(70, dtype=np.int32), DOUBLE, threads=2)
    system.factor(theta, 0.0)
    assert error(A, theta, 0, system.solve(np.zeros(970), rhs)[1], rhs) < 1e-9


def test_a_dense_matrix_is_not_multiplied_pair_by_pair():
    assert NormalEquations(matrix(10, 250, 1, dense=600), Monitor()).pairs < 1e4


def test_a_factorization_heeds_the_stop_signal():
    A = matrix(11, 3000, 8000)
    system = in_mode(A, NONE_KEPT, DOUBLE, threads=2)
    assert system.factor(np.ones(A.shape[1]), 1.0) == 0
    system = in_mode(A, NONE_KEPT, DOUBLE, monitor=Monitor(time_limit=0))
    assert system.factor(np.ones(A.shape[1]), 1.0) == -1


def test_a_dense_block_that_loses_rank_keeps_its_pivots():
    A = sp.csc_array(np.random.default_rng(13).normal(size=(300, 3000)))
    theta = np.where(np.arange(3000) % 300, 1e-10, 1e8)
    assert NormalEquations(A, Monitor()).system.factor(theta, 1e-12) <= 3
