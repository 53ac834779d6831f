"""The test for infeasibility and unboundedness: whether y or x has gone so far that it is a ray."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

import numpy as np

from sparselp.barrier.constants import DIVERGENCE
from sparselp.barrier.iterate import Iterate
from sparselp.core.method import Settings
from sparselp.core.model import Vector

Claim = Literal["infeasible", "unbounded"]


class Divergence(NamedTuple):
    status: Claim
    ray: Vector | None  # None if the point has gone very far, and still gives no certificate


def divergence(iterate: Iterate, settings: Settings) -> Divergence | None:
    """The candidates are the point's latest move, and the point itself.

    y shows that every feasible x has ‖x‖₁ ≥ dual objective / ‖Aᵀy + zₗ − zᵤ‖∞, and x does the converse.
    That says nothing while our own x is as long.
    """
    now, point, form = iterate.measures, iterate.point, iterate.form
    m, n = form.shape
    edge = DIVERGENCE * now.dual_ray * (1 + now.x_size)
    if now.dual_objective > edge and now.dual_objective > now.dual_ray * np.abs(point.x).sum():
        ray = _first_certificate(settings, "infeasible", (point.y - point.pi, point.y))
        if ray is not None or now.dual_objective > edge * n:
            return Divergence("infeasible", ray)
    edge = DIVERGENCE * now.primal_ray * (1 + now.y_size + form.cost_size)
    if -now.objective > edge and -now.objective > now.primal_ray * np.abs(point.y).sum():
        ray = _first_certificate(
            settings, "unbounded", map(form.undo_direction, (point.x - point.centre, point.x))
        )
        if ray is not None or -now.objective > edge * (m + n):
            return Divergence("unbounded", ray)
    return None


def _first_certificate(settings: Settings, status: Claim, guesses: Iterable[Vector]) -> Vector | None:
    rays = (settings.certificate(status, guess) for guess in guesses)
    return next((ray for ray in rays if ray is not None), None)
