"""The operator and the passes of PDHG, against dense algebra."""

import numpy as np
import pytest
import scipy.sparse as sp

from sparselp.core.monitor import Monitor
from sparselp.core.residuals import residuals
from sparselp.first_order._lines import Threads
from sparselp.first_order._passes import Product
from sparselp.first_order.halpern import Halpern
from sparselp.first_order.operator import ThreadedOperator
from sparselp.first_order.preconditioner import precondition
from sparselp.first_order.problem import Problem
from tests.problems import planted, rescaled


def operator(A, threads=1):
    return ThreadedOperator(sp.csc_array(A), Monitor(), Threads(threads))


def uneven(seed, m, n):
    """With empty, short and full lines, and with values that fit in floats in some chunks only."""
    rng = np.random.default_rng(seed)
    density = np.maximum(rng.choice([0, 0.01, 1], (m, 1), p=[0.1, 0.85, 0.05]), rng.random(n) < 0.02)
    A = rng.choice([-1.0, 1.0, 2.5], (m, n)) * (rng.random((m, n)) < density)
    A[m // 2 :, n // 2 :] *= np.pi
    A[0] = A[:, 0] = 0
    return A


@pytest.mark.parametrize("shape", [(1, 1), (3, 7), (513, 70), (1100, 1300)])
def test_every_kind_of_product(shape):
    A, rng = uneven(0, *shape), np.random.default_rng(1)
    held = operator(A, threads=3)
    for dense, multiply in (A, held.times), (A.T, held.transposed_times):
        v = rng.normal(size=dense.shape[1])
        terms = np.abs(dense * v)
        expected = {
            Product.PLAIN: dense @ v,
            Product.SQUARES: dense**2 @ v,
            Product.ABSOLUTE: terms.sum(axis=1),
            Product.LARGEST: terms.max(axis=1),
            Product.INVERSE: 1 / terms.min(axis=1, initial=np.inf, where=terms > 0),
        }
        for product, values in expected.items():
            np.testing.assert_allclose(multiply(v, product), values, rtol=1e-12, atol=1e-11)


def test_a_vector_of_the_wrong_size_is_refused():
    with pytest.raises(ValueError, match="do not fit"):
        operator(np.ones((2, 3))).times(np.ones(2))


@pytest.mark.parametrize("seed", range(4))
def test_the_step_is_as_long_as_the_norm_allows(seed):
    lp = rescaled(planted((60, 90, 0.3, 0.4), seed)[0], seed)[0]
    sizes = precondition(operator(lp.A))
    scaled = np.sqrt(sizes.rows)[:, None] * lp.A.toarray() * np.sqrt(sizes.columns)
    assert 0.95 < sizes.step * np.linalg.norm(scaled, 2) < 1


@pytest.mark.parametrize("seed", range(3))
def test_a_batch_is_halperns_iteration(seed):
    lp = planted((600, 700, 0.01, 0.4), seed)[0]
    problem, A = Problem.of(lp, operator(lp.A)), lp.A
    sizes, weight = precondition(problem.operator), 0.7
    run = Halpern(problem, sizes, np.zeros(700), np.zeros(600), weight)
    tau, sigma = (
        sizes.step / weight * sizes.columns.astype(float),
        sizes.step * weight * sizes.rows.astype(float),
    )
    x, y = x0, y0 = run.x.copy(), run.y.copy()
    run.advance()
    for k in range(run.steps):
        x_hat = np.clip(x - tau * (lp.c - A.T @ y), lp.lower, lp.upper)
        v = y / sigma - A @ (2 * x_hat - x)
        y_hat = sigma * (v - np.clip(v, -lp.row_upper, -lp.row_lower))
        x, y = (
            (k + 1) / (k + 2) * (2 * new - old) + first / (k + 2)
            for new, old, first in ((x_hat, x, x0), (y_hat, y, y0))
        )
    np.testing.assert_allclose(run.x, x_hat, atol=1e-9)
    np.testing.assert_allclose(run.y, y_hat, atol=1e-9)
    worst = problem.worst_errors(run.x, run.y)
    assert (worst.primal, worst.dual, worst.gap) == pytest.approx(tuple(residuals(lp, run.x, run.y)))
