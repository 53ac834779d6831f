"""Column generation: cut rolls into the ordered widths, from as few rolls as a fractional plan allows.

Each column is a pattern of cuts. The duals price the widths, and a knapsack finds the best new pattern.
"""

import numpy as np

import sparselp

ROLL = 100
ORDERS = {45: 97, 36: 610, 31: 395, 14: 211}  # width: pieces


def best_pattern(prices):
    """The pieces of each width that fit in one roll and are worth most."""
    patterns = [np.zeros(len(ORDERS))]  # the best for each length so far
    for length in range(1, ROLL + 1):
        longer = [
            patterns[length - width] + piece
            for width, piece in zip(ORDERS, np.eye(len(ORDERS)), strict=True)
            if width <= length
        ]
        patterns.append(max([patterns[-1], *longer], key=prices.dot))
    return patterns[ROLL]


model = sparselp.Model()
model.add_rows([{} for _ in ORDERS], lower=list(ORDERS.values()), names=[f"width_{w}" for w in ORDERS])
for width in ORDERS:  # to begin with, each roll is cut to one width
    model.add_columns(1, {f"width_{width}": ROLL // width})

while True:
    result = model.solve()
    print(f"{model.shape[1]} patterns: {result.objective:.2f} rolls, by {result.method}")
    pattern = best_pattern(result.row_duals)
    if result.row_duals @ pattern <= 1 + 1e-9:  # no pattern is worth more than the roll that it takes
        break
    model.add_columns(1, pattern)

for rolls, pattern in zip(result.x, model.to_lp().A.toarray().T, strict=True):
    if rolls > 0:
        cuts = " + ".join(f"{count:.0f} x {w}" for w, count in zip(ORDERS, pattern, strict=True) if count)
        print(f"{rolls:7.2f} rolls of {cuts}")
