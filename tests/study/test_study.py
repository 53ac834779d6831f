"""Studies from end to end: their rows and report, and that they survive crashes, kills and a cluster."""

import csv
import json
import os
import shutil
import signal
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import sparselp
from sparselp import InputError, LinearProgram
from sparselp.cli import main
from sparselp.study import scores
from sparselp.study.journal import Journal
from sparselp.study.settings import Settings
from tests import browser

FORMULA, MARKUP = '=1+2,"x"', "<img src=x onerror=alert(1)>&amp;$script"
METHODS = ["psda", "npaa", "highs-simplex", "highs-ipx"]
CONFINED = os.environ | {"PYTHONPATH": str(Path(__file__).parent / "confined")}
CLUSTER = """
import asyncio, sys
from distributed import Scheduler, Worker

async def serve():
    here = dict(host="127.0.0.1", dashboard=False, dashboard_address="127.0.0.1:0")
    async with Scheduler(port=0, **here) as scheduler:
        first, second = (Worker(scheduler.address, nthreads=1, **here) for _ in range(2))
        async with first, second:
            print(scheduler.address, flush=True)
            await asyncio.to_thread(sys.stdin.read)

asyncio.run(serve())
"""


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("client"), np.random.default_rng(0)
    for name, size in (f"{FORMULA}.mps", 3), (f"{MARKUP}.MPS", 10), ("packed.mps.gz", 35):
        lp = LinearProgram(rng.random(size) + 1, rng.random((size, size)), None, 1, maximize=True)
        sparselp.write_mps(lp, folder / name)
    sparselp.write_mps(LinearProgram([1, 1], [[1, 1], [1, 2]], [2, None], [None, 1]), folder / "void.mps")
    (folder / "broken.mps").write_text("NAME broken\nROWS\n Q what\n")
    (folder / "notes.txt").write_text("not a model")
    return folder


def arguments(data, out, *more):
    pytest.importorskip("flint")
    return ["netlib", "study", "--data", str(data), "--exact", "--out", str(out), *more]


@pytest.fixture(scope="module")
def finished(data, tmp_path_factory):
    out = tmp_path_factory.mktemp("finished")
    assert main(arguments(data, out)) == 0
    return out


def read(out):
    return list(csv.DictReader((out / "results.csv").read_text().splitlines()))


def untimed(out):
    return [{key: cell for key, cell in row.items() if not key.startswith("seconds")} for row in read(out)]


def test_every_run_has_its_row(finished):
    problems = scores.grouped(read(finished), "problem")
    assert list(problems) == [MARKUP, f"'{FORMULA}", "broken", "packed", "void"]
    assert all([row["method"] for row in rows] == METHODS for rows in problems.values())
    for row in problems["packed"]:
        assert (row["status"], row["solved"], row["proved"], row["reference_source"]) == (
            "optimal",
            "1",
            "1",
            "proof",
        )
        assert float(row["digits_after"]) > 12 and float(row["seconds_solve"]) > 0
        for when in ("after",) if row["method"] == "highs-simplex" else ("before", "after"):
            assert float(row[f"digits_{when}"]) > 5
            assert all(float(row[f"{name}_{when}"]) < 1e-6 for name in ("primal", "dual", "gap"))
    psda = problems["packed"][0]
    assert int(psda["outer"]) > 0 and 0 < float(psda["seconds_method"]) <= float(psda["seconds_solve"])
    assert {(row["status"], row["solved"]) for row in problems["void"]} == {("infeasible", "1")}
    for row in problems["broken"]:
        assert (row["status"], row["solved"], row["digits_after"]) == ("error", "0", "0.0")
        assert row["note"].startswith("broken.mps:3:")


def test_the_outputs_name_no_folder_and_the_plots_are_well_formed(finished, data):
    assert len(list(finished.glob("*.svg"))) == 4
    for path in finished.iterdir():
        assert str(data.parent) not in path.read_text()
        if path.suffix == ".svg":
            assert len(ElementTree.parse(path).findall("{*}polyline")) > 10


def test_failures_stay_in_the_summary_and_a_finished_study_runs_nothing(data, finished, capsys):
    before = (finished / "runs.jsonl").read_bytes()
    assert main(arguments(data, finished)) == 0
    assert (finished / "runs.jsonl").read_bytes() == before
    heading, _, psda = (
        [cell.strip() for cell in line.split("|")] for line in capsys.readouterr().out.split("\n")[:3]
    )
    summary = dict(zip(heading, psda, strict=True))
    assert (summary["solved"], summary["fewest after"], summary["proved"]) == ("4/5", "0.0", "3")
    assert 10 < float(summary["digits after"]) <= 12  # three of four optima


def test_scores():
    assert scores.digits(1000.001, "1000") == pytest.approx(6) == scores.digits(1e-6, "0")
    assert (scores.digits(7.5, "7.5"), scores.digits(1e300, "1"), scores.digits(None, "1")) == (16, 0, 0)
    exact = {
        "status": "optimal",
        "primal_after": 0.0,
        "dual_after": 0.0,
        "gap_after": 0.0,
        "objective_after": 5.0,
    }
    records = []
    for problem, ours in enumerate(
        [
            exact | {"simplex": 10},
            exact | {"simplex": 30, "fallback": "missed"},
            exact | {"simplex": 0, "objective_after": 5.05, "gap_after": 1e-9},
            {"status": "crashed"},
        ]
    ):
        records.append(
            exact | {"problem": problem, "method": "highs-simplex", "simplex": 100, "seconds_solve": 1}
        )
        records.append(ours | {"problem": problem, "method": "psda", "seconds_solve": 0.99})
    settings = Settings(time_limit=99.99)
    _, psda = scores.summarise(scores.score(records, settings), settings)
    assert (psda.runs, psda.solved, psda.unaided) == (4, 2, 1)
    assert (psda.digits_after, psda.pivot_share, psda.seconds) == pytest.approx((34 / 4, 240 / 400, 9.99))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_study_resumes_to_the_same_rows(data, finished, tmp_path, number):
    command = [sys.executable, "-m", "sparselp", *arguments(data, tmp_path)]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        env=CONFINED,
        process_group=0,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as study:
        next(line for line in study.stderr if "4/20" in line)
        os.killpg(study.pid, number)
        farewell = study.stderr.read()
    if number == signal.SIGINT:
        assert study.returncode == 130 and "resumes" in farewell and "Traceback" not in farewell
    saved = (tmp_path / "runs.jsonl").read_text()
    assert 5 <= saved.count("\n") < 21 and not (tmp_path / "results.csv").exists()
    (tmp_path / "runs.jsonl").write_text(saved + '{"problem": "cut sho')
    assert main(arguments(data, tmp_path, "--jobs", "2")) == 0
    resumed = (tmp_path / "runs.jsonl").read_text()
    assert resumed.startswith(saved) and len([json.loads(line) for line in resumed.splitlines()]) == 21
    assert untimed(tmp_path) == untimed(finished)


def test_a_changed_file_is_run_again(data, finished, tmp_path):
    out, changed = shutil.copytree(finished, tmp_path / "out"), shutil.copytree(data, tmp_path / "data")
    shutil.copy(changed / "void.mps", changed / "broken.mps")
    assert (
        main(arguments(changed, out, "--only", "broken,packed", "--methods", "psda", "--no-baselines")) == 0
    )
    assert [row["status"] for row in read(out)] == ["infeasible", "optimal"]
    assert (out / "runs.jsonl").read_text().count("\n") == 22


def test_a_cluster_that_cannot_see_the_files_gives_the_same_rows(data, finished, tmp_path):
    pytest.importorskip("distributed")
    blind = CONFINED | {"UNSEEN": str(data)}
    peek = subprocess.run([sys.executable, "-c", f"open({str(data / 'void.mps')!r})"], env=blind, stderr=-1)
    assert b"hidden from this process" in peek.stderr
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", CLUSTER], env=blind, cwd=tmp_path, **pipes) as cluster:
        words = arguments(data, tmp_path / "out", "--scheduler", cluster.stdout.readline().strip())
        subprocess.run([sys.executable, "-m", "sparselp", *words], env=CONFINED, check=True, timeout=300)
    assert untimed(tmp_path / "out") == untimed(finished)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (["--methods", "magic"], "unknown method 'magic'"),
        (["--only", "absent"], "no problem 'absent'"),
        (["--jobs", "0"], "--jobs"),
        (["--time-limit", "nan"], "--time-limit"),
        (["--tolerance", "2"], "tolerance"),
        (["--time-limit", "5"], "time limit 60.0, not 5.0"),
    ],
)
def test_bad_usage(data, finished, capsys, more, message):
    assert main(arguments(data, finished, *more)) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("results.csv", "my own", "would be replaced"),
        ("runs.jsonl", "my own", "not the journal"),
        ("runs.jsonl", '{"format": "sparselp study", "version": 2}\n', "version 2"),
    ],
)
def test_other_files_are_left_alone(data, tmp_path, capsys, name, content, message):
    (tmp_path / name).write_text(content)
    assert main(arguments(data, tmp_path)) == 2
    assert message in capsys.readouterr().err
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, content)]


def test_a_journal_in_use_or_damaged(tmp_path):
    with closing(Journal(tmp_path, Settings())), pytest.raises(InputError, match="another study"):
        Journal(tmp_path, Settings())
    with open(tmp_path / "runs.jsonl", "a") as file:
        file.write("[]\n")
    with pytest.raises(InputError, match=":2: damaged"):
        Journal(tmp_path, Settings())


@pytest.mark.skipif(browser.PROGRAM is None, reason="needs Chromium")
def test_the_report_loads_and_sorts_in_a_browser(finished, tmp_path):
    report = Path(shutil.copy(finished / "report.html", tmp_path))  # away from the plots
    with browser.opened(report, tmp_path / "profile") as page:

        def column(k):
            rows = "Array.from(document.querySelectorAll('#runs tbody tr:not([hidden])'))"
            return page.evaluate(f"{rows}.map(row => row.cells[{k}].textContent)")

        assert {FORMULA, MARKUP} < set(column(0)) and page.evaluate("document.images.length") == 0
        assert page.evaluate("document.querySelectorAll('figure > svg').length") == 4
        assert np.__version__ in page.evaluate("document.body.innerText")
        for sizes in ["4", "9", "100", "1,225"], ["1,225", "100", "9", "4"]:
            page.click("#runs th[scope]:nth-child(4)")
            assert column(3) == [size for size in [*sizes, ""] for _ in METHODS]
        page.click("#runs th[scope]:nth-child(2)")
        assert column(1) == sorted(METHODS * 5)
        page.click("#filter")
        page.call("Input.insertText", text="void highs")
        assert column(1) == ["highs-ipx", "highs-simplex"]
    kinds = scores.grouped(page.events, "method")
    assert not {"Runtime.exceptionThrown", "Log.entryAdded", "Page.javascriptDialogOpening"} & set(kinds)
    requests = [event["params"]["request"]["url"] for event in kinds["Network.requestWillBeSent"]]
    assert [url for url in requests if not url.startswith("data:")] == [report.as_uri()]
