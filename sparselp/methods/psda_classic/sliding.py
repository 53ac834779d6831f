"""Algorithm PSDA as section 5 of the paper states it, for one value of Q."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from sparselp.core.monitor import Monitor
from sparselp.methods.psda_classic.polytope import Polytope

# arrived: ‖x̄‖² ≤ ε; slowed: Δ < δ; missed: the z-axis misses the polytope; stalled: by rounding
Step = Literal["slid", "arrived", "slowed", "missed", "stalled", "stopped"]


@dataclass(frozen=True)
class Rules:
    mu: float
    epsilon: float
    delta: float
    rotate: bool = True
    deform: bool = True


def slides(polytope: Polytope, rules: Rules, monitor: Monitor) -> Iterator[Step]:
    """Yield after each iteration. All but the last yield "slid"."""
    while (step := _iterate(polytope, rules, monitor)) == "slid":
        yield step
    yield step


def _iterate(polytope: Polytope, rules: Rules, monitor: Monitor) -> Step:
    # Step 1. Arrival is tested first: at the optimum x̄₁ ≤ 0 may hold too, which the paper calls infeasible.
    state = polytope.wolfe.run(rules.mu, rules.epsilon, monitor)
    if state == "stalled" and polytope.supports(polytope.wolfe.point).min() <= 0:
        polytope.wolfe.refactor()
        state = polytope.wolfe.run(rules.mu, rules.epsilon, monitor)
    if state == "stopped":
        return "stopped"
    if state == "arrived":
        return "arrived"
    beta = polytope.wolfe.point
    if state == "separated" and abs(beta[0]) < min(polytope.rounding, 1e-3 * np.abs(beta).max()):  # x̄₁ = 0
        return "missed"

    # Step 2
    if rules.rotate and beta[0] > 0:
        beta = polytope.rotate(beta, monitor)
    support = polytope.supports(beta).min()  # βᵀv_j(k) = β₁Δ, by (3.2b)
    if not support > 0:
        return "stalled"
    if support > beta[0] * (polytope.C.max() - polytope.z) + 1e-9 * abs(beta[0]):  # β₁ ≤ 0, or z + Δ > c_max
        return "missed"

    # Step 3. The paper gives up a slide that is shorter than δ; its bound is valid, so we take it, and end.
    z = polytope.z
    polytope.place(polytope.dual_of(beta), rules.deform)
    if not polytope.z > z:
        return "stalled"
    return "slid" if polytope.z - z >= rules.delta else "slowed"
