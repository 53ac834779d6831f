"""Proofs that an LP is infeasible or unbounded.

infeasible   row weights y with  max over the box of yᵀAx  <  min over the row ranges of yᵀr
unbounded    a feasible point, and a ray that improves the objective and leaves no bound or range

Sums are formed in twice the precision. One that must vanish may keep a little rounding, measured against its
own terms alone. The strict inequality must then hold by far more than that rounding. The check also asks
remainders.py whether what is kept is harmless.
"""

from collections.abc import Callable
from math import fsum

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from sparselp.core.bounds import without_bounds_from
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.tolerances import (
    ACCEPT,
    DROP_TOLERANCE,
    FEASIBILITY,
    RAY_GAIN,
    SAFETY,
    SUSPICION,
    VANISHING,
    Tolerance,
)
from sparselp.linalg.normal import NormalEquations
from sparselp.verify._check import farkas, row_sums

NEARLY = 1e-6  # a sum this small beside its terms is taken to be one that should vanish
PROJECTIONS = 4
NOISE_LEVELS = 1e-6, 1e-9, 1e-12, 1e-20, 1e-30, 0.0  # of a ray's largest entry


def proves_infeasible(
    lp: LinearProgram, y: Vector, vanishing: float = VANISHING, feasibility: Tolerance = FEASIBILITY
) -> bool:
    """Bounds that cross need no weights: a maximum over nothing is −∞."""
    if farkas(lp, np.ascontiguousarray(y, np.float64), vanishing, feasibility)[0]:
        return True
    return bounds_cross(lp, FEASIBILITY._replace(least=feasibility.least, most=feasibility.most))


def bounds_cross(lp: LinearProgram, tolerance: Tolerance = FEASIBILITY) -> bool:
    return any(crossing.any() for crossing in crossings(lp, tolerance))


def crossings(
    lp: LinearProgram, tolerance: Tolerance = FEASIBILITY
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """The rows, and the columns, whose lower bound exceeds the upper one by more than the tolerance."""
    return _crossed(lp.row_lower, lp.row_upper, tolerance), _crossed(lp.lower, lp.upper, tolerance)


def infeasible_row(lp: LinearProgram) -> Vector | None:
    """The weights that pick the shortest row which the bounds of its own columns keep out of its range."""
    m, A = lp.shape[0], lp.A
    at_ends = [A.data * np.repeat(ends, np.diff(A.indptr)) for ends in (lp.lower, lp.upper)]
    least, most = (np.bincount(A.indices, pick(*at_ends), m) for pick in (np.minimum, np.maximum))
    misses = np.maximum(lp.row_lower - most, least - lp.row_upper)
    rows = np.flatnonzero(misses > ACCEPT.absolute + SUSPICION * np.minimum(np.abs(least), np.abs(most)))
    if not len(rows):
        return None
    i, y = rows[np.bincount(A.indices, minlength=m)[rows].argmin()], np.zeros(m)
    y[i] = 1.0 if most[i] < lp.row_lower[i] else -1.0
    return y


def improves_forever(lp: LinearProgram, ray: Vector, vanishing: float = VANISHING) -> bool:
    lp = without_bounds_from(lp)
    if not _usable(ray) or is_blocked(ray, lp.lower, lp.upper).any():
        return False
    high, low, sizes, _ = row_sums(lp.A, np.ascontiguousarray(ray))
    rates = high + low
    blocked = is_blocked(rates, lp.row_lower, lp.row_upper)
    left = (np.abs(rates[blocked]) / sizes[blocked]).max(initial=0.0)
    gains = _nonzero(lp.c * ray if lp.maximize else -lp.c * ray)
    noise = (RAY_GAIN + SAFETY * left) * np.abs(gains).sum()
    dropped = DROP_TOLERANCE * min(1.0, np.abs(lp.c).max()) * np.abs(ray[lp.c != 0]).max(initial=0.0)
    return bool(left <= vanishing and fsum(gains) > noise + dropped)


def infeasibility_ray(
    lp: LinearProgram,
    guess: Vector,
    project: bool = False,
    vanishing: float = SUSPICION,
    feasibility: Tolerance = FEASIBILITY,
) -> Vector | None:
    """The certificate that `guess` becomes once its noise is set to zero, if it becomes one.

    With `project`, Cholesky factors may be spent on making the sums vanish that nearly do.
    """
    guess = np.where(np.isinf(lowest_ends(guess, lp.row_lower, lp.row_upper)), 0.0, guess)

    def projected(y: Vector) -> Vector:
        return _projected(y, lp.A.T, np.isinf(lowest_ends(-(lp.A.T @ y), lp.lower, lp.upper)))

    return _cleaned(
        guess, lambda y: proves_infeasible(lp, y, vanishing, feasibility), projected if project else None
    )


def improving_ray(
    lp: LinearProgram, guess: Vector, project: bool = False, vanishing: float = SUSPICION
) -> Vector | None:
    """Likewise for a ray."""
    guess = np.where(is_blocked(guess, lp.lower, lp.upper), 0.0, guess)

    def projected(ray: Vector) -> Vector:
        return _projected(ray, lp.A.tocsr(), is_blocked(lp.A @ ray, lp.row_lower, lp.row_upper))

    return _cleaned(guess, lambda ray: improves_forever(lp, ray, vanishing), projected if project else None)


def certificate_near(lp: LinearProgram, status: str, guess: Vector) -> Vector | None:
    """What a method's rough ray becomes without its noise, if that supports `status`."""
    return (infeasibility_ray if status == "infeasible" else improving_ray)(lp, guess)


def carriers(
    lp: LinearProgram, status: str, certificate: Vector
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The rows and columns that a certificate rests on, heaviest first.

    Infeasible: the weighted rows, and the columns whose bounds conflict with their sum. Unbounded: the rows
    whose activity moves along the ray, and the columns that move.
    """
    crossed_rows, crossed_columns = crossings(lp)
    if crossed_rows.any() or crossed_columns.any():
        return np.flatnonzero(crossed_rows), np.flatnonzero(crossed_columns)
    A = lp.A.T if status == "infeasible" else lp.A
    sums = A @ certificate
    sums[np.abs(sums) <= 10 * VANISHING * (abs(A) @ np.abs(certificate))] = 0.0
    rows, columns = (certificate, sums) if status == "infeasible" else (sums, certificate)
    return _heaviest_first(rows), _heaviest_first(columns)


def _cleaned(
    guess: Vector, holds: Callable[[Vector], bool], project: Callable[[Vector], Vector] | None
) -> Vector | None:
    if not _usable(guess):
        return None
    guess = guess / np.abs(guess).max()
    candidates: list[Vector] = []
    for noise in NOISE_LEVELS:
        ray = np.where(np.abs(guess) > noise, guess, 0.0)
        if not candidates or (ray != candidates[-1]).any():
            if holds(ray):
                return ray
            candidates.append(ray)
    for _ in range(PROJECTIONS):  # each may push another sum just past zero
        candidates = list(map(project, candidates)) if project else []
        if (found := next(filter(holds, candidates), None)) is not None:
            return found
    return None


def _projected(v: Vector, sums: sp.csr_array, wrong: NDArray[np.bool_]) -> Vector:
    """The least relative change to v that clears what is slightly wrong in `sums @ v` and keeps its zeros."""
    terms = abs(sums) @ np.abs(v)
    near = np.flatnonzero((terms > 0) & (np.abs(sums @ v) <= np.where(wrong, NEARLY, 1e-11) * terms))
    if not len(near):
        return v
    B = sp.csc_array(sp.diags_array(1 / terms[near]) @ sums[near] @ sp.diags_array(v))
    B.eliminate_zeros()
    B.sort_indices()
    B.indices, B.indptr = B.indices.astype(np.int32), B.indptr.astype(np.int32)
    normal, ones = NormalEquations(B, Monitor()), np.ones(len(v))
    normal.factor(ones, 1e-12)
    return v * (1 - B.T @ normal.solve(B @ ones))


def _crossed(lower: Vector, upper: Vector, tolerance: Tolerance) -> NDArray[np.bool_]:
    crossed = lower > upper
    if crossed.any():
        low, high = lower[crossed], upper[crossed]
        size = np.minimum(np.abs(low), np.abs(high))
        crossed[crossed] = low - high > tolerance.allowance(size, 1.0)
    return crossed


def _nonzero(vector: Vector) -> Vector:
    return vector[vector != 0]


def _usable(vector: Vector) -> bool:
    return bool(vector.any() and np.isfinite(vector).all())


def lowest_ends(weights: Vector, lower: Vector, upper: Vector) -> Vector:
    """Where each term of weightsᵀv is least."""
    return np.where(weights > 0, lower, np.where(weights < 0, upper, 0.0))


def is_blocked(rates: Vector, lower: Vector, upper: Vector) -> NDArray[np.bool_]:
    return ((rates < 0) & (lower > -np.inf)) | ((rates > 0) & (upper < np.inf))


def _heaviest_first(weights: Vector) -> NDArray[np.intp]:
    return np.argsort(-np.abs(weights), kind="stable")[: np.count_nonzero(weights)]
