"""A run that fails in any way costs only itself. The runs import this module, so it stays light."""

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
from sparselp.platform.files import try_lock
from sparselp.platform.processes import CAN_FORK
from sparselp.study.isolate import Closed, Outcome, Runner

KILL = getattr(signal, "SIGKILL", 9)  # on Windows this is the exit status


def then(action):
    yield {"began": True}
    action()
    yield {"ended": True}


def kill_own_process():
    os.kill(os.getpid(), KILL)


def kill_own_server():
    os.kill(os.getppid(), KILL)


def hold(path):
    with open(path, "rb") as file:
        while not try_lock(file):
            time.sleep(0.01)
        time.sleep(600)


def wait_until(path, held):
    for _ in range(6000):
        with open(path, "rb") as file:
            if try_lock(file) != held:
                return
        time.sleep(0.01)
    pytest.fail(f"the lock was never {'taken' if held else 'released'}")


@pytest.fixture(scope="module", params=["spawn", "fork"][: 1 + CAN_FORK])
def fork(request):
    return request.param == "fork"


@pytest.fixture(scope="module")
def runner(fork):
    with closing(Runner(partial(then, None), 1, fork)) as runner:
        yield runner


@pytest.mark.parametrize(
    ("action", "limit", "failure", "cause"),
    [
        (partial(int, "x"), 60, "error", "ValueError: invalid literal"),
        (partial(os._exit, 3), 60, "crashed", "exit status 3"),
        (kill_own_process, 60, "crashed", "status 9" if os.name == "nt" else "signal 9"),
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


def test_closing_ends_a_run_without_a_result(tmp_path, fork):
    (lock := tmp_path / "lock").touch()
    runner = Runner(int, 1, fork)
    threading.Thread(target=lambda: (wait_until(lock, held=True), runner.close())).start()
    with pytest.raises(Closed):
        runner.run(partial(then, partial(hold, lock)), 600)
    wait_until(lock, held=False)


def test_no_run_outlives_a_killed_study(tmp_path, fork):
    (lock := tmp_path / "lock").touch()
    code = f"from {__name__} import *; work = partial(then, partial(hold, {str(lock)!r}))"
    code += f"; Runner(int, 1, {fork}).run(work, 600)"
    with subprocess.Popen(
        [sys.executable, "-c", code], cwd=os.path.join(os.path.dirname(__file__), "..", "..")
    ) as study:
        try:
            wait_until(lock, held=True)
        finally:
            study.kill()
    wait_until(lock, held=False)
