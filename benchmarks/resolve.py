"""Solving again after every cost and right-hand side has moved: `python -m benchmarks.resolve PATHS`.

Each time includes the edits. highspy starts from the optimal basis in a live instance, with its default
pricing and with Devex, and the quicker run counts. It is stopped when it has taken as long as our cold solve.
"""

import argparse
import copy
import math
import time
from pathlib import Path
from typing import NamedTuple

import highspy
import numpy as np

import sparselp
from benchmarks.folders import models
from benchmarks.perturbed import draw
from sparselp import highs as bridge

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


def compare(name: str, lp: sparselp.LinearProgram) -> list[Times] | None:
    """Print the LP's line of the table. None if a change leaves it with no optimum."""
    model = sparselp.Model(lp)
    first, (change, widest) = model.solve(), draw(lp, max(SHARES))
    found, cells = [], [name]
    for share in SHARES:
        changed = change.of(lp, share)
        cold = widest if share == max(SHARES) else sparselp.solve(changed)
        if cold.status != "optimal":
            print(f"| {name} | left out: {cold.status} at {share:.0%} |", flush=True)
            return None
        seconds, result = again(copy.copy(model), changed)
        if result.status != "optimal" or not math.isclose(
            result.objective, cold.objective, rel_tol=1e-7, abs_tol=1e-7
        ):
            raise SystemExit(f"{name}: {result.status} {result.objective}, and {cold.objective} when cold")
        limit = cold.seconds["solve"]
        found.append(times := Times(seconds, limit, hot_start(lp, first.basis, changed, limit)))
        mark, hot = "*" * (result.method != "psda"), f"{times.hot:.2f}" if times.hot < limit else "–"
        cells += [f"{seconds:.2f}{mark}", f"{limit:.2f}", hot]
    print(f"| {' | '.join(cells)} |", flush=True)
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", type=Path, nargs="+")
    parser.add_argument("--shift", type=float, default=1.0, help="seconds, for the geometric means")
    args = parser.parse_args()

    def mean(seconds: list[float]) -> float:
        return math.exp(np.log(np.add(seconds, args.shift)).mean()) - args.shift

    sparselp.solve(sparselp.LinearProgram([1, 2], [[1, 1]], 1), presolve=False)  # imports
    print("| LP |", *(f"{share:.0%}: again | cold | highspy |" for share in SHARES))
    print("|---" * (1 + 3 * len(SHARES)) + "|")
    table = [row for name, path in models(args.paths) if (row := compare(name, sparselp.read(path)))]
    print("\n| Change | Again | Cold | The better of cold and highspy on each LP | Ratio | LPs lost |")
    print("|---" * 6 + "|")
    for share, rows in zip(SHARES, zip(*table, strict=True), strict=True):
        ours, cold, better = (mean([getattr(row, key) for row in rows]) for key in ("ours", "cold", "better"))
        lost = f"{sum(row.ours > row.better for row in rows)} of {len(rows)}"
        print(f"| {share:.0%} | {ours:.2f} | {cold:.2f} | {better:.2f} | {ours / better:.2f} | {lost} |")


if __name__ == "__main__":
    main()
