"""Table I of Jurík's paper, and the picture in docs/how-it-works/npaa-path.md.

python -m benchmarks.papers.npaa_path [--picture] [--distance D] [--growth G]
"""

import argparse

import numpy as np
import scipy.sparse as sp

from benchmarks.papers.unprepared import settings
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.residuals import residuals
from sparselp.methods.npaa_path import Walk

DENSITY = 0.05
PROBLEMS = 10
# m: the paper's mean inner iterations and lines; n = 2m
TABLE_I = {
    50: (24.7, 1.0),
    100: (32.9, 1.0),
    150: (70.6, 1.0),
    200: (80.4, 1.0),
    250: (93.8, 1.2),
    300: (100.8, 1.4),
    350: (118.6, 1.0),
    400: (124.6, 1.0),
    450: (149.1, 1.0),
    500: (156.6, 1.0),
}


def problem(m, seed):
    """max cᵀx, Ax ≤ b, x ≥ 0, as a minimisation. Every column gets an entry, or the LP could be unbounded."""
    n, random = 2 * m, np.random.default_rng([m, seed])
    pattern = random.random((m, n)) < DENSITY
    pattern[random.integers(m, size=n), np.arange(n)] |= ~pattern.any(axis=0)
    A = sp.csc_array(pattern * random.uniform(10, 15, (m, n)))
    c = np.zeros(n)
    c[random.choice(n, round(DENSITY * n), replace=False)] = random.uniform(-1, 1, round(DENSITY * n))
    return LinearProgram(-c, A, row_upper=random.uniform(50, 100, m))


def measure(lp, **options):
    """Inner iterations, lines, and the worst relative residual or gap."""
    walk = Walk(lp, Monitor(), settings("npaa-path", lp, **options))
    outcome = walk.run()
    error = max(residuals(lp, outcome.x, outcome.y)) if outcome.status == "converged" else np.inf
    return walk.breakpoints, walk.lines, error


def interior(lp):
    """Half way from the origin to the boundary, along the diagonal."""
    ones = np.ones(lp.shape[1])
    return ones * 0.5 / (lp.A @ ones / lp.row_upper).max()


def table(**options):
    runs = "paper | from 0 | from inside"
    print(f"| m | n | Solved | Inner iterations: {runs} | Lines: {runs} |")
    print("|--:" * 9 + "|")
    worst = 0.0
    for m, (paper_inner, paper_lines) in TABLE_I.items():
        lps = [problem(m, seed) for seed in range(PROBLEMS)]
        runs = np.array([[measure(lp, start=x, **options) for x in (None, interior(lp))] for lp in lps])
        inner, lines, _ = runs.mean(axis=0).T
        errors = runs[:, :, 2].max(axis=1)
        worst = max(worst, errors.max())
        print(
            f"| {m} | {2 * m} | {np.sum(errors <= 1e-10)} | {paper_inner} | {inner[0]:.1f} | {inner[1]:.1f} "
            f"| {paper_lines} | {lines[0]:.1f} | {lines[1]:.1f} |"
        )
    print(f"worst relative residual or gap: {worst:.0e}")


def picture():
    from benchmarks.papers import drawing

    lp = LinearProgram([-1, -3], [[-1, 1], [-1, 2], [-1, 8], [1, 1], [1, 0]], row_upper=[1, 3.5, 23, 10, 8])
    pairs = []
    chosen = settings("npaa-path", lp, start=np.array([0.3, 0.2]), distance=3.6, growth=1)
    outcome = Walk(lp, Monitor(), chosen, lambda x, w: pairs.append((x, w))).run()
    x, w = np.array(pairs).transpose(1, 0, 2)
    axes = drawing.feasible_set(
        lp, (-7.5, 10.5, -0.5, 10), "npaa-path: x stays the feasible point nearest to w"
    )
    axes.axline(w[0], w[-1], color=drawing.ORANGE, linewidth=0.8)
    for pair in pairs:
        drawing.path(axes, pair, color=drawing.GREY, marker="", linewidth=0.8, linestyle="--")
    drawing.path(axes, w, "w, on the hyperplane", drawing.ORANGE)
    drawing.path(axes, x, "x, at each breakpoint")
    drawing.mark(axes, x[0], "start", (8, -8))
    drawing.mark(axes, outcome.x, "optimum", (-40, -15))
    print(drawing.save(axes, "npaa-path", "lower left"))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--picture", action="store_true")
    parser.add_argument("--distance", type=float)
    parser.add_argument("--growth", type=float)
    args = parser.parse_args()
    if args.picture:
        picture()
    else:
        table(distance=args.distance, growth=args.growth)
