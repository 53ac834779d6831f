"""Every script of examples/ runs, and prints what it promises."""

import re
import runpy
import shutil
import sys
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pytest

import sparselp
from sparselp.interfaces._common import release

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
MARKETS = "4"  # a small version of the production model
CERTIFICATES = release(version("cvxpy")) >= (1, 9)


@pytest.fixture
def run(monkeypatch, capsys):
    def run(name, *arguments):
        monkeypatch.syspath_prepend(EXAMPLES)
        monkeypatch.setattr(sys, "argv", [name, *arguments])
        runpy.run_path(str(EXAMPLES / name), run_name="__main__")
        return capsys.readouterr().out

    return run


def test_production(run, tmp_path):
    run("production.py", str(tmp_path / "plan.mps"))
    result = sparselp.solve(sparselp.read_mps(tmp_path / "plan.mps"))
    assert (result.status, result.fallback) == ("optimal", None)
    assert len(result.row_names) > 3000
    used = {
        name.split("_")[0] for name, value in zip(result.column_names, result.x, strict=True) if value > 1
    }
    assert used == {"make", "overtime", "stock", "ship", "lost"}


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("from_arrays.py", ["optimal profit 4100", "tables 30, chairs 40", "worth 15", "linprog: -4100"]),
        ("with_pulp.py", ["optimal profit 4100", "worth 15", "hours: 4250"]),
        ("with_pyomo.py", ["optimal profit 4100", "worth 15", "hours: 4250"]),
        ("with_linopy.py", ["optimal profit 4100", "tables 30", "worth 15"]),
        ("with_pypsa.py", ["optimal cost 2470", "night 60", "noon 1"]),
        ("with_cobra.py", ["growth 0.8739", "EX_ac_e is at most 3.81", "7 of 137 genes"]),
        ("with_cvxpy.py", ["profit 4100", "profit 4050", "infeasible", *["and orders"] * CERTIFICATES]),
    ],
)
def test_workshop(run, name, phrases):
    output = run(name)
    assert [phrase for phrase in phrases if phrase not in output] == []


@pytest.mark.parametrize("solver", ["highspy", "clp"])
def test_advanced_start(run, solver):
    if solver == "clp" and not shutil.which("clp"):
        pytest.skip("needs the clp command")
    cold, warm = re.findall(r"(\d+) pivots to (\S+)", run(f"start_{solver}.py", MARKETS))
    assert float(warm[1]) == pytest.approx(float(cold[1]))
    assert int(warm[0]) <= 0.05 * int(cold[0])


def test_cutting_stock(run):
    assert "452.25 rolls, by primal-simplex" in run("cutting_stock.py")


def test_benders(run):
    by_cuts, whole = map(float, re.findall(r"cost (\S+)$", output := run("benders.py"), re.MULTILINE))
    assert by_cuts == pytest.approx(whole, rel=1e-7)
    assert re.search(r"[1-9]\d* feasibility cuts", output)


def test_branch_and_cut(run):
    """The optimum is found by trying every point."""
    output = run("branch_and_cut.py")
    lp = runpy.run_path(str(EXAMPLES / "branch_and_cut.py"))["PROJECTS"]
    points = (np.arange(2 ** lp.shape[1])[:, None] >> np.arange(lp.shape[1])) & 1
    best = (points @ lp.c)[(points @ lp.A.T <= lp.row_upper).all(axis=1)].max()
    before, after = map(float, re.search(r"from (\S+) to (\S+)", output).groups())
    assert best <= after < before
    assert f"best value {best:g}" in output and re.search(r"[1-9]\d* cut off", output)


def test_rolling_horizon(run):
    plans, pivots, profit = map(int, re.findall(r"\d+", run("rolling_horizon.py")))
    assert plans == 72 and 0 < pivots < 24 * plans  # fewer than a plan has rows
    assert profit == pytest.approx(7618, abs=1)


def test_early_bound(run):
    output = run("early_bound.py", MARKETS)
    bound, budget, early, full = map(int, re.findall(r"\d+", output))
    assert output.startswith("interrupted")
    assert budget <= bound <= budget / 0.95 + 1
    assert early < full
