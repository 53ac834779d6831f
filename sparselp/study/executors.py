"""Where the runs happen: in local processes, or on a Dask cluster. Outcomes come back as they end."""

from __future__ import annotations

import logging
import os
import threading
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from sparselp.core.errors import InputError
from sparselp.core.version import __version__
from sparselp.platform.interrupts import TICK
from sparselp.study.isolate import Outcome, Runner
from sparselp.study.settings import Run, Settings

Outcomes = Generator[tuple[Run, Outcome], None, None]

CONNECT = 10.0  # seconds allowed for reaching a scheduler

_runners: dict[str, Runner] = {}  # on a Dask worker, one for each study under way
_runners_lock = threading.Lock()


def locally(runs: Sequence[Run], settings: Settings, jobs: int) -> Outcomes:
    runner, pool = Runner(_preload, settings.threads), ThreadPoolExecutor(jobs)
    try:
        futures = {
            pool.submit(runner.run, _work(run, run.problem.path, settings), settings.patience): run
            for run in runs
        }
        while futures:
            done, _ = wait(futures, TICK, FIRST_COMPLETED)
            for future in [future for future in futures if future in done]:
                yield futures.pop(future), future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        runner.close()


def on_cluster(runs: Sequence[Run], settings: Settings, address: str, say: Callable[[str], None]) -> Outcomes:
    """Each task carries its file's bytes, so only as many are submitted as keep the workers busy."""
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask: in the checkout, run pip install ".[cluster]"') from None
    try:
        client = distributed.Client(address, timeout=CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    study, waiting = os.urandom(8).hex(), list(reversed(runs))
    under_way: dict[Any, Run] = {}
    logging.disable(logging.ERROR)  # the client would log a traceback for each try at a lost scheduler
    try:
        if not client.nthreads():
            say(f"waiting for a worker to join {address}")
        while waiting or under_way:
            room = 2 * max(1, sum(client.nthreads().values()))
            while waiting and len(under_way) < room:
                run = waiting.pop()
                work = _work(run, run.problem.path.read_bytes(), settings)
                with warnings.catch_warnings():
                    warnings.filterwarnings("ignore", "Sending large graph")
                    task = client.submit(_on_worker, study, __version__, work, settings, pure=False)
                under_way[task] = run
            for task in next(distributed.as_completed(list(under_way), loop=client.loop).batches()):
                run = under_way.pop(task)
                try:
                    outcome = task.result()
                except distributed.KilledWorker:
                    outcome = Outcome({}, "crashed", "every worker that tried it died")
                yield run, outcome
    except InputError:
        raise
    except (Exception, CancelledError) as error:
        cause = f"{type(error).__name__}: {str(error).partition(chr(10))[0]}"
        raise InputError(f"the cluster at {address} failed ({cause}); the same command resumes") from None
    finally:
        if client.status == "running":
            with suppress(Exception):
                client.cancel(list(under_way))
                client.run(_end_study, study, on_error="ignore")
        with suppress(Exception):
            client.close(timeout=CONNECT)
        logging.disable(logging.NOTSET)


def _on_worker(study: str, version: str, work: Any, settings: Settings) -> Outcome:
    if version != __version__:
        raise InputError(f"a worker has sparselp {__version__}, but this is {version}")
    if settings.exact:
        from sparselp.verify.exact import require

        require()
    with _runners_lock:
        runner = _runners.setdefault(study, Runner(_preload, settings.threads))
    return runner.run(work, settings.patience)


def _end_study(study: str) -> None:
    with _runners_lock:
        runner = _runners.pop(study, None)
    if runner is not None:
        runner.close()


def _work(run: Run, source: Path | bytes, settings: Settings) -> Callable[[], Iterator[dict[str, Any]]]:
    return partial(_stages, run.problem.path.name, source, run.method, settings)


# These two run in a server and its children, and keep the numerical libraries out of every other process.


def _preload() -> None:
    from sparselp.study.measure import preload

    preload()


def _stages(*arguments: Any) -> Iterator[dict[str, Any]]:
    from sparselp.study.measure import stages

    return stages(*arguments)
