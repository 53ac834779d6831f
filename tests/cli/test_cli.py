"""The commands, called in this process: flags, output and exit statuses."""

import os
import re
from pathlib import Path

import highspy
import numpy as np
import pytest

import sparselp
from tests.cli.workshop import workshop

KEYS = {
    *("status", "objective", "bound", "exact_objective", "method", "fallback", "residuals", "iterations"),
    *(
        "work",
        "seconds",
        "warnings",
        "history",
        "column_names",
        "row_names",
        "x",
        "row_duals",
        "reduced_costs",
    ),
    *("basis", "certificate"),
}


def stock_highs():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel("lp.mps")
    return highs


def test_json(cli):
    status, result, err = cli("solve lp.mps --json --quiet")
    assert (status, err, set(result)) == (0, "", KEYS)
    assert (result["status"], result["method"], result["fallback"]) == ("optimal", "psda", None)
    assert [result["objective"], *result["x"], *result["row_duals"]] == pytest.approx([4100, 30, 40, 15, 5])
    assert (result["column_names"], result["row_names"]) == (["tables", "chairs"], ["carpentry", "painting"])
    assert set(result["iterations"]) == {"outer", "factorizations", "pushes", "simplex"}
    assert {"read", "solve"} <= set(result["seconds"])


def test_results_and_progress_are_apart_and_plain(cli):
    _, out, err = cli("solve lp.mps --no-presolve")
    errors = r"residuals +primal .*\nabsolute +primal .*"
    assert re.match(rf"status +optimal\nobjective +4100\n{errors}\nmethod +psda.*\nseconds", out)
    assert "maximise, 2 rows, 2 columns, 4 nonzeros\nranges: matrix 1e+00 to 4e+00" in err
    assert re.search(r"iteration +objective +bound +gap +residual +seconds\npsda +1 ", err)
    assert not set(out + err) & set("\x1b\r")


@pytest.mark.parametrize(
    ("flags", "code", "expected"),
    [
        ("--minimize", 0, {"objective": 0}),
        ("--method npaa --threads 1", 0, {"method": "npaa"}),
        ("--no-crossover --no-presolve --tolerance 1e-4", 0, {"status": "near_optimal"}),
        ("--no-presolve --iteration-limit 1", 1, {"status": "iteration_limit"}),
        ("--time-limit 0", 1, {"status": "time_limit"}),
        ("--exact", 0, {"exact_objective": "4100/1"}),
        ("--method psda-classic --option mu=0.75", 0, {"status": "optimal"}),
    ],
)
def test_flags(cli, flags, code, expected):
    status, result, _ = cli(f"solve lp.mps --json {flags}")
    assert (status, {key: result[key] for key in expected}) == (code, expected)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "required"),
        ("solve", "required: FILE"),
        ("solve absent.mps", "absent.mps: no such file"),
        ("solve lp.mps --method simplex", "psda"),
        ("solve lp.mps --maximize --minimize", "not allowed"),
        ("solve lp.mps --option mu", "NAME=VALUE"),
        ("solve absent.mps --method psda-classic --option nu=1", "its options: .*mu"),
        ("solve lp.mps --tolerance nan", "tolerance must be"),
        ("solve lp.mps --time-limit -1", "time_limit must be"),
        ("solve lp.mps --threads -1", "threads must be"),
        ("solve lp.mps --no-crossover --basis b", "needs crossover"),
        ("solve lp.mps --max-line 5", "lp.mps:.*--max-line"),
        ("solve lp.mps --max-size 0.1K", "102 bytes; --max-size"),
        ("solve lp.mps --max-size lots", "number of bytes"),
        ("solve lp.mps --solution ./lp.mps", "input file"),
        ("solve lp.mps --solution out --basis out", "same file"),
        ("solve absent.mps --solution nowhere/out", "directory does not exist"),
        ("solve lp.mps --solution - --json", "standard output"),
        ("solve - --start -", "standard input"),
        ("start lp.mps", "required: --basis"),
        ("verify lp.mps lp.mps", "lp.mps"),
        ("verify lp.mps lp.mps --tolerance -1", "tolerance must be"),
    ],
)
def test_bad_usage_gets_one_line(cli, line, cause):
    before = Path("lp.mps").read_bytes()
    status, out, err = cli(line)
    assert (status, out) == (2, "")
    assert re.fullmatch(f"error: .*{cause}.*\n", err)
    assert (os.listdir(), Path("lp.mps").read_bytes()) == (["lp.mps"], before)


def test_a_netlib_problem_is_read_from_where_it_was_fetched(cli, monkeypatch):
    monkeypatch.setattr("sparselp.netlib.fetch.locate", lambda name, quiet: Path(f"{name}.mps"))
    assert cli("solve netlib:lp --json")[1]["objective"] == pytest.approx(4100)


def test_an_infeasible_model_names_its_conflict(cli):
    workshop("lp.mps", row_upper=[240, 1000], lower=[0, 90])
    status, out, err = cli("solve lp.mps --basis out.bas")
    assert status == 3
    assert "carpentry <= 240" in out and "chairs >= 90" in out and "painting" not in out
    assert "warning: out.bas was not written: there is no basis" in err


def test_crossed_bounds_are_named(cli):
    workshop("lp.mps", lower=[0, 9], upper=[5, 3])
    status, out, _ = cli("solve lp.mps")
    assert status == 3
    assert "column chairs must be at least 9 and at most 3" in out


def test_an_unbounded_model_names_its_ray(cli):
    workshop("lp.mps", A=[[4, -3], [2, 0]])
    status, out, _ = cli("solve lp.mps")
    assert status == 4
    assert re.search(r"columns +chairs \+", out)


def test_names_stay_text(cli):
    name = "[red]\x1b[2J\u202e"
    text = f"NAME {name}\nROWS\n N cost\n L {name}\nCOLUMNS\n x cost 1 {name} 1\nRHS\n b {name} -1\nENDATA\n"
    Path("lp.mps").write_text(text, encoding="utf-8")
    _, out, err = cli("solve lp.mps")
    assert all(r"[red]\x1b[2J\u202e" in stream and "\x1b" not in stream for stream in (out, err))
    assert cli("solve lp.mps --json")[1]["row_names"] == [name]


def test_highs_loads_our_files(cli):
    assert cli("solve lp.mps --solution out.sol --basis out.basis")[0] == 0
    highs = stock_highs()
    assert highs.readSolution("out.sol", 0) == highspy.HighsStatus.kOk
    assert highs.getSolution().col_value == pytest.approx([30, 40])
    assert highs.readBasis("out.basis") == highspy.HighsStatus.kOk


def test_a_file_on_standard_output_moves_the_summary_aside(cli):
    _, out, err = cli("solve lp.mps --solution - --quiet")
    assert out.startswith("Model status") and "residuals" not in out and "residuals" in err


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_costs_only_that_file(cli):
    status, out, err = cli("solve lp.mps --solution /dev/full --basis out.bas --quiet")
    assert (status, err) == (2, "error: /dev/full: cannot be written: no space left on device\n")
    assert "4100" in out and Path("out.bas").exists()


@pytest.mark.parametrize(
    ("failure", "message"),
    [(sparselp.FactorTooLarge("it needs 90 GB"), "it needs 90 GB"), (MemoryError(), "out of memory")],
)
def test_lack_of_memory_gets_one_line(cli, monkeypatch, failure, message):
    def fail(*arguments, **settings):
        raise failure

    monkeypatch.setattr("sparselp.cli.solve.solve", fail)
    assert cli("solve lp.mps --quiet") == (1, "", f"error: {message}\n")


@pytest.mark.parametrize("start", ["old.sol", "old.basis", "old.bas"])
def test_a_warm_start(cli, start):
    cli(f"solve lp.mps {'--solution' if start.endswith('sol') else '--basis'} {start}")
    workshop("lp.mps", row_upper=[241, 100])
    assert cli(f"solve lp.mps --start {start} --json")[1]["objective"] == pytest.approx(4115)


def test_a_warm_start_reports_new_and_missing_names(cli):
    cli("solve lp.mps --solution old.sol")
    workshop("lp.mps", column_names=["tables", "stools"])
    status, result, err = cli("solve lp.mps --start old.sol --json")
    assert status == 0
    assert all(name in err and name in str(result["warnings"]) for name in ("chairs", "stools"))


def test_start_and_compare(cli):
    status, result, _ = cli("start lp.mps --basis out.basis --compare --json")
    assert (status, result["iterations"]["simplex"]) == (0, 0)
    warm, cold = result["compare"]["warm"], result["compare"]["cold"]
    assert (warm["status"], cold["status"], warm["pivots"]) == ("optimal", "optimal", 0)
    assert cold["pivots"] > 0
    assert re.search(r"HiGHS warm +0 pivots.*\nHiGHS cold", cli("start lp.mps --basis out.bas --compare")[1])


def write_point(x, y=None):
    lp = sparselp.read_mps("lp.mps")
    x, y = np.array(x, float), None if y is None else np.array(y, float)
    reduced_costs = None if y is None else lp.c - lp.A.T @ y
    point = sparselp.Result("optimal", "psda", lp.c @ x, None, x, y, reduced_costs, _model=lp)
    sparselp.write_solution(point, "point.sol")


def test_start_from_a_point_without_duals(cli):
    write_point([29, 39])
    status, result, _ = cli("start lp.mps --from point.sol --basis out.bas --json")
    assert (status, result["iterations"]["simplex"]) == (0, 0)
    assert result["objective"] >= 70 * 29 + 50 * 39
    assert Path("out.bas").read_text().startswith("NAME")


def test_verify_accepts_ours_and_highss(cli):
    cli("solve lp.mps --solution ours.sol")
    highs = stock_highs()
    highs.run()
    highs.writeSolution("theirs.sol", 0)
    for path in "ours.sol", "theirs.sol":
        status, findings, _ = cli(f"verify lp.mps {path} --json")
        assert (status, findings["holds"], findings["checked"], findings["faults"]) == (
            0,
            True,
            "optimality",
            [],
        )


@pytest.mark.parametrize(
    ("x", "y", "code", "finding"),
    [
        ([10, 10], None, 0, "feasibility to 1e-06: the file has no duals"),
        ([30, 41], None, 1, "row painting is 101, above 100"),
        ([-1, 40], None, 1, "column tables is -1, below 0"),
        ([30, 40], [15, -5], 1, "row painting has dual -5"),
        ([30, 40], [15, 0], 1, "column tables has reduced cost 10"),
        ([30, 30], [15, 5], 1, "row carpentry is 210, not 240, with dual 15"),
    ],
)
def test_verify_names_the_faults(cli, x, y, code, finding):
    write_point(x, y)
    status, out, _ = cli("verify lp.mps point.sol")
    assert status == code
    assert finding in out
    assert cli("verify lp.mps point.sol --tolerance 100")[0] == 0


def test_verify_catches_a_misstated_objective(cli):
    write_point([30, 40], [15, 5])
    Path("point.sol").write_text(Path("point.sol").read_text().replace("Objective 4100", "Objective 4200"))
    status, findings, _ = cli("verify lp.mps point.sol --json")
    assert (status, findings["faults"]) == (1, ["the file gives the objective as 4200"])


@pytest.mark.parametrize(
    ("line", "code"), [("verify lp.mps point.sol", 2), ("start lp.mps --from point.sol --basis b", 0)]
)
def test_a_point_of_another_model_is_refused_as_an_answer_but_not_as_a_start(cli, line, code):
    write_point([30, 40])
    workshop("lp.mps", column_names=["tables", "stools"])
    status, _, err = cli(line)
    assert status == code
    assert "chairs" in err


def test_verify_exactly(cli):
    assert "4100/1" in cli("solve lp.mps --exact-solution out.exact --basis out.bas")[1]
    for arguments in "out.exact", "out.exact --exact", "out.bas --exact":
        status, findings, _ = cli(f"verify lp.mps {arguments} --json")
        assert (status, findings["checked"], findings["exact_objective"]) == (0, "exact", "4100/1")
    status, out, _ = cli("verify lp.mps out.bas --exact --minimize")
    assert status == 1
    assert "carpentry" in out
