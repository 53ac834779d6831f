"""The processor time of our ranging beside HiGHS's, from the same optimal basis.

python -m benchmarks.ranging FOLDER_OR_FILE...

Ours includes scaling the model and factoring the basis. HiGHS has done both before its clock starts, and
also finds ranges for the columns' bounds and the objective at each end.
"""

import argparse
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import sparselp
from benchmarks.folders import models
from sparselp.analysis.ranging import find_ranging
from sparselp.core.monitor import Monitor
from sparselp.simplex import highspy_calls as bridge

ENOUGH = 0.1  # seconds; shorter runs are repeated, and the fastest of five counts


def timed(prepare: Callable[[], Callable[[], object]]) -> float:
    seconds: list[float] = []
    while len(seconds) < 5 and sum(seconds) < ENOUGH:
        work = prepare()
        began = time.process_time()
        work()
        seconds.append(time.process_time() - began)
    return min(seconds)


def measure(lp: sparselp.LinearProgram) -> tuple[float, float]:
    result = sparselp.solve(lp, threads=1, ranging=True)
    if result.ranging is None:
        raise SystemExit(f"{lp.name}: there is no ranging; the status is {result.status}")

    def ours() -> Callable[[], object]:
        return lambda: find_ranging(lp, result.x, result.row_duals, result.basis, Monitor())

    def theirs() -> Callable[[], object]:
        highs = bridge.load(lp, solver="simplex")  # afresh, since it keeps the ranges that it has found
        bridge.set_basis(highs, result.basis)
        highs.run()
        return highs.getRanging

    return timed(ours), timed(theirs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path)
    print(f"{'':14}{'sparselp':>12}{'HiGHS':>12}{'ratio':>8}")
    times = {}
    for name, path in models(parser.parse_args().paths):
        ours, theirs = times[name] = measure(sparselp.read(path))
        print(f"{name:14}{1000 * ours:9.2f} ms{1000 * theirs:9.2f} ms{ours / theirs:8.2f}", flush=True)
    ours, theirs = np.array(list(times.values())).T
    ratios = ours / theirs
    print(f"seconds in all: {ours.sum():.3f} and {theirs.sum():.3f}")
    print(f"ours over HiGHS's: geometric mean {np.exp(np.log(ratios).mean()):.2f}, worst {ratios.max():.2f}")
    slow = ratios > 2
    print(f"over twice on {slow.sum()} of {len(ratios)}, where ours takes at most", end=" ")
    print(f"{1000 * ours[slow].max(initial=0):.2f} ms")


if __name__ == "__main__":
    main()
