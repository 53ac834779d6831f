"""Solves that reach every kernel with threads, for .ci/tsan:  python -m tests.threaded"""

import os
import threading

import sparselp
from sparselp.core.monitor import Monitor
from tests.linalg.test_basis import factor_of, scattered
from tests.problems import banded, covering

CASES = {
    "barrier passes and a sparse Cholesky factor, then crossover": (banded(1800), "psda", {}),
    "a dense Cholesky factor, then crossover": (covering(0, 600, 1500), "psda", {}),
    "PDHG's passes, then sifting": (banded(1800), "pdhg", {"iteration_limit": 8}),
    "first-order steps": (banded(1800), "psda-projection", {"iteration_limit": 3, "crossover": False}),
    "the default method's race": (covering(0, 1000, 2500), "auto", {}),
}


def solve(lp, method, settings, stop_after=None):
    """The status, and the most threads that were added to the process at any report."""
    before, added, stop = len(os.listdir("/proc/self/task")), [], threading.Event()

    def count(progress):
        added.append(len(os.listdir("/proc/self/task")) - before)
        if len(added) == stop_after:
            stop.set()

    result = sparselp.solve(lp, method, threads=2, callback=count, stop=stop, **settings)
    return result.status, max(added)


def main():
    for name, case in CASES.items():
        status, threads = solve(*case)
        print(f"{name}: {status}", flush=True)
        assert status in ("optimal", "iteration_limit") and threads > 0, "the case no longer uses threads"
        assert solve(*case, stop_after=2)[0] == "interrupted"
    factor_of(scattered(1100, 1100, 40), Monitor(threads=2))
    print("the dense stage of a basis's LU factor: done", flush=True)


if __name__ == "__main__":
    main()
