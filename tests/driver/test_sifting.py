"""From a rough point to a vertex."""

import numpy as np
import pytest

import sparselp
from sparselp.core.monitor import Monitor
from sparselp.driver.sifting import LocalPricer, first_choice, sift
from sparselp.presolve.working_set import Choice, Prices, WorkingSet
from sparselp.verify.check import check
from tests.problems import banded, planted, polytope, transport


def sifted(lp, choice, x, y):
    lines = []
    monitor = Monitor(log=lines.append)
    pricer = LocalPricer(lp, choice, x, monitor)
    vertex = sift(pricer, *pricer.part.restrict(x, y), monitor)
    return vertex and pricer.part.extend_vertex(vertex), pricer.lp, lines


@pytest.mark.parametrize("lp", [transport(40), polytope(0, 900, 8)], ids=["wide", "tall"])
def test_a_rough_point_leads_to_the_vertex_on_a_small_part(lp):
    rough = sparselp.solve(lp, "pdhg", crossover=False, presolve=False, tolerance=1e-3)
    at = Prices.of(lp, rough.x, rough.row_duals)
    vertex, part, _ = sifted(lp, first_choice(lp, at, *map(np.ones, lp.shape)), at.x, at.y)
    assert max(part.shape) < max(lp.shape) / 2
    assert check(lp, "optimal", vertex).proved
    assert (vertex.basis.columns == 1).sum() + (vertex.basis.rows == 1).sum() == lp.shape[0]


@pytest.mark.parametrize("seed", range(4))
def test_pricing_brings_in_what_a_wrong_guess_left_out(seed):
    lp = banded(40, seed)
    other = sparselp.solve(sparselp.LinearProgram(-lp.c, lp.A, lp.row_lower, lp.row_upper, 0, 1))
    choice = Choice(other.basis.rows != 1, other.basis.columns == 1)
    vertex, _, lines = sifted(lp, choice, other.x, other.row_duals)
    assert check(lp, "optimal", vertex).proved
    assert len(lines) > 1


def test_a_working_set_without_a_feasible_point_gives_nothing():
    lp = transport(10)
    choice = Choice(np.ones(20, bool), np.arange(100) < 15)
    assert sifted(lp, choice, np.zeros(100), np.zeros(20))[0] is None


@pytest.mark.parametrize("seed", range(4))
def test_a_working_set_has_the_objective_and_the_slacks_of_the_whole(seed):
    lp, x, y = planted((30, 50, 0.3, 0.4), seed)
    choice = Choice(y != 0, (x != lp.lower) & (x != lp.upper))
    part = WorkingSet(lp, choice, x)
    inner, duals = part.restrict(x, y)
    assert part.lp.c @ inner + part.lp.offset == pytest.approx(lp.c @ x)
    assert part.lp.row_upper - part.lp.A @ inner == pytest.approx((lp.row_upper - lp.A @ x)[choice.rows])
    assert np.array_equal(np.concatenate(part.extend(inner, duals)), np.concatenate([x, y]))


def test_pdhg_is_cut_short_by_a_vertex():
    lp, lines = transport(60), []
    result = sparselp.solve(lp, "pdhg", log=lines.append)
    to_the_end = sparselp.solve(lp, "pdhg", crossover=False, tolerance=1e-8)
    assert (result.status, result.method, result.fallback) == ("optimal", "pdhg", None)
    assert result.iterations.factorizations == 0
    assert result.iterations.outer < to_the_end.iterations.outer
    assert any(line.startswith("the working set has") for line in lines)


def test_a_basis_that_cannot_be_factored_leaves_the_checked_point_and_the_reason():
    rng, m = np.random.default_rng(0), 700
    links = (rng.random((m, m)) < 0.03) * 1.0
    lp = sparselp.LinearProgram(np.ones(m), np.eye(m) - 0.8 * links / links.sum(axis=0), np.ones(m))
    result = sparselp.solve(lp, "pdhg", memory_limit=1e6)
    assert (result.status, result.basis) == ("near_optimal", None)
    assert result.objective == pytest.approx(5 * m, rel=1e-5)
    assert max(result.residuals) < 1e-4
    assert "there is no vertex" in result.warnings[0] and "LU factor" in result.warnings[0]
