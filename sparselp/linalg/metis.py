"""METIS's nested dissection, here or in a process that can be killed.

That process runs this file as a script, so the file imports nothing of ours.
"""

import ctypes
import os
import signal
import sys
import threading
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray

OK = 1
_turn = [threading.Lock()]  # METIS has one stream of random numbers for all threads
os.register_at_fork(after_in_child=lambda: _turn.__setitem__(0, threading.Lock()))


@cache
def _routine() -> Callable[..., int] | None:
    """METIS's own entry, if pymetis exports it. Its wrapper holds the GIL, which would halt a rival."""
    try:
        from pymetis import _internal

        return ctypes.CDLL(_internal.__file__).METIS_NodeND if _internal._idx_type_width() == 64 else None
    except (ImportError, AttributeError, OSError):
        return None


def _keeping_sigterm(call: Callable[[], int]) -> int | None:
    """METIS takes SIGTERM for an error of its own. So it runs on a thread, while we put the handler back."""
    sigaction, results = ctypes.CDLL(None).sigaction, []
    before, now = (ctypes.create_string_buffer(256) for _ in range(2))  # each begins with the handler
    sigaction(signal.SIGTERM, None, before)
    thread = threading.Thread(target=lambda: results.append(call()), name="sparselp-metis")
    try:
        thread.start()
    except RuntimeError:  # no thread is to be had
        return call()
    try:
        while thread.is_alive() and not sigaction(signal.SIGTERM, None, now) and now[:8] == before[:8]:
            thread.join(1e-4)
        sigaction(signal.SIGTERM, before, None)
    finally:
        thread.join()
    sigaction(signal.SIGTERM, before, None)  # METIS has restored the handler, but not its flags
    return results[0] if results else None


def dissect(starts: NDArray[np.int64], neighbours: NDArray[np.int64]) -> NDArray[np.int32]:
    import pymetis

    if routine := _routine():
        order, inverse = np.empty((2, len(starts) - 1), np.int64)
        graph = np.array([len(order)], np.int64), starts.astype(np.int64), neighbours.astype(np.int64)
        arguments = *(part.ctypes for part in graph), None, None, order.ctypes, inverse.ctypes
        with _turn[0]:
            if _keeping_sigterm(lambda: routine(*arguments)) != OK:
                raise MemoryError("METIS has run out of memory")
    elif hasattr(pymetis, "CSRAdjacency"):  # since 2025.2, which deprecates the other form
        order = pymetis.nested_dissection(pymetis.CSRAdjacency(starts, neighbours))[0]
    else:
        order = pymetis.nested_dissection(xadj=starts.tolist(), adjncy=neighbours.tolist())[0]
    return np.array(order, np.int32)


def dissect_apart(
    starts: NDArray[np.int64], neighbours: NDArray[np.int64], stopped: Callable[[], object]
) -> NDArray[np.int32] | None:
    """`dissect`, which cannot be interrupted, in a child. None if `stopped` says so; OSError if it fails."""
    from concurrent.futures import ThreadPoolExecutor, wait
    from subprocess import PIPE, Popen

    if not sys.executable or getattr(sys, "frozen", False):  # there is no interpreter to start
        return dissect(starts, neighbours)
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    command = [sys.executable, "-P", __file__, str(len(starts))]
    child = Popen(command, stdin=PIPE, stdout=PIPE, stderr=PIPE, env=environment)
    with ThreadPoolExecutor(1) as pool:
        talk = pool.submit(child.communicate, starts.tobytes() + neighbours.tobytes())
        try:
            while wait([talk], 0.02).not_done:
                if stopped():
                    return None
        finally:
            child.kill()
    output, errors = talk.result()
    if stopped():  # Ctrl-C ends the child too
        return None
    if child.returncode or len(output) != 4 * (len(starts) - 1):
        lines = errors.decode(errors="replace").strip().splitlines()
        raise ChildProcessError(lines[-1] if lines else f"its process ended with status {child.returncode}")
    return np.frombuffer(output, np.int32)


if __name__ == "__main__":
    numbers, nodes = np.frombuffer(sys.stdin.buffer.read(), np.int64).copy(), int(sys.argv[1])
    sys.stdout.buffer.write(dissect(numbers[:nodes], numbers[nodes:]).tobytes())
