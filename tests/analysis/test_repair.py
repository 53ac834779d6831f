"""Weighted repairs, against an elastic LP solved by HiGHS, and the conflict as a file."""

import numpy as np
import pytest
import scipy.sparse as sp

from sparselp import InputError, LinearProgram, Model, explain, read
from sparselp.core.model import derive
from tests.analysis.peer import highs_optimum, tied
from tests.analysis.test_explain import with_limits

INF = np.inf
PLAN = LinearProgram(  # the orders need 120 hours
    [1, 1, 1], [[2, 1, 0], [1, 0, 0], [0, 0, 1]], [None, 60, 1], [100, None, None],
    row_names=["hours[1]", "orders", "other"], column_names=["tables", "chairs", "stools"],
)  # fmt: skip


def least_change(lp, weights):
    """With the bounds as rows, and two stretches for each."""
    n, count = lp.shape[1], len(weights)
    identity, upper = sp.eye_array(count), np.where(np.isinf(weights), 0, INF)
    A = sp.hstack([sp.vstack([sp.eye_array(n), lp.A]), identity, -identity])
    cost = np.r_[np.zeros(n), np.tile(np.where(np.isinf(weights), 0, weights), 2)]
    limits = np.r_[lp.lower, lp.row_lower], np.r_[lp.upper, lp.row_upper]
    bounds = np.r_[np.full(n, -INF), np.zeros(2 * count)], np.r_[np.full(n, INF), upper, upper]
    return highs_optimum(LinearProgram(cost, A, *limits, *bounds))


def test_weights_on_rows_and_bounds(tmp_path):
    outcomes = []
    for seed in range(40):
        lp, rng = tied(seed)
        shift = rng.integers(-9, 10, 5)
        lp = derive(lp, row_lower=lp.row_lower + shift, row_upper=lp.row_upper + shift)
        weights = rng.choice([0.5, 1, 7, INF], 12, p=[0.2, 0.2, 0.1, 0.5])
        found = explain(lp, weights=weights[7:], bound_weights=weights[:7])
        if found.status != "infeasible":
            continue
        outcomes.append(least := least_change(lp, weights))
        if least == "infeasible":
            assert not found.repair and "may not change cannot all hold" in found.warnings[-1]
        else:
            assert found.weighted_change == pytest.approx(least)
            assert highs_optimum(with_limits(lp, found.repair, alone=False)) != "infeasible"
            assert all(weights[c.index + 7 * (c.kind == "row")] < INF for c in found.repair)
        found.write_conflict(tmp_path / "conflict.lp")
        alone = read(tmp_path / "conflict.lp")
        limits = np.r_[alone.lower, alone.upper, alone.row_lower, alone.row_upper]
        assert highs_optimum(alone) == "infeasible" and np.isfinite(limits).sum() == len(found.conflict)
    assert 0 < outcomes.count("infeasible") < len(outcomes) - 10


@pytest.mark.parametrize(
    ("settings", "change", "words"),
    [
        ({}, ("orders", 50), "total change that makes the model feasible is 10"),
        ({"weights": {"orders": 3}}, ("hours[1]", 120), "total change that makes the model feasible is 20"),
        ({"weights": {"*": 4}}, ("orders", 50), "weighted change that makes the model feasible is 40"),
        ({"protect": "orders"}, ("hours[1]", 120), "hours[1] <= 120"),
        ({"protect": ["hours[*]", 1], "move_bounds": True}, ("chairs", -20), "chairs >= -20, in place of 0"),
        ({"bound_weights": {"chairs": 0.1}}, ("chairs", -20), "feasible is 2"),
    ],
)
def test_the_repair_goes_where_it_is_cheapest(settings, change, words):
    found = explain(Model(PLAN), **settings)
    assert [(c.name, c.value) for c in found.repair] == [change] and words in str(found)


def test_the_conflict_as_a_file(tmp_path):
    explain(PLAN).write_conflict(tmp_path / "conflict.ilp", warn=len)
    text = (tmp_path / "conflict.ilp").read_text("utf-8")
    assert "+ 2 tables + chairs <= 100\n orders: + tables >= 60\nBounds\n tables free\n" in text
    assert read(tmp_path / "conflict.ilp").row_names == ["hours[1]", "orders"] and "stools" not in text
    with pytest.raises(InputError, match="no conflict to write: the status is optimal"):
        explain(LinearProgram([1])).write_conflict(tmp_path / "none.lp")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"weights": {"orders": 0}}, "weights must be positive"),
        ({"weights": [1, 2]}, "weights has shape"),
        ({"protect": ["order"]}, "protect: the model has no row 'order'"),
        ({"protect": 3}, "no row 3"),
        ({"move_bounds": "no"}, "True or False"),
    ],
)
def test_bad_arguments(settings, message):
    with pytest.raises(InputError, match=message):
        explain(PLAN, **settings)
