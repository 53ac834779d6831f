"""What a Newton step costs, in work and in memory, and what follows from that."""

import math
from typing import NamedTuple

from sparselp.barrier.constants import (
    ASPECT_RATIO,
    BYTES,
    LEAST_SAVING,
    MOST_CORRECTORS,
    OVERHEAD,
    PASS,
    PASSES,
    PAYBACK,
    SETUP,
    SIFTING_BYTES,
    STEP,
    USED_CORRECTORS,
)
from sparselp.barrier.form import SortedForm
from sparselp.core._meter import FLOPS_PER_WORK
from sparselp.linalg.symbolic import Symbolic
from sparselp.linalg.work import SOLVE_ENTRY


def vector_bytes(shape: tuple[int, int], nonzeros: int, sides: int) -> float:
    """Of the sorted form, and of all the vectors that a run holds at once."""
    m, n = shape
    sifting = SIFTING_BYTES[0] * n + SIFTING_BYTES[1] * sides if n > ASPECT_RATIO * m else 0
    return BYTES[0] * nonzeros + BYTES[1] * m + BYTES[2] * n + BYTES[3] * sides + sifting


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
        one_pass = PASS * (columns + form.bounded + form.boxed)
        if symbolic.form is None:
            return cls(math.inf, math.inf, one_pass, columns, entries, 0, (0, 0))
        correctors = min(MOST_CORRECTORS, 1 + round(math.log2(1 + prices.factor / prices.solve)))
        used = USED_CORRECTORS * correctors
        passes = (PASSES[0] + PASSES[1] * used) * one_pass + 2 * prices.product
        step = prices.factor + (2 + used) * prices.solve + passes + OVERHEAD
        dense = symbolic.form.tree.operations / FLOPS_PER_WORK
        saving = dense / 2 + 2 * SOLVE_ENTRY * symbolic.form.tree.entries  # of single precision
        budgets = int(dense / prices.product), int(saving / (prices.solve + prices.product))
        return cls(symbolic.form.work, step, one_pass, columns, entries, correctors, budgets)

    def repays(self, columns: float, entries: float) -> bool:
        """Whether a part with so many columns and entries would be worth setting up."""
        now = self.factor + STEP[0] * self.columns + STEP[1] * self.entries
        then = self.factor * entries / self.entries + STEP[0] * columns + STEP[1] * entries
        setup = SETUP[0] * columns + SETUP[1] * entries + SETUP[2]
        return then < LEAST_SAVING * now and PAYBACK * (now - then) > setup
