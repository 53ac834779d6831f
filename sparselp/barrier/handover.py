"""When a point that meets the tolerance goes to crossover, and when more steps are cheaper than its pivots.

Crossover takes the smaller of a slack and its multiplier to be zero. A relative gap says little about how
many of those guesses are wrong, since one gap is shared by millions of pairs. Each wrong guess costs a pivot,
and in a large LP a pivot can cost several passes over the matrix.
"""

import math

import numpy as np

from sparselp.barrier.iterate import Iterate
from sparselp.core.method import Outcome
from sparselp.core.model import LinearProgram

DOUBTFUL = 10  # a slack and its multiplier that are within this factor of each other
# Such a pair costs crossover size / FULL_SIZE passes over the LP, up to MOST_PASSES. That is too little to
# matter below a million nonzeros, and it rescues capacity expansion models above that.
FULL_SIZE, MOST_PASSES = 1e8, 0.2
PROGRESS, PATIENCE = 0.9, 3  # of the gap, that a step must get below; steps that may fail to
CLOSED = 1e-14  # the relative gap that no step improves


class HandOver:
    """`held` is the best point that has met the tolerance and was not handed over, and `gap` is its gap."""

    def __init__(self, lp: LinearProgram, crossover: bool) -> None:
        size = lp.A.nnz + sum(lp.shape)
        self._pair_work = crossover * size * min(size / FULL_SIZE, MOST_PASSES)
        self.held: Outcome | None = None
        self.gap, self._idle_steps = math.inf, 0

    def review(self, outcome: Outcome | None, iterate: Iterate) -> Outcome | None:
        """What ends the run after a step, given what would have ended it. None asks for another step."""
        gap = iterate.measures.gap / iterate.measures.scale
        if outcome and outcome.status == "converged" and gap < PROGRESS * self.gap:
            if gap <= CLOSED or not self._is_step_cheaper(iterate):
                return outcome
            self.held, self.gap, self._idle_steps = outcome, gap, 0
            return None
        if self.held is None:
            return outcome
        self._idle_steps += 1
        return self.held if self._idle_steps > PATIENCE else None

    def _is_step_cheaper(self, iterate: Iterate) -> bool:
        s, z = iterate.point.s, iterate.point.z
        if len(s) * self._pair_work <= iterate.cost.step:
            return False
        doubtful = np.count_nonzero((s < DOUBTFUL * z) & (z < DOUBTFUL * s))
        return bool(doubtful * self._pair_work > iterate.cost.step)
