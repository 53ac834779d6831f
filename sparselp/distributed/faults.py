"""Ending all ranks together.

A rank that fails alone leaves the others waiting for it in a collective. So wherever a failure can be
foreseen, the ranks tell each other, and all raise. Any other failure aborts the job.
"""

import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import TracebackType
from typing import Any

from sparselp.core.errors import InputError
from sparselp.distributed.ranks import Ranks
from sparselp.io.text import printable
from sparselp.platform.interrupts import OTHER_STOPS, CtrlC

RAISED_ON = "_sparselp_rank"  # the attribute that marks an exception which every rank raises
STAGGER, LONGEST_DELAY = 0.1, 3.0  # seconds before an abort: for each lower rank, and at most


@contextmanager
def jointly(ranks: Ranks) -> Iterator[None]:
    """If the body, which must not communicate, raises on any rank, then every rank raises."""
    failure = None
    try:
        yield
    except Exception as error:
        failure = error
    ranks.wait()
    reports = ranks.comm.allgather(failure and (isinstance(failure, InputError), _describe(failure)))
    if not any(reports):
        return
    rank, (is_input, text) = next((rank, report) for rank, report in enumerate(reports) if report)
    if rank or failure is None:
        cause, failure = failure, (InputError if is_input else RuntimeError)(f"rank {rank}: {text}")
        failure.__cause__ = None if is_input else cause
    setattr(failure, RAISED_ON, ranks.rank)
    raise failure


def is_joint(error: BaseException) -> bool:
    return hasattr(error, RAISED_ON)


@contextmanager
def aborting(ranks: Ranks) -> Iterator[None]:
    """An exception that the other ranks do not know of is printed, and ends the job."""
    try:
        yield
    except BaseException as error:
        if ranks.size == 1 or is_joint(error):
            raise
        place = traceback.extract_tb(error.__traceback__)[-1]
        text = printable(f"error: rank {ranks.rank}: {_describe(error)} (in {place.name})")
        _abort(ranks.comm, error, lambda: print(text, file=sys.stderr))


def end_job_on_uncaught_exceptions() -> None:
    """Python would wait in MPI_Finalize for the other ranks, while they wait for this one."""
    show = sys.excepthook

    def hook(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        mpi = sys.modules.get("mpi4py.MPI")
        is_in_job = mpi and mpi.Is_initialized() and not mpi.Is_finalized() and mpi.COMM_WORLD.size > 1
        if mpi and is_in_job and not is_joint(error):
            _abort(mpi.COMM_WORLD, error, lambda: show(kind, error, trace))
        elif not getattr(error, RAISED_ON, 0):
            show(kind, error, trace)

    sys.excepthook = hook


@contextmanager
def stopping_on_signals(stop: Callable[[], object]) -> Iterator[None]:
    """Ctrl-C and a batch queue's SIGTERM call `stop`. A program's own handlers are left alone."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    numbers = [n for n in OTHER_STOPS if in_main_thread and signal.getsignal(n) == signal.SIG_DFL]
    for number in numbers:
        signal.signal(number, lambda *_: stop())
    try:
        with CtrlC(stop):
            yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)


class Hooks:
    """The user's functions run on rank 0. One that raises stops the solve, which then raises everywhere."""

    def __init__(self) -> None:
        self.stop: Callable[[], object] = lambda: None
        self._failure: Exception | None = None

    def guarded(self, function: Callable[[Any], object]) -> Callable[[Any], object]:
        def call(argument: Any) -> object:
            try:
                return None if self._failure else function(argument)
            except Exception as error:
                self._failure = error
                return self.stop()

        return call

    def raise_failure(self, ranks: Ranks) -> None:
        with jointly(ranks):
            if self._failure:
                raise self._failure


def _describe(error: BaseException) -> str:
    if isinstance(error, InputError):
        return str(error)
    kind = "out of memory" if isinstance(error, MemoryError) else type(error).__name__
    return f"{kind}: {error}" if str(error) else kind


def _abort(comm: Any, error: BaseException, show: Callable[[], object]) -> None:
    """Where several ranks fail at once, the lowest ends the others before they repeat its message."""
    try:
        time.sleep(min(STAGGER * comm.rank, LONGEST_DELAY))
        show()
        sys.stderr.flush()
        time.sleep(STAGGER / 2)  # the launcher has yet to pass the message on
    finally:
        comm.Abort(130 if isinstance(error, KeyboardInterrupt) else 1)
