"""A large LP is presolved only where that is likely to repay its time and memory."""

import numpy as np
import pytest
import scipy.sparse as sp

from sparselp import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.presolve import presolve, reduce

M, N, K = 300, 900, 30  # rows, columns, and the lines that a case adds


@pytest.fixture(autouse=True)
def every_lp_is_large(monkeypatch):
    monkeypatch.setattr(reduce, "LARGE", 0)


def packing(new_rows=None, limits=(-np.inf, 1.0), new_columns=None, cost=-1.0, bounds=(0.0, 1.0)):
    """No rule reduces it, without the new lines."""
    rng = np.random.default_rng(0)
    A = sp.csc_array((rng.random((M, N)).argsort(axis=0) < 6) * rng.uniform(1, 2, (M, N)))
    rows, columns = np.tile([-np.inf, 3.0], (M, 1)), np.tile([-1.0, 0.0, 1.0], (N, 1))
    if new_rows:
        A, rows = sp.vstack([A, new_rows(A)]), np.vstack([rows, np.tile(limits, (K, 1))])
    if new_columns:
        A, columns = sp.hstack([A, new_columns(A)]), np.vstack([columns, np.tile([cost, *bounds], (K, 1))])
    return LinearProgram(columns[:, 0], A, *rows.T, *columns[:, 1:].T)


def pairs(_):
    return sp.eye_array(K, N) + 2 * sp.eye_array(K, N, k=K)


def spread(_):
    return sp.eye_array(M, K) + 2 * sp.eye_array(M, K, k=-K)


REDUCIBLE = {
    "singleton rows": {"new_rows": lambda _: sp.eye_array(K, N), "limits": (-np.inf, 0.5)},
    "redundant rows": {"new_rows": pairs, "limits": (-np.inf, 3.0)},
    "forcing rows": {"new_rows": pairs, "limits": (-np.inf, 0.0)},
    "doubleton equations": {"new_rows": pairs, "limits": (1.0, 1.0)},
    "parallel rows": {"new_rows": lambda A: 3 * A[:K], "limits": (-np.inf, 8.0)},
    "fixed columns": {"new_columns": spread, "bounds": (0.5, 0.5)},
    "dual fixing": {"new_columns": spread, "cost": 1.0},
    "free columns": {"new_columns": lambda _: sp.eye_array(M, K), "bounds": (-np.inf, np.inf)},
    "slack columns": {"new_columns": lambda _: -sp.eye_array(M, K), "cost": 0.0},
    "parallel columns": {"new_columns": lambda A: 2 * A[:, :K], "cost": -2.0},
}


@pytest.mark.parametrize("case", REDUCIBLE)
def test_the_survey_sees_what_each_rule_would_remove(case):
    lp = packing(**REDUCIBLE[case])
    assert sum(presolve(lp, Monitor()).lp.shape) <= sum(lp.shape) - K


def test_an_lp_with_nothing_to_remove_is_not_loaded(monkeypatch):
    monkeypatch.setattr(reduce, "Reduction", None)
    lp = packing()
    assert presolve(lp, Monitor()).lp is lp


def test_a_slight_reduction_is_not_worth_a_copy(monkeypatch):
    monkeypatch.setattr(reduce, "_removable_share", lambda *_: 1.0)
    lp = packing()
    lp.upper[0] = 0.0
    assert presolve(lp, Monitor()).lp is lp


def test_presolve_keeps_to_the_memory_budget():
    lp, lines = packing(**REDUCIBLE["fixed columns"]), []
    assert presolve(lp, Monitor(memory_limit=2e5, log=lines.append)).lp is lp
    assert "memory budget" in lines[0]
