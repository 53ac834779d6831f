"""The dual simplex method by itself, with no check or refinement behind it."""

import threading
from math import inf

import numpy as np
import pytest

import sparselp
from benchmarks.generated import generate
from sparselp.core.method import complete
from sparselp.core.model import minimization
from sparselp.core.monitor import Monitor
from sparselp.core.residuals import residuals
from sparselp.core.result import BASIC, Basis
from sparselp.presolve.scaling import scale
from sparselp.simplex.dual import boxed, steps
from sparselp.simplex.own import loaded_as_scaled
from tests import problems
from tests.checks import assert_basic_solution


def dual_simplex(lp, monitor, basis=None):
    return complete(steps(lp, monitor, basis)) if lp.A.nnz else None


def scaled(lp):
    return scale(minimization(lp))[0]


def assert_optimal(lp, vertex):
    assert vertex is not None and residuals(lp, vertex.x, vertex.y).within(1e-8)
    statuses = np.concatenate([vertex.basis.columns, vertex.basis.rows])
    assert_basic_solution(lp, vertex, 1e-8)
    assert np.count_nonzero(statuses == BASIC) == lp.shape[0]


@pytest.mark.parametrize("kind", ["optimal", "degenerate", "rank-deficient"])
@pytest.mark.parametrize(("size", "spread"), [(8, 1), (30, 1e3), (150, 1)])
def test_generated_lps_reach_their_optimum(kind, size, spread):
    for seed in range(20):
        lp = scaled(generate(kind, seed, spread, size).lp)
        if lp.A.nnz:
            assert_optimal(lp, dual_simplex(lp, Monitor()))


@pytest.mark.parametrize("kind", ["optimal", "degenerate", "rank-deficient"])
def test_any_statuses_serve_as_a_start(kind):
    """Too many or too few basic variables, dependent ones, and bounds that do not exist."""
    for seed in range(20):
        lp, rng = scaled(generate(kind, seed, 1, 20).lp), np.random.default_rng(seed)
        rows, columns = (rng.integers(0, 4, size).astype(np.int8) for size in lp.shape)
        if lp.A.nnz:
            assert_optimal(lp, dual_simplex(lp, Monitor(), basis=Basis(columns, rows)))


@pytest.mark.parametrize("kind", ["infeasible", "unbounded", "both"])
def test_it_gives_up_where_there_is_no_optimum(kind):
    for seed in range(30):
        assert dual_simplex(scaled(generate(kind, seed, 1, 60).lp), Monitor()) is None


def test_one_step_flips_many_bounds():
    """The cheapest 50 of 200 items fill the knapsack, and the 51st becomes basic."""
    lp, monitor = (
        sparselp.LinearProgram(np.arange(200.0, 0, -1), np.ones((1, 200)), 50.5, inf, 0, 1),
        Monitor(),
    )
    vertex = dual_simplex(lp, monitor)
    assert vertex.x.tolist() == [0] * 149 + [0.5] + [1] * 50
    assert monitor.iterations.simplex == 1


def test_a_step_ends_early_rather_than_on_a_tiny_pivot():
    weights = np.r_[np.ones(60), np.full(40, 1e-4)]
    lp = sparselp.LinearProgram(np.arange(1.0, 101) * weights, weights[None], 60.00205, inf, 0, 1)
    vertex = dual_simplex(lp, monitor := Monitor())
    assert vertex.x == pytest.approx([1] * 80 + [0.5] + [0] * 19, abs=1e-8)
    assert 1 < monitor.iterations.simplex < 5


def test_costs_closer_than_the_perturbation_are_told_apart():
    costs = 1 + 1e-8 * np.random.default_rng(0).permutation(40)
    vertex = dual_simplex(sparselp.LinearProgram(costs, np.ones((1, 40)), 1, 1), Monitor())
    assert vertex.x.argmax() == costs.argmin()


def test_implied_bounds_leave_no_trace_in_the_basis():
    """Each column is basic, though it lies at the bound that its row implies."""
    lp = sparselp.LinearProgram([-1, 2], np.eye(2), [-inf, -4], [3, inf], [0, -inf])
    assert np.isfinite([boxed(lp).lower, boxed(lp).upper]).sum() == 3
    vertex = dual_simplex(lp, Monitor())
    assert (vertex.x.tolist(), vertex.basis.columns.tolist()) == ([3, -4], [BASIC, BASIC])


def cold(lp, monitor):
    simplex = loaded_as_scaled(lp, None, monitor)
    simplex.choose(primal=False, phase_one=True, perturbed=True)
    return simplex


def test_pauses_change_no_pivot():
    """Nor does a look at the point in each."""
    lp = scaled(problems.covering(0, 300, 900))
    paused, whole = cold(boxed(lp), Monitor()), dual_simplex(lp, Monitor())
    while not paused.ending:
        paused.advance(Monitor(), 1)
        paused.point()
    assert_optimal(lp, whole)
    assert paused.point().x.tobytes() == whole.x.tobytes()


def test_a_stop_ends_a_long_advance_for_good():
    monitor = Monitor(stop=(stop := threading.Event()))
    simplex = cold(lp := scaled(problems.covering(0, 1500, 4000)), monitor)
    stop.set()
    simplex.advance(monitor, 10**15)
    assert simplex.ending == "interrupted" and monitor.work < 10**7
    stop.clear()
    assert not simplex.advance(monitor, 10**15) and not simplex.load(lp, None, monitor)


def test_ctrl_c_passes_through():
    class Interrupted(Monitor):
        def stopped(self):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cold(scaled(problems.covering(0, 1500, 4000)), Monitor()).advance(Interrupted(), 10**15)


@pytest.mark.parametrize(
    "name", ["capri", "degen2", "fit1d", "forplan", "perold", "pilot4", "scsd6", "stair"]
)
def test_netlib(shared, name):
    lp = scaled(sparselp.read(next((shared / "lp" / "netlib").glob(f"{name}.*"))))
    assert_optimal(lp, dual_simplex(lp, Monitor()))
