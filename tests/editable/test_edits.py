"""Each edit does what it says, and a refused one does nothing."""

import copy
import pickle

import numpy as np
import pytest
import scipy.sparse as sp

from sparselp import InputError, LinearProgram, Model

inf, nan = np.inf, np.nan


def mix():
    """The optimum is 36, at (2, 6)."""
    names = {"row_names": ["one", "two", "three"], "column_names": ["doors", "windows"]}
    return Model(LinearProgram([3, 5], [[1, 0], [0, 2], [3, 2]], None, [4, 12, 18], maximize=True, **names))


def contents(model):
    lp = model.to_lp()
    arrays = lp.c, lp.A.toarray(), lp.row_lower, lp.row_upper, lp.lower, lp.upper
    return [array.tolist() for array in arrays], lp.row_names, lp.column_names, lp.maximize, lp.offset


@pytest.mark.parametrize(
    ("edit", "arguments", "objective"),
    [
        ("set_cost", ("doors", 9), 51),
        ("set_cost", ([1, "doors"], [1, 9]), 39),
        ("set_cost", (slice(None), 1), 8),
        ("set_cost", (np.array([False, True]), 0), 12),
        ("set_cost", ([], []), 36),
        ("set_bounds", ("windows", 0, 3), 27),
        ("set_bounds", (np.int64(0), 3), 31.5),
        ("set_row_bounds", ("two", None, None), 45),
        ("set_row_bounds", (range(2), [4, None], [4, inf]), 27),
        ("set_coefficient", ("three", "doors", 1), 42),
        ("set_coefficients", ("three", [0, 1], [0, 6]), 27),
        ("set_sense", ("minimize",), 0),
        ("set_offset", (-6,), 30),
        ("add_rows", ([1, 1], None, 7), 33),
        ("add_rows", ({"windows": 1, 0: 1}, None, 7), 33),
        ("add_rows", (sp.coo_array(([0.5, 0.5, 1], ([0, 0, 0], [0, 0, 1]))), None, 7), 33),
        ("add_rows", (sp.csr_matrix(([1.0, 1.0], [1, 0], [0, 2])), None, 7), 33),
        ("add_rows", (sp.dok_array(np.eye(2)), 0, [1, 2]), 13),
        ("add_columns", (2, [0, 0, 1]), 42 - 6 + 6),
        ("add_columns", ([1, 2], [{}, {"three": 1}], 0, [5, 1]), 42),
        ("add_columns", (1, None, 0, 2, ["a", "b"]), 40),
        ("remove_rows", ("two",), 45),
        ("remove_rows", ([0, 0],), 36),
        ("remove_columns", ("windows",), 12),
        ("remove_columns", ([0, 1],), 0),
    ],
)
@pytest.mark.parametrize("solved", [False, True])
def test_an_edit_gives_the_optimum_found_on_paper(edit, arguments, objective, solved):
    model = mix()
    if solved:
        model.solve()
    getattr(model, edit)(*arguments)
    result = model.solve()
    assert (result.status, result.fallback) == ("optimal", None)
    assert result.objective == pytest.approx(objective)


@pytest.mark.parametrize(
    ("edit", "arguments", "cause"),
    [
        ("set_cost", (["doors", "walls"], 1), "no column named 'walls'"),
        ("set_cost", (2, 1), "no column 2"),
        ("set_cost", (np.array([0, -1]), 1), "no column -1"),
        ("set_cost", (0.5, 1), "its index or its name"),
        ("set_cost", (np.eye(2, dtype=int), 1), "one-dimensional"),
        ("set_cost", ([True], 1), "mask has shape"),
        ("set_cost", ([0, "doors"], [1, 2]), "given twice"),
        ("set_cost", ([0, 1], [1, nan]), r"values\[1\] is nan"),
        ("set_cost", (0, inf), "must be finite"),
        ("set_cost", (0, 10**400), "real numbers"),
        ("set_cost", ([0, 1], [1]), r"where \(2,\) is needed"),
        ("set_cost", (0, "cheap"), "real numbers"),
        ("set_bounds", (0, 1, nan), "is NaN"),
        ("set_bounds", (0, inf), "nothing can meet"),
        ("set_row_bounds", ("doors", 0, 1), "no row named 'doors'"),
        ("set_coefficients", ([0, 1, 2], [0, 1], 1), "cannot be paired"),
        ("set_coefficients", (0, 0, nan), "must be finite"),
        ("set_sense", ("up",), "not 'up'"),
        ("set_sense", (True,), "not True"),
        ("set_offset", (nan,), "must be finite"),
        ("add_rows", ([[1, 2, 3]], 0, 1), "the model has 2 columns"),
        ("add_rows", ([[1, 2], [3]], 0, 1), "real numbers"),
        ("add_rows", ([[1, inf]], 0, 1), r"A\[0, 1\] is inf"),
        ("add_rows", (sp.csr_array(([1.0], [7], [0, 1]), shape=(1, 2)), 0, 1), "not a valid sparse matrix"),
        ("add_rows", ([[1, 2]], [0, 0], 1), "lower has shape"),
        ("add_rows", ([[1, 2]], 0, 1, "two"), "already has a row named 'two'"),
        ("add_rows", (np.eye(2), 0, 1, ["a", "a"]), "'a' twice"),
        ("add_rows", ({"walls": 1}, 0, 1), "no column named 'walls'"),
        ("add_columns", ([1, 2], np.ones((3, 1))), "2 costs"),
        ("add_columns", ([1], np.ones((2, 1))), "the model has 3 rows"),
        ("add_columns", ([1], np.ones((3, 1)), 0, 1, ["a", "b"]), "2 names"),
        ("remove_rows", ([0, 3],), "no row 3"),
        ("update", ("plan.mps",), "must be a LinearProgram"),
    ],
)
def test_a_refused_edit_names_its_cause_and_changes_nothing(edit, arguments, cause):
    model = mix()
    model.solve()
    with pytest.raises(InputError, match=cause):
        getattr(model, edit)(*arguments)
    assert contents(model) == contents(mix())
    assert model.solve().method == "kept-basis"


def test_a_model_can_start_empty():
    model = Model()
    assert model.solve().objective == 0
    assert model.add_rows(np.zeros((2, 0)), [4, 6], None) == range(2)
    assert model.solve().status == "infeasible"
    assert model.add_columns([2, 3], [[1, 1], [1, 3]], names=["bread", "milk"]) == range(2)
    result = model.solve()
    assert result.x == pytest.approx([3, 1])
    assert (result.column_names, result.row_names) == (["bread", "milk"], ["R0", "R1"])


def test_names_survive_removals_and_are_never_given_twice():
    model = Model(LinearProgram([1, 2, 3]))
    model.remove_columns(0)
    model.add_columns([4, 5])
    model.set_cost("C2", 9)
    assert model.column_names == ["C1", "C2", "C3", "C4"]
    assert model.to_lp().c.tolist() == [2, 9, 4, 5]


def test_a_bound_that_is_left_out_stays():
    model = mix()
    model.set_bounds("doors", lower=1)
    model.set_bounds("doors", upper=2)
    assert (model.to_lp().lower[0], model.to_lp().upper[0]) == (1, 2)


def test_no_array_is_shared_with_the_caller():
    lp = mix().to_lp()
    model, row = Model(lp), sp.csr_array(np.ones((1, 2)))
    model.add_rows(row, None, 7)
    for values in lp.c, lp.A.data, row.data:
        values[:] = 0
    first = model.solve()
    for values in first.x, first.row_duals, first.basis.rows, model.to_lp().c, model.to_lp().A.data:
        values[:] = 0
    again = model.solve()
    assert (again.objective, again.method) == (33, "kept-basis")


def test_an_earlier_result_does_not_change():
    model = mix()
    first = model.solve()
    before = pickle.dumps(first)
    model.set_cost(0, 9)
    model.set_coefficient(0, 0, 2)
    model.add_rows([1, 1], 0, 5, "four")
    model.solve()
    model.remove_columns(0)
    model.solve()
    assert pickle.dumps(first) == before


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda m: pickle.loads(pickle.dumps(m))])
def test_a_copy_is_a_scenario_of_its_own(duplicate):
    model = mix()
    model.solve()
    model.set_cost(0, 9)
    model.solve()
    scenario = duplicate(model)
    scenario.set_cost(0, 3)
    assert (scenario.solve().objective, model.solve().objective) == (36, 51)


def test_update_matches_by_name():
    model = mix()
    model.solve()
    lp = model.to_lp()
    names = {"row_names": lp.row_names[::-1], "column_names": lp.column_names[::-1]}
    model.update(LinearProgram([5, 4], lp.A.toarray()[::-1, ::-1], None, [18, 12, 4], maximize=True, **names))
    result = model.solve()
    assert (result.x.tolist(), result.method) == ([6, 2], "kept-basis")
