"""The CVXPY solver, against CVXPY's own test problems and on what they leave out."""

from unittest.mock import Mock

import cvxpy as cp
import numpy as np
import pytest
from cvxpy.tests import solver_test_helpers as cvxpy_tests

from sparselp.interfaces.cvxpy import SparseLP
from sparselp.solver import run

STANDARD = [
    pytest.param(getattr(suite, name), id=name)
    for suite in (cvxpy_tests.StandardTestLPs, cvxpy_tests.StandardTestInfeasibleProblems)
    for name in dir(suite)
    if name.startswith("test_lp_") and name != "test_lp_7"  # that one needs SDPA's multiple precision
]


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("test", STANDARD)
def test_cvxpy_suite(test, presolve):
    test(solver=SparseLP(presolve=presolve))


def workshop(**attributes):
    x, hours = cp.Variable(2, nonneg=True, **attributes), cp.Parameter(2, value=np.array([240.0, 100.0]))
    use = np.array([[4, 3], [2, 1]])
    return cp.Problem(cp.Maximize(np.array([70, 50]) @ x + 7), [use @ x <= hours]), hours


def test_a_maximisation_with_a_constant():
    problem, _ = workshop()
    assert problem.solve(solver=SparseLP(method="npaa")) == pytest.approx(4107)
    assert problem.constraints[0].dual_value == pytest.approx([15, 5])
    assert problem.solver_stats.extra_stats.method == "npaa"


def test_a_warm_start_carries_the_last_answer(monkeypatch):
    monkeypatch.setattr("sparselp.interfaces._common.run", spy := Mock(wraps=run))
    problem, hours = workshop()
    problem.solve(solver=SparseLP())
    hours.value = np.array([241.0, 100.0])
    assert problem.solve(solver=SparseLP()) == pytest.approx(4122)
    assert spy.call_args.kwargs["start"].x == pytest.approx([30, 40])
    problem.solve(solver=SparseLP(), warm_start=False)
    assert spy.call_args.kwargs["start"] is None


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize("limit", [{"iteration_limit": 1}, {"time_limit": 0}])
def test_a_limit_is_reported(limit):
    problem, _ = workshop()
    problem.solve(solver=SparseLP(presolve=False), **limit)
    assert problem.status == cp.USER_LIMIT


def test_integer_and_nonlinear_models_are_refused():
    with pytest.raises(cp.SolverError, match="mixed-integer"):
        workshop(integer=True)[0].solve(solver=SparseLP())
    with pytest.raises(cp.SolverError, match="cannot solve"):
        cp.Problem(cp.Minimize(cp.norm2(cp.Variable(2) - 1))).solve(solver=SparseLP())
