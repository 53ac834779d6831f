"""The LPs that tests share: small ones that are solved on paper, and seeded generators."""

import numpy as np
import scipy.sparse as sp

from sparselp import LinearProgram

inf = np.inf

# name: (the LP, its optimal value)
SOLVABLE = {
    # Rows 2 and 3 meet at (2, 6).
    "product mix": (
        LinearProgram([3, 5], [[1, 0], [0, 2], [3, 2]], None, [4, 12, 18], maximize=True),
        36,
    ),
    # Both rows bind at (3, 1).
    "diet": (LinearProgram([2, 3], [[1, 1], [1, 3]], [4, 6], None, offset=-1), 8),
    # x₀ = 1 − x₁ turns the objective into 2 − x₁, and the second row stops x₁ at 4.
    "free column": (LinearProgram([2, 1], [[1, 1], [-1, 1]], [1, -inf], [1, 7], [-inf, 0]), -2),
    # Each column goes to the end that its cost favours: (−2, 3, 5, −1), where the row is slack.
    "every bound": (
        LinearProgram([1, -1, 2, -1], [[1, 1, 1, 1]], -10, 10, [-2, -3, 5, -inf], [inf, 3, 5, -1]),
        6,
    ),
    # The sum is at the top of its range and the difference at the bottom: (2.5, 3.5).
    "ranged rows": (LinearProgram([-1, -2], [[1, 1], [1, -1]], [2, -1], [6, 1]), -9.5),
    # Supplies equal demands, so any row follows from the others. Ship 20, 0, 5 and 25.
    "dependent rows": (
        LinearProgram(
            [1, 4, 3, 2],
            [[1, 1, 0, 0], [0, 0, 1, 1], [1, 0, 1, 0], [0, 1, 0, 1]],
            [20, 30, 25, 25],
            [20, 30, 25, 25],
        ),
        85,
    ),
    # Three rows meet at (1, 1).
    "degenerate vertex": (LinearProgram([-1, -1], [[1, 2], [2, 1], [1, 1]], None, [3, 3, 2]), -2),
    # The whole triangle x₀ + x₁ + x₂ = 1 is optimal.
    "optimal face": (LinearProgram([1, 1, 1], [[1, 1, 1]], 1), 1),
    "no objective": (LinearProgram([0, 0], [[1, 2], [3, -1]], [4, 1], [4, 8]), 0),
    # The two inequalities leave only the line x₀ + x₁ = 2.
    "no interior": (LinearProgram([1, 2], [[1, 1], [1, 1]], [2, -inf], [inf, 2]), 2),
    # The line x₀ − x₁ = 3 has no vertex.
    "only free columns": (LinearProgram([2, -2], [[1, -1]], 3, 3, None), 6),
    "empty row and column": (
        LinearProgram([1, 1, -1], [[1, 2, 0], [0, 0, 0], [1, 1, 0]], [2, -1, -inf], [inf, 1, inf], 0, 4),
        -3,
    ),
    "all fixed": (LinearProgram([1, 2], [[1, 1]], 3, 3, [1, 2], [1, 2]), 5),
    "no rows": (LinearProgram([1, -2, 0], None, lower=[-1, 0, -inf], upper=[5, 3, inf]), -7),
    "nothing": (LinearProgram([], offset=4), 4),
}

INFEASIBLE = {
    "rows conflict": LinearProgram([1, 1], [[1, 1], [1, 1]], [3, -inf], [inf, 2]),
    "bounds conflict with a row": LinearProgram([1, 0], [[1, 2]], 7, 7, 0, 2),
    # The first three rows add up to 0 ≥ 3, and the last column alone would improve for ever.
    "with an improving ray": LinearProgram(
        [0, 0, 0, -1], [[1, -1, 0, 0], [0, 1, -1, 0], [-1, 0, 1, 0], [1, 0, 0, 1]], 1, None, None
    ),
    "empty row": LinearProgram([1], [[0]], 1),
}

UNBOUNDED = {
    "open wedge": LinearProgram([-1, -1], [[1, -2], [-2, 1]], None, [2, 2]),
    "along an equality": LinearProgram([1, 0, 1], [[1, 1, 0], [0, 1, -1]], [1, 0], [1, inf], [-inf, 0, 0]),
    "no rows": LinearProgram([1, 1], maximize=True),
}


def covering(seed, m=60, n=150):
    """Sparse, with positive data: m demands to cover, by n + m columns."""
    rng = np.random.default_rng(seed)
    A = sp.hstack([sp.random_array((m, n), density=4 / m, random_state=rng), sp.eye_array(m)])
    return LinearProgram(rng.uniform(1, 3, n + m), A, rng.uniform(1, 2, m))


def boxed(seed, m=12, n=20):
    """Feasible, and bounded by its box."""
    rng = np.random.default_rng(seed)
    A = rng.normal(size=(m, n)) * (rng.random((m, n)) < 0.4)
    activity = A @ rng.uniform(0, 3, n)
    below, above = (rng.choice([0, 1, inf], m) for _ in range(2))
    return LinearProgram(rng.normal(size=n), A, activity - below, activity + above, 0, 5)


def banded(m, seed=0):
    """Feasible, bounded by its box, and with ten entries in each column."""
    rng, n = np.random.default_rng(seed), 2 * m
    rows = (np.arange(n)[:, None] // 2 + np.arange(10) ** 2) % m
    A = sp.csc_array((rng.normal(size=10 * n), (rows.ravel(), np.repeat(np.arange(n), 10))), shape=(m, n))
    b = A @ rng.random(n)
    return LinearProgram(rng.normal(size=n), A, b, b + (rng.random(m) < 0.5), 0, 1)


def polytope(seed, m=20, n=5):
    """Ax ≤ b with free columns, around the origin."""
    rng = np.random.default_rng(seed)
    A = np.vstack([rng.normal(size=(m, n)), np.eye(n), -np.eye(n)])
    b = np.r_[rng.uniform(1, 2, m), np.full(2 * n, 9)]
    return LinearProgram(rng.normal(size=n), A, None, b, None)


def degenerate(seed, size=25):
    """Degenerate, with dependent rows and every kind of bound; it may be infeasible or unbounded."""
    rng = np.random.default_rng(seed)
    m, n = rng.integers(3, size, 2)
    A = rng.integers(-3, 4, (m, n)) * (rng.random((m, n)) < rng.uniform(0.1, 0.8))
    A[0] = A[1] + A[2]
    x = rng.integers(-2, 3, n)

    def around(v):
        widths = rng.choice([0, 0, 1, 2, inf, inf], (2, len(v)))
        return v - widths[0], v + widths[1]

    activities = A @ x + (seed % 3 == 0) * rng.integers(-2, 3, m)
    return LinearProgram(rng.integers(-3, 4, n), A, *around(activities), *around(x))


def planted(shape, seed):
    """An LP with every kind of bound and some dependent rows, and a strictly complementary optimum of it."""
    m, n, density, inside = shape
    rng = np.random.default_rng(seed)
    entries = rng.choice([-1.0, 1.0], (m, n)) if seed % 2 else rng.normal(size=(m, n))
    A = entries * (rng.random((m, n)) < density)
    for i in range(2, m, 10):
        A[i] = A[i - 1] - A[i - 2]
    x = rng.normal(size=n)
    values = np.concatenate([x, A @ x])
    side = rng.choice([0, 1, -1], m + n, p=[inside, (1 - inside) / 2, (1 - inside) / 2])
    below, above = rng.choice([0.5, 2.0, inf], (2, m + n), p=[0.4, 0.3, 0.3])
    fixed = (side != 0) & (rng.random(m + n) < 0.3)
    lower = values - np.where((side > 0) | fixed, 0, below)
    upper = values + np.where((side < 0) | fixed, 0, above)
    z = side * rng.uniform(0.1, 2, m + n)
    return LinearProgram(z[:n] + A.T @ z[n:], A, lower[n:], upper[n:], lower[:n], upper[:n]), x, z[n:]


def reducible(seed, solvable=True):
    """A small degenerate LP with integer data, parallel lines and every kind of bound."""
    rng = np.random.default_rng(seed)
    m, n = rng.integers(1, rng.choice([5, 12, 30]), 2)
    A = rng.choice([-3, -2, -1, -1, 1, 1, 2, 3], (m, n)) * (
        rng.random((m, n)) < rng.uniform(1, 4) / min(m, n)
    )
    for matrix in A, A.T:
        for _ in range(rng.integers(3)):
            matrix[rng.integers(len(matrix))] = rng.choice([-2, -1, 1, 3]) * matrix[rng.integers(len(matrix))]
    x = rng.integers(-2, 4, n) * rng.integers(2, size=n)
    lower, upper = _ranges(rng, x, rng.dirichlet([4, 1, 2, 0.3, 0.7]))
    row_lower, row_upper = _ranges(rng, A @ x, rng.dirichlet([2, 2, 1, 2, 0.2]))
    y, z = (
        np.clip(
            rng.choice([-2, -1, 0, 0, 1, 2], len(low)), np.where(up < inf, -9, 0), np.where(low > -inf, 9, 0)
        )
        for low, up in ((row_lower, row_upper), (lower, upper))
    )
    c = A.T @ y + z
    if not solvable:
        shift = rng.integers(-3, 4, m) * (rng.random(m) < 0.2)
        row_lower, row_upper, c = row_lower + shift, row_upper + shift, c + rng.integers(-1, 2, n)
    return LinearProgram(c, A, row_lower, row_upper, lower, upper, offset=3)


def _ranges(rng, centre, chances):
    """Ranges around `centre` that often touch it: from below, from above, boxed, fixed or free."""
    kind = rng.choice(5, len(centre), p=chances)
    below, above = rng.choice([0, 0, 1, 2, 9], (2, len(centre))) * (kind != 3)
    return np.where(np.isin(kind, (1, 4)), -inf, centre - below), np.where(kind % 4, centre + above, inf)


def rescaled(lp, seed):
    """The same LP in other units, and the factors of its rows and columns."""
    rng = np.random.default_rng(seed)
    rows, columns = (10 ** rng.uniform(-6, 6, size) for size in lp.shape)
    A = lp.A.toarray() * rows[:, None] * columns
    bounds = lp.row_lower * rows, lp.row_upper * rows, lp.lower / columns, lp.upper / columns
    return LinearProgram(lp.c * columns, A, *bounds, offset=lp.offset), rows, columns


def transport(size, seed=0):
    """From each of `size` random points to each of as many others. Few of its columns matter."""
    rng = np.random.default_rng(seed)
    costs = ((rng.normal(size=(size, 1, 2)) - rng.normal(size=(size, 2))) ** 2).sum(axis=2)
    each, everyone = sp.eye_array(size), np.ones((1, size))
    masses = np.concatenate([1 + rng.multinomial(9 * size, np.full(size, 1 / size)) for _ in range(2)])
    A = sp.vstack([sp.kron(each, everyone), sp.kron(everyone, each)])
    return LinearProgram(costs.ravel(), A, masses, masses)
