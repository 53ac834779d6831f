"""`sparselp convert`, the LP format in every command, and files for the real Clp and GLPK."""

import gzip
import os
import random
import re
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import sparselp
from sparselp.cli import main
from sparselp.io.output import heeding, write_whole
from tests.io.test_files import model
from tests.io.test_lp_properties import glpk_optimum, needs_glpk
from tests.io.test_mps_properties import contents, random_model

PLAN = "Maximize\n profit: 3 x + 2 y + 10\nst\n wood: x + y <= 4\n 1 <= x - y <= 2\nEnd\n"  # 21, at (3, 1)


@pytest.fixture
def cli(capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plan.lp").write_text(PLAN)
    return lambda line: (main(line.split()), *capfd.readouterr())


def test_there_and_back(cli):
    for line in "plan.lp a.MPS.xz", "a.MPS.xz b.lp.gz", "b.lp.gz c --format mps":
        assert cli(f"convert {line}")[0] == 0
    assert gzip.decompress(Path("b.lp.gz").read_bytes()).startswith(b"Maximize")
    assert contents(sparselp.read_mps("c")) == contents(sparselp.read("plan.lp"))
    assert cli("convert c - --format lp --minimize --quiet")[1].startswith("Minimize\n profit: + 3 x")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("plan.lp out.txt", "neither .lp nor .mps"),
        ("plan.lp ./plan.lp", "it is an input file"),
        ("cut.lp plan.lp", "cut.lp:4: the file ends inside a row"),
    ],
)
def test_a_refusal_loses_no_file(cli, line, cause):
    Path("cut.lp").write_text(PLAN[:45])
    status, _, err = cli(f"convert {line}")
    assert status == 2 and cause in err
    assert sorted(os.listdir()) == ["cut.lp", "plan.lp"] and Path("plan.lp").read_text() == PLAN


def test_a_stop_while_writing_keeps_the_old_file(cli):
    stop = threading.Event()
    stop.set()
    with heeding(stop), pytest.raises(KeyboardInterrupt):
        sparselp.write(model(), "plan.lp")
    assert os.listdir() == ["plan.lp"] and Path("plan.lp").read_text() == PLAN


def test_every_command_reads_the_lp_format(cli):
    for line in "solve plan.lp --solution s", "start plan.lp --from s --basis b", "verify plan.lp s":
        status, out, _ = cli(line)
        assert status == 0 and re.search(r"objective +21\n", out)


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_a_terminal_gets_no_control_character(tmp_path):
    ours, theirs = os.openpty()
    text = "a\x1b[2J\x9b\u202e 1\n"
    write_whole(f"/dev/fd/{theirs}", text)
    assert os.read(ours, 100) == rb"a\x1b[2J\x9b\u202e 1" + b"\r\n"
    os.close(ours), os.close(theirs)
    write_whole(tmp_path / "file", text)
    assert (tmp_path / "file").read_bytes() == text.encode()


@pytest.mark.skipif(sys.platform != "linux", reason="limits the address space as Linux does")
@pytest.mark.parametrize(("head", "line"), [("NAME\nROWS\n", " L r{}\n"), ("min\n", "+x{}\n")])
def test_running_out_of_memory_while_reading_exits_with_1(head, line, tmp_path):
    (tmp_path / "big").write_text(head + "".join(line.format(f"{k:0300}") for k in range(100_000)))
    program = """if True:
        import resource, sys, sparselp.cli.convert, sparselp.io.formats, sparselp.io.lp_writer
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + 2**25, resource.RLIM_INFINITY))
        sys.exit(sparselp.cli.main(["convert", sys.argv[1], sys.argv[1] + ".lp"]))"""
    done = subprocess.run([sys.executable, "-c", program, tmp_path / "big"], capture_output=True, text=True)
    assert done.returncode == 1 and re.fullmatch("error: out of memory: .* too large to read\n", done.stderr)


@pytest.fixture(scope="module")
def optima():
    """Maximisations with a constant, among them free rows and spaces in names."""
    models = [model("spaces"), model("long"), *(random_model(random.Random(k), "long") for k in range(40))]
    for lp in models:
        lp.maximize, lp.offset = True, 7.5
    solved = [result for lp in models if lp.shape[0] and (result := sparselp.solve(lp)).status == "optimal"]
    assert any(np.any(np.isinf(r._model.row_lower) & np.isinf(r._model.row_upper)) for r in solved)
    return solved


@pytest.mark.skipif(not shutil.which("clp"), reason="needs clp (Debian: coinor-clp)")
def test_clp_finds_our_basis_optimal_in_a_portable_file(optima, cli):
    for result in optima:
        sparselp.write(result._model, "plain.mps", portable=True, warn=len)
        sparselp.write_basis(result, "plan.bas")
        command = "clp plain.mps -presolve off -basisIn plan.bas -dualSimplex"
        log = subprocess.run(command.split(), capture_output=True, text=True).stdout
        objective, pivots = re.search(r"Optimal objective (\S+) - (\d+) iterations", log).groups()
        assert (float(objective), pivots) == (pytest.approx(-result.objective), "0")


@needs_glpk
def test_glpk_finds_the_optimum_in_a_portable_file(optima, cli):
    for result in optima:
        sparselp.write(result._model, "plain.mps", portable=True, warn=len)
        assert glpk_optimum("--freemps", "plain.mps") == pytest.approx(-result.objective)
    err = cli("convert plan.lp plain.mps --portable")[2]
    assert "other sign" in err and "CONSTANT" in err and glpk_optimum("--freemps", "plain.mps") == -21
