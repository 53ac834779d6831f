"""Very wide and very tall LPs are finished on a part, and the answer is that of the whole."""

import numpy as np
import pytest
import scipy.sparse as sp

import sparselp
from tests.barrier.runs import equations, run_psda


def transport(rng):
    """Some routes are boxed and pay to be used, so that columns are fixed at both bounds."""
    a, b = 150, 250
    A = sp.vstack([sp.kron(sp.eye_array(a), np.ones((1, b))), sp.kron(np.ones((1, a)), sp.eye_array(b))])
    plan = rng.uniform(0, 1, a * b)
    boxed = rng.random(a * b) < 0.2
    c = rng.random(a * b) - 2.0 * boxed * (rng.random(a * b) < 0.5)
    return c, A, A @ plan, np.zeros(a * b), np.where(boxed, 1.0, np.inf)


def quantile_regression(rng):
    m, p = 15000, 6
    X = rng.normal(size=(m, p))
    A = sp.hstack([sp.csc_array(X), sp.eye_array(m), -sp.eye_array(m)])
    c = np.concatenate([np.zeros(p), np.full(m, 0.7), np.full(m, 0.3)])
    lower = np.concatenate([np.full(p, -np.inf), np.zeros(2 * m)])
    return c, A, X.sum(axis=1) + rng.standard_t(2, m), lower, np.full(p + 2 * m, np.inf)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", [transport, quantile_regression])
def test_a_sifted_lp_ends_at_the_optimum_of_the_whole(kind, seed):
    c, A, b, lower, upper = kind(np.random.default_rng(seed))
    lines = []
    outcome, monitor = run_psda(equations(c, A, b, lower, upper), log=lines.append)
    assert any("sifting leaves" in line for line in lines) and not any("failed" in line for line in lines)
    x, reduced = outcome.x, c - A.T @ outcome.y
    assert outcome.status == "converged" and np.abs(A @ x - b).max() < 1e-6
    assert reduced[np.isinf(upper)].min() > -1e-6
    assert np.abs(reduced) @ np.where(reduced > 0, x - lower, upper - x).clip(0, 1) < 1e-6 * abs(c @ x)
    assert monitor.bound == pytest.approx(c @ x, rel=1e-6)
    assert all(step.bound is None or step.bound <= c @ x + 1e-7 * abs(c @ x) for step in monitor.history)


def test_a_wide_lp_that_is_just_infeasible_gets_its_verdict():
    c, A, b, lower, upper = transport(np.random.default_rng(1))
    b[0] *= 1.001  # supply and demand no longer balance
    assert sparselp.solve(equations(c, A, b, lower, upper), "psda", presolve=False).status == "infeasible"
