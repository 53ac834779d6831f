"""The Python entry points: models from arrays, starts, threads and signals."""

import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.sparse as sp

import sparselp
from benchmarks.warm_start import perturbed
from sparselp import InputError, LinearProgram
from tests.problems import SOLVABLE, covering


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[1, 2]],), "one-dimensional"),
        (([1, np.nan],), r"c\[1\] is nan"),
        ((["a"],), "real numbers"),
        (([1j],), "real numbers"),
        (([1, 2], [[1, 2, 3]]), "2 columns"),
        (([1, 2], [[1, np.inf]]), r"A\[0, 1\] is inf"),
        (([1], [[1]], [1, 2]), "row_lower has shape"),
        (([1], [[1]], [np.nan]), r"row_lower\[0\] is NaN"),
        (([1], [[1]], 0, 1, np.inf), "nothing can meet"),
    ],
)
def test_bad_arrays_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        LinearProgram(*arguments)


@pytest.mark.parametrize(
    "setting",
    [{"method": "x"}, {"tolerance": 0}, {"time_limit": -1}, {"threads": 0.5}, {"options": {"mu": 1}}],
)
def test_bad_settings_are_refused(setting):
    with pytest.raises(InputError, match=next(iter(setting)).removesuffix("s")):
        sparselp.solve(SOLVABLE["diet"][0], **setting)


def test_unsorted_and_duplicate_entries_are_summed_in_a_copy(capfd):
    data, indices, c = np.array([1.0, 0.5, 0.5, 1, 3]), np.array([1, 0, 0, 0, 1]), np.array([2.0, 3])
    A = sp.csc_array((data, indices, [0, 3, 5]), shape=(2, 2))
    assert sparselp.solve(LinearProgram(c, A, [4, 6])).objective == pytest.approx(9)
    assert (A.data.tolist(), A.indices.tolist(), c.tolist()) == ([1, 0.5, 0.5, 1, 3], [1, 0, 0, 0, 1], [2, 3])
    assert capfd.readouterr() == ("", "")


def test_solves_run_side_by_side():
    lps = [covering(seed) for seed in range(8)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(sparselp.solve, lps))
    for lp, result in zip(lps, together, strict=True):
        assert np.array_equal(result.x, sparselp.solve(lp).x)


def test_the_number_of_threads_changes_no_digit():
    lp = covering(0, 500, 12_000)
    one, three = (sparselp.solve(lp, threads=threads, crossover=False, presolve=False) for threads in (1, 3))
    assert one.status == "near_optimal"
    assert np.array_equal(one.x, three.x)


@pytest.mark.parametrize("name", ["scikit-sparse", "cvxopt"])
def test_cholmod_drives_a_whole_solve(monkeypatch, name):
    if name == "scikit-sparse":
        pytest.importorskip("sksparse", reason="the extra `suitesparse` is not installed")
    expected = sparselp.solve(covering(1)).objective
    monkeypatch.setenv("SPARSELP_CHOLESKY", name)
    result = sparselp.solve(covering(1), crossover=False)
    assert (result.status, result.objective) == ("near_optimal", pytest.approx(expected, rel=1e-7))


def test_ctrl_c_returns_the_best_point_and_a_second_one_raises(usual_ctrl_c):
    result = sparselp.solve(covering(2), callback=lambda _: signal.raise_signal(signal.SIGINT))
    assert (result.status, len(result.x)) == ("interrupted", 210)
    with pytest.raises(KeyboardInterrupt):
        sparselp.solve(covering(2), callback=lambda _: [signal.raise_signal(signal.SIGINT) for _ in range(2)])
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_maximisation_has_falling_bounds_in_its_own_units():
    lp = covering(3)
    flipped = LinearProgram(-1000 * lp.c, lp.A, lp.row_lower, offset=5, maximize=True)
    result = sparselp.solve(flipped)
    bounds = [record.bound for record in result.history if record.bound is not None]
    assert bounds == sorted(bounds, reverse=True)
    assert bounds[-1] == pytest.approx(5 - 1000 * sparselp.solve(lp).objective, rel=1e-6)


@pytest.mark.parametrize("kind", ["result", "basis"])
def test_a_warm_start_saves_factorizations(kind):
    lp = covering(4, 200, 600)
    earlier, changed = sparselp.solve(lp), perturbed(lp, 0.01)
    cold = sparselp.solve(changed)
    warm = sparselp.solve(changed, start=earlier if kind == "result" else earlier.basis)
    assert warm.objective == pytest.approx(cold.objective, rel=1e-12)
    assert warm.iterations.factorizations < cold.iterations.factorizations


def test_a_start_is_matched_by_name_or_refused():
    earlier = sparselp.solve(LinearProgram([2, 3], [[1, 1]], 4, column_names=["a", "b"]))
    later = LinearProgram([1, 2], [[1, 1]], 4, column_names=["c", "a"])
    assert [warning[-3:] for warning in sparselp.solve(later, start=earlier).warnings] == ["'c'", "'b'"]
    for start, message in ([1, 2, 3], "has 2 columns"), ([1, np.nan], "not finite"):
        with pytest.raises(InputError, match=message):
            sparselp.solve(later, start=start)


@pytest.mark.parametrize("tolerance", [None, 1e-1])
def test_an_advanced_start_takes_no_pivot(tolerance):
    result = sparselp.advanced_start(covering(5), tolerance=tolerance)
    assert result.status in ("optimal", "near_optimal" if tolerance else "optimal")
    assert result.iterations.simplex == 0
    assert (result.basis.columns == 1).sum() + (result.basis.rows == 1).sum() == 60


def test_a_point_without_duals_reaches_a_vertex_that_is_no_worse():
    lp = covering(6)
    x = np.full(lp.shape[1], 2.0)
    result = sparselp.advanced_start(lp, point=x)
    assert result.objective < lp.c @ x
    assert result.residuals.primal < 1e-9
    assert not result.x[result.basis.columns != 1].any()
