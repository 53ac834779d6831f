"""Time to a vertex beside the fastest of HiGHS's three solvers and Clp.

python -m benchmarks.speed FOLDER... [--limit 60] [--hipo-python PYTHON] > docs/reference/speed.csv
python -m benchmarks.speed_summary docs/reference/speed.csv

Each folder is a set. Each peer is stopped once it is slower than the best so far.
"""

import argparse
import bz2
import csv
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


class Row(NamedTuple):
    """Seconds; a run that fails counts as the limit."""

    sparselp: float
    one_thread: float
    fastest_peer: float
    peer: str


def timed(solver: str, path: str, limit: float, python: str = sys.executable, threads: int = 0) -> dict:
    command = [python, "-m", "benchmarks.timed", solver, path, str(limit), str(threads)]
    done = subprocess.run(command, stdout=subprocess.PIPE)
    return {"objective": None} if done.returncode else json.loads(done.stdout.splitlines()[-1])


def race(path: Path, method: str, limit: float, hipo_python: str) -> Row:
    """A run that fails, or whose objective differs from the others', has failed."""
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
    return Row(seconds("ours"), seconds("one"), seconds(peer), PEERS[peer])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--method", default="auto")
    parser.add_argument("--limit", type=float, default=60, help="seconds for each run")
    parser.add_argument(
        "--hipo-python", default=sys.executable, help="one with highspy-extras of highspy's version"
    )
    args = parser.parse_args()
    table = csv.writer(sys.stdout, lineterminator="\n")
    table.writerow(["set", "lp", *Row._fields])
    for name, path in models(args.paths):
        *seconds, peer = race(path, args.method, args.limit, args.hipo_python)
        table.writerow([path.parent.name, name, *(f"{value:.3g}" for value in seconds), peer])
        sys.stdout.flush()


if __name__ == "__main__":
    main()
