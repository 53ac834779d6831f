"""Benders decomposition: build depots now, and ship from them once the demand is known.

The master LP chooses the capacities. Each scenario's LP then ships at least cost, and its duals give a cut
on that cost. If the capacities cannot meet its demand, its Farkas certificate gives a cut on them.
"""

import numpy as np
import scipy.sparse as sp

import sparselp

DEPOTS, TOWNS, SCENARIOS = 5, 12, 4

rng = np.random.default_rng(0)
build_cost = rng.uniform(0.2, 0.5, DEPOTS)
ship_cost = np.linalg.norm(rng.random((DEPOTS, 1, 2)) - rng.random((TOWNS, 2)), axis=2).ravel()
demands = rng.uniform(5, 20, (SCENARIOS, TOWNS))

# A row for what leaves each depot, and then one for what reaches each town.
shipping = sp.vstack(
    [sp.kron(sp.eye(DEPOTS), np.ones((1, TOWNS))), sp.kron(np.ones((1, DEPOTS)), sp.eye(TOWNS))]
)
lowers = [np.r_[np.full(DEPOTS, -np.inf), demand] for demand in demands]
scenarios = [sparselp.Model(sparselp.LinearProgram(ship_cost, shipping, lower)) for lower in lowers]

master = sparselp.Model()
capacity = master.add_columns(build_cost)
estimate = master.add_columns(np.full(SCENARIOS, 1 / SCENARIOS))  # of each scenario's cost
cuts = {"optimality": 0, "feasibility": 0}

while True:
    plan, rows = master.solve(), master.shape[0]
    for scenario, demand, column in zip(scenarios, demands, estimate, strict=True):
        scenario.set_row_bounds(range(DEPOTS), upper=plan.value(capacity))
        result = scenario.solve()
        if result.status == "infeasible":  # weights u, v with uᵀcapacity + vᵀdemand > 0, which must be ≤ 0
            u, v = np.split(result.certificate, [DEPOTS])
            master.add_rows(dict(zip(capacity, u, strict=True)), upper=-v @ demand)
            cuts["feasibility"] += 1
        elif result.objective > plan.value(column) + 1e-7:  # the cost is at least uᵀcapacity + vᵀdemand
            u, v = np.split(result.row_duals, [DEPOTS])
            master.add_rows({**dict(zip(capacity, u, strict=True)), column: -1}, upper=-v @ demand)
            cuts["optimality"] += 1
    if master.shape[0] == rows:
        break

print("capacities", plan.value(capacity).round(1))
print(
    f"{cuts['optimality']} optimality and {cuts['feasibility']} feasibility cuts: cost {plan.objective:.6f}"
)

# The same as one LP.
uses = sp.vstack([-sp.eye(DEPOTS + TOWNS, DEPOTS)] * SCENARIOS)
whole = sparselp.LinearProgram(
    np.r_[build_cost, np.tile(ship_cost, SCENARIOS) / SCENARIOS],
    sp.hstack([uses, sp.block_diag([shipping] * SCENARIOS)]),
    np.concatenate(lowers),
    np.tile(np.r_[np.zeros(DEPOTS), np.full(TOWNS, np.inf)], SCENARIOS),
)
print(f"as one LP: cost {sparselp.solve(whole).objective:.6f}")
