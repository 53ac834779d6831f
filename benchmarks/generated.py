"""Seeded LPs whose outcome is known by construction, and a count of how they end.

python -m benchmarks.generated [--count 5000] [--method psda]
"""

import argparse
import sys
from collections import Counter
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

import sparselp

KINDS = ("optimal", "degenerate", "rank-deficient", "infeasible", "unbounded", "both")


class Case(NamedTuple):
    lp: sparselp.LinearProgram
    status: str
    objective: float | None


def generate(kind: str, seed: int, spread: float = 1e6, size: int = 30) -> Case:
    """Built on small integers, then permuted, and each row and column rescaled by up to `spread`."""
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    m, n = rng.integers(2, size, 2, endpoint=True)
    A = rng.integers(-5, 6, (m, n)) * (rng.random((m, n)) < rng.uniform(1.5 / min(m, n), 0.8)) * 1.0
    if kind == "rank-deficient":
        A = np.vstack([A, rng.integers(-1, 2, (m // 2, m)) @ A])
        A = np.hstack([A, A @ rng.integers(-1, 2, (n, n // 3))])
        m, n = A.shape
    ray, weights = np.zeros(n), np.zeros(m)
    if kind in ("unbounded", "both"):
        ray = _sparse_signs(rng, n)
    if kind in ("infeasible", "both"):
        weights = _sparse_signs(rng, m)
    i, j = np.abs(weights).argmax(), np.abs(ray).argmax()
    if weights.any():  # Aᵀy vanishes on the ray and on half of the other columns
        A[i] -= weights[i] * (weights @ A) * ((ray != 0) | (rng.random(n) < 0.5))
    if ray.any():  # likewise A·ray on the rows
        A[:, j] -= ray[j] * (A @ ray) * ((weights != 0) | (rng.random(m) < 0.5))

    x = rng.integers(-4, 5, n) * 1.0
    if weights.any():
        y, z = weights, -(weights @ A)
    else:
        zeros = 0.7 if kind == "degenerate" else 0.4
        y, z = (rng.integers(-4, 5, k) * (rng.random(k) > zeros) * 1.0 for k in (m, n))
    touching = 0.6 if kind == "degenerate" else 0.15
    lower, upper = _range(rng, x, z, ray, touching)
    row_lower, row_upper = _range(rng, A @ x, y, A @ ray, touching)
    c = A.T @ y + z
    if weights.any():  # x met every bound, and those that the weights hold were tight
        row_lower[i] += weights[i]
        row_upper[i] += weights[i]
        c = rng.integers(-4, 5, n) * 1.0
    if ray.any():
        c[j] -= ray[j] * (c @ ray + 1)
    status = "infeasible" if weights.any() else "unbounded" if ray.any() else "optimal"

    rows, columns, sense = rng.permutation(m), rng.permutation(n), rng.choice([1, -1])
    r, s = (spread ** rng.uniform(-1, 1, k) for k in (m, n))
    lp = sparselp.LinearProgram(
        sense * (c * s)[columns],
        sp.csc_array((r[:, None] * A * s)[rows][:, columns]),
        *((ends * r)[rows] for ends in (row_lower, row_upper)),
        *((ends / s)[columns] for ends in (lower, upper)),
        maximize=sense < 0,
    )
    return Case(lp, status, sense * float(c @ x) if status == "optimal" else None)


def _sparse_signs(rng: np.random.Generator, size: int) -> np.ndarray:
    signs = rng.choice([-1.0, 0.0, 1.0], size)
    signs[rng.integers(size)] = 1.0
    return signs


def _range(
    rng: np.random.Generator, value: np.ndarray, multiplier: np.ndarray, rate: np.ndarray, touching: float
) -> tuple[np.ndarray, np.ndarray]:
    """Ends around `value`: tight where the multiplier needs it, and absent where the ray would pass."""
    below, above = (rng.choice([1, 3, np.inf, np.inf], len(value)) for _ in range(2))
    below[(multiplier > 0) | (rng.random(len(value)) < touching)] = 0
    above[(multiplier < 0) | (rng.random(len(value)) < touching)] = 0
    below[rate < 0], above[rate > 0] = np.inf, np.inf
    return value - below, value + above


def grade(case: Case, result: sparselp.Result) -> str:
    """right, fallback (right, with HiGHS's help), undecided or wrong."""
    if result.status not in ("optimal", "infeasible", "unbounded"):
        return "undecided"
    if result.status != case.status:
        return "wrong"
    if case.objective is not None and abs(result.objective - case.objective) > 1e-7 * max(
        1, abs(case.objective)
    ):
        return "wrong"
    return "fallback" if result.fallback else "right"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=5000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--method", default="psda")
    args = parser.parse_args()
    counts: Counter[str] = Counter()
    for seed in range(args.first, args.first + args.count):
        kind, spread = KINDS[seed % 6], (1, 1e3, 1e6, 1e6)[seed // 6 % 4]
        case = generate(kind, seed, spread)
        for presolve in True, False:
            result = sparselp.solve(case.lp, args.method, presolve=presolve, time_limit=20)
            counts[outcome := grade(case, result)] += 1
            if outcome != "right":
                print(
                    f"{outcome}: seed {seed}, {kind}, spread {spread:g}, presolve {presolve}: {result.status}"
                )
    print(f"{args.count} LPs, each with and without presolve:", dict(counts))
    return int(counts["wrong"] > 0)


if __name__ == "__main__":
    sys.exit(main())
