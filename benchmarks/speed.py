"""Time to a vertex beside the fastest of HiGHS's three solvers and Clp, as a Markdown table.

python -m benchmarks.speed FILE_OR_FOLDER... [--limit 60] [--shift 0.1] [--hipo-python PYTHON]

HiPO runs first, to the limit. Each other peer is stopped once it is slower than the best so far.
"""

import argparse
import bz2
import gzip
import json
import lzma
import math
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.folders import models

UNPACK = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}
PEERS = {"hipo": "HiPO", "clp": "Clp", "ipx": "IPX", "simplex": "HiGHS simplex"}
CROSSOVER = "purify", "push", "simplex", "refine"


class Row(NamedTuple):
    """Seconds; a miss costs the limit."""

    ours: float
    one_thread: float
    hipo: float
    best: float
    peer: str
    crossover: float  # of `ours`


def timed(solver: str, path: str, limit: float, python: str = sys.executable, threads: int = 0) -> dict:
    command = [python, "-m", "benchmarks.timed", solver, path, str(limit), str(threads)]
    done = subprocess.run(command, stdout=subprocess.PIPE)
    return {"objective": None} if done.returncode else json.loads(done.stdout.splitlines()[-1])


def race(path: Path, method: str, limit: float, hipo_python: str) -> Row:
    """A run that fails, or whose objective differs from the others', is a miss."""
    with (
        tempfile.NamedTemporaryFile(suffix=".mps") as plain,
        UNPACK.get(path.suffix, open)(path, "rb") as file,
    ):
        shutil.copyfileobj(file, plain)
        plain.flush()
        runs = {"ours": timed(method, plain.name, limit), "one": timed(method, plain.name, limit, threads=1)}
        cap = limit
        for peer in PEERS:
            if peer != "clp" or shutil.which("clp"):
                run = runs[peer] = timed(
                    peer, plain.name, cap, hipo_python if peer == "hipo" else sys.executable
                )
                cap = cap if run["objective"] is None else min(cap, run["seconds"])
    agreed = statistics.median_low(
        [run["objective"] for run in runs.values() if run["objective"] is not None] or [0]
    )

    def seconds(name: str) -> float:
        value = runs[name]["objective"]
        solved = value is not None and math.isclose(value, agreed, rel_tol=1e-6, abs_tol=1e-6)
        return min(runs[name]["seconds"], limit) if solved else limit

    peer = min(PEERS.keys() & runs.keys(), key=seconds)
    crossover = sum(runs["ours"].get("phases", {}).get(phase, 0.0) for phase in CROSSOVER)
    return Row(seconds("ours"), seconds("one"), seconds("hipo"), seconds(peer), PEERS[peer], crossover)


def shifted_mean(seconds: list[float], shift: float) -> float:
    return statistics.geometric_mean([value + shift for value in seconds]) - shift


def line(name: str, row: Row, limit: float) -> str:
    times = " | ".join(f"{value:.3g}" if value < limit else "miss" for value in row[:4])
    return f"| {name} | {times} {row.peer if row.best < limit else ''} | {row.ours / row.best:.2f} |"


def summary(table: dict[str, Row], shift: float) -> str:
    rows = list(table.values())
    ours, one, hipo, best = (shifted_mean([row[k] for row in rows], shift) for k in range(4))
    worst, name = max(((row.ours + shift) / (row.best + shift), name) for name, row in table.items())
    share = sum(row.crossover for row in rows) / sum(row.ours for row in rows)
    return (
        f"means: ours {ours:.3g} s, one thread {one:.3g}, HiPO {hipo:.3g}, fastest peer {best:.3g}; "
        f"ratio {ours / best:.2f}, or {one / best:.2f} on one thread; "
        f"fastest on {sum(row.ours < row.best for row in rows)} of {len(rows)}; "
        f"worst {worst:.1f} on {name}; crossover takes {share:.0%}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--method", default="auto")
    parser.add_argument("--limit", type=float, default=60, help="seconds for each run")
    parser.add_argument("--shift", type=float, default=0.1, help="seconds, for the means and the worst ratio")
    parser.add_argument(
        "--hipo-python", default=sys.executable, help="one with highspy-extras of highspy's version"
    )
    args = parser.parse_args()
    table = {}
    print("| LP | sparselp | `--threads 1` | HiPO | Fastest peer | Ratio |\n|" + "---|" * 6)
    for name, path in models(args.paths):
        table[name] = race(path, args.method, args.limit, args.hipo_python)
        print(line(name, table[name], args.limit), flush=True)
    print(f"\n{summary(table, args.shift)}")


if __name__ == "__main__":
    main()
