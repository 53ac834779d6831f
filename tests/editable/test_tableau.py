"""The tableau against dense algebra, and what else a program reads from a model or a result."""

import copy
import pickle

import numpy as np
import pytest

from benchmarks.generated import generate
from sparselp import InputError, LinearProgram, Model


def workshop():
    names = {"column_names": ["doors", "windows"], "row_names": ["frames", "glass", "hours"]}
    return Model(LinearProgram([3, 5], [[1, 0], [0, 2], [3, 2]], None, [4, 12, 18], maximize=True, **names))


def assert_tableau_is_dense_algebra(model):
    m, n = model.shape
    whole, basic = np.hstack([model.A.toarray(), -np.eye(m)]), model.basic_variables()
    B, b = whole[:, basic], np.random.default_rng(0).normal(size=m)

    def assert_solves(matrix, found, wanted):
        assert np.abs(matrix @ found - wanted).max() <= 1e-10 * (np.abs(matrix) @ np.abs(found)).max()

    rows = np.array([model.tableau_row(k) for k in range(m)])
    columns = np.array([model.tableau_column(j) for j in range(n + m)]).T
    for tableau in rows, columns:
        assert tableau == pytest.approx(np.linalg.solve(B, whole), rel=1e-6, abs=1e-9 * np.abs(rows).max())
        assert (tableau[:, basic] == np.eye(m)).all()
    for size in 1, 1e-20:
        assert_solves(B, model.basis_solve(size * b), size * b)
        assert_solves(B.T, model.basis_solve(size * b, transpose=True), size * b)


@pytest.mark.parametrize("method", ["psda", "dual-simplex", "highs-simplex"])
@pytest.mark.parametrize(("kind", "spread"), [("optimal", 1), ("degenerate", 100), ("rank-deficient", 1)])
def test_the_tableau_is_that_of_the_results_basis(kind, spread, method):
    model = Model(generate(kind, 1, spread, 25).lp)
    basis = model.solve(method).basis
    assert model.basic_variables().tolist() == np.flatnonzero(np.r_[basis.columns, basis.rows] == 1).tolist()
    assert_tableau_is_dense_algebra(model)


def test_it_follows_edits_and_copies():
    (model := workshop()).solve()
    assert model.basic_variables().tolist() == [0, 1, 2]
    model.add_rows([1, 1], upper=7)
    model.add_columns(1, [1, 1, 1, 1])
    model.set_coefficient("hours", "doors", 4)
    assert model.basic_variables().tolist() == [0, 1, 3, 6]
    for twin in model, copy.copy(model), pickle.loads(pickle.dumps(model)):
        assert_tableau_is_dense_algebra(twin)
    model.remove_columns("doors")
    with pytest.raises(InputError, match="solve it again"):
        model.tableau_row(0)


def test_there_is_one_at_a_pivot_limit_and_none_without_a_vertex():
    with pytest.raises(InputError, match="has no basis"):
        (model := workshop()).basic_variables()
    assert model.solve("primal-simplex", pivot_limit=1).status == "iteration_limit"
    assert_tableau_is_dense_algebra(model)
    model.set_bounds("doors", 5)
    assert model.solve().status == "infeasible"
    with pytest.raises(InputError, match="has no basis"):
        model.basis_solve([1, 1, 1])


@pytest.mark.parametrize(
    ("name", "argument"),
    [
        ("tableau_row", 3),
        ("tableau_row", -1),
        ("tableau_column", 5),
        ("tableau_column", 0.0),
        ("basis_solve", [1, 2]),
    ],
)
def test_bad_arguments_are_refused(name, argument):
    (model := workshop()).solve()
    with pytest.raises(InputError):
        getattr(model, name)(argument)


def test_vectors_are_read_without_a_copy_and_cannot_be_written():
    model = workshop()
    before = model.c
    assert np.shares_memory(before, model.c) and np.shares_memory(model.A.data, model.A.data)
    for array in model.c, model.lower, model.upper, model.row_lower, model.row_upper, model.A.data:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
    with pytest.raises(AttributeError, match="use set_cost"):
        model.c = [1, 1]
    model.set_cost("doors", 4)
    assert (before.tolist(), model.c.tolist(), model.maximize, model.offset) == ([3, 5], [4, 5], True, 0)


def test_values_and_duals_by_name():
    result = (model := workshop()).solve()
    assert (result.value("doors"), result.value(1), result.dual("glass")) == (2, 6, 1.5)
    assert result.dual(["hours", 0]).tolist() == [1, 0]
    for wrong in "hours", 2, -1, 0.5:
        with pytest.raises(InputError, match="column"):
            result.value(wrong)
    model.set_bounds("doors", 5)
    with pytest.raises(InputError, match="no duals: its status is infeasible"):
        model.solve().dual("glass")
