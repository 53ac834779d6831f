"""Objectives in order of priority, and the price of emissions at which the cheapest plan changes.

Three plants share a demand. Coal and gas cost the same here, so cost alone does not decide between them.
"""

import numpy as np

import sparselp

COST = np.array([40.0, 40.0, 70.0])  # for each MWh of coal, gas and biomass
EMISSIONS = np.array([1.0, 0.4, 0.1])  # tonnes
lp = sparselp.LinearProgram(
    COST, [[1, 1, 1]], 100, 100, upper=[80, 60, 50], column_names=["coal", "gas", "biomass"]
)

for slack in 0.0, 0.15:
    x = sparselp.lexicographic(lp, [COST, EMISSIONS], slack=slack)[-1].x
    print(f"within {slack:.0%} of the least cost: cost {COST @ x:.0f}, emissions {EMISSIONS @ x:.0f}")

curve = sparselp.parametric(lp, cost=EMISSIONS, interval=(0, np.inf))
for price, emissions in zip(curve.breakpoints, curve.slopes, strict=False):
    print(f"from a price of {price:.2f} a tonne: emissions {emissions:.0f}")
