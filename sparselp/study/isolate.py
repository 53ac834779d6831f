"""A process and a time limit for each run, so that a crash or a hang costs one row.

A server imports the numerical libraries once and forks a child for each run, which takes milliseconds. On
Windows and macOS the child is a new interpreter, which imports them again before its clock starts.
The servers are plain subprocesses, which a Dask worker may start too. Each kills its child and ends when
its connection closes, so nothing outlives a study, however that ends.

    study ── work, limit ──▶ server ── work, limit ──▶ child
          ◀── Outcome ──────        ◀── the fields of each stage
"""

from __future__ import annotations

import faulthandler
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain
from multiprocessing.connection import Connection, wait
from typing import Any, NamedTuple

from sparselp.core.errors import InputError
from sparselp.platform.blas import THREAD_VARIABLES
from sparselp.platform.processes import CAN_FORK, Forked, Spawned, describe_exit

GRACE = 60  # seconds past its limit after which a child whose server was killed ends itself

Work = Callable[[], Iterator[dict[str, Any]]]  # picklable; yields some fields after each of its stages


class Outcome(NamedTuple):
    fields: dict[str, Any]  # of the stages that were finished
    failure: str | None = None  # "error", "crashed" or "hung"
    cause: str = ""


class Closed(Exception):
    """The runner was closed before the run had ended."""


class Runner:
    """Any number of threads may call `run`. Each gets a server, which first calls `prepare`."""

    def __init__(self, prepare: Callable[[], object], threads: int, fork: bool = CAN_FORK) -> None:
        self._prepare, self._threads, self._fork = prepare, threads, fork
        self._lock = threading.Lock()
        self._servers: list[_Server] = []
        self._idle: list[_Server] = []
        self._closed = False

    def run(self, work: Work, limit: float) -> Outcome:
        """Do `work` in a new process, and kill it if a stage takes more than `limit` seconds."""
        server = self._take()
        try:
            if not server.prepared:
                server.ask((self._prepare, self._fork))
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
            server.kill()

    def _take(self) -> _Server:
        with self._lock:
            if self._closed:
                raise Closed
            while self._idle:
                if (server := self._idle.pop()).is_alive():
                    return server
            self._servers.append(_Server(self._threads))
            return self._servers[-1]


class _Server(Spawned):
    def __init__(self, threads: int) -> None:
        # As a leader it gets no Ctrl-C, which would look like a crash.
        super().__init__(_serve, dict.fromkeys(THREAD_VARIABLES, str(threads)), leader=True)
        self.prepared = False

    def ask(self, message: object) -> Any:
        self.connection.send(message)
        if isinstance(answer := self.connection.recv(), InputError):
            raise answer
        return answer


def _serve(study: Connection) -> None:
    prepare, fork = study.recv()
    try:
        prepare()
    except Exception as error:
        study.send(InputError(f"a process for the runs cannot start: {_describe(error)}"))
        return
    study.send(None)
    while True:
        work, limit = study.recv()
        child = Forked(_perform, private=[study]) if fork else Spawned(_perform)
        try:
            with suppress(OSError):  # a child that has died is found so below
                child.connection.send((None if fork else prepare, work, limit))
            outcome = _supervise(child.connection, study, limit)
        finally:
            status = child.kill()
            child.connection.close()
        study.send(outcome._replace(cause=describe_exit(status)) if outcome.failure == "crashed" else outcome)


def _supervise(child: Connection, study: Connection, limit: float) -> Outcome:
    fields: dict[str, Any] = {}
    patience = limit + GRACE  # for its start
    while ready := wait([child, study], patience):
        if study in ready:
            raise EOFError  # it sends nothing during a run, so it has gone
        try:
            report = child.recv()
        except (EOFError, OSError):
            return Outcome(fields, "crashed")
        if not isinstance(report, dict):
            return Outcome(fields, "error", report) if report else Outcome(fields)
        fields |= report
        patience = limit
    return Outcome(fields, "hung", f"killed after {patience:g} s")


def _perform(server: Connection) -> None:
    """The child. It reports no fields when it is ready, then those of each stage, then None or an error."""
    try:
        prepare, work, limit = server.recv()
        if prepare:
            prepare()
        nothing: dict[str, object] = {}
        for fields in chain([nothing], work()):
            server.send(fields)
            faulthandler.dump_traceback_later(limit + GRACE, exit=True)  # a timer that needs no GIL
        server.send(None)
    except BaseException as error:
        server.send(_describe(error))


def _describe(error: BaseException) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
