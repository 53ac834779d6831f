"""Purification, the pushes and their LU factor, and the clean-up, on LPs built around a known optimum."""

import numpy as np
import pytest
import scipy.sparse as sp

from sparselp.core.errors import FactorTooLarge
from sparselp.core.method import Outcome
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.residuals import residuals
from sparselp.core.result import BASIC, FREE
from sparselp.crossover import to_vertex
from sparselp.crossover.repair import repair
from sparselp.simplex import highs
from tests.checks import assert_basic_solution
from tests.problems import planted

INF = np.inf
# Rows, columns, density and the share of variables between their bounds. Few of those call for dual pushes
# and many for primal ones. The dense shapes reach the dense stage of the LU; the large ones refresh it.
SHAPES = [
    (1, 1, 1.0, 0.5),
    (6, 9, 0.4, 0.4),
    (30, 12, 0.2, 0.5),
    (40, 90, 0.06, 0.1),
    (40, 90, 0.06, 0.8),
    (90, 200, 0.7, 0.15),
    (90, 200, 0.7, 0.7),
    (300, 700, 0.008, 0.15),
    (300, 700, 0.008, 0.6),
]
cases = pytest.mark.parametrize(("shape", "seed"), [(shape, seed) for shape in SHAPES for seed in range(3)])


def noisy(vector, size, seed):
    return vector + size * np.random.default_rng(seed).uniform(-1, 1, len(vector))


def cross(lp, x, y=None, monitor=None, rough=False):
    return to_vertex(
        lp, Outcome("converged", np.asarray(x, dtype=float), y), monitor or Monitor(), rough=rough
    )


@cases
def test_a_near_optimal_pair_gives_an_optimal_basis(shape, seed):
    lp, x, y = planted(shape, seed)
    monitor = Monitor()
    vertex = cross(lp, noisy(x, 1e-8, 1), noisy(y, 1e-8, 2), monitor)
    assert vertex.optimal and monitor.iterations.simplex == 0
    assert_basic_solution(lp, vertex.point)
    assert residuals(lp, vertex.point.x, vertex.point.y).within(1e-9)
    assert lp.c @ vertex.point.x == pytest.approx(lp.c @ x, abs=1e-9)
    finished = highs.solve(lp, vertex.point.basis, monitor)
    assert finished.status == "optimal" and monitor.iterations.simplex == 0
    assert_basic_solution(lp, finished.point)


@cases
@pytest.mark.parametrize(("error", "rough"), [(1e-1, False), (1e-1, True), (1e2, False)])
def test_a_rough_pair_gives_a_basis_that_simplex_finishes(shape, seed, error, rough):
    lp, x, y = planted(shape, seed)
    vertex = cross(lp, noisy(x, error, 1), noisy(y, error, 2), rough=rough)
    assert_basic_solution(lp, vertex.point)
    assert not vertex.optimal or residuals(lp, vertex.point.x, vertex.point.y).within(1e-8)
    finished = highs.solve(lp, vertex.point.basis, Monitor())
    assert finished.status == "optimal"
    assert lp.c @ finished.point.x == pytest.approx(lp.c @ x, abs=1e-7)


@cases
def test_a_point_without_duals_gives_a_vertex_that_is_no_worse(shape, seed):
    lp, x, _ = planted(shape, seed)
    start = noisy(x, 1e-6, 1)
    feasible = repair(lp, start, Monitor())
    assert residuals(lp, feasible).primal <= 1e-9 and np.abs(feasible - start).max() <= 1e-3
    vertex = cross(lp, start)
    assert_basic_solution(lp, vertex.point)
    assert residuals(lp, vertex.point.x).primal <= 1e-8
    assert lp.c @ vertex.point.x <= lp.c @ feasible + 1e-7


def test_purification_goes_downhill_and_not_to_the_nearest_vertex():
    lp = LinearProgram([-1, -1], [[1, 2], [2, 1]], row_upper=[3, 3])
    assert cross(lp, [0.01, 0.02]).point.x == pytest.approx([1, 1])


def test_a_vertex_without_duals_stays_where_it_is():
    lp = LinearProgram([-1, -1], [[1, 2], [2, 1]], row_upper=[3, 3])
    vertex = cross(lp, [1.5, 0])
    assert vertex.point.x.tolist() == [1.5, 0] and not vertex.optimal


def test_a_ray_ends_with_a_basis_that_simplex_finds_unbounded():
    lp = LinearProgram([-1, 0], [[1, -1]], 0, 0)
    vertex = cross(lp, [1, 1])
    assert_basic_solution(lp, vertex.point)
    assert not vertex.optimal
    finished = highs.solve(lp, vertex.point.basis, Monitor())
    assert finished.status == "unbounded" and lp.c @ finished.ray < 0


@pytest.mark.parametrize("y", [None, np.ones(2)])
def test_an_infeasible_lp_gives_a_basis_that_is_not_optimal(y):
    lp = LinearProgram([1, 1], [[1, 1], [1, 1]], [2, -INF], [INF, 1])
    vertex = cross(lp, [0.7, 0.8], y)
    assert_basic_solution(lp, vertex.point)
    assert not vertex.optimal
    assert highs.solve(lp, vertex.point.basis, Monitor()).status == "infeasible"


@pytest.mark.parametrize("junk", [np.nan, INF, 1e300])
@pytest.mark.parametrize("with_duals", [False, True])
def test_a_failed_methods_point_gives_a_basis(junk, with_duals):
    lp, x, y = planted(SHAPES[4], 0)
    x[::3] = y[::4] = junk
    assert_basic_solution(lp, cross(lp, x, y if with_duals else None).point)


@pytest.mark.parametrize(("m", "n"), [(0, 0), (0, 3), (2, 0), (2, 3)])
def test_an_lp_with_no_entries(m, n):
    lp = LinearProgram(np.ones(n), sp.csc_array((m, n)), -1, 1, upper=2)
    vertex = cross(lp, np.ones(n))
    assert vertex.optimal and not vertex.point.x.any()
    assert_basic_solution(lp, vertex.point)


def test_the_vertex_and_the_work_depend_on_neither_threads_nor_earlier_work():
    lp, x, y = planted(SHAPES[-1], 0)
    fresh, used = Monitor(), Monitor(threads=2)
    used.spend(12345678)
    first, second = (cross(lp, x, y, monitor).point for monitor in (fresh, used))
    assert np.array_equal(first.x, second.x) and np.array_equal(first.basis.columns, second.basis.columns)
    assert used.work - 12345678 == fresh.work > lp.A.nnz


class Impatient(Monitor):
    """Stops at the second question, which is the first that the compiled code asks."""

    def __init__(self, answer):
        super().__init__()
        self.questions, self.answer = 0, answer

    def stopped(self):
        self.questions += 1
        return self.answer() if self.questions > 1 else None


def test_the_pushes_obey_a_stop_and_pass_on_ctrl_c():
    lp, x, y = planted((200, 700, 0.7, 0.8), 0)
    whole, stopped = Monitor(), Impatient(lambda: "time_limit")
    assert cross(lp, x, y, whole).optimal
    assert cross(lp, x, y, stopped) is None and stopped.iterations.pushes < whole.iterations.pushes

    def ctrl_c():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cross(lp, x, y, Impatient(ctrl_c))


def assignment(size):
    """With no costs, the whole polytope is optimal, and its centre is far from any vertex."""
    ones, each = np.ones((1, size)), sp.identity(size)
    return LinearProgram(np.zeros(size**2), sp.vstack([sp.kron(each, ones), sp.kron(ones, each)]), 1, 1)


def test_most_primal_superbasics_reach_their_bounds_together():
    lp, monitor = assignment(40), Monitor()
    vertex = cross(lp, np.full(1600, 1 / 40), np.zeros(80), monitor)
    assert vertex.optimal and sorted(set(vertex.point.x.round(9))) == [0, 1]
    assert_basic_solution(lp, vertex.point)
    assert monitor.iterations.pushes < 400  # of 1521 superbasics


def test_pushes_alone_reach_a_vertex_that_is_degenerate_both_ways():
    """The assignment LP beside a dual of one. With `rough`, no clean-up hides a push that went wrong."""
    A = sp.block_diag([assignment(40).A, assignment(30).A.T])
    x, y = np.repeat([1 / 40, 0.5], [1600, 60]), np.repeat([0, 1 / 30], [80, 900])
    lp = LinearProgram(A.T @ y, A, A @ x, np.where(y > 0, INF, A @ x))
    vertex = cross(lp, x, y, rough=True)
    assert vertex.optimal and residuals(lp, vertex.point.x, vertex.point.y).within(1e-9)
    assert_basic_solution(lp, vertex.point)


@pytest.mark.parametrize("seed", range(5))
def test_a_wrong_guess_at_the_face_is_corrected_unless_the_start_is_rough(seed):
    lp, x, y = planted(SHAPES[3], seed)
    start = noisy(x, 0.5, 1), noisy(y, 0.5, 2)
    assert not cross(lp, *start, rough=True).optimal
    vertex = cross(lp, *start)
    assert vertex.optimal and lp.c @ vertex.point.x == pytest.approx(lp.c @ x, abs=1e-9)


@pytest.mark.parametrize("far", [1e10, 1e14, 1e19])
@pytest.mark.parametrize("shape", SHAPES[3:])
def test_far_bounds_do_not_spoil_the_vertex(shape, far):
    near, x, y = planted(shape, 0)
    lower, upper, row_lower, row_upper = (
        np.clip(bounds, -far, far) for bounds in (near.lower, near.upper, near.row_lower, near.row_upper)
    )
    on_line = cross(near, x, y).point.basis.columns == FREE  # bounds on these would put every vertex far away
    lower[on_line] = upper[on_line] = x[on_line]
    lp = LinearProgram(near.c, near.A, row_lower, row_upper, lower=lower, upper=upper)
    vertex = cross(lp, noisy(x, 1e-9, 1), noisy(y, 1e-9, 2))
    assert vertex.optimal and np.abs(vertex.point.x).max() < 1e7
    assert lp.c @ vertex.point.x == pytest.approx(lp.c @ x, abs=1e-8)


@pytest.mark.parametrize("shape", [(500, 1700, 0.012, 0.6), (300, 800, 0.1, 0.1)], ids=["primal", "dual"])
def test_pushes_on_a_dense_tableau_need_no_clean_up(shape):
    lp, x, y = planted(shape, 0)
    vertex = cross(lp, x, y, rough=True)
    assert vertex.optimal and residuals(lp, vertex.point.x, vertex.point.y).within(1e-9)
    assert_basic_solution(lp, vertex.point)


@pytest.mark.parametrize("y", [None, np.zeros(2)])
def test_a_free_variable_becomes_basic_unless_it_lies_on_a_line(y):
    lp = LinearProgram([0, 0, 0], [[1, 1, 0], [1, -1, 0]], -100, [100, INF], lower=-INF)
    assert cross(lp, [0, 0, 5], y).point.basis.columns.tolist() == [BASIC, BASIC, FREE]


def test_a_wrong_sign_within_the_tolerance_is_still_removed():
    lp = LinearProgram([1 + 2e-10, 1], [[1, 1]], 1, 1)
    assert cross(lp, [1, 0], np.array([1.0])).point.x.tolist() == [0, 1]


def test_a_violation_within_the_tolerance_is_still_removed():
    lp = LinearProgram([-1], [[1], [1]], row_upper=[1 + 2e-10, 1])
    vertex = cross(lp, [1], np.array([-1.0, 0.0]))
    assert vertex.point.x.tolist() == [1] and vertex.point.y.tolist() == [0, -1]


def test_a_limit_on_the_work_of_a_factorization_is_kept():
    lp, x, y = planted((300, 700, 0.3, 0.6), 0)
    outcome = Outcome("converged", x, y)
    with pytest.raises(FactorTooLarge, match=r"300 rows fills in .* where the limit is 1e\+05"):
        to_vertex(lp, outcome, Monitor(), factor_work=1e5)
    assert to_vertex(lp, outcome, Monitor(), factor_work=1e8).optimal
