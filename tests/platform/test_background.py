"""A program ends with its own status, whatever HiGHS is doing."""

import subprocess
import sys
import threading

import pytest

from sparselp.platform import threads

# HiGHS is left at work on a dense LP. If it is `deaf`, the order to stop does not reach it until Python is
# shutting down, and the shutdown lasts until it has returned.
PROGRAM = """
import sys, time
import numpy as np
from sparselp import LinearProgram, highs
from sparselp.platform import threads

rng = np.random.default_rng(0)
lp = LinearProgram(rng.random(1500), rng.normal(size=(700, 1500)), 0, 0, -rng.random(1500), rng.random(1500))
solver = highs.load(lp, presolve="off")

def cancel(stop=solver.setOptionValue):
    stop("time_limit", 0.0)

class Shutdown:
    def __del__(self, cancel=cancel, time=time):
        cancel()
        while True:  # until no thread is at work
            before = time.process_time()
            time.sleep(0.1)
            if time.process_time() - before < 0.002:
                return

thread = threads.start(solver.run, "highs", (lambda: None) if {deaf} else cancel)
time.sleep(0.05)
assert thread.is_alive()
sys.shutdown = Shutdown()
sys.exit(7)
"""


@pytest.mark.parametrize("deaf", [False, True])
def test_an_exit_while_highs_is_at_work(deaf):
    done = subprocess.run([sys.executable, "-c", PROGRAM.format(deaf=deaf)], capture_output=True, timeout=100)
    assert (done.returncode, done.stderr) == (7, b"")


def test_both_are_done_where_no_thread_can_start(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    assert len(set(threads.both(threading.get_ident, threading.get_ident))) == 2
    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert threads.both(lambda: 1, lambda: "two") == (1, "two")
