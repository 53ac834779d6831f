"""The flags and the command that make an answer readable: tables, ranging and explain."""

import re
from pathlib import Path

import numpy as np
import pytest

import sparselp
from tests.cli.workshop import workshop
from tests.problems import covering


def overbooked():
    """60 tables take 120 hours of painting, and there are 100."""
    workshop("lp.mps", lower=[60, 0])


def test_a_small_models_values_show_unasked(cli):
    _, out, _ = cli("solve lp.mps")
    assert re.search(r"\ntables +30 +0 +inf +70 +0 +basic\n", out)
    assert re.search(r"\ncarpentry +240 +-inf +240 +0 +15 +upper\n", out)


def test_a_larger_models_values_show_on_request(cli):
    sparselp.write(covering(0, 20, 20), "lp.mps")
    assert "R0" not in cli("solve lp.mps")[1]
    assert "add --show" in cli("solve lp.mps --ranging")[1]
    assert len(re.findall(r"\n[RC]\d", cli("solve lp.mps --show")[1])) == 60
    assert re.findall(r"\n([RC]\d+)", cli("solve lp.mps --show ?9")[1]) == ["C9", "R9"]
    assert "no column or row matches 'oak'" in cli("solve lp.mps --show oak")[2]


def test_ranging_in_json(cli):
    workshop("lp.mps", row_upper=[240, 500])
    _, result, _ = cli("solve lp.mps --ranging --json")
    assert result["ranging"]["rhs_lower"] == pytest.approx([0, 120])
    assert result["ranging"]["rhs_upper"] == [pytest.approx(1000), None]
    assert "ranging" in result["seconds"]
    overbooked()
    assert cli("solve lp.mps --ranging --json")[1]["ranging"] is None


def test_a_table_on_standard_output_moves_the_summary_aside(cli):
    _, out, err = cli("solve lp.mps --table -")
    assert out.splitlines()[1] == "column,tables,30,0,,70,,0,basic"
    assert len(out.splitlines()) == 5
    assert "optimal" in err


def test_a_solution_named_csv_keeps_its_format_and_points_to_table(cli):
    assert "--table plan.csv" in cli("solve lp.mps --solution plan.csv")[2]
    assert Path("plan.csv").read_text().startswith("Model status")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve lp.mps --ranging --no-crossover", "--ranging needs crossover"),
        ("solve lp.mps --show --json", "--show"),
        ("solve lp.mps --table lp.mps", "lp.mps"),
        ("solve lp.mps --report lp.mps", "lp.mps"),
        ("explain lp.mps --report nowhere/page.html", "nowhere"),
        ("explain lp.mps --time-limit -1", "time_limit"),
        ("explain lp.mps --conflict lp.mps", "it is an input file"),
        ("explain lp.mps --protect paint --quiet", "no row 'paint'"),
        ("explain lp.mps --weight painting=0", "a positive number"),
        ("explain absent.mps", "absent.mps"),
    ],
)
def test_bad_usage(cli, line, cause):
    before = Path("lp.mps").read_bytes()
    status, out, err = cli(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err
    assert Path("lp.mps").read_bytes() == before


def test_a_near_optimal_point_says_how_far_it_is_from_proved(cli):
    """From 50 tables and no chairs, each chair would gain 15."""
    Path("point.sol").write_text("tables 50\nchairs 0\n")
    line = "start lp.mps --from point.sol --basis out.bas"
    assert re.search(r"near_optimal\n(.*\n)*unproved .*wrong sign by 15", cli(line)[1])
    residuals = cli(f"{line} --json")[1]["residuals"]
    assert list(residuals) == ["primal", "dual", "gap", "primal_absolute", "dual_absolute", "gap_absolute"]
    assert (residuals["primal_absolute"], residuals["dual_absolute"]) == (0, pytest.approx(15))


def test_solve_points_to_explain(cli):
    overbooked()
    assert re.search(r"\nwhy +sparselp explain lp.mps --minimize\n", cli("solve lp.mps --minimize")[1])


def test_explain_in_json(cli):
    overbooked()
    status, found, err = cli("explain lp.mps --json --quiet")
    assert (status, found["status"], found["minimal"], err) == (3, "infeasible", True, "")
    assert found["conflict"] == [
        {"kind": "row", "side": "upper", "index": 1, "name": "painting", "value": 100},
        {"kind": "column", "side": "lower", "index": 0, "name": "tables", "value": 60},
        {"kind": "column", "side": "lower", "index": 1, "name": "chairs", "value": 0},
    ]
    change = {"kind": "row", "side": "upper", "index": 1, "name": "painting", "value": 120, "old": 100}
    assert (found["repair"], found["total_change"], found["x"]) == ([change], 20, [60, 0])
    assert list(found["seconds"]) == ["read", "solve", "conflict", "repair"]


def test_explain_steers_the_repair_and_writes_the_conflict(cli):
    overbooked()
    status, found, _ = cli("explain lp.mps --protect p* --move-bounds --conflict c.lp --json")
    assert (status, [(c["name"], c["value"]) for c in found["repair"]]) == (3, [("tables", 50)])
    assert sparselp.read("c.lp").row_names == ["painting"] and cli("solve c.lp")[0] == 3
    out = cli("explain lp.mps --weight painting=3 --bound-weight tables=9 --report page.html")[1]
    for text in out, Path("page.html").read_text("utf-8"):
        assert "least weighted change that makes the model feasible is 60" in text
    assert "there is no repair" in cli("explain lp.mps --protect painting")[2]


def test_explain_an_unbounded_model(cli):
    workshop("lp.mps", A=[[4, 0], [2, -1]], c=[0, 50], upper=[10, None])
    status, out, _ = cli("explain lp.mps")
    assert status == 4
    assert "chairs +1, with no upper bound" in out
    assert "painting: 2 tables - chairs <= 100  (gains 1 of slack)" in out
    assert cli("explain lp.mps --minimize")[0] == 0


def test_explain_shortens_long_lists_unless_asked(cli):
    sparselp.write(sparselp.LinearProgram(np.ones(30), np.ones((1, 30)), 31, None, 0, 1), "lp.mps")
    short, whole = cli("explain lp.mps")[1], cli("explain lp.mps --all")[1]
    assert "+ (22 more) >= 31" in short
    assert "and 10 more" in short
    assert "+ C29 >= 31" in whole
    assert "C29 <= 1" in whole


def test_explain_with_no_time(cli):
    status, found, _ = cli("explain lp.mps --time-limit 0 --json")
    assert (status, found["status"], found["conflict"]) == (1, "time_limit", [])


@pytest.mark.parametrize(("command", "part"), [("solve", "Certificate"), ("explain", "Repair")])
def test_reports(cli, command, part):
    overbooked()
    assert cli(f"{command} lp.mps --report page.html")[0] == 3
    assert part in Path("page.html").read_text()


@pytest.mark.parametrize("command", ["solve", "explain"])
def test_bounds_that_cross_by_rounding_are_not_blamed(cli, command):
    workshop("lp.mps", lower=[60, 0.1 + 0.2], upper=[None, 0.3])
    status, out, _ = cli(f"{command} lp.mps")
    assert status == 3
    assert re.search(r"\nrows +(carpentry|painting)", out)


def test_the_default_method_takes_psdas_options(cli):
    assert cli("solve lp.mps --option mu=0.5 --json")[1]["method"] == "psda"
