"""Calls of highspy: models as arrays, checked options, bases both ways, and a run that can be stopped.

The solver goes through highs.py. Studies and benchmarks, which measure HiGHS as it is, use these directly.
"""

from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from sparselp.core.model import INFINITY, LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.result import Basis
from sparselp.platform import threads

SMALLEST_ENTRY = 1e-12  # HiGHS drops matrix entries up to this size, and allows no lower setting

_DEFAULTS = {
    "output_flag": False,
    "threads": 1,
    "small_matrix_value": SMALLEST_ENTRY,
    "large_matrix_value": np.inf,
    "infinite_bound": INFINITY,
    "infinite_cost": np.inf,
}
_STATUSES = np.array([highspy.HighsBasisStatus(code) for code in range(4)], dtype=object)
_KINDS = highspy.cb.HighsCallbackType
_KNOWS_SCHEDULER = hasattr(highspy.Highs, "getThreadSchedulerNumThreads")  # from highspy 1.16


class Refused(RuntimeError):
    """HiGHS rejected an option, a model or a basis."""


def load(lp: LinearProgram, **options: Any) -> highspy.Highs:
    """A silent, serial solver that holds `lp`, and accepts as wide a range of numbers as HiGHS can."""
    highs = highspy.Highs()
    configure(highs, **(_DEFAULTS | options))
    (m, n), A = lp.shape, lp.A
    columnwise, sense, continuous = 1, -1 if lp.maximize else 1, np.zeros(n, np.int32)
    status = highs.passModel(
        n, m, A.nnz, columnwise, sense, lp.offset, lp.c, lp.lower, lp.upper, lp.row_lower, lp.row_upper,
        A.indptr, A.indices, A.data, continuous,
    )  # fmt: skip
    _require(status, "the model")
    return highs


def configure(highs: highspy.Highs, **options: Any) -> None:
    for name, value in options.items():
        _require(highs.setOptionValue(name, value), f"the option {name} = {value!r}")


def run(highs: Any, monitor: Monitor, on_pivots: Callable[[int], object] = bool) -> None:
    """Run HiGHS until it ends or the monitor stops it. Now and then, `on_pivots` gets the count so far."""

    def poll(_kind: int, _message: str, progress: Any, reply: Any, _data: None) -> None:
        on_pivots(progress.simplex_iteration_count)
        reply.user_interrupt = bool(monitor.stopped())

    highs.setOptionValue("time_limit", highs.getRunTime() + monitor.remaining())  # presolve never polls
    highs.setCallback(poll, None)
    highs.startCallback(_KINDS.kCallbackSimplexInterrupt)
    highs.startCallback(_KINDS.kCallbackIpmInterrupt)
    # HiGHS binds a scheduler to each calling thread, and then refuses other thread counts there. So use the
    # program's own if it has one, and otherwise leave none behind.
    if not _KNOWS_SCHEDULER:
        threads.together([bool, highs.run], monitor.interrupt)
        return
    own = highs.getThreadSchedulerNumThreads()
    highs.setOptionValue("threads", own or 1)
    try:
        highs.run()
    finally:
        if not own:
            highs.resetThreadScheduler(False)


def to_highs_basis(basis: Basis) -> highspy.HighsBasis:
    theirs = highspy.HighsBasis()
    theirs.col_status = _STATUSES[basis.columns].tolist()
    theirs.row_status = _STATUSES[basis.rows].tolist()
    theirs.valid, theirs.alien = True, False
    return theirs


def from_highs_basis(theirs: highspy.HighsBasis) -> Basis | None:
    if not theirs.valid:
        return None
    columns, rows = (np.fromiter(map(int, part), np.int8) for part in (theirs.col_status, theirs.row_status))
    return Basis(columns, rows)


def set_basis(highs: highspy.Highs, basis: Basis) -> None:
    """A basis with the wrong number of basic variables is completed by HiGHS."""
    theirs = to_highs_basis(basis)
    if highs.setBasis(theirs) == highspy.HighsStatus.kError:
        theirs.alien = True
        _require(highs.setBasis(theirs), "the basis")


def _require(status: highspy.HighsStatus, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise Refused(f"HiGHS refused {what}")
