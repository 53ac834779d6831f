"""Is a budget out of reach? PSDA's dual bounds rise, so the answer can come long before the optimum.

This is how a branch-and-bound code prunes a node: `python examples/early_bound.py [MARKETS]`.
"""

import sys

from production import production_model

import sparselp

lp = production_model(*map(int, sys.argv[1:]))
full = sparselp.solve(lp)
budget = 0.95 * full.objective


def over_budget(progress):
    """A true value stops the solve."""
    return progress.bound is not None and progress.bound > budget


early = sparselp.solve(lp, callback=over_budget)
print(f"{early.status}: every plan costs at least {early.bound:.0f}, and the budget is {budget:.0f}")
print(f"factorizations: {early.iterations.factorizations}, against {full.iterations.factorizations} in full")
