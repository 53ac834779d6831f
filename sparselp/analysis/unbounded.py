"""An extreme ray of an unbounded model: the columns that move along it, and the rows that let them."""

import numpy as np
import scipy.sparse as sp

from sparselp.analysis.conflict import Solver
from sparselp.analysis.findings import Runaway
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.result import Point
from sparselp.verify.check import check

NOISE = 1e-11  # the share of its terms, or of the largest rate, below which a rate is none


def simplest_ray(lp: LinearProgram, x: Vector, ray: Vector, solve: Solver) -> Vector:
    """An extreme ray among the columns of `ray`, or `ray` itself if the check accepts none.

    A method's ray mixes every way out of the model. A vertex of  {d in the recession cone : Σ dⱼ / rayⱼ = 1}
    is just one of them.
    """
    moving = np.flatnonzero(ray)
    if len(moving) == 1:
        return ray
    A = lp.A[:, moving] @ sp.diags_array(ray[moving])  # d = ray · t, with t ≥ 0
    row_lower, row_upper = (np.where(np.isinf(ends), ends, 0.0) for ends in (lp.row_lower, lp.row_upper))
    cone = LinearProgram(
        lp.c[moving] * ray[moving], sp.vstack([A, sp.csr_array(np.ones((1, len(moving))))]),
        np.r_[row_lower, 1.0], np.r_[row_upper, 1.0], maximize=lp.maximize,
    )  # fmt: skip
    answer = solve(cone)
    if answer.status != "optimal" or answer.x is None:
        return ray
    for noise in NOISE, 0.0:
        simple = np.zeros(len(ray))
        simple[moving] = ray[moving] * np.where(answer.x > noise * answer.x.max(), answer.x, 0.0)
        if check(lp, "unbounded", Point(x), simple).proved:
            return simple / np.abs(simple).max()
    return ray


def ray_members(lp: LinearProgram, ray: Vector) -> tuple[list[Runaway], list[Runaway]]:
    """The columns that move, fastest first, and the rows that hold any of them."""
    rates, terms = lp.A @ ray, abs(lp.A) @ np.abs(ray)
    rates[np.abs(rates) <= NOISE * terms] = 0.0
    columns = np.argsort(-np.abs(ray), kind="stable")[: np.count_nonzero(ray)]
    return (
        [Runaway(int(j), lp.column_names[j], float(ray[j])) for j in columns],
        [Runaway(int(i), lp.row_names[i], float(rates[i])) for i in np.flatnonzero(terms)],
    )
