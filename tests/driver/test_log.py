"""What the log says, and whose counts a result has."""

import re

import numpy as np
import pytest

import sparselp
from sparselp.cli import main
from sparselp.core.result import Iterations
from sparselp.core.transcript import describe_counts
from sparselp.simplex import progress
from tests.problems import covering


def without_seconds(lines):
    return [re.sub(r" +\d+\.\d\d$", "", line) for line in lines]


def test_python_and_the_command_give_the_same_log(tmp_path, capsys):
    sparselp.write(covering(0), path := tmp_path / "model.mps")
    result = sparselp.solve(sparselp.read(path), log=(log := []).append)
    assert main(["solve", str(path)]) == 0
    assert without_seconds(capsys.readouterr().err.splitlines()) == without_seconds(log)
    assert any(line.startswith("plan: psda") for line in log)
    assert sum(bool(re.match(r"psda +\d", line)) for line in log) == result.iterations.outer
    assert log[-1] == f"optimal: objective {result.objective:.15g}"


@pytest.mark.parametrize("threads", [1, 2])
def test_each_algorithm_of_a_plan_has_its_own_rows_and_the_log_changes_nothing(monkeypatch, threads):
    monkeypatch.setattr(progress, "LOG_INTERVAL", 0)
    lp = covering(0, 600, 1500)
    result = sparselp.solve(lp, "concurrent", threads=threads, log=(log := []).append)
    assert {line.split()[0] for line in log if re.match(r"\S+ +\d+ ", line)} >= {"psda", "highs-simplex"}
    silent = sparselp.solve(lp, "concurrent", threads=threads)
    assert np.array_equal(silent.x, result.x) and silent.work == result.work
    assert len(silent.history) == len(result.history)


def test_a_stopped_plan_keeps_one_algorithms_counts():
    result = sparselp.solve(covering(0, 600, 1500), "concurrent", callback=lambda _: True)
    assert (result.status, result.method, result.iterations.simplex) == ("interrupted", "psda", 0)


def test_counts_stand_under_their_own_names():
    assert describe_counts("psda", Iterations(1, 2, 3, 4)) == (
        "psda: 1 iteration, 2 factorizations; crossover: 3 pushes; simplex afterwards: 4 pivots"
    )
    assert (
        describe_counts("highs-simplex", Iterations(simplex=1)) == "highs-simplex: 1 pivot of HiGHS's simplex"
    )
