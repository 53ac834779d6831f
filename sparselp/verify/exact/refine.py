"""A better basis from floating-point pivots on a magnified LP (the iterative refinement of Gleixner,
Steffy and Wolter).

The origin moves to the exact vertex and the exact reduced costs become the costs, which changes no optimal
basis. Both are then magnified until their violations are of size one, where HiGHS can see them. Its answer is
only a suggestion.
"""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from sparselp.core.model import LinearProgram, assemble
from sparselp.core.result import BASIC, LOWER, Basis
from sparselp.simplex import highs
from sparselp.verify.exact.arithmetic import fmpq
from sparselp.verify.exact.rationals import Rationals, to_float, watched
from sparselp.verify.exact.tableau import Tableau

LARGEST = 1e9  # after magnifying, a bound beyond this is dropped and a cost is cut to it
FEASIBLE_ZOOM = fmpq(10**6)  # magnifies a feasible side, so that the violations HiGHS allows it are tiny


def refined(model: LinearProgram, tableau: Tableau, z: Rationals, d: Rationals) -> Tableau | None:
    lp, (m, n) = tableau.lp, model.shape
    magnified = _magnified(model, tableau, z, d)
    start = Basis(np.array(tableau.status, np.int8), np.full(m, LOWER, np.int8))
    point = highs.solve(magnified, start, lp.monitor, 1000 + 5 * m).point
    if point is None or (basis := point.basis) is None:
        return None
    status = basis.columns
    status[n:][basis.rows == BASIC] = BASIC  # HiGHS's own variable for a row has the same column as ours
    return None if status.tolist() == tableau.status else Tableau(lp, status)


def _magnified(model: LinearProgram, tableau: Tableau, z: Rationals, d: Rationals) -> LinearProgram:
    """The LP in the change of the columns and the row activities, in the model's units."""
    lp, m = tableau.lp, model.shape[0]
    primal = _zoom([excess / lp.units[k] for k, excess in tableau.out_of_bounds(z).items()], z)
    dual = _zoom([fmpq(rate * lp.units[k]) for k, rate in tableau.improving(d).items()], d)

    def distances(bounds: list[fmpq], absent: float) -> np.ndarray:
        values = np.full(len(bounds), absent)
        for k, bound in watched(enumerate(bounds), lp.monitor):
            if bound is not None:
                room = bound * z.denominator - z.numerators[k]
                values[k] = to_float(room * primal, z.denominator * lp.units[k])
        return np.where(np.abs(values) > LARGEST, absent, values)

    rates = watched(zip(d.numerators, lp.units, strict=True), lp.monitor)
    cost = np.clip([to_float(rate * unit * dual, d.denominator) for rate, unit in rates], -LARGEST, LARGEST)
    A = sp.hstack([model.A, -sp.eye_array(m)], format="csc")
    return assemble(
        cost, A, np.zeros(m), np.zeros(m), distances(lp.lower, -np.inf), distances(lp.upper, np.inf)
    )


def _zoom(violations: list[fmpq], vector: Rationals) -> fmpq:
    """The power of two that brings the largest violation, a numerator of `vector`, to about one."""
    if not violations:
        return FEASIBLE_ZOOM
    worst = max(map(abs, violations))
    return fmpq(2) ** (
        vector.denominator.bit_length() + worst.denominator.bit_length() - worst.numerator.bit_length()
    )
