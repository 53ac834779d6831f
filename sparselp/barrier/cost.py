"""What a Newton step costs, in units of work, and what follows from that."""

import math
from typing import NamedTuple

from sparselp.barrier.form import SortedForm
from sparselp.linalg.symbolic import Symbolic
from sparselp.linalg.work import SOLVE_ENTRY

PASS = 1.2  # a column or a side, in one pass
PASSES = 8, 3  # in a step, and more for each centring corrector
OVERHEAD = 15_000  # of a step, in Python
USED_CORRECTORS = 0.5  # the share of those allowed that a step takes, as a rule
MOST_CORRECTORS = 8
STEP = (25, 4)  # a column and an entry of A, in all the passes and products of one step
SETUP = (60, 50, 8e5)  # the same in setting up a working set, and the part of that which is fixed
PAYBACK = 4  # the steps that a working set can expect to last
LEAST_GAIN = 0.4  # a step on it must cost less than this share of one now


class StepCost(NamedTuple):
    factor: float  # with its solves
    step: float
    one_pass: float
    columns: int
    entries: int
    correctors: int
    budgets: tuple[int, int]  # for each cheap mode, the iterations of a step that would use up its saving

    @classmethod
    def of(cls, symbolic: Symbolic, form: SortedForm) -> "StepCost":
        """More centring correctors are taken where a factor costs many solves."""
        columns, entries, prices = len(form.c), len(form.data), symbolic.prices
        one_pass = PASS * (columns + form.bounded + form.boxed) / 2
        if symbolic.form is None:
            return cls(math.inf, math.inf, one_pass, columns, entries, 0, (0, 0))
        correctors = min(MOST_CORRECTORS, 1 + round(math.log2(1 + prices.factor / prices.solve)))
        used = USED_CORRECTORS * correctors
        passes = (PASSES[0] + PASSES[1] * used) * one_pass + 2 * prices.product
        step = prices.factor + (2 + used) * prices.solve + passes + OVERHEAD
        halved = prices.factor - prices.single_factor  # half the dense flops
        budgets = (
            int(2 * halved / prices.product),
            int((halved + 2 * SOLVE_ENTRY * symbolic.form.tree.entries) / (prices.solve + prices.product)),
        )
        return cls(symbolic.form.work, step, one_pass, columns, entries, correctors, budgets)

    @property
    def is_dear(self) -> bool:
        """Whether a factor costs about ten solves or more."""
        return self.correctors >= 5

    def repays(self, columns: float, entries: float) -> bool:
        """Whether a part with so many columns and entries would be worth setting up."""
        now = self.factor + STEP[0] * self.columns + STEP[1] * self.entries
        then = self.factor * entries / self.entries + STEP[0] * columns + STEP[1] * entries
        setup = SETUP[0] * columns + SETUP[1] * entries + SETUP[2]
        return then < LEAST_GAIN * now and PAYBACK * (now - then) > setup
