"""Input sanitisation: tiny entries and huge bounds are logged, and left out of the working model.

The working model has the same rows and columns. Every answer is still checked on the untouched one.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from sparselp.core.bounds import without_bounds_from
from sparselp.core.model import LinearProgram, Vector, derive
from sparselp.core.monitor import Monitor
from sparselp.core.scaling import Scaling
from sparselp.core.tolerances import (
    ACCEPT,
    DROP_TOLERANCE,
    INFINITE_BOUND,
    NO_BOUND,
    RELATIVE_DROP_TOLERANCE,
    USUAL,
    Tolerances,
)
from sparselp.presolve._scale import factors, ranges
from sparselp.presolve.scaling import scaled, scaling_of

EXTREME = 1e12  # numbers of one kind that span more than this, or are this large, get a warning
LEAST_INFINITE = 1e9  # the least value that may be meant as infinity
REPEATS, APART = 10, 1e4  # it must come this often, and be this many times any other bound or entry


@dataclass(frozen=True, eq=False)
class Sanitised:
    original: LinearProgram  # the minimisation, untouched except that a bound from 1e20 up is infinite
    consistent: LinearProgram  # the same, with crossed bounds brought together and empty rows met
    working: LinearProgram  # and without tiny entries and huge bounds
    tolerances: Tolerances = USUAL
    crossed: bool = False  # whether a lower bound exceeds its upper bound
    stated: LinearProgram | None = None  # the minimisation with its bounds from 1e20 up, if it has any

    @cached_property
    def scaled(self) -> tuple[LinearProgram, Scaling]:
        """The consistent model, in the units that suit the working one."""
        scaling = scaling_of(self.working)
        return scaled(self.consistent, scaling), scaling

    def plain(self) -> "Sanitised":
        """With nothing left out."""
        return replace(self, working=self.consistent)


def sanitise(
    stated: LinearProgram, monitor: Monitor | None = None, feasibility_tolerance: float | None = None
) -> Sanitised:
    """With a monitor, the log gets the ranges of the numbers, and the warnings their extremes."""
    *spans, crossed = ranges(stated)
    (least, most), _, (_, bound), (least_side, side) = spans
    tolerances, largest = Tolerances.of(feasibility_tolerance), max(bound, side)
    lp = without_bounds_from(stated) if largest >= NO_BOUND else stated
    consistent = _uncrossed(lp) if crossed else lp
    if least_side <= (allowed := feasibility_tolerance or ACCEPT.absolute):
        consistent = _with_empty_rows_met(consistent, allowed)
    working = consistent
    if least <= DROP_TOLERANCE or least <= RELATIVE_DROP_TOLERANCE * most:
        working = _without_tiny_entries(working, most)
    if largest >= LEAST_INFINITE and largest >= (huge := _infinite_from(lp, largest, most)):
        working = without_bounds_from(working, huge)
    if monitor is not None:
        _log_ranges(stated, working, spans, monitor)
    return Sanitised(lp, consistent, working, tolerances, crossed, None if lp is stated else stated)


def _with_empty_rows_met(lp: LinearProgram, allowed: float) -> LinearProgram:
    """An empty row is left when all its variables are fixed, and its bound is then often a rounding error."""
    misses = np.maximum(lp.row_lower, -lp.row_upper)
    met = (misses > 0) & (misses <= allowed)
    if met.any():
        met[lp.A.indices] = False
    if not met.any():
        return lp
    lower, upper = lp.row_lower.copy(), lp.row_upper.copy()
    lower[met], upper[met] = np.minimum(lower[met], 0.0), np.maximum(upper[met], 0.0)
    return derive(lp, row_lower=lower, row_upper=upper)


def _uncrossed(lp: LinearProgram) -> LinearProgram:
    def met(lower: Vector, upper: Vector) -> tuple[Vector, Vector]:
        crossed, lower, upper = lower > upper, lower.copy(), upper.copy()
        lower[crossed] = upper[crossed] = (lower[crossed] + upper[crossed]) / 2
        return lower, upper

    (lower, upper), (row_lower, row_upper) = met(lp.lower, lp.upper), met(lp.row_lower, lp.row_upper)
    return derive(lp, lower=lower, upper=upper, row_lower=row_lower, row_upper=row_upper)


def _without_tiny_entries(lp: LinearProgram, most: float) -> LinearProgram:
    A, sizes = lp.A, np.abs(lp.A.data)
    tiny = sizes <= DROP_TOLERANCE * min(1.0, most)
    if factors(lp)[3]:  # the small entries are not just a matter of units
        columns, in_row, in_column = _columns_of(A), np.zeros(lp.shape[0]), np.zeros(lp.shape[1])
        np.maximum.at(in_row, A.indices, sizes)
        np.maximum.at(in_column, columns, sizes)
        tiny |= sizes <= RELATIVE_DROP_TOLERANCE * np.minimum(in_row[A.indices], in_column[columns])
    if not tiny.any():
        return lp
    A = A.copy()
    A.data[tiny] = 0.0
    A.eliminate_zeros()
    return derive(lp, A=A)


def _infinite_from(lp: LinearProgram, largest: float, largest_entry: float) -> float:
    """The size from which a bound is taken to mean none: less than usual, if one value keeps standing out."""
    if largest >= INFINITE_BOUND:
        return INFINITE_BOUND
    sizes = np.abs(np.concatenate([lp.lower, lp.upper, lp.row_lower, lp.row_upper]))
    others = sizes.max(initial=0.0, where=sizes < largest)
    stands_out = 0 < APART * others <= largest and APART * largest_entry <= largest  # and is no big M
    return largest if stands_out and np.count_nonzero(sizes == largest) >= REPEATS else INFINITE_BOUND


def _log_ranges(
    lp: LinearProgram, working: LinearProgram, spans: list[tuple[float, float]], monitor: Monitor
) -> None:
    kinds = "matrix", "costs", "bounds", "right-hand sides"
    if monitor.logs:
        parts = (
            f"{kind} {low:.0e} to {high:.0e}" for kind, (low, high) in zip(kinds, spans, strict=True) if high
        )
        monitor.log(f"ranges: {', '.join(parts) or 'every number is zero'}")
        if dropped := lp.A.nnz - working.A.nnz:
            monitor.log(f"{dropped:,} negligible entries are left out until the answer is checked")
    for kind, (low, high) in zip(kinds, spans, strict=True):
        if high >= EXTREME or high > EXTREME * low:
            monitor.warnings.append(_extremes(lp, kind, low, high))


def _extremes(lp: LinearProgram, kind: str, low: float, high: float) -> str:
    def place(size: float) -> str:
        if kind == "matrix":
            k = (np.abs(lp.A.data) == size).argmax()
            return f"row {lp.row_names[lp.A.indices[k]]}, column {lp.column_names[_columns_of(lp.A)[k]]}"
        if kind == "right-hand sides":
            return f"row {lp.row_names[(np.abs([lp.row_lower, lp.row_upper]) == size).any(axis=0).argmax()]}"
        values = [lp.c] if kind == "costs" else [lp.lower, lp.upper]
        return f"column {lp.column_names[(np.abs(values) == size).any(axis=0).argmax()]}"

    what = "matrix entries" if kind == "matrix" else kind
    span = (
        f"reach {high:.3g}" if high <= EXTREME * low else f"range from {low:.3g} ({place(low)}) to {high:.3g}"
    )
    return f"the {what} {span} ({place(high)}), which can cost time and accuracy"


def _columns_of(A: sp.csc_array) -> NDArray[np.intp]:
    return np.repeat(np.arange(A.shape[1]), np.diff(A.indptr))
