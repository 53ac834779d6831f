"""A year of production and transport: `python examples/production.py OUT.mps [MARKETS]`.

Plants make products in regular hours or overtime, store them, and truck them to their nearest markets.
Demand peaks above capacity, so the plan must build stock ahead of the season or lose sales.
"""

import sys

import numpy as np
import scipy.sparse as sp

import sparselp


def production_model(markets=25, plants=6, products=6, months=12, seed=0):
    rng = np.random.default_rng(seed)
    distance = np.linalg.norm(rng.uniform(0, 900, (markets, 1, 2)) - rng.uniform(0, 900, (plants, 2)), axis=2)
    lanes = [(p, m) for m in range(markets) for p in np.argsort(distance[m])[:3]]
    season = 1 + 0.45 * np.sin(2 * np.pi * (np.arange(months) - rng.uniform(4, 7, (products, 1, 1))) / 12)
    demand = np.round(rng.uniform(40, 400, (products, markets, 1)) * season)  # units
    hours = rng.uniform(0.2, 1.2, (products, plants)).round(2)  # per unit
    unit_cost = rng.uniform(8, 20, (products, plants)).round(2)
    tonnes = rng.uniform(0.01, 0.08, products).round(3)  # per unit
    shift = round(0.6 * hours.mean() * demand.sum() / (plants * months))  # regular hours a month
    load = np.tensordot(tonnes, demand, 1).mean(axis=1)  # tonnes that each market takes in an average month

    rows, columns, entries = {}, {}, []

    def row(name, lower=-np.inf, upper=np.inf):
        rows[name] = len(rows), lower, upper

    def column(name, cost, terms, upper=np.inf):
        entries.extend((value, rows[key][0], len(columns)) for key, value in terms.items() if key in rows)
        columns[name] = round(cost, 4), upper

    for t, p in np.ndindex(months, plants):
        row(f"hours_p{p}_t{t}", upper=shift)
        row(f"storage_p{p}_t{t}", upper=round(0.6 * load.sum() / plants))
        for k in range(products):
            row(f"balance_k{k}_p{p}_t{t}", 0, 0)
    for t in range(months):
        for k, m in np.ndindex(products, markets):
            row(f"demand_k{k}_m{m}_t{t}", demand[k, m, t], demand[k, m, t])
        for p, m in lanes:
            row(f"trucks_p{p}_m{m}_t{t}", upper=round(0.7 * load[m]))

    for t in range(months):
        for p in range(plants):
            column(f"overtime_p{p}_t{t}", 14, {f"hours_p{p}_t{t}": -1}, upper=0.2 * shift)
        for k, p in np.ndindex(products, plants):
            now, later = f"balance_k{k}_p{p}_t{t}", f"balance_k{k}_p{p}_t{t + 1}"
            column(f"make_k{k}_p{p}_t{t}", unit_cost[k, p], {now: 1, f"hours_p{p}_t{t}": hours[k, p]})
            column(f"stock_k{k}_p{p}_t{t}", 0.3, {now: -1, later: 1, f"storage_p{p}_t{t}": tonnes[k]})
        for k in range(products):
            for p, m in lanes:
                terms = {f"balance_k{k}_p{p}_t{t}": -1, f"demand_k{k}_m{m}_t{t}": 1}
                terms[f"trucks_p{p}_m{m}_t{t}"] = tonnes[k]
                column(f"ship_k{k}_p{p}_m{m}_t{t}", 0.2 * tonnes[k] * distance[m, p], terms)
            for m in range(markets):
                column(f"lost_k{k}_m{m}_t{t}", 60, {f"demand_k{k}_m{m}_t{t}": 1})

    values, i, j = zip(*entries, strict=True)
    _, row_lower, row_upper = zip(*rows.values(), strict=True)
    c, upper = zip(*columns.values(), strict=True)
    A = sp.coo_array((values, (i, j)), shape=(len(rows), len(columns)))
    return sparselp.LinearProgram(
        c, A, row_lower, row_upper, upper=upper, name="production", row_names=rows, column_names=columns
    )


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit("usage: python examples/production.py OUT.mps [MARKETS]")
    sparselp.write_mps(production_model(*map(int, sys.argv[2:])), sys.argv[1])
