"""Objectives in order of priority, against HiGHS with a row for each level."""

import runpy
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp

from sparselp import InputError, LinearProgram, Model, lexicographic
from tests.analysis.peer import highs_optimum, tied


def by_rows(lp, costs, slack):
    A, lower, upper = lp.A, lp.row_lower, lp.row_upper
    for cost in costs:
        yield (
            z := highs_optimum(LinearProgram(cost, A, lower, upper, lp.lower, lp.upper, maximize=lp.maximize))
        )
        if isinstance(z, str):
            return
        low, high = (z - slack * abs(z), np.inf) if lp.maximize else (-np.inf, z + slack * abs(z))
        A, lower, upper = sp.vstack([A, sp.csr_array(cost[None])]), np.r_[lower, low], np.r_[upper, high]


@pytest.mark.parametrize("slack", [0.0, 0.1])
def test_three_levels_in_both_senses(slack):
    statuses = set()
    for seed in range(40):
        lp, rng = tied(seed)
        costs = [lp.c, *(rng.integers(-2, 3, (2, 7)) * (rng.random((2, 7)) < 0.6)) / 3]
        results = lexicographic(lp, costs, slack=slack)
        found = [r.objective if r.status == "optimal" else r.status for r in results]
        assert found == pytest.approx(list(by_rows(lp, costs, slack)), abs=1e-6), seed
        assert slack or results[-1]._model.shape == lp.shape
        statuses.add((len(results), results[-1].status))
    assert statuses >= {(3, "optimal"), (1, "unbounded")}


@pytest.mark.parametrize("upper", [10, None])
def test_a_small_cost_beside_a_huge_one_still_counts(upper):
    lp = LinearProgram([0, 0], [[1, 1]], 1, upper=[1, upper])
    first, second = lexicographic(lp, [[1e12, 1], [0, -1]])
    assert (first.objective, second.status, second.x.tolist()) == (1, "optimal", [0, 1])
    assert lexicographic(LinearProgram([0, 0], upper=[1, upper]), [[1e12, 1], [0, -1]])[1].objective == 0


def test_a_model_by_name_with_a_slack_for_each_level():
    model = Model(LinearProgram([9, 9, 9], [[1, 1, 1]], None, 10, maximize=True, column_names="abc"))
    results = lexicographic(model, [{"a": 1}, {"b": 1}, {"c": 1}], slack=[0.2, 0.5])
    assert results[-1].x == pytest.approx([8, 1, 1]) and results[-1].row_names[1:] == [
        "priority_1",
        "priority_2",
    ]
    assert model.shape == (1, 3) and model.to_lp().c.tolist() == [9, 9, 9]


def test_the_list_ends_at_the_first_level_without_an_optimum():
    assert [r.status for r in lexicographic(LinearProgram([0], [[1]], None, -1), [[1], [1]])] == [
        "infeasible"
    ]


@pytest.mark.parametrize(
    ("objectives", "slack", "message"),
    [([], 0, "is empty"), ([1, 2], 0, r"objectives\[0\] has shape"), ([[1, 2]], -1, "slack must be")],
)
def test_bad_arguments(objectives, slack, message):
    with pytest.raises(InputError, match=message):
        lexicographic(LinearProgram([1, 1]), objectives, slack)


def test_the_example(capsys):
    runpy.run_path(str(Path(__file__).parents[2] / "examples" / "priorities.py"))
    out = capsys.readouterr().out
    assert "cost 4000, emissions 64" in out and "cost 4600, emissions 46" in out
    assert "33.33 a tonne: emissions 28" in out
