"""Which algorithms to run. A plan is plain data, and a pure function of a few numbers."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from sparselp.core.options import DUAL_SIMPLEX, PRIMAL_SIMPLEX, SIMPLEX
from sparselp.driver import tuning

PSDA = "psda"
HIGHS_DUAL_SIMPLEX = "highs-dual-simplex"  # from nothing

# A basis that is still primal or dual feasible is worth this much work, however far it seems.
FEASIBLE_HEAD_START = 6e7


class Structure(NamedTuple):
    """Of the presolved LP; for a warm start, of the model as it is, with no analysis of the factor."""

    rows: int
    columns: int
    nonzeros: int
    factor_work: float | None = None  # of one factorization
    step_work: float | None = None  # of one step of the interior method
    factor_bytes: float = 0.0

    @property
    def size(self) -> int:
        """About the work of a pivot."""
        return self.rows + self.columns + self.nonzeros + tuning.CALL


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


def plan(lp: Structure, start: WarmStart, memory: float) -> list[Entry]:
    """The interior method, which is dependable, and the simplex runs that may beat it, as they join.

    Simplex from the start's basis has already had its `head_start`.
    """
    interior = interior_work(lp, start)
    favourites: list[Entry] = []
    trials: list[Entry] = []

    simplex = PRIMAL_SIMPLEX if start.is_feasible else DUAL_SIMPLEX
    near = [Entry(simplex, "basis", reason="few pivots were expected")] if is_near(lp, start) else []
    if start.pivots is not None and not near:
        trials.append(Entry(simplex, "basis", is_trial=True, reason="the basis may be near enough"))

    if start.simplex_work is not None:
        favourites.append(Entry(DUAL_SIMPLEX, "nothing", start.simplex_work, reason="it won last time"))
    elif lp.factor_bytes > memory:
        favourites.append(Entry(DUAL_SIMPLEX, reason="the Cholesky factor may not fit in memory"))
    elif (lp.factor_work or 0) >= tuning.FACTOR_DOMINATED * lp.size and interior >= tuning.WORTH_A_TRIAL:
        trials.append(Entry(DUAL_SIMPLEX, is_trial=True, reason="the Cholesky factor fills in"))

    delay = _head_start(lp, interior) if favourites else 0.0
    reason = "" if near or favourites or trials else "its steps are cheap"
    psda = Entry(PSDA, "point" if start.has_point else "nothing", interior, delay, reason=reason)
    return sorted([*near, *favourites, psda, *trials], key=lambda entry: entry.delay)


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
    least = FEASIBLE_HEAD_START if start.is_feasible or start.is_dual_feasible else 0.0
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
