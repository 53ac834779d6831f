"""Nothing is called optimal, infeasible or unbounded without a proof on the user's model."""

import numpy as np
import pytest

import sparselp
from benchmarks.generated import KINDS, generate, grade
from benchmarks.papers.unprepared import run_unprepared
from sparselp import LinearProgram
from sparselp.core.method import Outcome
from sparselp.core.result import Point
from sparselp.driver import claims, proof
from sparselp.presolve.prepared import Prepared
from sparselp.verify.certificates import carriers, improves_forever, proves_infeasible
from sparselp.verify.check import Finding
from tests.doubles import replace_psda
from tests.problems import INFEASIBLE, SOLVABLE, UNBOUNDED
from tests.verify.proofs import proves_unbounded

inf = np.inf


@pytest.mark.parametrize("method", ["psda", "npaa"])
@pytest.mark.parametrize("kind", KINDS)
def test_rescaled_lps_get_their_known_outcome(method, kind):
    for seed in range(100, 120):
        case = generate(kind, seed, spread=1e6)
        assert grade(case, sparselp.solve(case.lp, method, presolve=seed % 2)) == "right", seed


@pytest.mark.parametrize("method", ["psda", "npaa"])
def test_the_methods_notice_by_themselves_and_early(method):
    for lp, status in (INFEASIBLE["rows conflict"], "infeasible"), (UNBOUNDED["open wedge"], "unbounded"):
        assert run_unprepared(method, lp, iteration_limit=5).status == status


@pytest.mark.parametrize("size", [1e-15, 1e-9, 1e9, 1e15])
@pytest.mark.parametrize("presolve", [True, False])
def test_extreme_coefficients_do_not_make_an_lp_infeasible(size, presolve):
    lp = LinearProgram([size, 1], [[size, 1], [size, -1]], [3, 1], [3, 1])
    result = sparselp.solve(lp, presolve=presolve)
    assert result.status == "optimal"
    assert result.x == pytest.approx([2 / size, 1], rel=1e-9)


def test_false_certificates_are_refused():
    conflict = INFEASIBLE["rows conflict"]
    assert proves_infeasible(conflict, np.array([1.0, -1.0]))
    for weights in [-1, 1], [1, 0], [0, 0], [1, -0.999], [np.nan, -1]:
        assert not proves_infeasible(conflict, np.array(weights, float))
    assert not proves_infeasible(LinearProgram([0], [[1e-12]], 1), np.array([1.0]))

    wedge, inside = UNBOUNDED["open wedge"], np.zeros(2)
    assert proves_unbounded(wedge, inside, np.array([1.0, 1.0]))
    assert not proves_unbounded(wedge, np.array([5.0, 0.0]), np.array([1.0, 1.0]))
    for ray in [1, 0], [-1, -1], [0, 0], [1, 0.499]:
        assert not improves_forever(wedge, np.array(ray, float))


def test_a_certificate_names_only_what_conflicts():
    lp = LinearProgram([0, 0, 1], [[1, 1, 1], [1, 2, 0]], [0, 7], [9, inf], 0, 2)
    rows, columns = carriers(lp, "infeasible", sparselp.solve(lp).certificate)
    assert (rows.tolist(), columns.tolist()) == ([1], [1, 0])


def test_crossed_bounds_are_named():
    result = sparselp.solve(LinearProgram([1, 1], [[1, 1]], 0, 1, [0, 3], [1, 2], column_names="ab"))
    assert result.status == "infeasible"
    assert result.warnings == ["the lower bound of column b exceeds its upper bound"]


@pytest.mark.parametrize("claim", ["infeasible", "unbounded", "numerical_error"])
def test_a_method_that_errs_is_overruled_and_the_fallback_is_declared(monkeypatch, claim):
    def run(lp, monitor, settings):
        return Outcome(claim, np.zeros(lp.shape[1]), ray=np.ones(lp.shape[claim == "unbounded"]))

    replace_psda(monkeypatch, run)
    lp, log = generate("optimal", 3, spread=1, size=200).lp, []
    result = sparselp.solve(lp, presolve=False, log=log.append)
    assert result.status == "optimal"
    assert ("dual-simplex" if claim == "numerical_error" else "HiGHS") in result.fallback
    assert result.fallback in log
    assert result.iterations.simplex > 0

    alone = sparselp.solve(lp, presolve=False, crossover=False)
    assert alone.status == "numerical_error"
    assert alone.x is not None
    assert alone.residuals.primal > 0


def test_a_vertex_spoilt_by_postsolve_is_repaired(monkeypatch):
    undo = Prepared.undo

    def spoil(self, point):
        point = undo(self, point)
        return Point(point.x + 1e-3, point.y, point.basis)

    monkeypatch.setattr(Prepared, "undo", spoil)
    lp, optimum = SOLVABLE["product mix"]
    assert sparselp.solve(lp).objective == pytest.approx(optimum, abs=1e-12)


def test_a_vertex_that_fails_every_check_is_not_optimal(monkeypatch):
    for module in claims, proof:
        monkeypatch.setattr(module, "check", lambda *_, **__: Finding(False))
    assert sparselp.solve(SOLVABLE["diet"][0]).status == "numerical_error"


def test_highs_finds_the_certificate_when_the_method_cannot(monkeypatch):
    replace_psda(monkeypatch, lambda lp, *_: Outcome("numerical_error", np.zeros(lp.shape[1])))
    for kind in "infeasible", "unbounded":
        result = sparselp.solve(generate(kind, 3, spread=1, size=200).lp, presolve=False)
        assert result.status == kind
        assert "HiGHS" in result.fallback


def test_an_unproved_vertex_shows_how_far_the_optimum_may_be():
    lp = LinearProgram([3, 1, 4], [[1, 1, 2], [1, 0, 0]], None, [8, 4], maximize=True)  # the optimum is 20
    result = sparselp.advanced_start(lp, point=[4, 4, 0])
    assert (result.status, result.objective, result.violations.dual) == ("near_optimal", 16, 2)
    assert result.violations.gap == result.bound - 16 >= 4
