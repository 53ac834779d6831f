"""The command and its files, in the ways that differ between systems. These run on all of them."""

import csv
import json
import os
import subprocess
import sys

import pytest

import sparselp
from sparselp.io.output import write_whole
from sparselp.platform.files import try_lock
from tests.problems import covering

WINDOWS = os.name == "nt"
PLAN = "Max\n 70 столы + 50 椅子\nst\n 4 столы + 3 椅子 <= 240\n 2 столы + 椅子 <= 100\nEnd\n"

# The real solver, which presses Ctrl-C at its first iteration. On Windows that goes to its own console.
PRESSING = """
import os, signal, sys
from sparselp.cli import main, solve as command

def pressing(lp, solve=command.solve, **settings):
    def press(record):
        if not settings["stop"].is_set():
            os.kill(0, signal.CTRL_C_EVENT) if os.name == "nt" else os.kill(os.getpid(), signal.SIGINT)
            settings["stop"].wait(60)
    return solve(lp, **settings | {"callback": press, "presolve": False})

command.solve = pressing
sys.exit(main())
"""


def started(*arguments, program=("-m", "sparselp")):
    return subprocess.Popen(
        [sys.executable, *program, *map(str, arguments)],
        **dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE),
        creationflags=subprocess.CREATE_NO_WINDOW if WINDOWS else 0,
    )


@pytest.fixture
def plan(tmp_path):
    """As Notepad may save it: with a byte-order mark and carriage returns."""
    (folder := tmp_path / "my plans, год 1").mkdir()
    (folder / "plan.lp").write_text(PLAN, encoding="utf-8-sig", newline="\r\n")
    return folder / "plan.lp"


def test_any_letters_survive_in_paths_files_and_a_pipe(plan):
    solution = plan.with_name("解.sol")
    with started("solve", plan, "--solution", solution, "--basis", os.devnull) as process:
        out, err = process.communicate(timeout=300)
    assert process.returncode == 0, err
    assert "столы" in out.decode() and "椅子" in out.decode() and b"\x1b" not in out + err
    assert "椅子 40".encode() in solution.read_bytes() and b"\r" not in solution.read_bytes()


def test_ctrl_c_delivers_the_best_point(plan):
    with started("solve", plan, "--json", "--method", "psda", program=("-c", PRESSING)) as process:
        result = json.loads(process.communicate(timeout=300)[0])
    assert (process.returncode, result["status"], len(result["x"])) == (130, "interrupted", 2)


def test_a_reader_that_has_left_is_no_error(plan):
    with started("solve", "-", "--quiet") as process:
        process.stdout.close()
        process.stdin.write(plan.read_bytes())
        process.stdin.close()
        assert (process.stderr.read(), process.wait(timeout=300)) == (b"", 0)


def test_a_study_runs_in_processes_of_its_own(plan, tmp_path):
    with started("study", plan.parent, "--methods", "psda", "--no-baselines", "--out", tmp_path) as process:
        err = process.communicate(timeout=300)[1]
    assert process.returncode == 0, err
    with open(tmp_path / "results.csv", encoding="utf-8-sig") as file:
        assert [row["status"] for row in csv.DictReader(file)] == ["optimal"]


def test_a_file_that_is_open_is_replaced_or_left_whole(plan):
    before = plan.read_bytes()
    with open(plan, "rb") as reader:
        if WINDOWS:
            with pytest.raises(sparselp.InputError, match="another program has it open"):
                write_whole(plan, "new")
        else:
            write_whole(plan, "new")
        assert reader.read() == before
    assert plan.read_bytes() == (before if WINDOWS else b"new")
    assert os.listdir(plan.parent) == [plan.name]


def test_a_lock_keeps_out_another_lock_but_not_a_reader(plan):
    with open(plan, "a+b") as first, open(plan, "a+b") as second:
        assert try_lock(first) and not try_lock(second)
        first.write(b"more")
        first.flush()
        assert plan.read_bytes().endswith(b"End\r\nmore")
        first.close()
        assert try_lock(second)


def test_a_solve_leaves_subnormal_numbers_alone():
    least = float("5e-324")
    assert sparselp.solve(covering(0, 60, 150), "psda", threads=1).status == "optimal"
    assert (least + least).hex() == "0x0.0000000000002p-1022"
