"""The command as a process: signals, pipes, the terminal and what it imports."""

import contextlib
import json
import os
import pty
import signal
import subprocess
import sys
import time

import pytest

MODEL = b"""NAME mix
ROWS
 N cost
 L a
 L b
COLUMNS
 x cost -70 a 4
 x b 2
 y cost -50 a 3
 y b 1
RHS
 rhs a 240 b 100
ENDATA
"""

# The real solver, held at its first iteration until a stop arrives, or for good.
HELD = """
import sys, threading
from sparselp.cli import main, solve as command

def held(lp, solve=command.solve, **settings):
    def callback(record):
        print("held", file=sys.stderr, flush=True)
        settings["stop"].wait()
        print("stopping", file=sys.stderr, flush=True)
        if {deaf}:
            threading.Event().wait()
    return solve(lp, **settings | {{"callback": callback, "presolve": False}})

command.solve = held
sys.exit(main())
"""


@contextlib.contextmanager
def launched(*arguments, program=("-m", "sparselp"), **streams):
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE) | streams
    with subprocess.Popen([sys.executable, *program, *map(str, arguments)], **streams) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture
def model(tmp_path):
    (tmp_path / "lp.mps").write_bytes(MODEL)
    return tmp_path / "lp.mps"


def imported(*arguments):
    with launched(*arguments, program=("-X", "importtime", "-m", "sparselp")) as process:
        log = process.communicate(timeout=60)[1].decode()
    assert process.returncode == 0
    return {line.rpartition("|")[2].strip() for line in log.splitlines()}


def test_help_imports_no_numerical_library():
    modules = imported("--help")
    assert "argparse" in modules
    assert not modules & {"numpy", "scipy", "highspy", "rich"}


def test_a_solve_imports_only_what_it_needs(model):
    modules = imported("solve", model)
    assert "numpy" in modules
    assert not modules & {"pulp", "cvxpy", "scipy.optimize", "matplotlib", "flint", "rich"}
    probe = "import sys, scipy.sparse; sys.exit('scipy.linalg' in sys.modules)"  # as an older SciPy does
    assert "scipy.linalg" not in modules or subprocess.run([sys.executable, "-c", probe]).returncode


def test_threads_reach_blas(model):
    script = """
from sparselp.cli import main
main()
import threadpoolctl
print({pool["num_threads"] for pool in threadpoolctl.threadpool_info()} | {1})
"""
    with launched("solve", model, "--threads", 1, program=("-c", script), env={}) as process:
        assert process.communicate(timeout=60)[0].endswith(b"\n{1}\n")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_delivers_the_best_point(model, number):
    out = model.with_name("best.sol")
    arguments = "solve", model, "--json", "--quiet", "--solution", out
    with launched(*arguments, program=("-c", HELD.format(deaf=False))) as process:
        assert process.stderr.readline() == b"held\n"
        process.send_signal(number)
        result = json.loads(process.communicate(timeout=60)[0])
    assert (process.returncode, result["status"], len(result["x"])) == (130, "interrupted", 2)
    assert "# Columns 2" in out.read_text()


def test_a_second_interrupt_does_not_wait(model):
    with launched("solve", model, "--quiet", program=("-c", HELD.format(deaf=True))) as process:
        assert process.stderr.readline() == b"held\n"
        process.send_signal(signal.SIGINT)
        assert process.stderr.readline() == b"stopping\n"
        time.sleep(0.1)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60) == (b"", b"sparselp: interrupted\n")
    assert process.returncode == 130


@pytest.mark.parametrize(("ending", "code"), [("time_limit", 1), ("interrupted", 130)])
def test_a_stop_while_reading_a_pipe_that_never_ends(tmp_path, ending, code):
    os.mkfifo(pipe := tmp_path / "pipe")
    limit = ("--time-limit", 0.1) if ending == "time_limit" else ()
    with launched("solve", pipe, "--json", *limit) as process, open(pipe, "wb"):
        if not limit:
            process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=60)
    assert (process.returncode, json.loads(out)["status"]) == (code, ending)
    assert err.decode() == f"warning: stopped while reading {pipe}\n"


def test_closed_pipes_do_not_cost_the_solution(tmp_path):
    with launched("solve", "-", "--solution", tmp_path / "out.sol") as process:
        process.stdout.close()
        process.stderr.close()
        process.stdin.write(MODEL)
        process.stdin.close()
        assert process.wait(timeout=60) == 0
    assert "Optimal" in (tmp_path / "out.sol").read_text()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_standard_output_gets_one_line(model):
    with open("/dev/full", "wb") as full, launched("solve", model, "--quiet", stdout=full) as process:
        assert process.communicate(timeout=60)[1] == b"error: standard output: No space left on device\n"
    assert process.returncode == 2


def test_a_terminal_gets_a_clock_and_colour():
    screen, terminal = pty.openpty()
    with launched("solve", "-", stdout=terminal, stderr=terminal, env={"TERM": "xterm"}) as process:
        os.close(terminal)
        shown = b""
        while b"reading -" not in shown:
            shown += os.read(screen, 4096)
        process.communicate(MODEL, timeout=60)
        with contextlib.suppress(OSError):  # how Linux reports the end
            while more := os.read(screen, 4096):
                shown += more
    os.close(screen)
    assert b"\r\x1b[Kmix: minimise, 2 rows" in shown
    assert b"\x1b[1;32moptimal\x1b[0m" in shown
