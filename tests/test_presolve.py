"""Presolve keeps the optimum, and postsolve brings back points, multipliers and bases."""

import threading

import numpy as np
import pytest
import scipy.sparse as sp

from sparselp import LinearProgram
from sparselp import highs as bridge
from sparselp.crossover.simplex import polish
from sparselp.model import derive
from sparselp.monitor import Monitor
from sparselp.prepare.presolve import presolve
from sparselp.prepare.scaling import scale
from sparselp.result import BASIC, FREE, LOWER, UPPER, Basis, Point
from sparselp.verify.residuals import dual_errors, primal_errors, residuals

INF = np.inf


def random_ranges(rng, centre, chances):
    """Ranges around `centre` that often touch it: from below, from above, boxed, fixed or free."""
    kind = rng.choice(5, len(centre), p=chances)
    below, above = rng.choice([0, 0, 1, 2, 9], (2, len(centre))) * (kind != 3)
    return np.where(np.isin(kind, (1, 4)), -INF, centre - below), np.where(kind % 4, centre + above, INF)


def random_lp(seed, solvable=True):
    """A small degenerate LP with integer data, parallel lines and every kind of bound."""
    rng = np.random.default_rng(seed)
    m, n = rng.integers(1, rng.choice([5, 12, 30]), 2)
    A = rng.choice([-3, -2, -1, -1, 1, 1, 2, 3], (m, n)) * (
        rng.random((m, n)) < rng.uniform(1, 4) / min(m, n)
    )
    for matrix in A, A.T:
        for _ in range(rng.integers(3)):
            matrix[rng.integers(len(matrix))] = rng.choice([-2, -1, 1, 3]) * matrix[rng.integers(len(matrix))]
    x = rng.integers(-2, 4, n) * rng.integers(2, size=n)
    lower, upper = random_ranges(rng, x, rng.dirichlet([4, 1, 2, 0.3, 0.7]))
    row_lower, row_upper = random_ranges(rng, A @ x, rng.dirichlet([2, 2, 1, 2, 0.2]))
    y, z = (
        np.clip(
            rng.choice([-2, -1, 0, 0, 1, 2], len(low)), np.where(up < INF, -9, 0), np.where(low > -INF, 9, 0)
        )
        for low, up in ((row_lower, row_upper), (lower, upper))
    )
    c = A.T @ y + z
    if not solvable:
        shift = rng.integers(-3, 4, m) * (rng.random(m) < 0.2)
        row_lower, row_upper, c = row_lower + shift, row_upper + shift, c + rng.integers(-1, 2, n)
    return LinearProgram(c, A, row_lower, row_upper, lower, upper, offset=3)


def rescaled(lp, seed):
    rng = np.random.default_rng(seed)
    rows, columns = (10 ** rng.uniform(-6, 6, size) for size in lp.shape)
    A = lp.A.toarray() * rows[:, None] * columns
    bounds = lp.row_lower * rows, lp.row_upper * rows, lp.lower / columns, lp.upper / columns
    return LinearProgram(lp.c * columns, A, *bounds, offset=lp.offset), rows, columns


def simplex(lp, basis=None):
    """HiGHS's verdict, point and number of pivots."""
    monitor = Monitor()
    if lp.shape == (0, 0):
        return "optimal", Point(np.zeros(0), np.zeros(0), Basis(*np.zeros((2, 0), np.int8))), 0
    answer = polish(lp, basis, monitor)
    return answer.status, answer.point, monitor.iterations.simplex


def assert_basic_solution(lp, point):
    """The basis is square and nonsingular, and the point is the one that it defines."""
    m, _ = lp.shape
    matrix = np.hstack([lp.A.toarray(), -np.eye(m)])
    status = np.concatenate([point.basis.columns, point.basis.rows])
    lower, upper = np.concatenate([lp.lower, lp.row_lower]), np.concatenate([lp.upper, lp.row_upper])
    basic = status == BASIC
    assert basic.sum() == m == np.linalg.matrix_rank(matrix[:, basic])
    assert np.isinf([lower[status == FREE], upper[status == FREE]]).all()
    resting = np.select([status == LOWER, status == UPPER], [lower, upper])
    values = np.concatenate([point.x, lp.A @ point.x])
    np.testing.assert_allclose(values[~basic], resting[~basic], atol=1e-7)
    reduced_costs = np.concatenate([lp.c - lp.A.T @ point.y, point.y])
    np.testing.assert_allclose(reduced_costs[basic], 0, atol=1e-7)


def check_vertex(seed, engine="native"):
    lp = random_lp(seed)
    presolved = presolve(lp, Monitor(), engine)
    assert presolved.status == "reduced"
    status, reduced, _ = simplex(presolved.lp)
    assert status == "optimal"
    point = presolved.undo(reduced)
    assert residuals(lp, point.x, point.y).within(1e-9)
    assert presolved.lp.c @ reduced.x + presolved.lp.offset == pytest.approx(lp.c @ point.x + lp.offset)
    assert_basic_solution(lp, point)
    assert simplex(lp, point.basis)[::2] == ("optimal", 0)
    alone = presolved.undo(Point(reduced.x))
    assert alone.y is None and residuals(lp, alone.x, point.y).within(1e-9)


def check_inner_point(seed):
    """A feasible pair that is far from complementary stays feasible, and its gap does not grow."""
    lp = random_lp(seed)
    presolved = presolve(lp, Monitor(), "native")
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
    lp = random_lp(seed)
    presolved = presolve(lp, Monitor(), "native")
    small = presolved.lp
    columns = np.select([small.lower > -INF, small.upper < INF], [LOWER, UPPER], FREE).astype(np.int8)
    x = np.select([columns == LOWER, columns == UPPER], [small.lower, small.upper])
    basis = Basis(columns, np.full(small.shape[0], BASIC, np.int8))
    assert_basic_solution(lp, presolved.undo(Point(x, np.zeros(small.shape[0]), basis)))


def check_verdict(seed):
    lp = random_lp(seed, solvable=False)
    presolved = presolve(lp, Monitor(), "native")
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
    """The answer is judged in the units in which the data are small integers."""
    lp = random_lp(seed)
    scaled, rows, columns = rescaled(lp, seed)
    presolved = presolve(scaled, Monitor(), "native")
    assert presolved.status == "reduced"
    small, scaling = scale(presolved.lp)
    status, reduced, _ = simplex(small)
    assert status == "optimal"
    point = presolved.undo(scaling.undo(reduced))
    assert residuals(lp, point.x * columns, point.y * rows).within(1e-7)


@pytest.mark.parametrize(
    "check", [check_vertex, check_inner_point, check_slack_basis, check_verdict, check_rescaled]
)
def test_random_lps(check):
    for seed in range(250):
        check(seed)
