"""Solution and basis files, against the real HiGHS and Clp."""

import io
import random
import shutil

import highspy
import numpy as np
import pytest

from benchmarks.clp_start import clp_iterations
from sparselp import (
    Basis,
    InputError,
    LinearProgram,
    Result,
    read_basis,
    read_solution,
    solve,
    write_basis,
    write_mps,
    write_solution,
)
from sparselp.core.result import BASIC, LOWER, UPPER
from sparselp.io.solution import read_start, read_with_claims
from tests.io.test_mps_properties import mutated

NAMES = {"plain": ("r{}", "x{}"), "long": ("capacity[{},week]", "make(item,{})"), "spaces": ("R {}", "X  {}")}


def model(naming="plain"):
    """Its optimum has basic, lower and upper columns, and ranged rows at both ends."""
    rng = np.random.default_rng(3)
    A, (row, column) = rng.integers(-4, 5, (8, 14)), NAMES[naming]
    middle = A @ np.full(14, 1.5)
    names = {"row_names": map(row.format, range(8)), "column_names": map(column.format, range(14))}
    return LinearProgram(rng.integers(-99, 99, 14), A, middle - 2, middle + 2, 0, 3, offset=5, **names)


def two_columns(*names):
    return LinearProgram([1, 1], [[1, 1]], 1, lower=[0, 2], row_names=["r"], column_names=names)


def highs_with(lp, folder):
    write_mps(lp, folder / "model.mps")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(folder / "model.mps"))
    return highs


def statuses(basis):
    return basis.columns.tolist(), basis.rows.tolist()


@pytest.fixture(scope="module", params=NAMES)
def solved(request):
    lp = model(request.param)
    result = solve(lp)
    assert set(result.basis.columns) == {LOWER, BASIC, UPPER} and {LOWER, UPPER} <= set(result.basis.rows)
    return lp, result


def test_solutions_round_trip(solved, tmp_path):
    lp, result = solved
    write_solution(result, tmp_path / "out.sol.gz")
    point, claims = read_with_claims(tmp_path / "out.sol.gz", lp)
    assert np.array_equal(point.x, result.x) and np.array_equal(point.y, result.row_duals)
    assert statuses(point.basis) == statuses(result.basis)
    assert claims == ("Optimal", result.objective, None)


@pytest.mark.parametrize("name", ["out.basis", "out.BAS"])
def test_bases_round_trip_and_keep_their_names(solved, name, tmp_path):
    lp, result = solved
    write_basis(result, tmp_path / name)
    text = (tmp_path / name).read_text("utf-8")
    assert text.startswith("NAME" if name == "out.BAS" else "HiGHS_basis_file v2")
    assert all(lp.column_names[j] in text for j in np.flatnonzero(result.basis.columns != LOWER))
    for read in read_basis, read_start:
        assert statuses(read(tmp_path / name, lp)) == statuses(result.basis)


@pytest.mark.parametrize("status", ["optimal", "near_optimal", "time_limit"])
def test_highs_loads_our_files(status, tmp_path):
    result = solve(model("long"))
    result.status = status
    write_solution(result, tmp_path / "out.sol")
    write_basis(result, tmp_path / "out.basis")
    highs = highs_with(model("long"), tmp_path)
    assert highs.readSolution(str(tmp_path / "out.sol"), 0) == highspy.HighsStatus.kOk
    assert np.array_equal(highs.getSolution().col_value, result.x)
    assert np.array_equal(highs.getSolution().row_dual, result.row_duals)
    highs = highs_with(model("long"), tmp_path)
    assert highs.readBasis(str(tmp_path / "out.basis")) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getInfo().simplex_iteration_count == 0


def test_we_load_the_files_of_highs(solved, tmp_path):
    lp, result = solved
    highs = highs_with(lp, tmp_path)
    highs.run()
    highs.writeBasis(str(tmp_path / "their.basis"))
    assert statuses(read_basis(tmp_path / "their.basis", lp)) == statuses(result.basis)
    for style in 4, 0:  # sparse, raw
        highs.writeSolution(str(tmp_path / "their.sol"), style)
        point = read_solution(tmp_path / "their.sol", lp)
        assert point.x == pytest.approx(result.x)
    assert point.y == pytest.approx(result.row_duals)


@pytest.mark.skipif(not shutil.which("clp"), reason="needs clp (Debian: coinor-clp)")
def test_clp_takes_no_iteration_from_our_basis_and_we_read_its_own(solved, tmp_path):
    lp, result = solved
    write_mps(lp, tmp_path / "model.mps")
    write_basis(result, tmp_path / "our.bas")
    assert clp_iterations(tmp_path / "model.mps", tmp_path / "our.bas") == 0
    assert clp_iterations(tmp_path / "model.mps", None, "-basisOut", tmp_path / "their.bas") > 0
    assert statuses(read_basis(tmp_path / "their.bas", lp)) == statuses(result.basis)


def test_a_result_without_a_point(tmp_path):
    result = Result("infeasible", "psda", _model=model())
    write_solution(result, tmp_path / "out.sol")
    with pytest.raises(InputError, match="holds no point; its model status is Infeasible"):
        read_solution(tmp_path / "out.sol", model())
    with pytest.raises(InputError, match="no basis to write"):
        write_basis(result, tmp_path / "out.bas")
    with pytest.raises(InputError, match="0 basic columns and rows"):
        write_basis(Basis(np.zeros(14), np.zeros(8)), tmp_path / "out.bas", model())


@pytest.mark.parametrize(
    ("text", "x"),
    [("# plan\n\n#b 2.5\nNAME\t-1e0\n", [-1, 2.5]), ("NAME 1\r\n#b 2", [1, 2]), ("=obj= 3\n#b 3\n", [0, 3])],
)
def test_lists_of_values(text, x, tmp_path):
    (tmp_path / "list").write_text(text, encoding="utf-16")
    point = read_start(tmp_path / "list", two_columns("NAME", "#b"))
    assert point.x.tolist() == x and point.y is None


@pytest.mark.parametrize(
    ("text", "read", "message"),
    [
        ("a 1\nc 2\n", read_solution, ":2: column c is not in the model"),
        ("a 1\n", read_solution, "the model's column b is not in the file"),
        ("a 1\na 2\n", read_solution, ":2: column a is given twice"),
        ("a nan\n", read_solution, ":1: the value of a, nan, is not a finite number"),
        ("a 1,5\n", read_solution, ":1: the value of a, 1,5, is not"),
        ("# Columns 2\na 1\n", read_solution, ":2: the file ends here"),
        ("# Columns 2\na 1\nb 1\nc 1\n", read_solution, ":4: expected '# Rows'"),
        ("Columns\n Index Status\n", read_solution, "solution style 0"),
        ("\n", read_solution, "is empty"),
        ("HiGHS_basis_file v2\nNone\n", read_solution, "not a solution"),
        ("c 1\n", read_start, "none of the model's columns"),
        ("HiGHS_basis_file v2\nNone\n", read_basis, "holds no basis"),
        ("HiGHS_basis_file v2\nValid\n# Columns 2\na 1\nb 7\n", read_basis, ":5: the status of b"),
        ("HiGHS v1\nValid\n# Columns 1\n1\n", read_basis, ":4: 1 statuses for the model's 2 columns"),
        ("NAME\n XU a q\nENDATA\n", read_basis, ":2: row q is not in the model"),
        ("NAME\n UL c\nENDATA\n", read_basis, ":2: column c is not in the model"),
        ("NAME\n XU a r oops\nENDATA\n", read_basis, ":2: unexpected text after row r: oops"),
        ("NAME\n XU a r 1 2\nENDATA\n", read_basis, ":2: unexpected text after row r: 1 2"),
        ("NAME\n UL a one two\nENDATA\n", read_basis, ":2: unexpected text after column a: one two"),
        ("NAME\n XU a r\n XL b r\nENDATA\n", read_basis, ":3: row r is given twice"),
        ("NAME\n BS a\nENDATA\n", read_basis, "2 basic columns and rows"),
        ("NAME\n XU a r\n", read_basis, ":2: the file ends here"),
    ],
)
def test_the_first_mismatch_is_named(text, read, message, tmp_path):
    (tmp_path / "file").write_text(text)
    with pytest.raises(InputError, match=message):
        read(tmp_path / "file", two_columns("a", "b"))


def test_a_start_from_an_earlier_model(tmp_path):
    write_solution(solve(two_columns("a", "old")), tmp_path / "out.sol")
    warnings = []
    point = read_solution(tmp_path / "out.sol", two_columns("a", "new"), strict=False, warn=warnings.append)
    assert point.x.tolist() == [0, 2] and statuses(point.basis) == ([LOWER, LOWER], [BASIC])
    assert [warning.rpartition(" ")[2] for warning in warnings] == ["(old)", "(new)"]


@pytest.mark.parametrize(
    ("write", "name"), [(write_solution, "s"), (write_basis, "b"), (write_basis, "b.bas")]
)
def test_a_mutated_file_gives_a_start_or_a_one_line_error(write, name, tmp_path):
    rng, lp = random.Random(0), model("spaces")
    write(solve(lp), tmp_path / name)
    for _ in range(300):
        try:
            start = read_start(io.BytesIO(mutated(rng, (tmp_path / name).read_bytes())), lp)
        except InputError as error:
            assert str(error).isprintable()
        else:
            values = start.columns if isinstance(start, Basis) else start.x
            assert values.shape == (14,) and np.isfinite(values).all()
