"""Ranging, against ranges worked out on paper and against a dense solve with the basis."""

import threading

import numpy as np
import pytest

from sparselp import InputError, LinearProgram, solve
from sparselp.analysis.ranging import add_ranging
from sparselp.core.model import derive
from sparselp.core.monitor import Monitor
from sparselp.core.result import BASIC, LOWER, UPPER
from tests.problems import INFEASIBLE, SOLVABLE, boxed, covering, inf, reducible, rescaled


def intervals(result):
    found = result.ranging
    return np.c_[found.cost_lower, found.cost_upper], np.c_[found.rhs_lower, found.rhs_upper]


def test_a_maximisation_on_paper():
    costs, limits = intervals(solve(SOLVABLE["product mix"][0], ranging=True))
    np.testing.assert_allclose(costs, [[0, 7.5], [2, inf]], atol=1e-12)
    np.testing.assert_allclose(limits, [[2, inf], [6, 18], [12, 24]])


def test_one_end_of_a_ranged_row_stops_at_the_other():
    """x = limit is feasible for any limit up to 9, but the row's upper end is 5."""
    result = solve(LinearProgram([1], [[1]], 2, 5, -7, 9), ranging=True)
    assert intervals(result)[1].tolist() == [[-7, 5]]


def test_fixed_columns_and_free_rows_have_no_end():
    result = solve(LinearProgram([1, 2], [[1, 1], [1, -1]], [3, -inf], None, [0, 1], [9, 1]), ranging=True)
    costs, limits = intervals(result)
    assert costs[1].tolist() == limits[1].tolist() == [-inf, inf]
    assert not result.ranging.degenerate.any()


def test_a_dual_that_holds_on_one_side_is_marked():
    result = solve(SOLVABLE["degenerate vertex"][0], ranging=True)
    assert result.ranging.degenerate.all()
    assert not solve(SOLVABLE["diet"][0], ranging=True).ranging.degenerate.any()


def worst_fault(lp, basis):
    """By how much the basis misses being optimal."""
    m, status = lp.shape[0], np.r_[basis.columns, basis.rows]
    M, basic = np.c_[lp.A.toarray(), -np.eye(m)], status == BASIC
    lower, upper = np.r_[lp.lower, lp.row_lower], np.r_[lp.upper, lp.row_upper]
    cost = np.r_[-lp.c if lp.maximize else lp.c, np.zeros(m)]
    values = np.select([status == LOWER, status == UPPER], [lower, upper])
    values[basic] = np.linalg.solve(M[:, basic], -M @ values)
    reduced = cost - np.linalg.solve(M[:, basic].T, cost[basic]) @ M
    wrong = np.select(
        [lower == upper, status == LOWER, status == UPPER], [0, -reduced, reduced], abs(reduced)
    )
    return np.r_[lower - values, values - upper].max(initial=0), wrong.max(initial=0)


def moved(lp, k, value, *fields):
    return derive(
        lp, **{f: np.where(np.arange(len(getattr(lp, f))) == k, value, getattr(lp, f)) for f in fields}
    )


def maximised(lp):
    return derive(lp, c=-lp.c, maximize=True)


MODELS = {
    **{name: lp for name, (lp, _) in SOLVABLE.items()},
    **{f"reducible {seed}": reducible(seed) for seed in range(15)},
    **{f"maximised {seed}": maximised(reducible(seed)) for seed in range(15, 25)},
    "boxed": boxed(0),
    "wide": covering(0, 8, 60),
}


@pytest.mark.parametrize("lp", MODELS.values(), ids=MODELS)
def test_the_basis_is_optimal_at_each_end_and_not_past_it(lp):
    result = solve(lp, ranging=True)
    costs, limits = intervals(result)
    activities, status = lp.A @ result.x, result.basis.rows
    trials = [(j, lp.c[j], costs[j], ("c",), 1) for j in range(len(costs))]
    for i, (lower, upper) in enumerate(zip(lp.row_lower, lp.row_upper, strict=True)):
        on_lower = status[i] == LOWER if status[i] != BASIC else limits[i, 0] == -inf
        if lower == upper:
            trials.append((i, lower, limits[i], ("row_lower", "row_upper"), 0))
        elif lower > -inf or upper < inf:
            if status[i] == BASIC:
                distances = activities[i] - lower, upper - activities[i]
                assert distances[not on_lower] <= distances[int(on_lower)] + 1e-9
            now, field = (lower, "row_lower") if on_lower else (upper, "row_upper")
            trials.append((i, now, limits[i], (field,), 0))
    for k, now, interval, fields, kind in trials:
        assert interval[0] <= now <= interval[1]
        for end, way in zip(interval, (-1, 1), strict=True):
            inside = end if np.isfinite(end) else now + 1e3 * way
            assert worst_fault(moved(lp, k, inside, *fields), result.basis)[kind] < 1e-7
            if np.isfinite(end):
                assert worst_fault(moved(lp, k, end + 1e-2 * way, *fields), result.basis)[kind] > 1e-9


def test_ranges_are_in_the_users_units():
    lp = covering(1, 10, 15)
    other, rows, columns = rescaled(lp, 1)
    (costs, limits), scaled = intervals(solve(lp, ranging=True)), intervals(solve(other, ranging=True))
    np.testing.assert_allclose(scaled[0] / columns[:, None], costs, atol=1e-9)
    np.testing.assert_allclose(scaled[1] / rows[:, None], limits, atol=1e-9)


def test_there_is_none_unasked_or_without_an_optimal_basis():
    lp = SOLVABLE["diet"][0]
    assert solve(lp).ranging is None
    assert solve(INFEASIBLE["rows conflict"], ranging=True).ranging is None
    with pytest.raises(InputError, match="crossover"):
        solve(lp, ranging=True, crossover=False)


def test_a_stop_keeps_the_optimum_and_says_why_there_is_no_ranging():
    result, stop = solve(covering(0, 600, 1500)), threading.Event()
    stop.set()
    add_ranging(result, Monitor(stop=stop))
    assert (result.status, result.ranging) == ("optimal", None)
    assert result.warnings == ["there is no ranging: it was interrupted"]
