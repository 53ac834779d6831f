"""A rolling horizon: plan a battery 24 hours ahead, carry out the first hour, and plan again.

Each hour, one hour's rows and columns leave the model, another's join it, and the price forecasts change.
"""

import numpy as np

import sparselp

HOURS, HORIZON = 72, 24
CAPACITY, POWER, EFFICIENCY = 40, 10, 0.9  # MWh, MW, and the share of what is bought that is stored

rng = np.random.default_rng(0)
clock = np.arange(HOURS + HORIZON)
prices = 60 + 30 * np.sin(2 * np.pi * (clock - 12) / 24) + rng.normal(0, 8, len(clock))


def hour_columns(t):
    return [f"buy_{t}", f"sell_{t}", f"level_{t}"]


def add_hour(model, t):
    """level = the level before + what is stored − what is sold."""
    model.add_columns([0, 0, 0], upper=[POWER, POWER, CAPACITY], names=hour_columns(t))
    terms = {f"level_{t}": 1, f"buy_{t}": -EFFICIENCY, f"sell_{t}": 1}
    model.add_rows(terms | ({f"level_{t - 1}": -1} if t else {}), 0, 0, f"balance_{t}")


model = sparselp.Model()
model.set_sense("maximize")
for t in range(HORIZON):
    add_hour(model, t)

profit = pivots = 0
for now in range(HOURS):
    ahead = range(now, now + HORIZON)
    forecast = prices[ahead] + rng.normal(0, 0.3 * np.arange(HORIZON))  # worse for later hours
    model.set_cost([f"buy_{t}" for t in ahead], -forecast)
    model.set_cost([f"sell_{t}" for t in ahead], forecast)
    result = model.solve()
    plan = dict(zip(result.column_names, result.x, strict=True))
    bought, sold, level = (plan[name] for name in hour_columns(now))
    profit += prices[now] * (sold - bought)
    pivots += result.iterations.simplex

    add_hour(model, now + HORIZON)
    model.remove_rows(f"balance_{now}")
    model.remove_columns(hour_columns(now))
    model.set_row_bounds(f"balance_{now + 1}", level, level)  # the level before is now a known number

print(f"{HOURS} plans, {pivots} pivots in all, and a profit of {profit:.0f}")
