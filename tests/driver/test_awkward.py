"""The numbers that modellers really write."""

import numpy as np
import pytest
import scipy.sparse as sp

import sparselp
from benchmarks import awkward as rewritten
from benchmarks.generated import generate
from sparselp import LinearProgram
from sparselp.core.model import derive
from sparselp.driver import dispatch
from sparselp.driver.plan import Entry
from sparselp.presolve.sanitise import sanitise
from tests import awkward

inf = np.inf


@pytest.mark.parametrize("family", awkward.FAMILIES)
def test_awkward_families_agree_with_rational_arithmetic(family):
    for seed in range(4 if family is awkward.growth else 30):
        lp = family(np.random.default_rng(seed))
        assert awkward.fault(lp, sparselp.solve(lp, presolve=seed % 3 > 0)) is None, seed


@pytest.mark.parametrize("first", ["psda", "highs-simplex", "dual-simplex"])
@pytest.mark.parametrize("family", awkward.FAMILIES)
def test_so_do_their_warm_starts(family, first, monkeypatch):
    monkeypatch.setattr("sparselp.driver.from_start.head_start", lambda *_: 0)
    plan = dispatch.plan
    entries = [Entry(first, "basis"), Entry("psda", "point", delay=1e15)]
    monkeypatch.setattr(
        dispatch, "plan", lambda lp, start, *rest: entries if start.pivots else plan(lp, start, *rest)
    )
    for seed in range(2 if family is awkward.growth else 10):
        lp = family(rng := np.random.default_rng(seed))
        model = sparselp.Model(derive(lp, c=lp.c * rng.uniform(0.2, 2, len(lp.c))))
        model.solve(presolve=False)
        model.update(lp)
        assert awkward.fault(lp, model.solve(presolve=seed % 3 == 0, threads=1)) is None, seed


@pytest.mark.parametrize("kind", rewritten.KINDS)
def test_a_larger_model_rewritten_with_awkward_numbers(kind):
    lp = generate("degenerate", 5, spread=1, size=300).lp
    lp, optimum = rewritten.KINDS[kind](lp, sparselp.solve(lp), np.random.default_rng(0))
    assert rewritten.outcome(sparselp.solve(lp), optimum).startswith("right")


def transport(size, short, seed=0):
    rng = np.random.default_rng(seed)
    supply = rng.integers(10**8, 10**9, size) * 1.0
    demand = rng.permutation(supply) + short * np.eye(size)[0]
    ones, eye = np.ones((1, size)), sp.eye_array(size)
    A = sp.vstack([sp.kron(eye, ones), sp.kron(ones, eye)])
    return LinearProgram(
        rng.integers(1, 20, size**2), A, np.r_[[-inf] * size, demand], np.r_[supply, [inf] * size]
    )


@pytest.mark.parametrize("size", [2, 80])
@pytest.mark.parametrize(("short", "status"), [(1, "infeasible"), (0, "optimal")])
def test_one_unit_in_billions_decides(size, short, status):
    result = sparselp.solve(transport(size, short))
    assert (result.status, result.fallback) == (status, None)
    assert short or result.violations.primal == 0


def test_bell_curves_keep_their_tails():
    grid = np.linspace(0, 1, 50)
    a, b = (np.exp(-(((grid - centre) / 0.06) ** 2)) for centre in (0.3, 0.3 + 15 / 49))
    mass = np.r_[a / a.sum(), b / b.sum()]
    result = sparselp.solve(
        LinearProgram(np.subtract.outer(grid, grid).ravel() ** 2, transport(50, 0).A, mass, mass)
    )
    assert result.status == "optimal"
    assert result.objective == pytest.approx((15 / 49) ** 2, rel=1e-9)  # every grain moves 15 steps


def test_bounds_that_cross_by_rounding_are_met():
    result = sparselp.solve(
        LinearProgram([2, 1], [[1, 1]], 1, None, [0.1 + 0.2, 0], [0.3, 5], column_names="ab")
    )
    assert (result.status, result.objective) == ("optimal", pytest.approx(1.3))
    assert 0 < result.violations.primal < 1e-16
    assert "column a exceeds its upper bound by a rounding error" in result.warnings[0]


def test_rows_that_conflict_by_a_miss_are_met_and_the_miss_is_shown():
    def short_by(miss):
        return sparselp.solve(LinearProgram([1, 2], [[1, 1], [1, 1]], [100 + miss, None], [None, 100]))

    assert short_by(1e-8).status == "optimal"
    assert 1e-9 < short_by(1e-8).violations.primal <= 1e-8
    assert short_by(1e-6).status == "infeasible"


def test_a_conflict_by_a_miss_stands_if_it_could_be_worth_the_objective():
    def status(price):
        A = np.eye(6, 5) - np.eye(6, 5, -1)  # five steps of at least 100 do not quite fit in 500
        steps = [100 + 1.5e-7, 100, 100, 100, 100, -500]
        lp = LinearProgram([0, 0, price, 0, 0], A, steps, offset=-300 * price)
        return sparselp.solve(lp).status

    assert (status(0.1), status(1e6)) == ("optimal", "infeasible")


@pytest.mark.parametrize("presolve", [True, False])
def test_a_far_bound_that_binds_is_put_back(presolve):
    lp = LinearProgram([-1, 1, 1], [[1, -2, 0], [0, 1, 1]], [None, 3], [0, None], 0, [1e19, 1e19, 7])
    result = sparselp.solve(lp, presolve=presolve)
    assert (result.status, result.x.tolist()) == ("optimal", [1e19, 5e18, 0])


@pytest.mark.parametrize(("cost", "x"), [(1, 0), (-1, 1e10)])
def test_a_recurring_stand_in_is_set_aside_unless_it_binds(cost, x):
    lp = LinearProgram([cost, *range(1, 12)], [[0, *[1] * 11]], 3, None, 0, 1e10)
    assert np.isinf(sanitise(lp).working.upper).all()
    assert sparselp.solve(lp).x[:3].tolist() == [x, 3, 0]


def test_tiny_entries_that_matter_are_put_back():
    lp = LinearProgram([1, 1], [[1, 1e-16], [0, 1]], [2, 1], None, 0, [1, None])
    result = sparselp.solve(lp)
    assert (result.status, result.x.tolist()) == ("optimal", pytest.approx([1, 1e16]))


def test_the_log_opens_with_the_ranges_and_a_warning_names_the_extremes():
    lp = LinearProgram(
        [1, 30], [[1, 1e-17], [2, 4]], [1, 2], None, 0, [9, 1e20], row_names="rs", column_names="ab"
    )
    log = []
    result = sparselp.solve(lp, log=log.append)
    assert log[1] == (
        "ranges: matrix 1e-17 to 4e+00, costs 1e+00 to 3e+01, bounds 9e+00 to 1e+20, "
        "right-hand sides 1e+00 to 2e+00"
    )
    assert len(result.warnings) == 2
    assert "from 1e-17 (row r, column b) to 4 (row s, column b)" in result.warnings[0]
    assert "to 1e+20 (column b)" in result.warnings[1]
    assert sparselp.solve(LinearProgram([1, 30], [[1, 1e-3], [2, 4e4]], [1, 2])).warnings == []


@pytest.mark.parametrize("size", [2, 20])
def test_a_start_for_an_infeasible_model_says_so(size):
    lp = transport(size, 3)
    assert sparselp.advanced_start(lp).status == "infeasible"
    assert sparselp.advanced_start(lp, point=np.ones(size**2)).status == "infeasible"
