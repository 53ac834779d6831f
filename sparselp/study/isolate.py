"""A process and a time limit for each run, so that a crash or a hang costs one row.

A server imports the numerical libraries once and forks a child for each run, which takes milliseconds.
The servers are plain subprocesses, which a Dask worker may start too. Each kills its child and ends when
its connection closes, so nothing outlives a study, however that ends.

    study ── work, limit ──▶ server ── fork ──▶ child
          ◀── Outcome ──────        ◀── the fields of each stage
"""

from __future__ import annotations

import os
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe, wait
from typing import Any, NamedTuple, NoReturn

from sparselp.core.errors import InputError
from sparselp.core.options import THREAD_VARIABLES

Work = Callable[[], Iterator[dict[str, Any]]]  # picklable; yields some fields after each of its stages


class Outcome(NamedTuple):
    fields: dict[str, Any]  # of the stages that were finished
    failure: str | None = None  # "error", "crashed" or "hung"
    cause: str = ""


class Closed(Exception):
    """The runner was closed before the run had ended."""


class Runner:
    """Any number of threads may call `run`. Each gets a server, which first calls `prepare`."""

    def __init__(self, prepare: Callable[[], object], threads: int) -> None:
        self._prepare, self._threads = prepare, threads
        self._lock = threading.Lock()
        self._servers: list[_Server] = []
        self._idle: list[_Server] = []
        self._closed = False

    def run(self, work: Work, limit: float) -> Outcome:
        """Do `work` in a new process, and kill it if a stage takes more than `limit` seconds."""
        server = self._take()
        try:
            if not server.prepared:
                server.ask(self._prepare)
                server.prepared = True
            outcome = server.ask((work, limit))
        except (EOFError, OSError):
            if self._closed:
                raise Closed from None
            if not server.prepared:
                raise InputError("a process for the runs ended as it started") from None
            return Outcome({}, "crashed", "the process that watched the run was killed")
        with self._lock:
            self._idle.append(server)
        return outcome

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for server in self._servers:
            server.close()

    def _take(self) -> _Server:
        with self._lock:
            if self._closed:
                raise Closed
            while self._idle:
                if (server := self._idle.pop()).process.poll() is None:
                    return server
            self._servers.append(_Server(self._threads))
            return self._servers[-1]


class _Server:
    def __init__(self, threads: int) -> None:
        self._socket, theirs = socket.socketpair()
        self._socket.setblocking(True)
        self._connection = Connection(os.dup(self._socket.fileno()))
        self.prepared = False
        environment = os.environ | dict.fromkeys(THREAD_VARIABLES, str(threads))
        environment["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, sys.path))
        with theirs:
            theirs.setblocking(True)
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-c", f"from {__name__} import serve; serve({theirs.fileno()})"],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env=environment,
                start_new_session=True,  # out of reach of Ctrl-C, which would look like a crash
            )

    def ask(self, message: object) -> Any:
        self._connection.send(message)
        if isinstance(answer := self._connection.recv(), InputError):
            raise answer
        return answer

    def close(self) -> None:
        with suppress(OSError), self._socket:
            self._socket.shutdown(socket.SHUT_RDWR)
        with suppress(ProcessLookupError, PermissionError):
            if self.process.poll() is None:
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


def serve(descriptor: int) -> NoReturn:
    study = Connection(descriptor)
    with suppress(EOFError, OSError):
        prepare = study.recv()
        try:
            prepare()
        except Exception as error:
            study.send(InputError(f"a process for the runs cannot start: {_describe(error)}"))
        else:
            study.send(None)
            while True:
                study.send(_supervise(study, *study.recv()))
    os._exit(0)


def _supervise(study: Connection, work: Work, limit: float) -> Outcome:
    reports, theirs = Pipe(duplex=False)
    if (child := os.fork()) == 0:
        study.close()
        reports.close()
        _perform(work, limit, theirs)
    theirs.close()
    fields: dict[str, Any] = {}
    try:
        while ready := wait([reports, study], limit):
            if study in ready:
                raise EOFError  # it sends nothing during a run, so it has gone
            try:
                report = reports.recv()
            except (EOFError, OSError):
                break
            if not isinstance(report, dict):
                return Outcome(fields, "error", report) if report else Outcome(fields)
            fields |= report
        else:
            return Outcome(fields, "hung", f"killed after {limit:g} s")
    finally:
        reports.close()
        os.kill(child, signal.SIGKILL)
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    return Outcome(
        fields,
        "crashed",
        f"exit status {code}" if code >= 0 else f"signal {-code}: {signal.strsignal(-code)}",
    )


def _perform(work: Work, limit: float, reports: Connection) -> NoReturn:
    """The child. It ends with None or an error's text; the alarm ends it if its server is killed."""
    try:
        signal.alarm(int(limit) + 60)
        for fields in work():
            reports.send(fields)
            signal.alarm(int(limit) + 60)
        reports.send(None)
    except BaseException as error:
        reports.send(_describe(error))
    finally:
        os._exit(0)


def _describe(error: BaseException) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
