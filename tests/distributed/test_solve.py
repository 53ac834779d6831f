"""Solves on one to four ranks, each held against the check of one machine."""

import numpy as np
import pytest
from numpy import inf

import sparselp
from sparselp import LinearProgram
from sparselp.core.model import derive
from sparselp.core.result import Basis, Point
from sparselp.verify.check import check, measures
from tests import problems
from tests.checks import assert_basic_solution
from tests.distributed import calls

RANKS = pytest.mark.parametrize("ranks", [1, 2, 3, 4])
NO_ROOM = {"memory_limit": 100}  # so rank 0 can do nothing alone


def transport(supply, demand):
    """Three depots and twelve shops. It maximises, and has an offset."""
    costs = np.random.default_rng(0).uniform(1, 9, 36)
    A = np.vstack([np.kron(np.eye(3), np.ones(12)), np.kron(np.ones(3), np.eye(12))])
    limits = [-inf] * 3 + [demand] * 12, [supply] * 3 + [inf] * 12
    return LinearProgram(-costs, A, *limits, offset=500, maximize=True)


FEASIBLE, INFEASIBLE = transport(21, 5), transport(15, 5)
UNBOUNDED = LinearProgram([-1, -1, 2, 1], [[1, -1, 1, 0], [0, 1, -1, 1]], [1, 2], [1, inf])
CASES = (FEASIBLE, "optimal"), (INFEASIBLE, "infeasible"), (UNBOUNDED, "unbounded")


def joined(results):
    """The point and the certificate, from every rank's columns."""
    first = results[0]
    assert all(
        (r.status, r.objective, r.work) == (first.status, first.objective, first.work) for r in results
    )
    if first.x is None:
        return None, first.certificate
    basis = first.basis and Basis(np.concatenate([r.basis.columns for r in results]), first.basis.rows)
    ray = None if first.certificate is None else np.concatenate([r.certificate for r in results])
    return Point(np.concatenate([r.x for r in results]), first.row_duals, basis), ray


def assert_proved(lp, results, status):
    assert results[0].status == status
    assert check(lp, status, *joined(results)).proved


@RANKS
def test_an_optimal_vertex_with_the_same_bits_twice(on_ranks, ranks):
    results, again = (on_ranks(ranks, calls.by_columns, FEASIBLE, threads=threads) for threads in (1, 2))
    assert_proved(FEASIBLE, results, "optimal")
    assert_basic_solution(FEASIBLE, joined(results)[0])
    first, alone = results[0], sparselp.solve(FEASIBLE)
    assert (first.method, first.fallback) == ("pdhg", None)
    assert (first.objective, first.bound) == pytest.approx((alone.objective, alone.objective))
    assert first.rows()["activity"] == pytest.approx(alone.rows()["activity"])
    assert np.concatenate([r.columns()["reduced_cost"] for r in results]) == pytest.approx(
        alone.reduced_costs
    )
    assert [p.objective for p in again[-1].history] == [p.objective for p in first.history]
    assert (joined(again)[0].x == joined(results)[0].x).all() and again[0].work == first.work


@RANKS
@pytest.mark.parametrize(("lp", "status"), CASES[1:])
def test_verdicts_need_no_rank_to_hold_any_more(on_ranks, ranks, lp, status):
    assert_proved(lp, on_ranks(ranks, calls.by_columns, lp, **NO_ROOM), status)


@pytest.mark.parametrize("ends", [(0, 0, 20, 36), (0, 36, 36, 36)])
def test_ranks_without_columns(on_ranks, ends):
    results = on_ranks(3, calls.by_columns, FEASIBLE, ends)
    assert [len(r.x) for r in results] == list(np.diff(ends))
    assert_proved(FEASIBLE, results, "optimal")


def test_the_whole_is_released_and_comes_back_with_the_result(on_ranks):
    named = derive(FEASIBLE, _column_names=[f"ship{j}" for j in range(36)])
    (seen, result), (_, other) = on_ranks(2, calls.released, named)
    assert seen and not any(seen)
    assert_proved(FEASIBLE, [result], "optimal")
    assert result.column_names == named.column_names and (result.columns()["cost"] == FEASIBLE.c).all()
    assert (other.status, other.objective, other.x) == ("optimal", result.objective, None)


@pytest.mark.parametrize("side", ["columns", "rows"])
def test_the_others_price_what_the_working_set_leaves_out(on_ranks, side):
    if side == "columns":
        lp = problems.covering(3, 30, 300)
        start = Point(np.r_[np.zeros(300), lp.row_lower], np.zeros(30))
    else:
        lp = derive(problems.polytope(0, 100, 3), lower=np.full(3, -9.0), upper=np.full(3, 9.0))
        start = Point(np.zeros(3), np.zeros(106))
    vertices, logs = zip(*on_ranks(3, calls.sifted, lp, start), strict=True)
    assert any(line.startswith("sifting adds") and f" 0 {side}" not in line for line in logs[0])
    basis = Basis(np.concatenate([vertex.basis.columns for vertex in vertices]), vertices[2].basis.rows)
    vertex = Point(np.concatenate([vertex.x for vertex in vertices]), vertices[2].y, basis)
    assert_basic_solution(lp, vertex)
    assert check(lp, "optimal", vertex).proved


@pytest.mark.parametrize(("lp", "status"), CASES)
def test_rank_0_takes_over_from_a_stall_and_says_so(on_ranks, lp, status):
    results = on_ranks(2, calls.stalling, lp)
    assert_proved(lp, results, status)
    assert results[1].method != "pdhg" and results[1].fallback.startswith("pdhg stalled, so rank 0")


@pytest.mark.parametrize("settings", [NO_ROOM, {"crossover": False}])
def test_a_checked_point_in_place_of_a_vertex(on_ranks, settings):
    results = on_ranks(2, calls.by_columns, FEASIBLE, **settings)
    assert (results[1].status, results[1].basis) == ("near_optimal", None)
    assert measures(FEASIBLE, joined(results)[0]).residuals.within(1e-6)
    assert any("not a vertex" in warning for warning in results[1].warnings) == (settings is NO_ROOM)


@pytest.mark.parametrize(
    ("lp", "status"),
    [
        (LinearProgram([]), "optimal"),
        (LinearProgram([1, -1], upper=2), "optimal"),
        (LinearProgram([1, -1]), "unbounded"),
        (LinearProgram([1], [[0]], 1), "infeasible"),
        (LinearProgram([1, 1], [[1, 1]], 1, lower=[0, 2], upper=1), "infeasible"),
        (LinearProgram([1, 1], [[1, 1]], 2, 1), "infeasible"),
        (
            LinearProgram([-1, 0, 0], [[0, 1, 1], [0, 1, 1]], [2, -inf], [inf, 1]),
            "infeasible",
        ),
    ],
)
def test_smallest_cases(on_ranks, lp, status):
    assert_proved(lp, on_ranks(2, calls.by_columns, lp), status)


def overdetermined(scale):
    """Its weights must make sums of irregular numbers vanish."""
    A, b = scale * np.random.default_rng(0).normal(size=(4, 3)), [1, 2, 3, 4]
    return LinearProgram(np.zeros(3), A, b, b, None)


def test_a_rough_ray_is_polished(on_ranks):
    lp = overdetermined(1.0)
    assert_proved(lp, on_ranks(2, calls.by_columns, lp, **NO_ROOM), "infeasible")


def test_a_remainder_on_large_entries_is_judged_on_rank_0_or_not_believed(on_ranks):
    lp = overdetermined(1e7)
    results = on_ranks(2, calls.by_columns, lp)
    assert_proved(lp, results, "infeasible")
    assert results[0].fallback is None
    unproved = on_ranks(1, calls.by_columns, lp, **NO_ROOM)[0]
    assert (unproved.status, unproved.certificate) == ("numerical_error", None)
    assert "does not prove the LP infeasible" in unproved.warnings[0]
