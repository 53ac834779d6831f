"""LPs in the powers of a date, on which an allowance for rounding would decide the answer."""

import json
import subprocess
import sys

import numpy as np
import pytest

import sparselp
from benchmarks.generated import generate
from sparselp import LinearProgram
from sparselp.cli import main
from sparselp.core.result import Point
from sparselp.driver import proof
from sparselp.verify import precise
from sparselp.verify.check import check
from tests import awkward, dates


def powers(first, degree, count):
    return np.vander(first + np.arange(count), degree + 1) * 1.0


def fit(kind, first, degree, values):
    c, A, *sides = kind(powers(first, degree, len(values)), np.array(values, float))
    return LinearProgram(c, A, *sides, np.where(np.arange(len(c)) <= degree, -np.inf, 0.0))


QUADRATIC = fit(dates.minimax, 20240101, 2, [0, 0, 0, 10])  # the optimum is 1.25, and that of a line 10/3
FOUR_POINTS = fit(dates.interpolation, 45000, 3, [0, 1, 0, 1, 0])


@pytest.mark.parametrize("seed", [*range(18), 112, 154, 170, 196, 209])
def test_the_answer_is_right_or_says_why_there_is_none(seed):
    lp, name = dates.generate(seed)
    result = sparselp.solve(lp, presolve=seed % 4 > 0)
    if result.status == "numerical_error" and name.startswith("forecast"):  # whose objective cancels too
        assert "double precision has too few digits" in result.warnings[-1]
    else:
        assert awkward.fault(lp, result) is None


@pytest.mark.parametrize("seed", [4, 21, 22, 27, 28, 30])
def test_an_exact_solve_decides_them_all(seed):
    pytest.importorskip("flint")
    lp = dates.generate(seed)[0]
    result = sparselp.solve(lp, exact=True)
    assert (result.status, result.exact_objective and float(result.exact_objective) or None) == (
        awkward.exact_outcome(lp)
    )
    assert awkward.fault(lp, result) is None and result._proof.status == result.status


@pytest.mark.parametrize(("first", "degree"), [(45000, 3), (20240101, 2)])
@pytest.mark.parametrize("seed", range(3))
def test_the_powers_may_be_the_rows(first, degree, seed):
    costs = np.random.default_rng(seed).integers(-9, 9, degree + 4)
    lp = LinearProgram(costs, powers(first, degree, degree + 4).T, 0, 0, -1, 1)
    assert awkward.fault(lp, sparselp.solve(lp)) is None


def test_fractions_need_no_extra_and_are_declared():
    program = (
        "import sys; sys.modules['flint'] = None\n"
        "import sparselp\nfrom tests.driver.test_dates import QUADRATIC\n"
        "result = sparselp.solve(QUADRATIC)\nprint(result.objective, result.fallback)"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=100)
    assert (done.stdout, done.stderr) == (f"1.25 {proof.FALLBACK}\n", "")


def test_an_lp_too_large_for_fractions_gets_no_verdict(monkeypatch):
    monkeypatch.setattr(proof, "LARGEST", 0)
    result = sparselp.solve(QUADRATIC)
    assert result.status == "numerical_error" and "nearly dependent" in result.warnings[-1]


def test_a_certificate_that_keeps_a_real_remainder_is_refused():
    """The third difference leaves 6 of the cubes' 7e14. Without that column, it is a proof."""
    weights = np.array([-1.0, 3, -3, 1]) / 3
    assert not check(FOUR_POINTS, "infeasible", certificate=weights).proved
    quadratic = LinearProgram(np.zeros(3), FOUR_POINTS.A[:, 1:], [0, 1, 0, 1], [0, 1, 0, 1], None)
    assert check(quadratic, "infeasible", certificate=weights).proved


def test_so_is_such_a_ray():
    def proved(degree):
        lp = LinearProgram([0, 0, 0, -1], powers(45000, degree, 4).T, 0, 0, None)
        return check(lp, "unbounded", Point(np.zeros(4)), np.array([-1.0, 3, -3, 1]) / 3).proved

    assert proved(2) and not proved(3)


def test_decimals_that_are_dependent_up_to_their_rounding_are_taken_as_meant():
    A = np.array([[0.1, 0.2, 0.3], [0.7, 0.1, 0.8], [1.1, 2.2, 3.3]]) * 1e7 / 3
    result = sparselp.solve(LinearProgram([0.1, 0.2, 0.3], A, [1, 2, 3], None, None), presolve=False)
    assert (result.status, result.fallback) == ("optimal", None)


def test_an_ordinary_check_factors_nothing(monkeypatch):
    solved = [
        (case.lp, sparselp.solve(case.lp))
        for case in map(generate, ["optimal", "infeasible"], [1, 2], [1, 1])
    ]
    monkeypatch.setattr(precise, "BasisFactor", None)
    for lp, result in solved:
        point = None if result.x is None else Point(result.x, result.row_duals)
        assert check(lp, result.status, point, result.certificate).proved


def test_verify_follows_the_same_rule(tmp_path, capfd):
    def verdict(lp, result):
        sparselp.write(lp, tmp_path / "lp.mps")
        result._model = lp
        sparselp.write_solution(result, tmp_path / "lp.sol")
        main(["verify", str(tmp_path / "lp.mps"), str(tmp_path / "lp.sol"), "--json"])
        return json.loads(capfd.readouterr().out)

    assert verdict(QUADRATIC, sparselp.solve(QUADRATIC))["holds"]
    no_square = sparselp.Model(QUADRATIC)
    no_square.set_bounds(0, 0, 0)
    found = verdict(QUADRATIC, no_square.solve())
    assert not found["holds"] and "the optimum is 1.25" in found["faults"][0]
