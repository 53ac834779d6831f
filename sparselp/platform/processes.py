"""Child processes that talk over a connection, and that can be killed.

Each calls `main(connection)`, a function at the top level of its module, and exits when that returns.
"""

import os
import signal
import subprocess
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from typing import Any, NoReturn

Main = Callable[[Connection], object]

CAN_FORK = sys.platform == "linux"  # macOS has fork, but its BLAS does not survive it


class Spawned:
    """A new interpreter, with these variables added to its environment.

    A leader is out of reach of Ctrl-C, and is killed together with the processes that it has started.
    """

    def __init__(self, main: Main, variables: Mapping[str, str] | None = None, leader: bool = False) -> None:
        self.connection, theirs = Pipe()
        self._leader = leader
        path = os.pathsep.join(map(os.path.abspath, sys.path))
        code = f"from {__name__} import _begin; from {main.__module__} import {main.__name__} as main"
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", f"{code}; _begin(main, {theirs.fileno()})"],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env={**os.environ, **(variables or {}), "PYTHONPATH": path},
                **_inheriting(theirs.fileno(), leader),
            )
        if sys.platform == "win32":
            from sparselp.platform import windows

            self._job = windows.Job(self._process.pid)

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def kill(self) -> int:
        """Returns its exit status, which is its own if it had ended already."""
        if sys.platform == "win32":
            self._job.close()
        elif self.is_alive():
            with suppress(ProcessLookupError, PermissionError):
                (os.killpg if self._leader else os.kill)(self._process.pid, signal.SIGKILL)
        return self._process.wait()


class Forked:
    """A copy of this process, which starts in milliseconds. It closes the connections that are `private`."""

    def __init__(self, main: Main, private: Iterable[Connection]) -> None:
        self.connection, theirs = Pipe()
        self._id = os.fork()
        if self._id == 0:
            for connection in self.connection, *private:
                connection.close()
            _run(main, theirs)
        theirs.close()

    def kill(self) -> int:
        os.kill(self._id, signal.SIGKILL)
        return os.waitstatus_to_exitcode(os.waitpid(self._id, 0)[1])


def describe_exit(status: int) -> str:
    if status < 0:
        return f"signal {-status}: {signal.strsignal(-status)}"
    return f"exit status {status}" if status < 2**31 else f"exception {status:#X}"  # a crash on Windows


def _inheriting(handle: int, leader: bool) -> dict[str, Any]:
    """The arguments of Popen that pass on one handle and no other."""
    if sys.platform == "win32":
        os.set_handle_inheritable(handle, True)
        startup = subprocess.STARTUPINFO(lpAttributeList={"handle_list": [handle]})
        # A console of its own, unseen, gets no Ctrl-C from ours.
        return {"startupinfo": startup, "creationflags": subprocess.CREATE_NO_WINDOW if leader else 0}
    return {"pass_fds": [handle], "start_new_session": leader}


def _begin(main: Main, handle: int) -> NoReturn:
    if sys.platform == "win32":
        from multiprocessing.connection import PipeConnection

        _run(main, PipeConnection(handle))
    _run(main, Connection(handle))


def _run(main: Main, connection: Connection) -> NoReturn:
    try:
        main(connection)
        os._exit(0)
    finally:
        os._exit(1)
