"""Branch and bound with Gomory cuts: choose whole projects, under a budget for each year.

The cuts come from rows of the tableau. Each node starts from its parent's basis, and is cut off as soon as
dual simplex proves that it cannot beat the best choice so far.
"""

from collections import Counter

import numpy as np

import sparselp

rng = np.random.default_rng(1)
outlays = rng.integers(5, 40, (4, 14))
PROJECTS = sparselp.LinearProgram(
    rng.integers(20, 60, 14), outlays, None, outlays.sum(axis=1) // 2, upper=1, maximize=True
)
LOWER, BASIC, UPPER = 0, 1, 2  # the statuses of a basis


def gomory_cuts(model, result):
    """A mixed-integer cut (a, b), for aᵀx ≥ b, from each basic column that is far from a whole number.

    The variables are x and the rows' activities Ax. With tⱼ ≥ 0 for the distance of nonbasic variable j from
    its bound, a row of the tableau says xₖ + Σ αⱼtⱼ = its present value.
    """
    n = model.shape[1]
    status = np.r_[result.basis.columns, result.basis.rows]
    sign = np.select([status == LOWER, status == UPPER], [1.0, -1.0], 0.0)
    values = np.r_[result.x, model.A @ result.x]
    for k, j in enumerate(model.basic_variables()):
        if j < n and 0.05 < (f0 := result.x[j] % 1) < 0.95:
            alpha = sign * model.tableau_row(k)
            weights = np.maximum(alpha / f0, -alpha / (1 - f0))  # Σ weightⱼ tⱼ ≥ 1
            weights[:n] = np.minimum(alpha[:n] % 1 / f0, -alpha[:n] % 1 / (1 - f0))  # these tⱼ are whole
            cut = sign * weights
            yield cut[:n] + cut[n:] @ model.A, 1 + cut @ values - 1e-9


def branch_and_bound(model):
    """Depth first. All values are whole numbers, so a better one is better by at least 1."""
    best, choice, endings = 0.0, np.zeros(model.shape[1]), Counter()
    nodes = [(model.lower, model.upper, model.solve().basis)]
    while nodes:
        lower, upper, basis = nodes.pop()
        model.set_bounds(slice(None), lower, upper)
        result = model.solve(start=basis, cutoff=best + 0.999)
        endings[result.status] += 1
        if result.status != "optimal":
            continue
        distance = np.abs(result.x - result.x.round())
        if distance.max() < 1e-6:
            best, choice = round(result.objective), result.x.round()
            continue
        chosen = np.arange(len(lower)) == distance.argmax()
        nodes += [
            (np.where(chosen, side, lower), np.where(chosen, side, upper), result.basis) for side in (0, 1)
        ]
    return best, choice, endings


if __name__ == "__main__":
    model = sparselp.Model(PROJECTS)
    result = relaxation = model.solve()
    for _ in range(3):
        for row, least in list(gomory_cuts(model, result)):
            model.add_rows(row, lower=least)
        result = model.solve()
    added = model.shape[0] - PROJECTS.shape[0]
    print(f"{added} cuts take the bound from {relaxation.objective:.2f} to {result.objective:.2f}")

    best, choice, endings = branch_and_bound(model)
    print(f"{endings.total()} nodes, {endings['cutoff']} cut off and {endings['infeasible']} infeasible")
    print(f"best value {best}, from projects {np.flatnonzero(choice).tolist()}")
