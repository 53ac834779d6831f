"""The projection of a nearly feasible point onto the feasible set."""

import numpy as np

from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.presolve.equality import EqualityForm, equality_form

ACCURACY = 1e-11  # of an equation, relative to its terms
MOST_STEPS = 50
HALVINGS = 30


def repair(lp: LinearProgram, x: Vector, monitor: Monitor) -> Vector:
    """The feasible point nearest to x, or the least infeasible one met on the way there.

    Distance is Σ Δxⱼ²/wⱼ, with wⱼ about xⱼ's distance from its bounds, so that what is at a bound tends to
    stay there. The nearest point is clip(x + W Aᵀλ) for the λ that satisfies Ax = b. That λ maximises a
    concave piecewise quadratic, and Newton's method finds it.
    """
    form = equality_form(lp)
    A, l, u = form.A, form.lower, form.upper
    best = x = np.clip(form.extend(np.clip(x, lp.lower, lp.upper)), l, u)
    residual, sizes = form.b - A @ x, 1 + abs(A) @ np.abs(x)
    least = np.abs(residual / sizes).max(initial=0.0)
    if least <= ACCURACY:
        return form.undo(x)

    from sparselp.linalg.normal import NormalEquations

    normal = NormalEquations(A, monitor)
    weights = np.where(l < u, np.minimum(np.minimum(x - l, u - x) + least, 1.0), 0.0)
    unclipped, leak = x, 1e-2
    for _ in range(MOST_STEPS):
        if least <= ACCURACY or monitor.stopped():
            break
        # A clipped variable keeps a little weight, or equations that hold only such would be singular.
        normal.factor(np.where(unclipped == x, weights, leak * weights), 1e-10 * least)
        multipliers = normal.solve(residual)
        pull = A.T @ multipliers
        step = _best_step(form, unclipped, weights * pull, pull, residual @ multipliers)
        unclipped = unclipped + step * weights * pull
        x = np.clip(unclipped, l, u)
        residual = form.b - A @ x
        leak = max(leak / 4, 1e-8)
        if (error := np.abs(residual / sizes).max()) < least:
            best, least = x, error
    return form.undo(best)


def _best_step(form: EqualityForm, unclipped: Vector, direction: Vector, pull: Vector, slope: float) -> float:
    """A step up to 1 near the one at which the slope Δλᵀ(b − Ax), which only falls, reaches zero."""
    x = np.clip(unclipped, form.lower, form.upper)
    step = 1.0
    for _ in range(HALVINGS):
        if pull @ (np.clip(unclipped + step * direction, form.lower, form.upper) - x) <= 1.5 * slope:
            break
        step /= 2
    return step
