"""`linprog` against SciPy's own test suite, and against SciPy itself."""

import signal

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse as sp
from numpy.testing import assert_allclose
from scipy.optimize.tests import test_linprog as scipy_tests

import sparselp


@pytest.mark.filterwarnings("ignore:Unrecognized options ignored")
class TestSciPySuite(scipy_tests.LinprogCommonTests):
    """As a call written for SciPy's default solver reaches us."""

    method = "highs"
    options = {}
    test_integrality_without_highs = None  # it expects integers to be relaxed, which we refuse to do

    test_marginals = scipy_tests.LinprogHiGHSTests.test_marginals
    test_dual_feasibility = scipy_tests.LinprogHiGHSTests.test_dual_feasibility
    test_complementary_slackness = scipy_tests.LinprogHiGHSTests.test_complementary_slackness

    @pytest.fixture(autouse=True)
    def stand_in(self, monkeypatch):
        monkeypatch.setattr(scipy_tests, "linprog", sparselp.linprog)


class TestSciPySuiteWithoutPresolve(TestSciPySuite):
    options = {"presolve": False}


def random_problem(seed):
    rng = np.random.default_rng(seed)
    x = rng.uniform(0, 1, 9)
    A_ub, A_eq = rng.normal(size=(5, 9)), rng.normal(size=(2, 9))
    return {
        "c": rng.normal(size=9),
        "A_ub": sp.csr_array(A_ub) if seed % 2 else A_ub,
        "b_ub": A_ub @ x + 0.1,
        "A_eq": A_eq,
        "b_eq": A_eq @ x,
        "bounds": [(-2, 3)] * 6 + [(None, 2), (0, None), (x[8], x[8])],
    }


@pytest.mark.parametrize("seed", range(6))
def test_every_field_agrees_with_scipy(seed):
    problem = random_problem(seed)
    ours, theirs = sparselp.linprog(**problem), scipy.optimize.linprog(**problem)
    for field in "status", "success", "fun", "x", "slack", "con":
        assert_allclose(ours[field], theirs[field], atol=1e-8)
    for side in "ineqlin", "eqlin", "lower", "upper":
        assert_allclose(ours[side].residual, theirs[side].residual, atol=1e-8)
        assert_allclose(ours[side].marginals, theirs[side].marginals, atol=1e-8)


@pytest.mark.parametrize(
    "bounds", [None, [], (1, 2), [(1, 2)], [[1], [2]], [(1, None), (np.nan, 4)], np.array([[0, 1], [2, 3]])]
)
def test_forms_of_bounds(bounds):
    problem = {"c": [1, -1], "A_ub": [[1, 1]], "b_ub": 5, "bounds": bounds}
    assert_allclose(sparselp.linprog(**problem).x, scipy.optimize.linprog(**problem).x, atol=1e-9)


@pytest.mark.parametrize(
    "fault",
    [
        {"c": None},
        {"c": []},
        {"c": ["a", "b"]},
        {"c": [[1, 2], [3, 4]]},
        {"c": [1, np.nan]},
        {"A_ub": [[1, 1]]},
        {"b_ub": [1]},
        {"A_ub": [[1, 1], [1]], "b_ub": [1, 1]},
        {"A_ub": [[1, None]], "b_ub": [1]},
        {"A_ub": [[1, 1]], "b_ub": [np.inf]},
        {"A_eq": sp.csr_array([[1, np.inf]]), "b_eq": [1]},
        {"bounds": "free"},
        {"bounds": [(0, 1)] * 3},
        {"bounds": {0, 1}},
        {"x0": [1, 2, 3]},
        {"method": "newton"},
    ],
    ids=str,
)
@pytest.mark.filterwarnings("ignore:x0 is used only")
def test_errors_are_of_scipys_types(fault):
    arguments = {"c": [1, 2]} | fault
    with pytest.raises((TypeError, ValueError)) as theirs:
        scipy.optimize.linprog(**arguments)
    with pytest.raises(theirs.type):
        sparselp.linprog(**arguments)


def test_integrality_is_refused_unless_zero():
    assert sparselp.linprog([1, 1], integrality=[0, 0]).success
    with pytest.raises(ValueError, match="continuous"):
        sparselp.linprog([1, 1], integrality=[0, 1])


def test_method_options_and_start_are_passed_on():
    problem = random_problem(0)
    cold = sparselp.linprog(**problem, method="npaa")
    assert cold.result.method == "npaa"
    assert sparselp.linprog(**problem, x0=cold.x).fun == pytest.approx(cold.fun)
    assert sparselp.linprog(**problem, options={"time_limit": 0}).status == 1
    with pytest.raises(ValueError, match="mu must be"):
        sparselp.linprog(**problem, method="psda-classic", options={"mu": 7})


def test_callback_follows_the_iterations_and_can_stop_them():
    problem, seen = random_problem(0), []
    answer = sparselp.linprog(**problem, callback=seen.append)
    assert [state.nit for state in seen] == [*range(1, answer.nit + 1), answer.nit]
    assert [state.complete for state in seen] == [False] * answer.nit + [True]
    for state in seen:
        assert state.fun == pytest.approx(problem["c"] @ state.x)
        assert_allclose(state.slack, problem["b_ub"] - problem["A_ub"] @ state.x, atol=1e-9)
    assert seen[0].fun != pytest.approx(answer.fun)

    def stop(state):
        raise StopIteration

    stopped = sparselp.linprog(**problem, callback=stop)
    assert stopped.status == 1
    assert stopped.nit < answer.nit


def test_ctrl_c_is_raised():
    def interrupt(state):
        if not state.complete and state.nit == 1:
            signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    try:
        with pytest.raises(KeyboardInterrupt):
            sparselp.linprog(**random_problem(0), callback=interrupt)
    finally:
        signal.signal(signal.SIGINT, previous)


def test_prints_only_when_asked(capfd):
    sparselp.linprog(**random_problem(0))
    assert capfd.readouterr() == ("", "")
    sparselp.linprog(**random_problem(0), options={"disp": True})
    assert "optimal: objective" in capfd.readouterr().out
