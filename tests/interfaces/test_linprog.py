"""`linprog` against SciPy's own test suite, and against SciPy itself."""

import signal
import sys
from functools import partial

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

    # Of the tests for HiGHS alone, test_callback expects callbacks to be refused, test_invalid_option_values
    # and test_crossover are on that solver's own options and counts, and test_bug_20336 on its presolve.
    test_dual_feasibility = scipy_tests.LinprogHiGHSTests.test_dual_feasibility
    test_complementary_slackness = scipy_tests.LinprogHiGHSTests.test_complementary_slackness

    def test_marginals(self, monkeypatch):
        """At 1e-6, not SciPy's 1e-7: its finite differences turn 1e-13 in the objective into 1e-7."""
        monkeypatch.setattr(scipy_tests, "assert_allclose", partial(assert_allclose, rtol=1e-6))
        scipy_tests.LinprogHiGHSTests.test_marginals(self)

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


@pytest.mark.parametrize("form", [sp.coo_array, sp.coo_matrix, sp.csr_array, sp.csc_array])
@pytest.mark.parametrize(("dtype", "entry"), [(np.int8, 100), (np.uint8, 200), (bool, 1), (float, 3)])
def test_duplicate_entries_are_summed_in_floats(form, dtype, entry):
    data, zeros = np.array([entry, entry], dtype), np.zeros(2, int)
    A = form((data, (zeros, zeros)) if "coo" in form.__name__ else (data, zeros, [0, 2]), shape=(1, 1))
    assert sparselp.linprog([-1], A, [2 * entry]).x == pytest.approx([1])
    assert A.nnz == 2


@pytest.mark.parametrize("form", ["csr", "csc", "lil", "dok", "bsr", "dia"])
def test_forms_of_matrices(form):
    problem = random_problem(0)
    sparse = {name: sp.coo_array(problem[name]).asformat(form) for name in ("A_ub", "A_eq")}
    assert sparselp.linprog(**problem | sparse).fun == pytest.approx(scipy.optimize.linprog(**problem).fun)


@pytest.mark.parametrize("form", [sp.csr_array, sp.csc_array])
@pytest.mark.parametrize("dtype", [float, int])
def test_an_index_out_of_range_is_refused(form, dtype):
    with pytest.raises(ValueError, match="is not a valid matrix"):
        sparselp.linprog([1], form((np.ones(1, dtype), [7], [0, 1]), shape=(1, 1)), [1])


@pytest.mark.parametrize("size", [9e19, 1e20, 1e30, -1e20, -1e30])
@pytest.mark.parametrize("place", ["lower", "upper", "b_ub", "b_eq"])
def test_huge_numbers_are_infinite_as_in_scipy(place, size):
    problem = {"c": [1 if place == "lower" else -1], "bounds": (None, None)} | {
        "lower": {"bounds": (size, None)},
        "upper": {"bounds": (None, size)},
        "b_ub": {"A_ub": [[1]], "b_ub": [size]},
        "b_eq": {"A_eq": [[1]], "b_eq": [size]},
    }[place]
    ours, theirs = sparselp.linprog(**problem), scipy.optimize.linprog(**problem)
    assert (ours.status, ours.fun) == (theirs.status, theirs.fun)


@pytest.mark.parametrize("seed", range(20))
def test_shuffled_triplets_give_scipys_matrix(seed):
    rng = np.random.default_rng(seed)
    m, n, count = rng.integers(1, 6), rng.integers(1, 6), rng.integers(0, 30)
    places = rng.integers(m, size=count), rng.integers(n, size=count)
    A = sp.coo_array((rng.integers(-2, 3, count), places), (m, n))
    ours = sparselp.linprog(np.ones(n), A, np.ones(m), A, np.zeros(m)).result._model.A
    theirs = sp.csc_array(np.vstack([A.toarray()] * 2))
    for part in "data", "indices", "indptr":
        assert list(getattr(ours, part)) == list(getattr(theirs, part))


def test_a_slack_is_from_the_number_that_was_given():
    answer = sparselp.linprog([1], [[1]], [1e25], bounds=(0, 1e22))
    assert [*answer.slack, *answer.upper.residual] == [1e25, 1e22]


@pytest.mark.parametrize("option", [{"tol": 0}, {"ipm_optimality_tolerance": 0}, {"maxiter": -1}], ids=str)
def test_a_value_out_of_range_warns_as_in_scipy(option):
    with pytest.warns(scipy.optimize.OptimizeWarning, match="Invalid option"):
        assert sparselp.linprog(**random_problem(0), options=option).success


def test_the_result_shares_nothing_with_the_caller():
    c = np.ones(2)
    answer = sparselp.linprog(c)
    c[:] = 5
    assert list(answer.result.columns()["cost"]) == [1, 1]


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


def test_ctrl_c_is_raised(usual_ctrl_c):
    def interrupt(state):
        if not state.complete and state.nit == 1:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        sparselp.linprog(**random_problem(0), callback=interrupt)


def test_ctrl_c_is_never_lost(usual_ctrl_c):
    """It comes at the k-th call of a function, for k all through a small solve."""
    problem, calls = random_problem(0), 0

    def solve(k):
        def profile(frame, event, argument):
            nonlocal calls
            calls += event == "call"
            if event == "call" and calls == k:
                signal.raise_signal(signal.SIGINT)

        sys.setprofile(profile)
        try:
            sparselp.linprog(**problem)
        finally:
            sys.setprofile(None)

    sparselp.linprog(**problem)
    solve(-1)
    for k in np.linspace(1, calls - 1, 60, dtype=int):
        calls = 0
        try:
            solve(k)
        except KeyboardInterrupt:
            continue
        assert calls < k


def test_prints_only_when_asked(capfd):
    sparselp.linprog(**random_problem(0))
    assert capfd.readouterr() == ("", "")
    sparselp.linprog(**random_problem(0), options={"disp": True})
    assert "optimal: objective" in capfd.readouterr().out


def test_the_result_has_every_field_of_scipy():
    ours, theirs = (call([1, 2], [[-1, -1]], [-1]) for call in (sparselp.linprog, scipy.optimize.linprog))
    assert set(theirs) <= set(ours)
    assert all(ours[name] == theirs[name] for name in theirs if name.startswith("mip_"))
