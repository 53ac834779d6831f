"""The CVXPY solver, against CVXPY's own test problems and on what they leave out."""

import cvxpy as cp
import numpy as np
import pytest
import scipy.optimize
from cvxpy.tests import solver_test_helpers as cvxpy_tests

from sparselp.interfaces.cvxpy import RELEASE, SparseLP

EXCLUDED = {"test_lp_7": "needs SDPA's multiple precision"}  # and every test_mi_lp_*, which is integer
SUITES = [cvxpy_tests.StandardTestLPs, getattr(cvxpy_tests, "StandardTestInfeasibleProblems", None)]
STANDARD = {
    name: getattr(suite, name) for suite in SUITES for name in dir(suite) if name.startswith("test_lp_")
}


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("name", STANDARD)
def test_cvxpy_suite(name, presolve):
    if name in EXCLUDED:
        pytest.skip(EXCLUDED[name])
    STANDARD[name](solver=SparseLP(presolve=presolve))


def workshop():
    x, hours = cp.Variable(2, nonneg=True), cp.Parameter(2, value=np.array([240.0, 100.0]))
    use = np.array([[4, 3], [2, 1]])
    return cp.Problem(cp.Maximize(np.array([70, 50]) @ x + 7), [use @ x <= hours]), hours


def test_a_maximisation_with_a_constant():
    problem, _ = workshop()
    assert problem.solve(solver=SparseLP(method="npaa")) == pytest.approx(4107)
    assert problem.constraints[0].dual_value == pytest.approx([15, 5])
    assert problem.solver_stats.extra_stats.method == "npaa"


def test_a_new_parameter_is_solved_from_the_last_basis():
    problem, hours = workshop()
    problem.solve(solver=SparseLP())
    hours.value = np.array([241.0, 100.0])
    assert problem.solve(solver=SparseLP()) == pytest.approx(4122)
    assert problem.solver_stats.extra_stats.method == "kept-basis"
    problem.solve(solver=SparseLP(), warm_start=False)
    assert problem.solver_stats.extra_stats.method != "kept-basis"


def test_parameters_in_the_matrix_and_the_costs():
    rng = np.random.default_rng(0)
    x, A, c = cp.Variable(6, bounds=[-1, 2]), cp.Parameter((4, 6)), cp.Parameter(6)
    problem = cp.Problem(cp.Minimize(c @ x), [A @ x <= 1])
    for _ in range(6):
        A.value, c.value = rng.normal(size=(4, 6)) * (rng.random((4, 6)) < 0.6), rng.normal(size=6)
        expected = scipy.optimize.linprog(c.value, A.value, np.ones(4), bounds=(-1, 2)).fun
        assert problem.solve(solver=SparseLP()) == pytest.approx(expected)


def test_the_attributes_of_variables_hold():
    x, y = cp.Variable(2, nonneg=True), cp.Variable((2, 2), bounds=[np.array([[1, 2], [3, 4]]), 9])
    z = cp.Variable(nonpos=True)
    problem = cp.Problem(cp.Minimize(cp.sum(x) + cp.sum(y) - z), [x >= -5, y >= -5, z <= 5])
    assert problem.solve(solver=SparseLP()) == pytest.approx(10)
    assert y.value == pytest.approx(np.array([[1, 2], [3, 4]]))


def test_verdicts():
    x = cp.Variable(2, nonneg=True)
    rows = [cp.sum(x) <= 1, x[0] >= 2]
    assert (problem := cp.Problem(cp.Maximize(x[1]), rows)).solve(solver=SparseLP()) == -np.inf
    assert problem.status == cp.INFEASIBLE
    if RELEASE >= (1, 9):
        assert min(row.dual_value for row in rows) > 0
    assert (problem := cp.Problem(cp.Maximize(x[1]), rows[1:])).solve(solver=SparseLP()) == np.inf
    assert problem.status == cp.UNBOUNDED


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize("limit", [{"iteration_limit": 1}, {"time_limit": 0}])
def test_a_limit_is_reported(limit):
    problem, _ = workshop()
    problem.solve(solver=SparseLP(presolve=False))
    problem.solve(solver=SparseLP(presolve=False), warm_start=False, **limit)
    assert problem.status == cp.USER_LIMIT
    assert problem.constraints[0].dual_value != pytest.approx([15, 5])


def test_integer_and_nonlinear_models_are_refused():
    with pytest.raises(cp.SolverError):
        cp.Problem(cp.Minimize(x := cp.Variable(integer=True)), [x >= 0.5]).solve(solver=SparseLP())
    with pytest.raises(cp.SolverError):
        cp.Problem(cp.Minimize(cp.norm2(cp.Variable(2) - 1))).solve(solver=SparseLP())


def test_each_solve_may_bring_its_own_start():
    problem, _ = workshop()
    for start in [30.0, 40.0], [30.0, 40.0], [1.0, 2.0]:
        assert problem.solve(solver=SparseLP(start=np.array(start))) == pytest.approx(4107)
    assert SparseLP(start=np.ones(2)) == SparseLP(start=np.ones(2)) != SparseLP(start=np.zeros(2))
