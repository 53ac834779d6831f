"""Seeded LPs with awkward numbers, and their outcomes by a simplex method in rational arithmetic."""

from fractions import Fraction

import numpy as np

from sparselp import LinearProgram
from sparselp.core.bounds import without_bounds_from

inf = np.inf


def ordinary(rng, most=9):
    """Whole numbers, an optimum by construction, and rows of every kind."""
    m, n = rng.integers(2, most, 2, endpoint=True)
    A = rng.integers(-4, 9, (m, n)) * (rng.random((m, n)) < 0.6) * 1.0
    x = rng.integers(0, 9, n) * (rng.random(n) < 0.7)
    y = rng.integers(-3, 4, m) * (rng.random(m) < 0.7)
    b, tight = A @ x, rng.random(m) < 0.3
    c = A.T @ y + rng.integers(0, 5, n) * (x == 0)
    lower = np.where((y > 0) | tight, b, np.where(y == 0, b - rng.integers(0, 3, m), -inf))
    return c, A, lower, np.where((y < 0) | tight, b, inf), np.zeros(n), np.full(n, inf)


def mixed_units(rng):
    """Grams beside kilotonnes. Powers of two keep the data exact; one model in three is cut off."""
    c, A, row_lower, row_upper, lower, upper = ordinary(rng)
    if rng.random() < 1 / 3:
        upper = rng.integers(0, 6, len(c)) * 1.0
    r, s = (2.0 ** rng.integers(-22, 23, k) for k in A.shape)
    return LinearProgram(c * s, r[:, None] * A * s, row_lower * r, row_upper * r, lower / s, upper / s)


def growth(rng):
    """Capital that multiplies each period, with a fixed need to be met out of it."""
    periods, rate = rng.integers(15, 36), rng.choice([1.5, 2.0, 3.0])
    A = np.hstack([np.eye(periods) - rate * np.eye(periods, k=-1), np.eye(periods)])
    b = np.r_[float(rng.integers(1, 9)), np.zeros(periods - 1)]
    need = rng.integers(0, 3, periods) * 1.0
    worth = np.r_[np.zeros(periods), rng.choice([0.25, 0.5, 1.0]) ** np.arange(periods)]
    return LinearProgram(worth, A, b, b, np.r_[np.zeros(periods), need], maximize=True)


def near_parallel(rng):
    """Rows in pairs that differ in the sixth to eighth digit."""
    n, big = rng.integers(2, 7), 10.0 ** rng.integers(5, 8)
    base = rng.integers(1, 9, (rng.integers(1, 4), n)) * big
    A = np.vstack([base, base + rng.integers(-2, 3, base.shape)])
    b = A @ rng.integers(0, 9, n)
    b[-1] += rng.choice([0, 0, 1, -1, 40])
    loose = rng.random(len(b))
    return LinearProgram(
        rng.integers(1, 9, n), A, np.where(loose < 0.25, -inf, b), np.where(loose > 0.75, inf, b)
    )


def shipping(cost, supply, demand):
    m, n = cost.shape
    A = np.vstack([np.repeat(np.eye(m), n, axis=1), np.tile(np.eye(n), m)])
    return cost.ravel(), A, np.r_[np.full(m, -inf), demand], np.r_[supply, np.full(n, inf)]


def ninth_digit(rng):
    """Routes whose costs differ by a few in a billion. The constant takes away what every plan pays."""
    (m, n), base = rng.integers(2, 5, 2), 10.0 ** rng.integers(8, 12)
    demand = rng.integers(1, 50, n) * 1.0
    c, *rows = shipping(base + rng.integers(0, 9, (m, n)), np.full(m, demand.sum() // m + 9), demand)
    return LinearProgram(c, *rows, offset=-base * demand.sum())


def thin_arbitrage(rng):
    """Buying and selling round a ring, at prices that may leave one in a billion."""
    n, base = rng.integers(2, 7), 10.0 ** rng.integers(7, 11)
    c = np.r_[np.full(n - 1, base), -(n - 1) * base + rng.integers(-1, 2)]
    return LinearProgram(c, np.eye(n - 1, n) - np.eye(n - 1, n, 1), rng.integers(0, 4, n - 1))


def loose_limits(rng):
    """Bounds of 1e8 to 1e22 that are meant as none. In one model in three, the costs make them bind."""
    c, A, row_lower, row_upper, lower, upper = ordinary(rng)
    far = 10.0 ** rng.integers(8, 23)
    if rng.random() < 1 / 3:
        c = c - rng.integers(0, 9, len(c))
    return LinearProgram(c, A, np.maximum(row_lower, -far), np.minimum(row_upper, far), lower, far)


def budget(rng):
    """Small and huge customers, whose demand a budget may miss by a unit."""
    m, n = rng.integers(1, 5, 2)
    demand = rng.integers(1, 9, n) * 10.0 ** rng.integers(0, 12, n)
    supply = np.full(m, demand.sum() // m)
    supply[0] += demand.sum() - supply.sum() + rng.integers(-2, 2)
    return LinearProgram(*shipping(rng.integers(1, 20, (m, n)) * 1.0, supply, demand))


def pennies(rng):
    """Billions with decimals, whose small shortfall is the whole objective."""
    (m, n), total = rng.integers(1, 5, 2), 10.0 ** rng.integers(8, 12)
    supply, demand = (np.round(total * rng.dirichlet(np.full(k, 5)), 2) for k in (m, n))
    demand[0] += rng.integers(1, 900) / 100
    c, A, *ends = shipping(np.zeros((m, n)), supply, demand)
    return LinearProgram(np.r_[c, rng.uniform(1, 900, n)], np.hstack([A, np.eye(m + n)[:, m:]]), *ends)


def priorities(rng):
    """Goals in order of rank, by weights from 1 to 1e12."""
    c, A, row_lower, row_upper, _, _ = ordinary(rng, 6)
    m, shift = len(A), rng.integers(-3, 4, len(A))
    weights = np.tile(1e3 ** rng.integers(0, 5, m), 2)
    A = np.hstack([A, np.eye(m), -np.eye(m)])
    return LinearProgram(np.r_[np.abs(c), weights], A, row_lower + shift, row_upper + shift)


def either_or(rng):
    """An ordinary model whose rows a big M can switch off, with some switches fixed and the others priced."""
    c, A, row_lower, _, lower, _ = ordinary(rng, 6)
    m, big = len(A), 10.0 ** rng.integers(6, 12)
    need = np.where(np.isinf(row_lower), 0, row_lower) + rng.integers(0, 30, m)
    switches = np.r_[np.full(len(c), 9.0), rng.integers(0, 2, m)]
    return LinearProgram(np.r_[c, np.full(m, 1e4)], np.hstack([A, big * np.eye(m)]), need, None, 0, switches)


FAMILIES = (
    mixed_units,
    growth,
    near_parallel,
    ninth_digit,
    thin_arbitrage,
    loose_limits,
    budget,
    pennies,
    priorities,
    either_or,
)


def exact_outcome(lp):
    """The status and the optimum, by the dual and then the primal simplex method with Bland's rule.

    A column without a lower bound must be free. The tableau is of  max wᵀt,  Gt ≤ h,  t = x − lower ≥ 0.
    """
    lp = without_bounds_from(lp)
    if (free := np.isinf(lp.lower)).any():
        A, added = lp.A.toarray(), np.zeros(free.sum())
        ends = np.r_[np.where(free, 0, lp.lower), added], np.r_[lp.upper, added + inf]
        parts = np.r_[lp.c, -lp.c[free]], np.hstack([A, -A[:, free]]), lp.row_lower, lp.row_upper, *ends
        lp = LinearProgram(*parts, offset=lp.offset, maximize=lp.maximize)
    n, sense = lp.shape[1], 1 if lp.maximize else -1
    lower, c = [Fraction(v) for v in lp.lower], [Fraction(v) for v in lp.c]
    rows = []
    lines = np.vstack([lp.A.toarray(), np.eye(n)])
    for line, low, high in zip(lines, [*lp.row_lower, *[-inf] * n], [*lp.row_upper, *lp.upper], strict=True):
        line = [Fraction(v) for v in line]
        rest = sum(a * v for a, v in zip(line, lower, strict=True))
        ends = [(sign, end) for sign, end in ((1, high), (-1, low)) if abs(end) < inf]
        rows += [[sign * a for a in line] + [sign * (Fraction(end) - rest)] for sign, end in ends]
    table = np.array([*rows, [-sense * v for v in c] + [Fraction(0)]], dtype=object)
    outside, inside = list(range(n)), list(range(n, n + len(rows)))

    def pivot(i, j):
        column, row = table[:, j].copy(), table[i] / table[i, j]
        touched = np.flatnonzero(column)
        table[touched] -= np.outer(column[touched], row)
        table[i], table[:, j] = row, -column / column[i]
        table[i, j], inside[i], outside[j] = 1 / column[i], outside[j], inside[i]

    while short := [i for i in range(len(rows)) if table[i, n] < 0]:
        i = min(short, key=inside.__getitem__)
        if not (helpful := [j for j in range(n) if table[i, j] < 0]):
            return "infeasible", None
        pivot(i, min(helpful, key=outside.__getitem__))
    while gainful := [j for j in range(n) if table[-1, j] < 0]:
        j = min(gainful, key=outside.__getitem__)
        if not (blocking := [i for i in range(len(rows)) if table[i, j] > 0]):
            return "unbounded", None
        pivot(min(blocking, key=lambda i: (table[i, n] / table[i, j], inside[i])), j)
    constant = Fraction(lp.offset) + sum(a * v for a, v in zip(c, lower, strict=True))
    return "optimal", float(sense * table[-1, n] + constant)


def fault(lp, result):
    """What is wrong with a result, or None."""
    status, optimum = exact_outcome(lp)
    if result.status != status:
        return f"{result.status} for {status}"
    if optimum is not None and abs(result.objective - optimum) > 1e-7 * max(1, abs(optimum)):
        return f"objective {result.objective!r} for {optimum!r}"
    return None
