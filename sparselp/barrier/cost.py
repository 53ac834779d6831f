"""What a Newton step costs, in the operations of linalg/forms.py, and what follows from that."""

import math
from typing import NamedTuple

from sparselp.barrier.form import SortedForm
from sparselp.linalg.forms import ENTRY, PAIR
from sparselp.linalg.normal import NormalEquations

PASSES = (2500, 400)  # a column and an entry of A, in the passes of one step
ITERATION = (130, 100)  # a line and an entry, in one iteration of conjugate gradients
SETUP = (6000, 5000, 8e7)  # the same in setting up a working set, and the part of that which is fixed
PAYBACK = 4  # the steps that a working set can expect to last
LEAST_GAIN = 0.4  # a step on it must cost less than this share of one now


class StepCost(NamedTuple):
    factor: float  # with its solves
    columns: int
    entries: int
    correctors: int
    budgets: tuple[int, int]  # for each cheap mode, the iterations of a step that would use up its saving

    @classmethod
    def of(cls, normal: NormalEquations, form: SortedForm) -> "StepCost":
        """More centring correctors are taken where a factor costs many solves."""
        columns, entries = len(form.c), len(form.data)
        factor = normal.operations + PAIR * normal.pairs + ENTRY / 2 * normal.entries
        solve = ENTRY / 6 * normal.entries + 60 * entries + 200 * columns
        correctors = min(8, 1 + round(math.log2(1 + factor / solve)))
        iteration = ITERATION[0] * (columns + form.shape[0]) + ITERATION[1] * entries
        saving = normal.operations / 2 + ENTRY / 3 * normal.entries
        budgets = int(normal.operations / iteration), int(saving / (solve + iteration)) * normal.is_native
        return cls(factor + ENTRY / 2 * normal.entries, columns, entries, correctors, budgets)

    @property
    def is_dear(self) -> bool:
        """Whether a factor costs about ten solves or more."""
        return self.correctors >= 5

    def repays(self, columns: float, entries: float) -> bool:
        """Whether a part with so many columns and entries would be worth setting up."""
        now = self.factor + PASSES[0] * self.columns + PASSES[1] * self.entries
        then = self.factor * entries / self.entries + PASSES[0] * columns + PASSES[1] * entries
        setup = SETUP[0] * columns + SETUP[1] * entries + SETUP[2]
        return then < LEAST_GAIN * now and PAYBACK * (now - then) > setup
