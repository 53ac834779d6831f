"""An irreducible conflict, found within the support of a Farkas certificate.

Write the limits as Gx ≥ h. The irreducible conflicts are the supports of the vertices of
{λ ≥ 0 : Gᵀλ = 0, wᵀλ = 1} that have hᵀλ > 0 (Gleeson and Ryan, 1990). So one LP finds a conflict, where a
deletion filter solves one for each candidate. Maximising hᵀλ picks the conflict that is missed by most.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from sparselp.analysis.circuit import Circuit, inequalities
from sparselp.analysis.findings import Limit, ends, limit_at
from sparselp.core.model import LinearProgram, Vector, assemble
from sparselp.core.monitor import Monitor
from sparselp.core.result import Result
from sparselp.core.tolerances import INFINITE_BOUND
from sparselp.presolve.scaling import scale
from sparselp.verify.certificates import crossings, infeasible_row
from sparselp.verify.check import check

Solver = Callable[[LinearProgram], Result]
Indices = NDArray[np.intp]

SEARCHED_WHOLE = 20_000  # matrix entries. Outside the certificate's support there is often a shorter conflict
MOST_FILTERED = 200  # members, each of which costs a solve
NOISE_LEVELS = (1e-6, 1e-9, 1e-12, 1e-15, 0.0)  # shares of the heaviest weight, below which to try none


@dataclass(frozen=True, eq=False)
class Sides:
    """Some limits of a model: a place counts its columns and then its rows, and a sign is 1 for a lower."""

    places: Indices
    signs: Vector
    G: sp.csr_array
    h: Vector

    @classmethod
    def of(cls, lp: LinearProgram, on_lower: NDArray[np.bool_], on_upper: NDArray[np.bool_]) -> "Sides":
        lower, upper = ends(lp)
        places = np.r_[np.flatnonzero(on_lower), np.flatnonzero(on_upper)]
        signs = np.where(np.arange(len(places)) < np.count_nonzero(on_lower), 1.0, -1.0)
        G = sp.vstack([sp.eye_array(lp.shape[1], format="csr"), lp.A.tocsr()], format="csr")[places]
        G.data *= np.repeat(signs, np.diff(G.indptr))
        return cls(places, signs, G, np.r_[lower[on_lower], -upper[on_upper]])

    def __len__(self) -> int:
        return len(self.places)

    def part(self, chosen: Indices) -> "Sides":
        return Sides(self.places[chosen], self.signs[chosen], self.G[chosen], self.h[chosen])

    def alone(self, lp: LinearProgram, kept: NDArray[np.bool_]) -> LinearProgram:
        """The model with no cost, and no limits but those that are kept."""
        (m, n), on_lower, on_upper = lp.shape, kept & (self.signs > 0), kept & (self.signs < 0)
        lower, upper = np.full(n + m, -np.inf), np.full(n + m, np.inf)
        lower[self.places[on_lower]], upper[self.places[on_upper]] = self.h[on_lower], -self.h[on_upper]
        return assemble(np.zeros(n), lp.A, lower[n:], upper[n:], lower[:n], upper[:n])

    def proved(self, lp: LinearProgram, weights: Vector) -> bool:
        """Whether the check accepts that the limits which have weight cannot all hold."""
        y = np.bincount(self.places, weights * self.signs, sum(lp.shape))[lp.shape[1] :].astype(np.float64)
        return check(self.alone(lp, weights > 0), "infeasible", certificate=y).proved

    def named(self, lp: LinearProgram) -> list[Limit]:
        """The rows and then the bounds, in the model's order."""
        order = np.lexsort((self.places, self.places < lp.shape[1]))
        return [limit_at(lp, self.places[k], self.signs[k] > 0) for k in order]


Candidate = tuple[Sides, Vector]  # with a guess at the weights


def find_conflict(
    lp: LinearProgram, certificate: Vector, solve: Solver, monitor: Monitor
) -> tuple[list[Limit], bool]:
    """Limits that cannot all hold, and whether each one has been shown to be needed."""
    lower, upper = ends(lp)
    crossed_rows, crossed_columns = crossings(lp)
    if len(crossed := np.flatnonzero(np.r_[crossed_columns, crossed_rows])):
        return [limit_at(lp, crossed[0], True), limit_at(lp, crossed[0], False)], True

    weights = np.r_[-(certificate @ lp.A), certificate]
    proved = []
    for sides, guess in _candidates(lp, weights, solve, monitor):
        if found := _pruned(lp, sides, guess):
            sides, circuit = found
            if circuit.irreducible(monitor):
                return sides.named(lp), True
            proved.append(sides)
    # The certificate's own limits are a conflict already.
    proved.append(Sides.of(lp, (weights > 0) & (lower > -np.inf), (weights < 0) & (upper < np.inf)))
    sides, minimal = _filtered(lp, min(proved, key=len), solve, monitor)
    return sides.named(lp), minimal


def conflict_model(lp: LinearProgram, conflict: list[Limit]) -> LinearProgram:
    """The rows of a conflict and their columns, with no cost and with no other limit."""
    (m, n), member = lp.shape, np.zeros(sum(lp.shape), bool)
    lower, upper = np.full(n + m, -np.inf), np.full(n + m, np.inf)
    for limit in conflict:
        place = limit.index + n * (limit.kind == "row")
        (lower if limit.side == "lower" else upper)[place], member[place] = limit.value, True
    rows = np.flatnonzero(member[n:])
    A = sp.csc_array(lp.A[rows])
    columns = np.flatnonzero(member[:n] | (np.diff(A.indptr) > 0))
    return LinearProgram(
        np.zeros(len(columns)), A[:, columns], lower[n + rows], upper[n + rows],
        lower[columns], upper[columns], name=f"{lp.name} conflict".strip(),
        row_names=[lp.row_names[i] for i in rows], column_names=[lp.column_names[j] for j in columns],
    )  # fmt: skip


def _candidates(lp: LinearProgram, weights: Vector, solve: Solver, monitor: Monitor) -> Iterator[Candidate]:
    """The likeliest first. `weights` are the certificate's, on the columns and then the rows."""
    yield from _single_row(lp)
    lower, upper = ends(lp)
    y = weights[lp.shape[1] :]
    support = np.r_[np.abs(y) @ abs(lp.A), y] != 0
    # A huge bound would dwarf the other limits, so it counts only where the certificate needs it.
    has_lower = lower > np.where(weights > 0, -np.inf, -INFINITE_BOUND)
    has_upper = upper < np.where(weights < 0, np.inf, INFINITE_BOUND)
    if lp.A.nnz <= SEARCHED_WHOLE and not support.all():
        yield from islice(_vertices(Sides.of(lp, has_lower, has_upper), solve, monitor), 1)
    yield from _vertices(Sides.of(lp, support & has_lower, support & has_upper), solve, monitor)


def _single_row(lp: LinearProgram) -> Iterator[Candidate]:
    if (y := infeasible_row(lp)) is not None:
        weights = np.r_[-(y @ lp.A), y]
        sides = Sides.of(lp, weights > 0, weights < 0)
        yield sides, np.abs(weights[sides.places])


def _vertices(sides: Sides, solve: Solver, monitor: Monitor) -> Iterator[Candidate]:
    """The conflict that is missed by most, for its weight; then, for a miss too small to see, the lightest.

    A limit weighs as much as it has columns, each of which brings more limits into the conflict.
    """
    scaled, _ = scale(inequalities(sides.G, sides.h))
    h, w = scaled.row_lower, np.maximum(np.diff(sides.G.indptr), 1.0)
    b = np.r_[np.zeros(scaled.shape[1]), 1.0]
    for cost, norm in (-h, w), (w, h):
        if monitor.stopped():
            return
        monitor.log(f"searching {len(sides):,} constraints for an irreducible conflict")
        answer = solve(LinearProgram(cost, sp.vstack([scaled.A.T, sp.csr_array(norm[None])]), b, b))
        if answer.x is not None and answer.basis is not None and answer.x.max() > 0:
            support = np.flatnonzero(answer.x > 0)
            yield sides.part(support), answer.x[support]


def _pruned(lp: LinearProgram, sides: Sides, guess: Vector) -> tuple[Sides, Circuit] | None:
    """A proved conflict without the members whose weights are only rounding."""
    while True:
        circuit = Circuit(sides.G, sides.h, int(guess.argmax()))
        shares, weights = circuit.weights / circuit.weights.max(), circuit.unscaled_weights
        counts = {np.count_nonzero(shares > level): level for level in NOISE_LEVELS}
        choices = (shares > level for level in counts.values())
        kept = next((kept for kept in choices if sides.proved(lp, kept * weights)), None)
        if kept is None:
            return None
        if kept.all():
            return sides, circuit
        sides, guess = sides.part(np.flatnonzero(kept)), shares[kept]


def _filtered(lp: LinearProgram, sides: Sides, solve: Solver, monitor: Monitor) -> tuple[Sides, bool]:
    """The last resort, as when round-off poses as a conflict: drop each member that a solve can spare."""
    if len(sides) > MOST_FILTERED or monitor.stopped():
        return sides, False
    monitor.log(f"trying each of {len(sides):,} constraints in turn")
    kept, needed = np.ones(len(sides), bool), 0
    for k in range(len(sides)):
        if monitor.stopped():
            break
        kept[k] = False
        status = solve(sides.alone(lp, kept)).status
        kept[k], needed = status != "infeasible", needed + (status == "optimal")
    return sides.part(np.flatnonzero(kept)), needed == np.count_nonzero(kept)
