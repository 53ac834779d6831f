"""The settings of `solve`, in the forms in which users give them."""

import json

import numpy as np
import pytest

import sparselp
from sparselp import InputError, LinearProgram, Model
from sparselp.cli import main
from sparselp.core.monitor import Monitor

LP = LinearProgram([3, 5], [[1, 0], [0, 2], [3, 2]], None, [4, 12, 18], maximize=True)


@pytest.mark.parametrize("off", ["off", "False", " no ", "0", 0, np.False_])
def test_a_switch_may_be_text(off):
    result = sparselp.solve(LP, crossover=off, exact=off)
    assert result.basis is None and result.exact_objective is None
    assert sparselp.solve(LP, ranging="on").ranging is not None


@pytest.mark.parametrize(
    "setting",
    [
        {"crossover": "perhaps"},
        {"log": "yes"},
        {"callback": 1},
        {"stop": True},
        {"threads": -1},
        {"memory_limit": 0},
        {"memory_limit": "4G"},
        {"checkpoint": 3},
        {"checkpoint": ""},
        {"feasibility_tolerance": 0},
        {"cutoff": float("nan")},
        {"pivot_limit": 1.5},
    ],
)
def test_a_bad_setting_is_named(setting):
    with pytest.raises(InputError, match=f"^{next(iter(setting))} must be"):
        Model(LP).solve(**setting)


def test_the_log_is_printed_on_request(capsys):
    sparselp.solve(LP, log=False)
    assert capsys.readouterr().out == ""
    sparselp.solve(LP, log=True)
    assert "plan: " in capsys.readouterr().out


def test_no_threads_means_every_core(tmp_path, capsys):
    assert sparselp.solve(LP, threads=0).objective == 36
    sparselp.write(LP, path := tmp_path / "lp.mps")
    assert main(["solve", str(path), "--threads", "0", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["objective"] == 36


def test_the_memory_limit_reaches_the_monitor(monkeypatch, tmp_path):
    made = []
    monkeypatch.setattr("sparselp.solver.Monitor", lambda *a, **k: made.append(Monitor(*a, **k)) or made[-1])
    sparselp.solve(LP, memory_limit=4e9)
    sparselp.advanced_start(LP, memory_limit=3e9)
    sparselp.write(LP, path := tmp_path / "lp.mps")
    main(["solve", str(path), "--memory-limit", "2G"])
    assert [monitor.memory for monitor in made] == [4e9, 3e9, 2**31]


def test_solve_takes_a_model():
    model = Model(LP)
    assert sparselp.solve(model).objective == sparselp.advanced_start(model).objective == 36
    assert sparselp.solve(model).method == "kept-basis"
    with pytest.raises(InputError, match="a LinearProgram or a Model, not str"):
        sparselp.solve("lp.mps")
