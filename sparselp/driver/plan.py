"""Which algorithms to run. A plan is plain data, and a pure function of a few numbers."""

from collections.abc import Sequence
from math import inf
from typing import Literal, NamedTuple

from sparselp.core.options import DUAL_SIMPLEX, PRIMAL_SIMPLEX, SIMPLEX
from sparselp.driver import tuning

PSDA, PDHG = "psda", "pdhg"
HIGHS_DUAL_SIMPLEX = "highs-dual-simplex"  # from nothing


class Structure(NamedTuple):
    """Of the presolved LP; for a warm start, of the model as it is, with no analysis of the factor."""

    rows: int
    columns: int
    nonzeros: int
    factor_work: float | None = None  # of one factorization; infinite if it was not worth finding out
    step_work: float | None = None  # of one step of the interior method
    interior_bytes: float = 0.0  # that the interior method needs, with its factor

    @property
    def size(self) -> int:
        """About the work of a pivot."""
        return self.rows + self.columns + self.nonzeros + tuning.CALL

    @property
    def is_wide(self) -> bool:
        """Whether it is huge, and a first-order method will soon have sifted out most of its columns."""
        return self.size >= tuning.HUGE and self.columns >= tuning.WIDE * self.rows

    def bytes(self, each: tuple[float, float]) -> float:
        """At so many for each nonzero, and so many for each row and column."""
        return each[0] * self.nonzeros + each[1] * (self.rows + self.columns)


class WarmStart(NamedTuple):
    """What is known from before."""

    has_point: bool = False
    pivots: int | None = None  # expected from its basis, if it has one: one for each edit, or infeasibility
    method_work: float | None = None  # of the last solve without a basis, if the interior method won it
    simplex_work: float | None = None  # the same if simplex did
    is_feasible: bool = False  # whether its basis still is
    is_dual_feasible: bool = False


class Entry(NamedTuple):
    algorithm: str
    start: Literal["nothing", "point", "basis"] = "nothing"
    expected_work: float = 0.0
    delay: float = 0.0  # the work after which it joins those before it, unless they have all ended
    is_trial: bool = False  # whether it is dropped when it falls behind
    reason: str = ""

    @property
    def is_serial(self) -> bool:
        return self.algorithm in (*SIMPLEX, HIGHS_DUAL_SIMPLEX)


def plan(lp: Structure, start: WarmStart, memory: float, with_simplex: bool = True) -> list[Entry]:
    """The algorithms that are worth running, in the order in which they join.

    The interior method is dependable, so the others come before it or beside it only where they may beat it.
    """
    interior = interior_work(lp, start)
    psda = Entry(PSDA, "point" if start.has_point else "nothing", interior)
    first = _first_order(lp, psda, memory)
    held = lp.bytes(tuning.FIRST_ORDER_BYTES) if first else lp.interior_bytes
    has_room = with_simplex and held + lp.bytes(tuning.SIMPLEX_BYTES) <= memory
    simplex = _simplex_runs(lp, start, interior, bool(first), has_room) if with_simplex else []

    if first:
        patience = tuning.FIRST_ORDER_WORK if lp.is_wide else tuning.FIRST_ORDER_PATIENCE
        delay = min(tuning.FIRST_ORDER_SHARE * interior, patience * lp.size)
        psda = psda._replace(delay=delay)
    elif start.simplex_work is not None and with_simplex:
        psda = psda._replace(delay=_head_start(lp, interior))
    elif not simplex:
        psda = psda._replace(reason="its factorizations are cheap")
    favourites, trials = ([run for run in simplex if run.is_trial == kind] for kind in (False, True))
    return sorted([*favourites, *first, psda, *trials], key=lambda entry: entry.delay)


def _first_order(lp: Structure, psda: Entry, memory: float) -> list[Entry]:
    pdhg = Entry(PDHG, psda.start, tuning.FIRST_ORDER_WORK * lp.size, is_trial=True)
    if lp.is_wide and lp.step_work == inf:
        return [pdhg._replace(reason="sifting can drop most of the columns")]
    if lp.step_work == inf:
        return [pdhg._replace(reason="the Cholesky factor seems far too large")]
    if lp.interior_bytes > memory:
        return [pdhg._replace(reason="the Cholesky factor may not fit in memory")]
    if lp.step_work and psda.expected_work >= max(tuning.FACTOR_BOUND * lp.size, tuning.WORTH_FIRST_ORDER):
        return [pdhg._replace(reason="the Cholesky factor is expensive")]
    return []


def _simplex_runs(
    lp: Structure, start: WarmStart, interior: float, beside_pdhg: bool, has_room: bool
) -> list[Entry]:
    """One from the start's basis has already had its `head_start`."""
    runs, name = [], PRIMAL_SIMPLEX if start.is_feasible else DUAL_SIMPLEX
    if is_near(lp, start):
        runs.append(Entry(name, "basis", reason="few pivots were expected"))
    elif start.pivots is not None:
        runs.append(Entry(name, "basis", is_trial=True, reason="the basis may be near enough"))

    fills_in = (lp.factor_work or 0) >= tuning.FACTOR_DOMINATED * lp.size and interior >= tuning.WORTH_A_TRIAL
    if start.simplex_work is not None:
        runs.append(Entry(DUAL_SIMPLEX, "nothing", start.simplex_work, reason="it won last time"))
    elif fills_in and has_room and start.pivots is None:
        delay = 2 * tuning.FIRST_ORDER_WORK * lp.size if beside_pdhg and lp.size >= tuning.HUGE else 0.0
        runs.append(Entry(DUAL_SIMPLEX, delay=delay, is_trial=True, reason="the Cholesky factor fills in"))
    return runs


def interior_work(lp: Structure, start: WarmStart) -> float:
    """What the interior method and crossover are expected to need."""
    if start.simplex_work is not None:  # so they needed more
        return max(tuning.METHOD_WORK * lp.size, 2 * start.simplex_work)
    analysed = lp.step_work and tuning.STEPS * lp.step_work
    cold = start.method_work or analysed or tuning.METHOD_WORK * lp.size
    return cold * tuning.WARM_SHARE if start.has_point else cold


def is_near(lp: Structure, start: WarmStart) -> bool:
    """Whether the pivots from the start's basis should cost far less than the interior method."""
    return start.pivots is not None and start.pivots * lp.size <= tuning.NEAR * interior_work(lp, start)


def head_start(lp: Structure, start: WarmStart) -> float:
    """The work that simplex from the start's basis has to itself, before any plan."""
    least = tuning.FEASIBLE_HEAD_START if start.is_feasible or start.is_dual_feasible else 0.0
    if not is_near(lp, start):
        return least
    return max(least, _head_start(lp, start.simplex_work or interior_work(lp, start)))


def describe(entries: Sequence[Entry]) -> str:
    """One line for the log."""

    def words(entry: Entry) -> str:
        origin = "" if entry.start == "nothing" else f" from the start's {entry.start}"
        role = " on trial" * entry.is_trial + f" after {entry.delay:.1e} units of work" * (entry.delay > 0)
        return f"{entry.algorithm}{origin}{role}" + f", since {entry.reason}" * bool(entry.reason)

    return "plan: " + "; ".join(map(words, entries))


def _head_start(lp: Structure, work: float) -> float:
    return tuning.HEAD_START * work + tuning.LEAST_PIVOTS * lp.size
