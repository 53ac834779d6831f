"""A limit on the threads of the BLAS and OpenMP libraries, which solves that overlap can share.

Most BLAS libraries have one setting for the whole process. If each solve saved and restored it, the second
would save the first one's limit and restore it for good. So the first to come saves it, the least limit of
those at work holds, and the last to go restores it.
"""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

# The libraries size their pools from these when they load, and never read them again.
THREAD_VARIABLES = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


class _Limits:
    def __init__(self) -> None:
        self.lock = threading.RLock()  # a signal handler may solve
        self.at_load: int | None = None  # the limit that the libraries are known to have loaded with
        self.asked: list[int] = []
        self.saved: dict[str, tuple[Any, int]] = {}  # by file: the library, and its own number of threads

    def add(self, threads: int) -> None:
        with self.lock:
            self.asked.append(threads)
            for library in _libraries(len(sys.modules)):
                self.saved.setdefault(library.filepath, (library, library.num_threads))
                _set(library, min(self.asked) if _is_process_wide(library) else threads)

    def remove(self, threads: int) -> None:
        with self.lock:
            if threads not in self.asked:  # this is a child that was forked during the solve
                return
            self.asked.remove(threads)
            for library, own in self.saved.values():
                _set(library, min(self.asked, default=own) if _is_process_wide(library) else own)
            if not self.asked:
                self.saved.clear()

    def forget(self) -> None:
        """In a forked child, where the threads that asked are gone."""
        for library, own in self.saved.values():
            _set(library, own)
        self.lock, self.asked, self.saved = threading.RLock(), [], {}


_limits = _Limits()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_limits.forget)


def limit_from_the_start(threads: int) -> None:
    """For a process of our own: have the libraries load with this limit, which saves the search for them."""
    if "numpy" not in sys.modules:
        os.environ.update(dict.fromkeys(THREAD_VARIABLES, str(threads)))
        _limits.at_load = threads


@contextmanager
def limited(threads: int) -> Iterator[None]:
    if threads == _limits.at_load:
        yield
        return
    try:
        _limits.add(threads)
        yield
    finally:
        _limits.remove(threads)


@lru_cache(maxsize=1)
def _libraries(_modules: int) -> list[Any]:
    """The search takes milliseconds, so it is repeated only after an import, which may have loaded more."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().lib_controllers


def _is_process_wide(library: Any) -> bool:
    """The others have a setting for each thread, which each solve has to restore on its own."""
    layer = getattr(library, "threading_layer", None)
    return library.internal_api not in ("openmp", "mkl") and layer != "openmp"


def _set(library: Any, threads: int) -> None:
    if library.num_threads == threads:
        return
    # Newer releases of threadpoolctl obey only the first thread that set OpenBLAS, until it is cleared.
    clear = getattr(library, "clear_controlling_thread", lambda force: None)
    clear(force=True)
    library.set_num_threads(threads)
    clear(force=True)
