"""Whatever ends one rank ends them all, and a checkpoint lets any number of ranks go on."""

import json
import signal
import sys

import pytest

import sparselp
from sparselp import InputError, LinearProgram
from sparselp.cli import main
from sparselp.core.model import derive
from sparselp.io.checkpoint import fingerprint, read_checkpoint
from tests import problems
from tests.distributed import calls
from tests.distributed.jobs import PATIENCE, ROOT, finished, launched
from tests.distributed.test_solve import FEASIBLE, assert_proved

SMALL = LinearProgram([1, 2], [[1, 1]], 1)
ENDLESS = {"crossover": False, "tolerance": 1e-15}
COMMAND = "-m", "sparselp", "solve", "--distributed"


def saved_steps(path, lp):
    return int(read_checkpoint(path, fingerprint(lp), lp.shape).state["steps"])


@pytest.mark.parametrize("how", ["event", signal.SIGINT, signal.SIGTERM])
def test_a_stop_on_one_rank_ends_all_with_a_point_and_a_checkpoint(on_ranks, tmp_path, how):
    lp, path = problems.covering(0), tmp_path / "run.ckpt"
    results = on_ranks(3, calls.stopped, lp, how, checkpoint=path, **ENDLESS)
    assert [(r.status, len(r.x), r.warnings) for r in results] == [("interrupted", 70, [])] * 3
    assert saved_steps(path, lp) > 0


def test_a_time_limit_is_rank_0s(on_ranks, tmp_path):
    settings = {"lp": SMALL, "time_limit": 0, "checkpoint": tmp_path / "run.ckpt"}
    results = on_ranks(4, calls.each_with, [settings, {}, {}, {}])
    assert [r.status for r in results] == ["time_limit"] * 4 and results[0].x is not None
    assert saved_steps(settings["checkpoint"], SMALL) == 0


def test_checkpoints_pass_between_ranks_and_a_plain_solve(on_ranks, tmp_path):
    lp, path = problems.covering(0), tmp_path / "run.ckpt"
    assert on_ranks(4, calls.whole, lp, checkpoint=path, iteration_limit=3)[0].status == "iteration_limit"
    before = saved_steps(path, lp)
    results, logs = zip(*on_ranks(3, calls.logged, lp, checkpoint=path, iteration_limit=0), strict=True)
    assert f"pdhg resumes from {path}" in logs[0] and f"pdhg took {before} steps" in logs[0]
    lines = []
    alone = sparselp.solve(lp, "pdhg", checkpoint=path, crossover=False, log=lines.append)
    assert any(line.endswith(str(path)) and "from" in line for line in lines)
    resumed = on_ranks(2, calls.by_columns, lp, checkpoint=path)
    assert_proved(lp, resumed, "optimal")
    assert resumed[0].iterations.outer < alone.iterations.outer / 4
    errors = on_ranks(2, calls.whole, FEASIBLE, checkpoint=path)
    assert all(isinstance(error, InputError) and "another model" in str(error) for error in errors)


@pytest.mark.parametrize(
    ("last", "message"),
    [
        ({"columns": LinearProgram([1], [[1]], 2)}, "its row_lower differs from rank 0's"),
        ({"columns": LinearProgram([1], [[1], [1]], 1)}, "its number of rows is 2, but rank 0's is 1"),
        ({"columns": derive(SMALL, maximize=True)}, "its sense is maximise"),
        ({"columns": derive(SMALL, offset=3.0)}, "its offset is 3.0"),
        ({"columns": "model.mps"}, "lp must be a LinearProgram"),
        ({"columns": SMALL, "lp": SMALL}, "give either"),
        ({"columns": SMALL, "threads": -1}, "threads must be"),
        ({}, "columns is None"),
    ],
)
def test_bad_input_on_one_rank_is_raised_on_all(on_ranks, last, message):
    errors = on_ranks(3, calls.each_with, [{"columns": SMALL}] * 2 + [last])
    assert all(isinstance(e, InputError) and str(e).startswith(f"rank 2: {message}") for e in errors)


def test_an_exception_in_a_callback_is_raised_on_all(on_ranks):
    first, second = on_ranks(2, calls.with_failing_callback, FEASIBLE)
    assert isinstance(first, ZeroDivisionError) and str(second).startswith("rank 0: ZeroDivisionError")


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("inside", "error: rank 1: out of memory"),
        ("before", "InputError: c[0] is nan"),
        ("joint", "InputError: rank 1: its row_lower differs"),
    ],
)
def test_an_exception_that_nobody_catches_ends_the_job_with_one_message(mpi, fault, message):
    status, out, err = finished(2, "-m", "tests.distributed.failing", fault)
    assert status != 0 and not out and err.count(message) == 1, err


def test_a_new_run_resumes_after_a_rank_is_killed(on_ranks, tmp_path):
    lp, path = problems.covering(0), tmp_path / "run.ckpt"
    assert finished(2, "-m", "tests.distributed.failing", "killed", path)[0] != 0
    assert saved_steps(path, lp) > 0
    results, logs = zip(*on_ranks(3, calls.logged, lp, checkpoint=path), strict=True)
    assert f"pdhg resumes from {path}" in logs[0]
    assert_proved(lp, results, "optimal")


def test_the_command_prints_and_writes_once(mpi, tmp_path):
    model, solution = str(ROOT / "examples" / "plan.mps"), str(tmp_path / "plan.sol")
    status, out, err = finished(2, *COMMAND, model, "--json", "--solution", solution)
    assert (status, json.loads(out)["status"], err.count("1 by 2 ranks")) == (0, "optimal", 1), err
    assert main(["verify", model, solution]) == 0


def test_the_command_refuses_a_file_once(mpi):
    status, out, err = finished(2, *COMMAND, "absent.mps")
    assert (status, out, err.count("\n")) == (2, "", 1) and "absent.mps" in err, err


@pytest.mark.parametrize("flag", ["--exact", "--cutoff=0", "--method=psda"])
def test_only_rank_0_refuses_a_flag(monkeypatch, capsys, flag):
    for rank, status in ("1", 0), ("0", 2):
        monkeypatch.setenv("PMI_RANK", rank)
        assert main(["solve", "model.mps", "--distributed", flag]) == status
    assert capsys.readouterr().err.count("distributed") == 1


def test_a_batch_queues_warning(mpi, tmp_path):
    lp, model, path = problems.banded(300), tmp_path / "model.mps", tmp_path / "run.ckpt"
    sparselp.write_mps(lp, model)
    flags = "--json", "--no-crossover", "--tolerance", 1e-15, "--checkpoint", path
    with launched(2, *COMMAND, model, *flags) as job:
        assert any("iteration" in line for line in job.stderr)
        job.terminate()
        result = json.loads(job.communicate(timeout=PATIENCE)[0])
    assert (job.returncode, result["status"], len(result["x"])) == (130, "interrupted", 600)
    assert saved_steps(path, sparselp.read(model)) > 0


def test_the_example(mpi):
    status, out, err = finished(2, ROOT / "examples" / "over_ranks.py")
    assert status == 0 and out.startswith("optimal: cost ") and out.count("\n") == 1, err


def test_without_mpi4py_the_error_says_what_to_install(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "mpi4py", None)
    assert main(["solve", "model.mps", "--distributed"]) == 2
    assert 'pip install "sparselp[mpi]"' in capsys.readouterr().err
