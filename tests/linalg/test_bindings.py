"""The libraries that linalg/ borrows: METIS in its own process, and CHOLMOD when it is absent."""

import subprocess
import sys

import numpy as np
import pytest

import sparselp
from sparselp.core.monitor import Monitor
from sparselp.linalg import bindings, metis, ordering

PATH = np.array([0, 1, 3, 4], np.int32), np.array([1, 0, 2, 1], np.int32)


def dissect_with(source, folder, monkeypatch):
    """The order of a path and the warnings, when only the parent's sys.path leads to this pymetis."""
    (folder / "pymetis.py").write_text(source)
    monkeypatch.setattr(sys, "path", [str(folder), *sys.path])
    monkeypatch.setattr(ordering, "LONG_DISSECTION", 0)
    monitor = Monitor()
    return ordering.dissected_tree(PATH, monitor), monitor.warnings


def test_the_metis_process_imports_from_where_its_parent_does(tmp_path, monkeypatch):
    old_api = "def nested_dissection(xadj, adjncy): return [2, 1, 0], None"
    tree, warnings = dissect_with(old_api, tmp_path, monkeypatch)
    assert (tree.order.tolist(), warnings) == ([2, 1, 0], [])


@pytest.mark.parametrize(
    ("source", "cause"), [("raise MemoryError('full')", "MemoryError: full"), ("exit(9)", "status 9")]
)
def test_a_failure_of_the_metis_process_is_told(tmp_path, monkeypatch, source, cause):
    tree, [warning] = dissect_with(source, tmp_path, monkeypatch)
    assert tree is None
    assert cause in warning


@pytest.mark.parametrize("name", ["cholmod", "scikit-sparse", "cvxopt"])
def test_an_absent_binding_is_a_warning(monkeypatch, name):
    lp = sparselp.LinearProgram([1, 2, 3], [[1, 2, 1], [3, 1, 2]], [4, 7], None)
    expected = sparselp.solve(lp).objective
    monkeypatch.setenv("SPARSELP_CHOLESKY", name)
    monkeypatch.setattr(bindings, "find_spec", lambda package: None)
    result = sparselp.solve(lp, "psda", presolve=False)
    assert (result.status, result.objective) == ("optimal", pytest.approx(expected))
    [warning] = result.warnings
    assert f"{name}, which is not installed" in warning


def test_a_sigterm_during_metis_reaches_its_own_handler():
    script = """
import os, signal, threading, time, numpy as np, scipy.sparse as sp
from sparselp.linalg import metis
line = sp.diags_array([1.0, 1.0], offsets=[-1, 1], shape=(40, 40))
cube, caught = sp.csr_array(sp.kronsum(sp.kronsum(line, line), line)), []
signal.signal(signal.SIGTERM, lambda *_: caught.append(1))
def send():
    while not any(thread.name == "sparselp-metis" for thread in threading.enumerate()):
        time.sleep(0.001)
    time.sleep(0.1)
    os.kill(os.getpid(), signal.SIGTERM)
sender = threading.Thread(target=send, daemon=True)
sender.start()
order = metis.dissect(cube.indptr, cube.indices)
sender.join(5)
print(len(set(order.tolist())), len(caught))
"""
    if metis._routine() is None:
        pytest.skip("this pymetis does not export METIS")
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert done.stdout.split() == ["64000", "1"], done.stderr
