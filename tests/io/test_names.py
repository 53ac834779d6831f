"""What we write we can read back, whatever the names."""

import io
import random

import numpy as np
import pytest

import sparselp
from sparselp.analysis.tables import write_table
from sparselp.io.solution import read_start
from tests.io.test_files import model, statuses

PIECES = [*"ab1 _\t\n\r\0\x1a\x1b\x85\ud800%'#*,\"=é\ufeff\xa0"]
PIECES += ["%20", "NAME", "ENDATA", "_dummy_", "name,value,"]
WRITERS = {
    "s.sol": sparselp.write_solution,
    "b.basis": sparselp.write_basis,
    "b.bas": sparselp.write_basis,
    "t.csv": write_table,
}


@pytest.fixture
def result():
    return sparselp.solve(model())


def renamed(result, names):
    result._model._column_names, result._model._row_names = names[:14], names[-8:]
    return result._model


@pytest.mark.parametrize("file", WRITERS)
def test_any_names_read_back(result, file, tmp_path):
    for seed in range(60):
        rng, names = random.Random(seed), {}
        pieces = rng.sample(PIECES, 4) if seed % 2 else ["a", " ", "_", "b"]
        while len(names) < 16:
            names["".join(rng.choices(pieces, k=rng.randrange(5)))] = None
        lp = renamed(result, list(names))
        lp.name = rng.choice([*names, "2024"])
        WRITERS[file](result, tmp_path / file, warn=len)
        start = read_start(tmp_path / file, lp, warn=pytest.fail)
        if not isinstance(start, sparselp.Basis):
            assert np.array_equal(start.x, result.x) and np.array_equal(start.y, result.row_duals), seed
            start = start.basis
        assert statuses(start) == statuses(result.basis), seed


@pytest.mark.parametrize("file", WRITERS)
def test_a_replacement_is_warned_of_and_no_escape_character_is_written(result, file, tmp_path):
    lp = renamed(result, [f"\x1b[2J{k}" for k in range(15)] + ["x" * 2**21])
    with pytest.warns(UserWarning, match=r"cannot hold are replaced.*is written as %1B\[2J"):
        WRITERS[file](result, tmp_path / file)
    assert b"\x1b" not in (tmp_path / file).read_bytes()
    read_start(tmp_path / file, lp, warn=pytest.fail)


def test_the_files_take_a_model(result, tmp_path):
    edited = sparselp.Model(result._model)
    edited.set_cost(0, 1234)
    for name, write in ("a.lp", sparselp.write), ("a.mps", sparselp.write_mps):
        write(edited, tmp_path / name)
        assert sparselp.read(tmp_path / name).c[0] == 1234
    sparselp.write_basis(result.basis, tmp_path / "a.bas", edited)
    assert statuses(sparselp.read_basis(tmp_path / "a.bas", edited)) == statuses(result.basis)
    assert sparselp.read_solution(io.BytesIO(b"=obj= 0\nx1 2"), edited).x[1] == 2
