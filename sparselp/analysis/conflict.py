"""An irreducible conflict, found within the support of a Farkas certificate.

Write the limits as Gx ≥ h. The irreducible conflicts are the supports of the vertices of
{λ ≥ 0 : Gᵀλ = 0, wᵀλ = 1} that have hᵀλ > 0 (Gleeson and Ryan, 1990). So one LP finds a conflict, where a
deletion filter solves one for each candidate. Maximising hᵀλ picks the conflict that is missed by most.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from sparselp.analysis.circuit import Circuit, inequalities
from sparselp.analysis.findings import Limit, ends, limit_at
from sparselp.model import LinearProgram, Vector
from sparselp.monitor import Monitor
from sparselp.prepare.scaling import scale
from sparselp.result import Result
from sparselp.tolerances import FAR

Solver = Callable[[LinearProgram], Result]
Indices = NDArray[np.intp]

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

    def named(self, lp: LinearProgram) -> list[Limit]:
        """The rows and then the bounds, in the model's order."""
        order = np.lexsort((self.places, self.places < lp.shape[1]))
        return [limit_at(lp, self.places[k], self.signs[k] > 0) for k in order]


def find_conflict(
    lp: LinearProgram, certificate: Vector, solve: Solver, monitor: Monitor
) -> tuple[list[Limit], bool]:
    """Limits that cannot all hold, and whether each one has been shown to be needed."""
    lower, upper = ends(lp)
    if len(crossed := np.flatnonzero(lower > upper)):
        return [limit_at(lp, crossed[0], True), limit_at(lp, crossed[0], False)], True

    # The certificate's own limits are a conflict already. The search may use their other sides too.
    weights = np.r_[-(certificate @ lp.A), certificate]
    best = Sides.of(lp, (weights > 0) & (lower > -np.inf), (weights < 0) & (upper < np.inf))
    touched = np.r_[np.abs(certificate) @ abs(lp.A), certificate] != 0
    on_lower = touched & (lower > np.where(weights > 0, -np.inf, -FAR))
    on_upper = touched & (upper < np.where(weights < 0, np.inf, FAR))

    def candidates() -> Iterator[tuple[Sides, Vector]]:
        yield from _single_row(lp)
        yield from _vertices(Sides.of(lp, on_lower, on_upper), solve, monitor)

    for sides, guess in candidates():
        if found := _pruned(sides, guess):
            sides, circuit = found
            if circuit.irreducible(monitor):
                return sides.named(lp), True
            best = min(best, sides, key=len)
    return best.named(lp), False


def _single_row(lp: LinearProgram) -> Iterator[tuple[Sides, Vector]]:
    """The shortest row that the bounds of its own columns keep from its limit, if there is one."""
    (m, n), A = lp.shape, lp.A
    columns = np.repeat(np.arange(n), np.diff(A.indptr))
    at_ends = A.data * lp.lower[columns], A.data * lp.upper[columns]
    least, most = (np.bincount(A.indices, pick(*at_ends), m) for pick in (np.minimum, np.maximum))
    misses = np.maximum(lp.row_lower - most, least - lp.row_upper)
    rows = np.flatnonzero(misses > 1e-6 + 1e-9 * np.minimum(np.abs(least), np.abs(most)))
    if len(rows):
        i = rows[np.bincount(A.indices, minlength=m)[rows].argmin()]
        y = np.where(np.arange(m) == i, 1.0 if most[i] < lp.row_lower[i] else -1.0, 0.0)
        weights = np.r_[-(y @ A), y]
        sides = Sides.of(lp, weights > 0, weights < 0)
        yield sides, np.abs(weights[sides.places])


def _vertices(sides: Sides, solve: Solver, monitor: Monitor) -> Iterator[tuple[Sides, Vector]]:
    """The conflict that is missed by most: in scaled units, and then in the user's."""
    scaled, scaling = scale(inequalities(sides.G, sides.h))
    zeros = np.zeros(scaled.shape[1])
    for w in np.ones(len(sides)), scaling.rows.min() / scaling.rows:
        if monitor.stopped():
            return
        monitor.log(f"searching {len(sides):,} limits for an irreducible conflict")
        A, b = sp.vstack([scaled.A.T, sp.csr_array(w[None])]), np.r_[zeros, 1.0]
        answer = solve(LinearProgram(-scaled.row_lower, A, b, b))
        if answer.x is not None and answer.basis is not None and answer.x.max() > 0:
            support = np.flatnonzero(answer.x > 0)
            yield sides.part(support), answer.x[support]


def _pruned(sides: Sides, guess: Vector) -> tuple[Sides, Circuit] | None:
    """A proved conflict without the members whose weights are only rounding."""
    while True:
        circuit = Circuit(sides.G, sides.h, int(guess.argmax()))
        levels = (circuit.weights > level * circuit.weights.max() for level in NOISE_LEVELS)
        kept = next(filter(circuit.conflicts, levels), None)
        if kept is None:
            return None
        if kept.all():
            return sides, circuit
        sides, guess = sides.part(np.flatnonzero(kept)), circuit.weights[kept]
