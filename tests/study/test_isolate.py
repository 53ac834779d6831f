"""A run that fails in any way costs only itself. The runs import this module, so it stays light."""

import fcntl
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import closing
from functools import partial

import pytest

from sparselp.core.errors import InputError
from sparselp.study.isolate import Closed, Outcome, Runner


def then(action):
    yield {"began": True}
    action()
    yield {"ended": True}


def kill_own_process():
    os.kill(os.getpid(), signal.SIGKILL)


def kill_own_server():
    os.kill(os.getppid(), signal.SIGKILL)


def hold(path):
    with open(path) as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        time.sleep(600)


def wait_until(path, held):
    for _ in range(6000):
        with open(path) as file:
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                if not held:
                    return
            except BlockingIOError:
                if held:
                    return
        time.sleep(0.01)
    pytest.fail(f"the lock was never {'taken' if held else 'released'}")


@pytest.fixture(scope="module")
def runner():
    with closing(Runner(partial(then, None), threads=1)) as runner:
        yield runner


@pytest.mark.parametrize(
    ("action", "limit", "failure", "cause"),
    [
        (partial(int, "x"), 60, "error", "ValueError: invalid literal"),
        (partial(os._exit, 3), 60, "crashed", "exit status 3"),
        (kill_own_process, 60, "crashed", "signal 9"),
        (kill_own_server, 60, "crashed", "was killed"),
        (partial(sum, range(10**15)), 0.3, "hung", "after 0.3 s"),
    ],
)
def test_a_failure_costs_one_run(runner, action, limit, failure, cause):
    outcome = runner.run(partial(then, action), limit)
    assert outcome.failure == failure and cause in outcome.cause and "ended" not in outcome.fields
    assert runner.run(partial(then, int), 60) == Outcome({"began": True, "ended": True})


def test_finished_stages_are_kept(runner):
    assert runner.run(partial(then, kill_own_process), 60).fields == {"began": True}


def test_a_server_that_cannot_start_is_no_result():
    with (
        closing(Runner(partial(int, "x"), threads=1)) as runner,
        pytest.raises(InputError, match="cannot start"),
    ):
        runner.run(partial(then, int), 60)


def test_closing_ends_a_run_without_a_result(tmp_path):
    (lock := tmp_path / "lock").touch()
    runner = Runner(int, threads=1)
    threading.Thread(target=lambda: (wait_until(lock, held=True), runner.close())).start()
    with pytest.raises(Closed):
        runner.run(partial(then, partial(hold, lock)), 600)
    wait_until(lock, held=False)


def test_no_run_outlives_a_killed_study(tmp_path):
    (lock := tmp_path / "lock").touch()
    code = f"from {__name__} import *; Runner(int, 1).run(partial(then, partial(hold, {str(lock)!r})), 600)"
    with subprocess.Popen(
        [sys.executable, "-c", code], cwd=os.path.join(os.path.dirname(__file__), "..", "..")
    ) as study:
        try:
            wait_until(lock, held=True)
        finally:
            study.kill()
    wait_until(lock, held=False)
