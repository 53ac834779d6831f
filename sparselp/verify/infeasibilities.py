"""The primal and dual infeasibilities of a vertex that are worth a pivot."""

from dataclasses import dataclass

import numpy as np

from sparselp.core.model import Vector
from sparselp.core.scaling import Scaling
from sparselp.core.tolerances import AIM
from sparselp.verify.check import Measures
from sparselp.verify.precise import NOISE, PreciseVertex
from sparselp.verify.remainders import Doubts


@dataclass(frozen=True, eq=False)
class Infeasibilities:
    """For each column and row, in scaled units. A miss within its allowance is given as 0."""

    primal: Vector  # how far a basic variable is past its bound
    dual: Vector  # how fast a nonbasic one would lower the objective
    primal_allowance: Vector
    dual_allowance: Vector

    @property
    def largest(self) -> float:
        return float(max(self.primal.max(initial=0.0), self.dual.max(initial=0.0)))

    def __bool__(self) -> bool:
        return bool(self.primal.any() or self.dual.any())


def find_infeasibilities(
    vertex: PreciseVertex, measures: Measures, scaling: Scaling, share: float, doubts: Doubts
) -> Infeasibilities:
    """A miss is allowed this share of what the check allows it, and always the rounding of its own terms.

    A miss that is in doubt is allowed only half of itself.
    """
    n, units, z = vertex.n, np.concatenate([scaling.columns, scaling.rows]), vertex.multipliers
    primal_allowance = share * measures.primal_misses[1] / units + NOISE
    primal_allowance[n:] += AIM.rounding / 8 * vertex.values.size[n:]
    dual_allowance = share * measures.dual_misses[1] * units / scaling.objective + NOISE
    dual_allowance += AIM.rounding / 8 * z.size
    primal, dual = -np.minimum(*vertex.room()), vertex.gain(z.high)
    for misses, allowance, doubted in (
        (primal, primal_allowance, doubts.primal),
        (dual, dual_allowance, doubts.dual),
    ):
        allowance[doubted] = np.minimum(allowance[doubted], np.maximum(misses[doubted] / 2, NOISE))
    return Infeasibilities(
        np.where(vertex.basic & (primal > primal_allowance), primal, 0.0),
        np.where(dual > dual_allowance, dual, 0.0),
        primal_allowance,
        dual_allowance,
    )
