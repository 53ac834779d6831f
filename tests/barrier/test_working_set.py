"""Very wide and very tall LPs are finished on a part, and the answer is that of the whole."""

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.optimize import linprog

import sparselp
from sparselp.barrier import cost, routine, working


@pytest.fixture(autouse=True)
def free_set_up(monkeypatch):
    monkeypatch.setattr(cost, "SETUP", (0, 0, 0))


def transport(rng):
    """Some routes are boxed and pay to be used, so that columns park at both bounds."""
    a, b = 40, 60
    A = sp.vstack([sp.kron(sp.eye_array(a), np.ones((1, b))), sp.kron(np.ones((1, a)), sp.eye_array(b))])
    plan = rng.uniform(0, 1, a * b)
    boxed = rng.random(a * b) < 0.2
    c = rng.random(a * b) - 2.0 * boxed * (rng.random(a * b) < 0.5)
    return c, A, A @ plan, np.zeros(a * b), np.where(boxed, 1.0, np.inf)


def quantile_regression(rng):
    m, p = 1500, 6
    X = rng.normal(size=(m, p))
    A = sp.hstack([sp.csc_array(X), sp.eye_array(m), -sp.eye_array(m)])
    c = np.concatenate([np.zeros(p), np.full(m, 0.7), np.full(m, 0.3)])
    lower = np.concatenate([np.full(p, -np.inf), np.zeros(2 * m)])
    return c, A, X.sum(axis=1) + rng.standard_t(2, m), lower, np.full(p + 2 * m, np.inf)


def solved(kind, seed):
    """The log of a run without crossover, whose answer is compared with SciPy's."""
    c, A, b, lower, upper = kind(np.random.default_rng(seed))
    lines = []
    lp = sparselp.LinearProgram(c=c, A=A, row_lower=b, row_upper=b, lower=lower, upper=upper)
    result = sparselp.solve(lp, "psda", crossover=False, presolve=False, log=lines.append)
    optimum = linprog(c, A_eq=A, b_eq=b, bounds=np.column_stack([lower, upper])).fun
    assert result.objective == pytest.approx(optimum, rel=1e-8)
    assert np.abs(A @ result.x - b).max() < 1e-6
    assert result.history[-1].bound == pytest.approx(optimum, rel=1e-6)
    assert all(step.bound is None or step.bound <= optimum + 1e-7 * abs(optimum) for step in result.history)
    return "\n".join(lines)


@pytest.mark.parametrize("kind", [transport, quantile_regression])
def test_a_lopsided_lp_ends_on_a_part(kind):
    log = solved(kind, 0)
    assert "at work" in log
    assert "going back" not in log


@pytest.mark.parametrize("kind", [transport, quantile_regression])
@pytest.mark.parametrize("seed", range(3))
def test_what_left_too_soon_comes_back(kind, seed, monkeypatch):
    monkeypatch.setattr(working, "RESERVE", 0)
    monkeypatch.setattr(working, "GAIN", (0.2, 0.2))
    monkeypatch.setattr(routine, "SHRINKING", (0, np.inf))
    assert solved(kind, seed).count("at work") > 1


def test_a_part_that_keeps_failing_is_left(monkeypatch):
    monkeypatch.setattr(working, "RESERVE", 0)
    monkeypatch.setattr(working, "GAIN", (0.01, 0.01))
    monkeypatch.setattr(routine, "SHRINKING", (0, np.inf))
    monkeypatch.setattr(routine, "MOST_CHOICES", 1)
    assert "going back" in solved(transport, 0)


def test_a_lopsided_lp_that_is_just_infeasible_gets_its_verdict():
    c, A, b, lower, upper = transport(np.random.default_rng(1))
    b[0] *= 1.001  # supply and demand no longer balance
    lp = sparselp.LinearProgram(c=c, A=A, row_lower=b, row_upper=b, lower=lower, upper=upper)
    assert sparselp.solve(lp, "psda", presolve=False).status == "infeasible"
