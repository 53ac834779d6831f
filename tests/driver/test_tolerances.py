"""Empty rows, bounds that stand for infinity, blurred objectives, and the user's feasibility tolerance."""

import numpy as np
import pytest

import sparselp
from sparselp import LinearProgram
from sparselp.core.result import Point
from sparselp.verify.check import check


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("cost", [1, 1e-6])
@pytest.mark.parametrize("miss", [10000.1 + 20000.2 - 30000.3, 2e-10, -9e-8, 9e-8, 2e-7, -1e-4])
def test_an_empty_row_gets_the_absolute_tolerance(miss, cost, presolve):
    lp = LinearProgram([cost], [[0], [1], [0]], [miss, cost, -miss], [miss, None, -miss])
    result = sparselp.solve(lp, presolve=presolve)
    if abs(miss) > 1e-7:
        assert result.status == "infeasible"
    else:
        assert (result.status, result.x[0], result.fallback) == ("optimal", cost, None)
        assert result.violations.primal == abs(miss)


@pytest.mark.parametrize("far", [1e20, 1e25])
@pytest.mark.parametrize("where", ["row", "column"])
def test_a_bound_from_1e20_up_is_infinite_and_a_warning_says_when_that_decides(far, where):
    sides, bounds = ([3, far], None) if where == "row" else ([3, None], [None, far])
    lp = LinearProgram([-1, 0], [[1, -1], [0, 1]], None, sides, 0, bounds, row_names="qr", column_names="xy")
    result = sparselp.solve(lp)
    assert result.status == "unbounded"
    assert f"if {where} {'r' if where == 'row' else 'y'} stopped at {far:g}" in result.warnings[-1]
    assert far in (*lp.row_upper, *lp.upper)

    lp.c[0] = 1
    assert not any("infinite" in warning for warning in sparselp.solve(lp).warnings)


def test_a_lower_bound_of_plus_1e20_is_a_number():
    assert sparselp.solve(LinearProgram([1], [[1]], 1e20)).objective == 1e20


def test_the_check_refuses_an_objective_that_rounding_has_blurred():
    """Every point with 7x − 3y = 5 is optimal, but a double near 4e17 cannot be x."""
    lp, y = LinearProgram([7, -3], [[7, -3]], 5, None, 0, 1e18), np.ones(1)
    assert check(lp, "optimal", Point(np.array([5 / 7, 0]), y)).proved
    blurred = Point(np.array([(3e18 + 5) / 7, 1e18]), y)
    drift = check(lp, "optimal", blurred).measures.objective - 5
    assert not check(lp, "optimal", blurred).proved
    assert not check(lp, "optimal", blurred, drift=drift).proved


def test_a_break_even_in_billions_keeps_its_objective():
    result = sparselp.solve(LinearProgram([7, -3], [[7, -3]], 0, None, [0, 1e10], None))
    assert (result.status, result.fallback) == ("optimal", None) and abs(result.objective) < 1e-7


def test_a_huge_dual_is_named():
    def warnings(n):
        chain = np.eye(n) - 2 * np.eye(n, k=-1)  # x₀ ≤ 0, and each x is at most twice the last
        return sparselp.solve(LinearProgram(-np.eye(n)[-1], chain, None, 0)).warnings

    assert warnings(20) == []
    assert warnings(61)[0].startswith("the dual of row R0 has size 1.2e+18")


def conflict(kind, miss):
    return {
        "rows": LinearProgram([1, 2], [[1, 1], [1, 1]], [1 + miss, None], [None, 1]),
        "row and bounds": LinearProgram([1000, 2], [[1, 1]], 2 + miss, None, 0, 1),
        "crossed": LinearProgram([1, 2], [[1, 1]], 1, None, [1 + miss, 0], [1, 1]),
        "empty row": LinearProgram([1], [[0], [1]], [miss, 1]),
    }[kind]


@pytest.mark.parametrize("warm", [False, True])
@pytest.mark.parametrize("kind", ["rows", "row and bounds", "crossed", "empty row"])
@pytest.mark.parametrize("tolerance", [1e-3, 1e-6, 1e-10, 1e-12])
def test_the_feasibility_tolerance_decides_what_is_met(tolerance, kind, warm):
    start = sparselp.solve(conflict(kind, 0)) if warm else None
    met = sparselp.solve(conflict(kind, tolerance / 2), feasibility_tolerance=tolerance, start=start)
    assert met.status == "optimal" and met.violations.primal <= tolerance
    missed = sparselp.solve(conflict(kind, 3 * tolerance), feasibility_tolerance=tolerance, start=start)
    assert missed.status == "infeasible"
