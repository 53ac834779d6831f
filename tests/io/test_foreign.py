"""Other solvers' solution files: from the real Clp, Cbc and GLPK, and in the layouts of the others."""

import io
import random
import shutil
import subprocess

import numpy as np
import pytest

import sparselp
from sparselp.cli import main
from sparselp.io.solution import read_with_claims
from tests.io.test_files import model, statuses
from tests.io.test_mps_properties import mutated

LP = sparselp.read(io.BytesIO(b"Max\n 5 p + 2 q + r\nst\n cap: p + q + r <= 10\n floor: q >= 4\nEnd\n"))
X, Y = [6, 4, 0], [5, -3]
COLUMNS = "      0 p   6   0\n      1 q   4   0\n"
WITHOUT_DUALS = {
    "clp": "Optimal - objective value   38\n" + COLUMNS,
    "clp, one row": "Stopped on time - objective value 38\n** 1 floor 4 -3\n" + COLUMNS,
    "scip": "solution status: optimal solution found\nobjective value:  38\np  6 \t(obj:5)\nq  4 \t(obj:2)\n",
    "papilo": "=obj=    38\np        6      obj(5)\nq        4      obj(2)\n",
    "glpk mip": "c\ns mip 2 3 o 38\ni 1 10\ni 2 4\nj 1 6\nj 2 4\nj 3 0\ne o f\n",
    "gurobi": '{"SolutionInfo": {"ObjVal": 38}, "Vars": '
    '[{"VarName": "q", "X": 4}, {"VarName": "p", "X": "6"}]}',
}
WITH_DUALS = {
    "clp": "Optimal - objective value 38\n 0 cap 10 5\n 1 floor 4 -3\n" + COLUMNS,
    "clp's own labels": "Optimal - objective value 38\n 0 cons0 10 5\n 1 cons1 4 -3\n" + COLUMNS,
    "glpk": "s bas 2 3 f f 38\ni 1 u 10 5\ni 2 l 4 -3\nj 1 b 6 0\nj 2 b 4 0\nj 3 l 0 -4\ne o f\n",
    "glpk report": "Problem:\nRows: 2\nColumns: 3\nNon-zeros: 4\nStatus: OPTIMAL\n"
    "Objective: z = 38 (MAXimum)\n\n"
    "No. Row name St Activity Lower bound Upper bound Marginal\n-- --\n"
    "1 cap NU 10 10 5\n2 floor\n NL 4 4 -3\n"
    "No. Column name St Activity Lower bound Upper bound Marginal\n--\n1 p B 6 0\n2 q B 4 0\n3 r NL 0 0 -4\n",
    "cplex": '<?xml version = "1.0"?>\n<CPLEXSolution>\n<header objectiveValue="38"/>\n'
    '<constraint name="floor" dual="-3"/><constraint name="cap" dual="5"/>\n<variable name="p" value="6"/>\n'
    '<variable name="q" value="4"/><variable name="r" value="0"/>\n</CPLEXSolution>\n',
}


def parsed(text, lp=LP):
    return read_with_claims(io.BytesIO(text.encode()), lp)


@pytest.mark.parametrize("name", WITHOUT_DUALS)
def test_a_point(name):
    point, claims = parsed(WITHOUT_DUALS[name])
    assert (point.x.tolist(), point.y, claims.objective) == (X, None, 38)


@pytest.mark.parametrize("name", WITH_DUALS)
def test_a_point_with_duals(name):
    point, claims = parsed(WITH_DUALS[name].replace("\n", "\r\n"))
    assert (point.x.tolist(), point.y.tolist(), claims.objective) == (X, Y, 38)


def test_a_line_of_spaces_in_a_table():
    assert parsed("name,value\np,6\n   \nq,4\n , \nr,0\n")[0].x.tolist() == X


def test_cbcs_table_as_a_spreadsheet_saves_it():
    assert parsed("Name;Solution\np;6,0\nq;4\nr;0\n")[0].x.tolist() == X


def test_scips_line_for_a_name_like_a_comment():
    lp = sparselp.LinearProgram([1, 1], column_names=["#a", "b"])
    assert parsed("objective value: 3\n#a 3 \t(obj:1)\n# note\n", lp)[0].x.tolist() == [3, 0]


def test_rows_that_the_positions_do_not_set_apart():
    assert parsed("Optimal - objective value 1\n 0 cap 1 0\n 2 r 1 0\n")[0].x.tolist() == [0, 0, 1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Optimal - objective value 3\n 0 p 6 0\n 1 z 4 0\n 2 r 0 0\n", ":3: column z is not in the model"),
        ("Optimal - objective value 3\n 0 p 6\n", ":2: expected an index, a name, a value and a dual"),
        ("solution status: infeasible\nno solution available\n", "no point; its status is infeasible"),
        ("s bas 2 3 u u 0\n", "holds no point"),
        ("s mip 2 4 o 38\n", "has 4 columns and no names, and the model has 3"),
        ("s mip 2 3 o 38\ni 1 10\ni 2 4\nj 1 6\n", ":4: the file ends here"),
        (WITH_DUALS["cplex"][:-20], "the XML is damaged or cut short"),
    ],
)
def test_a_refusal_names_the_cause(text, message):
    with pytest.raises(sparselp.InputError, match=message):
        parsed(text)


def test_a_mutated_file_gives_a_point_or_a_one_line_error():
    rng, texts = random.Random(0), [*WITH_DUALS.values(), *WITHOUT_DUALS.values()]
    for _ in range(1500):
        try:
            point = sparselp.read_solution(io.BytesIO(mutated(rng, rng.choice(texts).encode())), LP)
        except sparselp.InputError as error:
            assert str(error).isprintable()
        else:
            assert point.x.shape == (3,) and np.isfinite(point.x).all()


@pytest.mark.parametrize(
    ("line", "has_duals"),
    [
        ("clp m.lp -solve -solution s", False),
        ("clp m.lp -solve -printingOptions all -solution s", True),
        ("cbc m.lp -solve -printingOptions all -solution s", True),
        ("cbc m.lp -solve -printingOptions csv -solution s", False),
        ("glpsol --lp m.lp -w s", True),
        ("glpsol --lp m.lp -o s", True),
        ("glpsol --lp m.lp --interior -w s", True),
        ("glpsol --lp m.lp --interior -o s", True),
        ("glpsol --freemps m.mps -w s", True),
        ("glpsol --freemps m.mps -o s", True),
    ],
)
def test_the_real_solvers(line, has_duals, tmp_path, monkeypatch):
    """The LP file is a maximisation, with replaced names and with helpers for the ranges and the constant."""
    program, *arguments = line.split()
    if program == "cbc":
        bundled = getattr(pytest.importorskip("pulp"), "PULP_CBC_CMD", None)  # PuLP 4 has none
        program = getattr(bundled, "pulp_cbc_path", "cbc")
    if not shutil.which(program):
        pytest.skip(f"needs {program}")
    monkeypatch.chdir(tmp_path)
    lp, file = model("long"), "m.lp" if "m.lp" in line else "m.mps"
    lp.maximize, lp.offset = file == "m.lp", 5.0 * (file == "m.lp")
    sparselp.write(lp, file, warn=len)
    subprocess.run([program, *arguments], check=True, capture_output=True)
    point, result = sparselp.read_solution("s", lp), sparselp.solve(lp)
    assert point.x == pytest.approx(result.x, abs=1e-4)
    assert point.y == (pytest.approx(result.row_duals, abs=1e-3) if has_duals else None)
    if file == "m.mps":
        assert statuses(point.basis) == statuses(result.basis)
    assert main(["verify", file, "s", "--tolerance", "1e-2"]) == 0
