"""Studies from end to end: their rows and report, and that they survive crashes, kills and a cluster."""

import csv
import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
from contextlib import ExitStack, closing
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import sparselp
from sparselp import InputError, LinearProgram
from sparselp.cli import main
from sparselp.study import figures, journal, problems, scores
from sparselp.study.journal import Journal
from sparselp.study.settings import Settings
from tests import browser

FORMULA, MARKUP = '=1+2,"x"', "<img src=x onerror=alert(1)>&amp;$script"
METHODS = ["psda", "npaa", "highs-simplex", "highs-ipx"]
SEARCHED = Path(__file__).parent / "confined", Path(sparselp.__file__).parents[1]
CONFINED = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, SEARCHED))}


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("client"), np.random.default_rng(0)
    for name, size in (f"{FORMULA}.mps", 3), (f"{MARKUP}.MPS", 10), ("packed.lp.gz", 35):
        lp = LinearProgram(rng.random(size) + 1, rng.random((size, size)), None, 1, maximize=True)
        sparselp.write(lp, folder / name)
    sparselp.write_mps(LinearProgram([1, 1], [[1, 1], [1, 2]], [2, None], [None, 1]), folder / "void.mps")
    (folder / "broken.mps").write_text("NAME broken\nROWS\n Q what\n")
    (folder / "notes.txt").write_text("not a model")
    return folder


def arguments(data, out, *more):
    pytest.importorskip("flint")
    return ["study", str(data), "--exact", "--out", str(out), *more]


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
            words = [text.text for text in ElementTree.parse(path).findall("{*}text")]
            assert words[0].endswith("?") and {"psda", "npaa"} < set(words)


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
    _, psda = scores.summarise(scores.score(records, settings, {}), settings)
    assert (psda.runs, psda.solved, psda.unaided) == (4, 2, 1)
    assert (psda.digits_after, psda.pivot_share, psda.seconds) == pytest.approx((34 / 4, 40 / 200, 9.99))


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


@pytest.fixture(scope="module")
def cluster(data, tmp_path_factory):
    """The manual's own commands, on a free port and blind to the models: the address, and the processes."""
    psutil, _ = pytest.importorskip("psutil"), pytest.importorskip("distributed")
    manual = (Path(__file__).parents[2] / "docs/how-to/study.md").read_text().replace("\\\n", "")
    scheduler, worker = re.findall(r"^(dask .*) &$", manual, re.MULTILINE)
    blind, folder = CONFINED | {"UNSEEN": str(data)}, tmp_path_factory.mktemp("cluster")
    peek = subprocess.run([sys.executable, "-c", f"open({str(data / 'void.mps')!r})"], env=blind, stderr=-1)
    assert b"hidden from this process" in peek.stderr
    started = []

    def start(command, ready):
        words = [sys.executable, "-m", *shlex.split(command)]
        process = subprocess.Popen(words, env=blind, cwd=folder, stderr=-1, text=True, process_group=0)
        stack.enter_context(process)
        stack.callback(os.killpg, process.pid, signal.SIGKILL)
        started.append(psutil.Process(process.pid))
        log = ""
        while ready not in (line := process.stderr.readline()):
            assert line, log
            log += line
        return line.split()[-1]

    with ExitStack() as stack:
        address = start(f"{scheduler} --port 0", "Scheduler at:")
        start(worker.replace("tcp://127.0.0.1:8786", address), "Registered to:")
        yield address, started


def test_the_manuals_cluster_listens_on_loopback_alone(cluster):
    address, started = cluster
    ours = [process for parent in started for process in (parent, *parent.children(recursive=True))]
    ports = {c.laddr for process in ours for c in process.net_connections("inet") if not c.raddr}
    assert {port.ip for port in ports} == {"127.0.0.1"}
    assert address in {f"tcp://{port.ip}:{port.port}" for port in ports}
    assert len(ports) >= 3  # the scheduler's, the nanny's and the worker's, besides any for HTTP


def test_a_cluster_that_cannot_see_the_files_gives_the_same_rows(data, finished, cluster, tmp_path):
    words = arguments(data, tmp_path, "--scheduler", cluster[0])
    subprocess.run([sys.executable, "-m", "sparselp", *words], env=CONFINED, check=True, timeout=300)
    assert untimed(tmp_path) == untimed(finished)


def test_a_later_release_resumes_a_journal_of_the_first_with_the_old_command(tmp_path, monkeypatch):
    folder = shutil.copytree(Path(__file__).parent / "released", tmp_path / "study")
    before = (folder / "runs.jsonl").read_text()
    monkeypatch.setattr(journal, "__version__", "9.9")
    assert main(["netlib", "study", "--data", str(folder), "--out", str(folder)]) == 0
    after = (folder / "runs.jsonl").read_text()
    assert after.startswith(before) and json.loads(after.removeprefix(before))["method"] == "npaa"
    assert [(row["method"], row["solved"]) for row in read(folder)] == [(method, "1") for method in METHODS]


def test_problems_are_named_after_their_files(tmp_path):
    for name in "a.mps", "a.lp", "b.LP.gz", "c.mps", "c.mps.xz", "d.lp", "d.lp.bz2", ".e.lp", "f.txt":
        (tmp_path / name).touch()
    names = [problem.name for problem in problems.from_folder(tmp_path, [])]
    assert names == ["a.lp", "a", "b", "c.mps", "c.mps.xz", "d.lp", "d.lp.bz2"]


def words_of(figure):
    return [text.text for text in ElementTree.fromstring(figure).findall("{*}text")]


def test_a_time_out_is_not_drawn_as_pivots():
    runs = [(True, 0)] * 4 + [(True, 12)] * 2 + [(False, 5000)] * 3
    figure = figures.pivots([{"method": "psda", "solved": solved, "simplex": n} for solved, n in runs])
    assert words_of(figure)[-4:] == ["psda", "4", "2", "3"]
    assert figure.count("#12497c") == 1  # "1,000 or more" is in the legend alone


def test_each_method_has_its_own_axis_of_iterations():
    def run(method, pace):
        history = [(k * pace, 1 - 10 ** (-0.1 - k), None) for k in range(1, 11)]
        return {"method": method, "reference": "1", "digits_after": 16, "history": history}

    words = words_of(figures.bounds([run("psda", 1), run("cone", 1000)]))
    assert words[2:6] == ["0", "5", "10", "15"] and "6 digits by iteration 6" in words and "15k" in words


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (["--methods", "magic"], "unknown method 'magic'"),
        (["--methods", "psda,auto"], "unknown method 'auto'"),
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
    page.assert_clean(report)
