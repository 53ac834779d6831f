"""The files in released/, which the first release wrote, open whole.

The model, made for this test, has a column of every status, a range, a name with a space, and an optimum
in sevenths. The journal of a study is resumed in tests/study.
"""

import json
import pickle

import pytest

import sparselp
from sparselp.cli import main
from tests.compatibility.interface import MODEL, RELEASED

X = [10 / 7, 23 / 7, 2, 0, 0]
Y = [17 / 7, -1 / 7, 0]
BASIS = [1, 1, 2, 0, 3], [2, 0, 1]


@pytest.fixture
def lp():
    return sparselp.read_mps(MODEL)


def statuses(basis):
    return basis.columns.tolist(), basis.rows.tolist()


@pytest.mark.parametrize("name", ["mash.sol", "mash.sol.gz"])
def test_a_solution(lp, name):
    point = sparselp.read_solution(RELEASED / name, lp)
    assert (point.x, point.y) == (pytest.approx(X, rel=1e-14), pytest.approx(Y, rel=1e-14))
    assert statuses(point.basis) == BASIS
    assert main(["verify", MODEL, str(RELEASED / name)]) == 0


@pytest.mark.parametrize("name", ["mash.bas", "mash.basis"])
def test_a_basis(lp, name):
    assert statuses(sparselp.read_basis(RELEASED / name, lp)) == BASIS


@pytest.mark.parametrize("name", ["mash.sol", "mash.bas", "mash.basis"])
def test_a_restart(capsys, name):
    assert main(["solve", MODEL, "--start", str(RELEASED / name), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["x"] == pytest.approx(X)


@pytest.mark.parametrize("name", ["mash.exact", "mash.bas", "mash.basis"])
def test_an_exact_proof(capsys, name):
    pytest.importorskip("flint", reason="the extra `exact` is not installed")
    assert main(["verify", MODEL, str(RELEASED / name), "--exact", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["exact_objective"] == "389/14"


def test_a_pickle_that_names_the_modules_of_an_earlier_release():
    result = sparselp.solve(sparselp.read(RELEASED / "mash.mps"))
    del result.work
    stored = pickle.dumps(result, protocol=0).replace(b"csparselp.core.", b"csparselp.")
    loaded = pickle.loads(stored)
    assert b"csparselp.result\nResult" in stored
    assert (loaded.objective, loaded.work, loaded.column_names) == (result.objective, 0, result.column_names)
