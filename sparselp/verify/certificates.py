"""Proofs that an LP is infeasible or unbounded.

infeasible   row weights y with  max over the box of yᵀAx  <  min over the row ranges of yᵀr
unbounded    a feasible point, and a ray that improves the objective and leaves no bound or range

A sum that must vanish may keep a little rounding, measured against its own terms alone. Rescaling a row or a
column therefore changes no verdict. The strict inequality must then hold by far more than that rounding.
"""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from sparselp.linalg.normal import NormalEquations
from sparselp.model import LinearProgram, Vector
from sparselp.monitor import Monitor
from sparselp.verify.residuals import primal_errors

FEASIBILITY = 1e-7  # of the point in a proof of unboundedness
ROUNDING = 5e-10  # the most that is left of a sum that must vanish, as a share of its terms
LEAST_MARGIN = 1e-13  # of the strict inequality, as a share of its terms
NEARLY = 1e-6  # a sum this small beside its terms is taken to be one that should vanish
PROJECTIONS = 4
SAFETY = 1e4  # the margin over the rounding that was found


def proves_infeasible(lp: LinearProgram, y: Vector) -> bool:
    if (lp.lower > lp.upper).any() or (lp.row_lower > lp.row_upper).any():
        return True  # a maximum over nothing is −∞
    if not _usable(y):
        return False
    y = y / np.abs(y).max()
    weights, sizes = -(lp.A.T @ y), abs(lp.A).T @ np.abs(y)
    row_ends, ends = _lowest_ends(y, lp.row_lower, lp.row_upper), _lowest_ends(weights, lp.lower, lp.upper)
    if np.isinf(row_ends).any():
        return False
    open_ended = np.isinf(ends)
    rounding = (np.abs(weights[open_ended]) / sizes[open_ended]).max(initial=0.0)
    ends[open_ended] = 0.0
    margin = (y * row_ends).sum() + (weights * ends).sum()
    terms = np.abs(y * row_ends).sum() + np.abs(weights * ends).sum()
    noise = LEAST_MARGIN * (terms + 1) + 1e-15 * (sizes * np.abs(ends)).sum()
    return bool(rounding <= ROUNDING and margin > noise + SAFETY * rounding * terms)


def improves_forever(lp: LinearProgram, ray: Vector) -> bool:
    if not _usable(ray) or _blocked(ray, lp.lower, lp.upper).any():
        return False
    ray = ray / np.abs(ray).max()
    rates, sizes = lp.A @ ray, abs(lp.A) @ np.abs(ray)
    blocked = _blocked(rates, lp.row_lower, lp.row_upper)
    rounding = (np.abs(rates[blocked]) / sizes[blocked]).max(initial=0.0)
    gains = lp.c * ray if lp.maximize else -lp.c * ray
    return bool(rounding <= ROUNDING and gains.sum() > (1e-11 + SAFETY * rounding) * np.abs(gains).sum())


def proves_unbounded(lp: LinearProgram, x: Vector, ray: Vector) -> bool:
    return primal_errors(lp, x).worst <= FEASIBILITY and improves_forever(lp, ray)


def infeasibility_ray(lp: LinearProgram, guess: Vector, project: bool = False) -> Vector | None:
    """The certificate that `guess` becomes once its noise is set to zero, if it becomes one.

    With `project`, Cholesky factors may be spent on making the sums vanish that nearly do.
    """
    guess = np.where(np.isinf(_lowest_ends(guess, lp.row_lower, lp.row_upper)), 0.0, guess)

    def projected(y: Vector) -> Vector:
        return _projected(y, lp.A.T, np.isinf(_lowest_ends(-(lp.A.T @ y), lp.lower, lp.upper)))

    return _cleaned(guess, lambda y: proves_infeasible(lp, y), projected if project else None)


def improving_ray(lp: LinearProgram, guess: Vector, project: bool = False) -> Vector | None:
    """Likewise for a ray."""
    guess = np.where(_blocked(guess, lp.lower, lp.upper), 0.0, guess)

    def projected(ray: Vector) -> Vector:
        return _projected(ray, lp.A.tocsr(), _blocked(lp.A @ ray, lp.row_lower, lp.row_upper))

    return _cleaned(guess, lambda ray: improves_forever(lp, ray), projected if project else None)


def carriers(
    lp: LinearProgram, status: str, certificate: Vector
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The rows and columns that a certificate rests on, heaviest first.

    Infeasible: the weighted rows, and the columns whose bounds conflict with their sum. Unbounded: the rows
    whose activity moves along the ray, and the columns that move.
    """
    crossed = np.flatnonzero(lp.row_lower > lp.row_upper), np.flatnonzero(lp.lower > lp.upper)
    if len(crossed[0]) or len(crossed[1]):
        return crossed
    A = lp.A.T if status == "infeasible" else lp.A
    sums = A @ certificate
    sums[np.abs(sums) <= 10 * ROUNDING * (abs(A) @ np.abs(certificate))] = 0.0
    rows, columns = (certificate, sums) if status == "infeasible" else (sums, certificate)
    return _heaviest_first(rows), _heaviest_first(columns)


def _cleaned(
    guess: Vector, holds: Callable[[Vector], bool], project: Callable[[Vector], Vector] | None
) -> Vector | None:
    if not _usable(guess):
        return None
    guess = guess / np.abs(guess).max()
    candidates: list[Vector] = []
    for noise in 1e-6, 1e-9, 1e-12, 0.0:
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


def _usable(vector: Vector) -> bool:
    return bool(vector.any() and np.isfinite(vector).all())


def _lowest_ends(weights: Vector, lower: Vector, upper: Vector) -> Vector:
    """Where each term of weightsᵀv is least."""
    return np.where(weights > 0, lower, np.where(weights < 0, upper, 0.0))


def _blocked(rates: Vector, lower: Vector, upper: Vector) -> NDArray[np.bool_]:
    return ((rates < 0) & (lower > -np.inf)) | ((rates > 0) & (upper < np.inf))


def _heaviest_first(weights: Vector) -> NDArray[np.intp]:
    return np.argsort(-np.abs(weights), kind="stable")[: np.count_nonzero(weights)]
