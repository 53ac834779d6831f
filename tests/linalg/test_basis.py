"""The LU factor of a basis that fills in: its dense stage, and the limits that it keeps to."""

import numpy as np
import pytest
import scipy.sparse as sp

from sparselp.core.errors import FactorTooLarge
from sparselp.core.monitor import Monitor
from sparselp.linalg.basis import BasisFactor, Stopped


def scattered(rows, columns, each, seed=0):
    """So many entries in each column, at random, and a diagonal. Its factor fills in."""
    rng = np.random.default_rng(seed)
    index, start = rng.integers(rows, size=columns * each), each * np.arange(columns + 1)
    A = sp.csc_array(
        (rng.normal(size=index.size), index.astype(np.intc), start.astype(np.intc)), (rows, columns)
    )
    A.sum_duplicates()
    return A + sp.eye_array(rows, columns, format="csc")


def factor_of(A, monitor=None):
    return BasisFactor(A, np.arange(sum(A.shape)) < A.shape[1], monitor or Monitor())


def assert_solves(A, factor):
    m = A.shape[0]
    whole = sp.hstack([A, -sp.eye_array(m)]).tocsc()
    assert factor.basic.sum() == m
    for b in np.random.default_rng(1).normal(size=m), np.eye(1, m, m // 2)[0]:
        x = factor.solve(b)
        assert np.abs(whole @ x - b).max() <= 1e-10 * np.abs(x).max()
        c = np.zeros(whole.shape[1])
        c[factor.basic] = b
        y = factor.solve_transposed(c)
        assert np.abs((y @ whole)[factor.basic] - b).max() <= 1e-10 * np.abs(y).max()


@pytest.mark.parametrize("shape", [(25, 25), (99, 99), (301, 301), (301, 150), (150, 301), (900, 900)])
@pytest.mark.parametrize("each", [6, 60])
def test_solves_with_a_factor_that_fills_in(shape, each):
    A = scattered(*shape, each)
    factor = factor_of(A)
    assert factor.basic[: shape[1]].sum() == min(shape)
    assert_solves(A, factor)


@pytest.mark.parametrize("columns", [260, 400])
def test_dependent_rows_of_a_dense_block_get_their_logicals(columns):
    rng = np.random.default_rng(0)
    rows = rng.normal(size=(190, columns))
    A = sp.csc_array(rng.permutation(np.vstack([rows, rows[:70] - rows[70:140]])))
    factor = factor_of(A)
    assert factor.basic[:columns].sum() == 190
    assert_solves(A, factor)


def test_threads_change_neither_the_factor_nor_the_work():
    A, alone, shared = scattered(1100, 1100, 40), Monitor(), Monitor(threads=3)
    first, second = (factor_of(A, monitor).solve(np.ones(1100)) for monitor in (alone, shared))
    assert np.array_equal(first, second) and alone.work == shared.work


def test_a_stop_ends_the_dense_stage():
    A, whole, stopped = scattered(1100, 1100, 300), Monitor(), Monitor(threads=2)
    factor_of(A, whole)
    stopped.limit_work(whole.work / 3)
    with pytest.raises(Stopped):
        factor_of(A, stopped)
    assert stopped.work < whole.work


def test_a_factor_beyond_the_budget_is_refused_long_before_it_fills_in():
    monitor = Monitor(memory_limit=50e6)
    with pytest.raises(FactorTooLarge, match=r"20,000 rows fills in to a dense block of .* MB, where 49 MB"):
        factor_of(scattered(20000, 20000, 5), monitor)
    assert monitor.work < 3e7  # the whole factor takes over a hundred times that


def test_a_factor_within_the_budget_is_not_refused():
    A = scattered(2500, 2500, 5)
    assert_solves(A, factor_of(A, Monitor(memory_limit=25e6)))
