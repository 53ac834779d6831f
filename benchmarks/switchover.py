"""Total time to the vertex against the tolerance at which the method hands over to crossover.

python -m benchmarks.switchover --set LABEL SHIFT FILE_OR_FOLDER... [--set ...] [--limit 20]
"""

import argparse
import time
from pathlib import Path

import sparselp
from benchmarks.folders import models
from benchmarks.papers import drawing
from benchmarks.speed import shifted_mean

TOLERANCES = (1e-2, 1e-4, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10)


def measure(paths: list[Path], shift: float, limit: float) -> list[tuple[float, int, int]]:
    """For each tolerance: the mean time, the pivots in all, and the runs that missed or fell back."""
    runs: dict[float, list] = {tolerance: [] for tolerance in TOLERANCES}
    for _, path in models(paths):
        lp = sparselp.read_mps(path)
        for tolerance in TOLERANCES:
            began = time.perf_counter()
            result = sparselp.solve(lp, tolerance=tolerance, time_limit=limit)
            solved = result.status == "optimal"
            seconds = time.perf_counter() - began if solved else limit
            runs[tolerance].append((seconds, result.iterations.simplex, not solved or bool(result.fallback)))
    columns = (zip(*records, strict=True) for records in runs.values())
    return [(shifted_mean(seconds, shift), sum(pivots), sum(misses)) for seconds, pivots, misses in columns]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--set", nargs="+", action="append", required=True, dest="sets")
    parser.add_argument("--limit", type=float, default=20, help="seconds for each run; a miss costs this")
    args = parser.parse_args()
    axes = drawing.blank("Where to switch over to crossover")
    print("| Set |", " | ".join(f"{tolerance:.0e}" for tolerance in TOLERANCES), "|")
    print("|" + "---|" * (len(TOLERANCES) + 1))
    for (label, shift, *paths), colour in zip(
        args.sets, (drawing.BLUE, drawing.ORANGE, drawing.GREEN), strict=False
    ):
        seconds, pivots, misses = zip(*measure(list(map(Path, paths)), float(shift), args.limit), strict=True)
        for what, values, form in (
            ("seconds", seconds, ".3g"),
            ("pivots", pivots, ","),
            ("misses", misses, ""),
        ):
            print(
                f"| {label}, {what} |", " | ".join(format(value, form) for value in values), "|", flush=True
            )
        relative = [value / min(seconds) for value in seconds]
        drawing.path(axes, list(zip(TOLERANCES, relative, strict=True)), label, colour)
    axes.set(
        xscale="log", xlabel="tolerance", ylabel="mean time to the vertex, over the least", ylim=(0.9, None)
    )
    axes.invert_xaxis()
    drawing.save(axes, "switchover")


if __name__ == "__main__":
    main()
