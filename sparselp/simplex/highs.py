"""The bridge to HiGHS: models as arrays, checked options, bases both ways, and runs that can be stopped."""

import threading
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from sparselp.core.model import INFINITY, LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.result import BASIC, FREE, LOWER, UPPER, Basis, Point
from sparselp.platform import threads

SMALLEST_ENTRY = 1e-12  # HiGHS drops matrix entries up to this size, and allows no lower setting
POLL = 0.001, 0.02  # seconds between looks at the monitor: at first, and at most
GRACE = 0.5  # seconds that HiGHS gets to obey a stop

_DEFAULTS = {
    "output_flag": False,
    "threads": 1,
    "small_matrix_value": SMALLEST_ENTRY,
    "large_matrix_value": np.inf,
    "infinite_bound": INFINITY,
    "infinite_cost": np.inf,
}
_STATUSES = np.array([highspy.HighsBasisStatus(code) for code in range(4)], dtype=object)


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


def run(highs: highspy.Highs, monitor: Monitor, action: Callable[[], object] | None = None) -> bool:
    """Do `action` (by default `highs.run`) until it ends or the monitor stops it.

    HiGHS keeps a task scheduler for each calling thread, and refuses a later run there with another thread
    count. So the work goes to a thread of its own, which also leaves this one free to take Ctrl-C. A stop is
    passed on by zeroing the time limit: an interrupt callback would take the GIL at every pivot.

    Returns False if HiGHS is in a step that does not look at its clock. That step is left to end by itself,
    and `highs` must not be touched again.
    """
    failures: list[BaseException] = []
    done = threading.Event()

    def work() -> None:
        try:
            (action or highs.run)()
        except BaseException as error:
            failures.append(error)
        finally:
            done.set()

    def cancel() -> None:
        configure(highs, time_limit=0.0)

    configure(highs, time_limit=highs.getRunTime() + monitor.remaining())
    threads.start(work, "sparselp-highs", cancel)
    try:
        pause = POLL[0]
        while not done.wait(pause) and not monitor.stopped():
            pause = min(1.02 * pause, POLL[1])  # a stop is late by about 2% of the run
    finally:
        if not done.is_set():
            cancel()
            done.wait(GRACE)
    if failures:
        raise failures[0]
    return done.is_set()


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


def optimum(highs: highspy.Highs, lp: LinearProgram) -> Point:
    """The vertex at which a simplex run without presolve has ended."""
    solution = highs.getSolution()
    x, y = (np.array(part, dtype=np.float64) for part in (solution.col_value, solution.row_dual))
    return Point(x, y, optimal_basis(highs, lp, x, y))


def optimal_basis(highs: highspy.Highs, lp: LinearProgram, x: Vector, y: Vector) -> Basis | None:
    """The basis of a simplex run that ended at (x, y), from arrays; `getBasis` is far slower."""
    if not lp.A.nnz:  # HiGHS then holds no factor, and crashes if it is asked for the basic variables
        return from_highs_basis(highs.getBasis())
    status, basic = highs.getBasicVariables()  # type: ignore[attr-defined]
    if status != highspy.HighsStatus.kOk:
        return from_highs_basis(highs.getBasis())
    columns = _resting_statuses(x, lp.c - y @ lp.A, lp.lower, lp.upper)
    rows = _resting_statuses(lp.A @ x, y, lp.row_lower, lp.row_upper)
    columns[basic[basic >= 0]] = rows[-1 - basic[basic < 0]] = BASIC
    return Basis(columns, rows)


def _resting_statuses(values: Vector, multipliers: Vector, lower: Vector, upper: Vector) -> NDArray[np.int8]:
    at_lower = np.where(lower == upper, multipliers >= 0, values - lower <= upper - values)
    return np.where(at_lower, np.where(lower == -np.inf, FREE, LOWER), UPPER).astype(np.int8)


def set_basis(highs: highspy.Highs, basis: Basis) -> None:
    """A basis with the wrong number of basic variables is completed by HiGHS."""
    theirs = to_highs_basis(basis)
    if highs.setBasis(theirs) == highspy.HighsStatus.kError:
        theirs.alien = True
        _require(highs.setBasis(theirs), "the basis")


def _require(status: highspy.HighsStatus, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise Refused(f"HiGHS refused {what}")
