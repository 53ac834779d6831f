"""Presolve keeps the optimum, and postsolve brings back points, multipliers and bases."""

import threading

import numpy as np
import pytest
import scipy.sparse as sp

from sparselp import LinearProgram, read_mps
from sparselp.core.model import derive
from sparselp.core.monitor import Monitor
from sparselp.core.residuals import dual_errors, primal_errors, residuals
from sparselp.core.result import BASIC, FREE, LOWER, UPPER, Basis, Point
from sparselp.presolve import presolve
from sparselp.presolve.scaling import scale
from sparselp.simplex import highs
from tests.checks import assert_basic_solution
from tests.problems import reducible, rescaled

INF = np.inf


def simplex(lp, basis=None):
    """HiGHS's verdict, point and number of pivots."""
    monitor = Monitor()
    if lp.shape == (0, 0):
        return "optimal", Point(np.zeros(0), np.zeros(0), Basis(*np.zeros((2, 0), np.int8))), 0
    answer = highs.solve(lp, basis, monitor)
    return answer.status, answer.point, monitor.iterations.simplex


def check_vertex(seed):
    lp = reducible(seed)
    presolved = presolve(lp, Monitor())
    assert presolved.status == "reduced"
    status, reduced, _ = simplex(presolved.lp)
    assert status == "optimal"
    point = presolved.undo(reduced)
    assert residuals(lp, point.x, point.y).within(1e-9)
    assert presolved.lp.c @ reduced.x + presolved.lp.offset == pytest.approx(lp.c @ point.x + lp.offset)
    assert_basic_solution(lp, point, 1e-9)
    assert simplex(lp, point.basis)[::2] == ("optimal", 0)
    alone = presolved.undo(Point(reduced.x))
    assert alone.y is None and residuals(lp, alone.x, point.y).within(1e-9)


def check_inner_point(seed):
    """A feasible pair that is far from complementary stays feasible, and its gap does not grow."""
    lp = reducible(seed)
    presolved = presolve(lp, Monitor())
    small, rng = presolved.lp, np.random.default_rng(seed)
    (m, n), optimum = small.shape, simplex(small)[1]
    if not n:
        return
    other_x = simplex(derive(small, c=rng.normal(size=n)))[1].x
    shift = small.A @ rng.normal(size=n) * (rng.random(m) < 0.5)
    status, other, _ = simplex(
        derive(small, row_lower=small.row_lower + shift, row_upper=small.row_upper + shift)
    )
    x, y = (optimum.x + other_x) / 2, (optimum.y + (other.y if status == "optimal" else optimum.y)) / 2
    point = presolved.undo(Point(x, y))
    primal, dual = primal_errors(lp, point.x), dual_errors(lp, point.y)
    assert max(primal.worst, dual.worst) < 1e-9
    assert primal.objective == pytest.approx(primal_errors(small, x).objective, abs=1e-7)
    assert dual.objective >= dual_errors(small, y).objective - 1e-7
    back = presolved.apply(point)
    np.testing.assert_allclose(back.x, x, atol=1e-8)
    np.testing.assert_allclose(back.y, y, atol=1e-8)


def check_slack_basis(seed):
    """The basis of all rows is as a rule neither primal nor dual feasible."""
    lp = reducible(seed)
    presolved = presolve(lp, Monitor())
    small = presolved.lp
    columns = np.select([small.lower > -INF, small.upper < INF], [LOWER, UPPER], FREE).astype(np.int8)
    x = np.select([columns == LOWER, columns == UPPER], [small.lower, small.upper])
    basis = Basis(columns, np.full(small.shape[0], BASIC, np.int8))
    assert_basic_solution(lp, presolved.undo(Point(x, np.zeros(small.shape[0]), basis)), 1e-9)


def check_verdict(seed):
    lp = reducible(seed, solvable=False)
    presolved = presolve(lp, Monitor())
    feasible = simplex(derive(lp, c=0 * lp.c))[0] == "optimal"
    status, point, _ = simplex(lp)
    if presolved.status == "infeasible":
        assert not feasible
    elif presolved.status == "no_optimum":
        assert status != "optimal"
    else:
        small = presolved.lp
        assert (simplex(derive(small, c=0 * small.c))[0] == "optimal") == feasible
        small_status, reduced, _ = simplex(small)
        assert (small_status == "optimal") == (status == "optimal")
        if status == "optimal":
            assert lp.c @ presolved.undo(reduced).x == pytest.approx(lp.c @ point.x, abs=1e-7)


def check_rescaled(seed):
    """The answer is checked in the units in which the data are small integers."""
    lp = reducible(seed)
    scaled, rows, columns = rescaled(lp, seed)
    presolved = presolve(scaled, Monitor())
    assert presolved.status == "reduced"
    small, scaling = scale(presolved.lp)
    status, reduced, _ = simplex(small)
    assert status == "optimal"
    point = presolved.undo(scaling.undo(reduced))
    assert residuals(lp, point.x * columns, point.y * rows).within(1e-7)


def check_far_bounds(seed):
    """Many models write 1e20 for no bound; an optimum that needs none of those must keep its digits."""
    lp = reducible(seed)
    far = derive(lp, upper=np.where(lp.lower > -INF, np.minimum(lp.upper, 1e20), lp.upper))
    presolved = presolve(far, Monitor())
    assert presolved.status == "reduced"
    small = presolved.lp
    sides = ("lower", "upper", "row_lower", "row_upper")
    near = {side: np.where(abs(v := getattr(small, side)) > 1e15, np.copysign(INF, v), v) for side in sides}
    point = presolved.undo(Point(simplex(derive(small, **near))[1].x))
    assert residuals(lp, point.x, simplex(lp)[1].y).within(1e-9)


CHECKS = check_vertex, check_inner_point, check_slack_basis, check_verdict, check_rescaled, check_far_bounds


@pytest.mark.parametrize("check", CHECKS)
def test_random_lps(check):
    for seed in range(150):
        check(seed)


def with_core(c, A, row_lower, row_upper, lower=0, upper=10):
    """The given rows, below three that no rule can reduce. The first three columns are theirs."""
    extra = len(c)
    core = np.hstack([[[2, 3, 5], [7, 1, 4], [3, 8, 2]], np.zeros((3, extra))])
    bounds = (np.r_[[end] * 3, np.broadcast_to(given, extra)] for end, given in ((0, lower), (10, upper)))
    return LinearProgram(
        [-3, -4, -5, *c], np.vstack([core, *A]), [-INF] * 3 + row_lower, [20] * 3 + row_upper, *bounds
    )


RULES = {  # name: the LP, and the rows and columns that are left
    "nothing": (with_core([], [], [], []), (3, 3)),
    "singleton row": (with_core([], [[2, 0, 0]], [1], [3]), (3, 3)),
    "redundant row": (with_core([], [[1, -1, 0]], [-10], [10]), (3, 3)),
    "row implied by others": (with_core([], [[1, 1, 1]], [-INF], [10]), (3, 3)),
    "forcing row": (with_core([-1, -1], [[0, 0, 0, 1, 2]], [-INF], [0]), (3, 3)),
    "parallel row": (with_core([], [[-4, -6, -10]], [-30], [INF]), (3, 3)),
    "doubleton equation": (with_core([1], [[1, 0, 0, 2]], [3], [3]), (3, 3)),
    "slack": (with_core([1], [[1, -1, 2, 1]], [3], [3]), (4, 3)),
    "implied free singleton": (with_core([1], [[1, 2, 1, -9]], [-1], [0]), (3, 3)),
    "dual fixing": (with_core([0], [[1, 2, 1, 1], [3, 1, 1, 2]], [9, 8], [INF] * 2, 0, 10), (3, 3)),
    "split free column": (
        with_core([1, -1], [[1, -2, 1, 1, -1], [3, 1, -1, 2, -2]], [1, 2], [2, 5], 0, INF),
        (4, 4),
    ),
}


@pytest.mark.parametrize("name", RULES)
def test_rule(name):
    lp, shape = RULES[name]
    presolved = presolve(lp, Monitor())
    assert presolved.lp.shape == shape
    point = presolved.undo(simplex(presolved.lp)[1])
    assert residuals(lp, point.x, point.y).within(1e-12)
    assert_basic_solution(lp, point, 1e-9)


@pytest.mark.parametrize(
    ("lp", "status"),
    [
        (LinearProgram([1, 1], [[1, 1]], 5, None, 0, 2), "infeasible"),
        (LinearProgram([1], lower=2, upper=1), "infeasible"),
        (with_core([], [[4, 6, 10]], [41], [INF]), "infeasible"),
        (LinearProgram([-1, 1], [[1, -1]], 0), "no_optimum"),
        (LinearProgram([]), "reduced"),
    ],
)
def test_verdict(lp, status):
    assert presolve(lp, Monitor()).status == status


@pytest.mark.parametrize("unit", [1e-12, 1, 1e12])
def test_rounding_is_no_contradiction(unit):
    """In floating point these fixed columns overshoot their row, which leaves the last one below zero."""
    values = np.array([1e6 + 0.1, 0.2, -1e6, 0]) * unit
    lp = LinearProgram([1] * 4, [[1] * 4], 0.3 * unit, 0.3 * unit, values, [*values[:3], INF])
    presolved = presolve(lp, Monitor())
    assert presolved.status == "reduced"
    assert residuals(lp, presolved.undo(Point(np.zeros(0))).x).within(1e-12)


def test_overflow_leaves_the_lp_as_it_is():
    lp = LinearProgram([-1e300, 1], [[1e-10, 1]], 1, 1, [-INF, 0], [INF, 1])
    assert presolve(lp, Monitor()).lp is lp


def chain(n):
    """x₀ = x₁ = x₂ = …, all in one long row and with one long column."""
    links = sp.eye_array(n - 1, n) - sp.eye_array(n - 1, n, k=1)
    A = sp.block_array([[links, None], [np.ones((1, n)), [[1]]], [sp.eye_array(n), np.ones((n, 1))]])
    row_upper = np.r_[np.zeros(n - 1), n, np.arange(n) + 2]
    return LinearProgram(-np.ones(n + 1), A, np.r_[np.zeros(n - 1), np.full(n + 1, -INF)], row_upper)


def test_long_chain_collapses():
    assert sum(presolve(chain(20_000), Monitor()).lp.shape) <= 4


def test_sorted_rows_that_tighten_one_long_column_all_go():
    n = 20_000
    A = sp.block_array([[np.ones((n, 1)), None], [np.ones((n, 1)), sp.eye_array(n)]])
    lp = LinearProgram(-np.ones(n + 1), A, None, np.r_[1e5 - np.arange(n), np.full(n, 1e5)])
    assert presolve(lp, Monitor()).lp.shape == (0, 0)


def test_work_is_counted_alike_in_every_run():
    def work(n, threads):
        presolve(chain(n), monitor := Monitor(threads=threads))
        return monitor.work

    assert 0 < work(100, 1) == work(100, 2) < work(1000, 1)


def test_a_stop_leaves_a_valid_lp():
    stop = threading.Event()
    stop.set()
    lp = chain(50)
    assert presolve(lp, Monitor(stop=stop)).lp.shape == lp.shape

    lp, monitor, answers = chain(100_000), Monitor(), iter([None, None, "time_limit"])
    monitor.stopped = lambda: next(answers)
    presolved = presolve(lp, monitor)
    assert 4 < presolved.lp.shape[0] < lp.shape[0]
    x = np.full(lp.shape[1], 0.5)
    np.testing.assert_allclose(presolved.undo(presolved.apply(Point(x))).x, x)


def test_an_interrupt_is_raised():
    def answers():
        yield None
        raise KeyboardInterrupt

    monitor = Monitor()
    monitor.stopped = answers().__next__
    with pytest.raises(KeyboardInterrupt):
        presolve(chain(100_000), monitor)


@pytest.mark.parametrize("name", ["bandm", "boeing1", "capri", "finnis", "scorpion", "stocfor2", "tuff"])
def test_netlib_basis_is_optimal(shared, name):
    lp = read_mps(shared / "lp" / "netlib" / f"{name}.mps.gz")
    presolved = presolve(lp, Monitor())
    assert presolved.lp.shape[0] < 0.9 * lp.shape[0]
    point = presolved.undo(simplex(presolved.lp)[1])
    assert residuals(lp, point.x, point.y).within(1e-9)
    assert simplex(lp, point.basis)[::2] == ("optimal", 0)


@pytest.mark.parametrize(("price", "absorbed"), [(1e3, True), (1e9, False)])
def test_a_penalty_is_not_spread_over_ordinary_costs(price, absorbed):
    rng = np.random.default_rng(0)
    A = np.hstack([rng.uniform(1, 2, (5, 12)), np.eye(5), -np.eye(5)])
    b, c = A[:, :12].sum(axis=1), np.concatenate([rng.uniform(1, 2, 12), np.full(10, price)])
    reduced = presolve(LinearProgram(c=c, A=A, row_lower=b, row_upper=b), Monitor()).lp
    assert np.isin(c[:12], reduced.c).all() != absorbed


def test_duals_that_a_chain_of_forcing_rows_multiplies_keep_their_signs():
    n, rng = 80, np.random.default_rng(0)
    A = np.eye(n) - np.diag(
        rng.uniform(2, 3, n - 1), -1
    )  # x₀ ≤ 0, and each x is at most a multiple of the last
    lp = LinearProgram(
        c=-np.ones(n), A=A, row_lower=np.full(n, -np.inf), row_upper=np.zeros(n), upper=np.ones(n)
    )
    y = presolve(lp, Monitor()).undo(Point(np.empty(0), np.empty(0))).y
    assert np.abs(y).max() > 1e25
    assert np.minimum(lp.c - lp.A.T @ y, 0).sum() > -1e-6  # the bound that y proves; the optimum is 0
