"""Factorizations of a warm start over those of a cold one, after costs and right-hand sides change by 1%.

python -m benchmarks.warm_start FOLDER
"""

import argparse
import statistics
from pathlib import Path

import numpy as np

import sparselp
from benchmarks.folders import models


def perturbed(lp: sparselp.LinearProgram, share: float, seed: int = 0) -> sparselp.LinearProgram:
    rng = np.random.default_rng(seed)
    rows, columns = (1 + share * rng.uniform(-1, 1, size) for size in lp.shape)
    return sparselp.LinearProgram(
        lp.c * columns,
        lp.A,
        lp.row_lower * rows,
        lp.row_upper * rows,
        lp.lower,
        lp.upper,
        maximize=lp.maximize,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--share", type=float, default=0.01)
    parser.add_argument("--method", default="psda")
    args = parser.parse_args()
    ratios = []
    for name, path in models([args.folder]):
        lp = sparselp.read_mps(path)
        changed = perturbed(lp, args.share)
        cold = sparselp.solve(changed, args.method)
        if cold.status == "optimal" and cold.iterations.factorizations:
            warm = sparselp.solve(changed, args.method, start=sparselp.solve(lp, args.method))
            counts = warm.iterations.factorizations, cold.iterations.factorizations
            ratios.append(counts[0] / counts[1])
            print(f"{name:12} {warm.status} warm {counts[0]} cold {counts[1]}")
    worse = sum(ratio > 1 for ratio in ratios)
    print(
        f"{len(ratios)} stay solvable; median ratio {statistics.median(ratios):.2f}; {worse} are slower warm"
    )


if __name__ == "__main__":
    main()
