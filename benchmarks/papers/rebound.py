"""The rebound paper's claim, 100 variables and 500 constraints with no simplex phase, and a picture.

python -m benchmarks.papers.rebound
python -m benchmarks.papers.rebound FILE...    what our two additions are worth on these LPs
"""

import sys
import time

import numpy as np

from benchmarks.papers.unprepared import settings
from sparselp import LinearProgram, read_mps, solve
from sparselp.core.monitor import Monitor
from sparselp.core.residuals import residuals
from sparselp.methods.rebound import Rebound

PAPER = {"steepen": 0, "forget": "oldest"}  # the options that switch our additions off
PROBLEMS = 10
LAPS = 50


def random_lp(seed, n=100, m=500):
    """The paper's form, aᵢᵀx ≤ aᵢᵀaᵢ with x free. It gives no data: our aᵢ and c are Gaussian."""
    rng = np.random.default_rng(seed)
    A = rng.standard_normal((m, n))
    return LinearProgram(-rng.standard_normal(n), A, row_upper=(A * A).sum(axis=1), lower=None)


def method_for(lp, options, start=None):
    """The method at its start, on the LP as it stands: no presolve, no scaling, no crossover."""
    return Rebound(lp, Monitor(), settings("rebound", lp, start=start, **options))


def trial(name, options):
    solved, bounces, errors = 0, [], []
    began = time.process_time()
    for seed in range(PROBLEMS):
        lp = random_lp(seed)
        method = method_for(lp, options)
        outcome = method.run()
        solved += outcome.status == "converged"
        bounces.append(method.walk.steps)
        errors.append(max(error for error in residuals(lp, outcome.x, outcome.y) if error is not None))
    print(
        f"{name:9} solved {solved} of {PROBLEMS}; bounces {min(bounces)} to {max(bounces)}, median "
        f"{np.median(bounces):.0f}; worst residual or gap {max(errors):.0e}; "
        f"{(time.process_time() - began) / PROBLEMS:.2f} CPU seconds each"
    )


def compare(files):
    lps = [read_mps(file) for file in files]
    for name, options in ("paper's", PAPER), ("defaults", {}):
        results = [solve(lp, "rebound", crossover=False, iteration_limit=LAPS, options=options) for lp in lps]
        solved = sum(result.status == "near_optimal" for result in results)
        print(f"{name:9} solved {solved} of {len(lps)} within {LAPS} outer iterations")


def draw():
    from benchmarks.papers import drawing
    from benchmarks.papers.isometric import drawing_lp

    lp = drawing_lp()
    method = method_for(lp, PAPER, start=np.array([0.1, 0.1]))
    trail = method.walk.trail = [method.walk.x]
    method.run()
    axes = drawing.feasible_set(lp, (-0.15, 2.45, -0.15, 1.5), "rebound: from wall to wall")
    drawing.path(axes, trail[:-1], "bounces")
    drawing.path(axes, trail[-2:], "to the intersection", drawing.GREEN, linestyle="--")
    drawing.mark(axes, trail[0], "start", (8, -6))
    drawing.mark(axes, trail[-1], "optimum", (6, 8))
    return drawing.save(axes, "rebound", "upper left")


def main():
    if sys.argv[1:]:
        compare(sys.argv[1:])
        return
    trial("paper's", PAPER)
    trial("defaults", {})
    print(draw())


if __name__ == "__main__":
    main()
