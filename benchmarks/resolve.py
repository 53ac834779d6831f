"""Solving again after every cost and right-hand side has moved: `python -m benchmarks.resolve PATHS`.

Each time includes the edits. highspy starts from the optimal basis in a live instance, with its default
pricing and with Devex, and the quicker run counts. It is stopped when it has taken as long as our cold solve.
Each figure is the median of several runs, and cold ones alternate with warm ones, since a shared host drifts.
"""

import argparse
import copy
import math
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

import highspy
import numpy as np

import sparselp
from benchmarks.folders import models
from benchmarks.perturbed import draw
from sparselp.simplex import highspy_calls as bridge

SHARES = (0.01, 0.1)
DEFAULT, DEVEX = -1, 1


class Times(NamedTuple):
    ours: float
    cold: float
    hot: float  # infinite if it was stopped, or found no optimum

    @property
    def better(self) -> float:
        return min(self.cold, self.hot)


def hot_start(
    lp: sparselp.LinearProgram, basis: sparselp.Basis, changed: sparselp.LinearProgram, limit: float
) -> float:
    best, (m, n) = math.inf, lp.shape
    for pricing in DEVEX, DEFAULT:
        peer = bridge.load(lp, simplex_dual_edge_weight_strategy=pricing)
        bridge.set_basis(peer, basis)
        peer.run()
        bridge.configure(peer, time_limit=peer.getRunTime() + min(limit, best))
        began = time.perf_counter()
        peer.changeColsCost(n, np.arange(n), changed.c)
        peer.changeRowsBounds(m, np.arange(m), changed.row_lower, changed.row_upper)
        peer.run()
        if peer.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            best = min(best, time.perf_counter() - began)
    return best


def again(model: sparselp.Model, changed: sparselp.LinearProgram) -> tuple[float, sparselp.Result]:
    began = time.perf_counter()
    model.set_cost(slice(None), changed.c)
    model.set_row_bounds(slice(None), changed.row_lower, changed.row_upper)
    result = model.solve()
    return time.perf_counter() - began, result


def compare(name: str, lp: sparselp.LinearProgram, seed: int, runs: int) -> list[Times] | None:
    """Print the LP's line of the table. None if a change leaves it with no optimum."""
    model = sparselp.Model(lp)
    first, (change, _) = model.solve(), draw(lp, max(SHARES), seed)
    found, cells = [], [name]
    for share in SHARES:
        changed, warm_seconds, cold_seconds = change.of(lp, share), [], []
        for _ in range(runs):
            if (cold := sparselp.solve(changed)).status != "optimal":
                print(f"| {name} | left out: {cold.status} at {share:.0%} |", flush=True)
                return None
            seconds, result = again(copy.copy(model), changed)
            if result.status != "optimal" or not math.isclose(
                result.objective, cold.objective, rel_tol=1e-7, abs_tol=1e-7
            ):
                raise SystemExit(
                    f"{name}: {result.status} {result.objective}, and {cold.objective} when cold"
                )
            warm_seconds.append(seconds)
            cold_seconds.append(cold.seconds["solve"])
        limit = median(cold_seconds)
        hot_seconds = [hot_start(lp, first.basis, changed, limit)]
        if hot_seconds[0] < math.inf:
            hot_seconds += [hot_start(lp, first.basis, changed, limit) for _ in range(runs - 1)]
        found.append(times := Times(median(warm_seconds), limit, median(hot_seconds)))
        mark, hot = "*" * (result.method != "psda"), f"{times.hot:.2f}" if times.hot < limit else "–"
        cells += [f"{times.ours:.2f}{mark}", f"{limit:.2f}", hot]
    print(f"| {' | '.join(cells)} |", flush=True)
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", type=Path, nargs="+")
    parser.add_argument("--shift", type=float, default=1.0, help="seconds, for the geometric means")
    parser.add_argument("--seed", type=int, default=0, help="of the random moves")
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()

    def mean(seconds: list[float]) -> float:
        return math.exp(np.log(np.add(seconds, args.shift)).mean()) - args.shift

    sparselp.solve(sparselp.LinearProgram([1, 2], [[1, 1]], 1), presolve=False)  # imports
    print("| LP |", *(f"{share:.0%}: again | cold | highspy |" for share in SHARES))
    print("|---" * (1 + 3 * len(SHARES)) + "|")
    lines = (compare(name, sparselp.read(path), args.seed, args.runs) for name, path in models(args.paths))
    table = [line for line in lines if line]
    print("\n| Change | Again | Cold | The better of cold and highspy on each LP | Ratio | LPs lost |")
    print("|---" * 6 + "|")
    for share, rows in zip(SHARES, zip(*table, strict=True), strict=True):
        ours, cold, better = (mean([getattr(row, key) for row in rows]) for key in ("ours", "cold", "better"))
        lost = f"{sum(row.ours > row.better for row in rows)} of {len(rows)}"
        print(f"| {share:.0%} | {ours:.2f} | {cold:.2f} | {better:.2f} | {ours / better:.2f} | {lost} |")


if __name__ == "__main__":
    main()
