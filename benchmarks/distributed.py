"""PDHG on MPI ranks beside one process: the time of a step, the peak memory, and a projection to more ranks.

    python -m benchmarks.distributed ../shared/big_lps.py allocation scenarios covering

Each rank loads its own columns of a family's LP. Memory is read from /proc, so this needs Linux.
The variable MPIEXEC may name another launcher.
"""

import argparse
import json
import os
import pickle
import re
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import sparselp
from sparselp import distributed
from sparselp.core.model import assemble
from sparselp.distributed.grid import first_in_slice, row_slices, shapes
from sparselp.distributed.ranks import even_ends, world
from sparselp.distributed.split import balanced_ends, cumulative_weights
from sparselp.first_order.constants import BATCH_RANGE

BANDWIDTH, LATENCY = 12.5e9, 2e-6  # of the projection's network: bytes a second for each rank, and a message
MPIEXEC = os.environ.get("MPIEXEC", "mpiexec")
PROJECTED = 64, 1024
YIELDING = {"MPIR_CVAR_CH4_PROGRESS_THROTTLE": "1", "MPIR_CVAR_ENABLE_HEAVY_YIELD": "1"}


def megabytes(field):
    return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def work(folder, ranks, iterations):
    """One process of a run, which prints JSON. With no ranks, it is a plain solve on two threads."""
    comm, lines = world() if ranks else None, []
    before = megabytes("VmRSS")
    with open(folder / f"{comm.rank if comm else 0}.pickle", "rb") as file:
        lp = assemble(*pickle.load(file))
    settings = {"crossover": False, "iteration_limit": iterations, "log": lines.append}
    if comm:
        result = distributed.solve(columns=lp, threads=1, **settings)
    else:
        result = sparselp.solve(lp, "pdhg", presolve=False, threads=2, **settings)
    peak = megabytes("VmHWM") - before
    peaks = comm.gather(peak) if comm else [peak]
    if peaks:
        step = np.median(np.diff([record.seconds for record in result.history])) / BATCH_RANGE[0]
        sent = next((line for line in lines if " bytes in " in line), "")
        print(json.dumps({"step": step, "peak": max(peaks), "sent": sent}))


def measure(arrays, ranks, iterations):
    c, A, row_lower, row_upper, lower, upper = arrays
    ends = column_ends(A, ranks or 1)
    with tempfile.TemporaryDirectory() as folder:
        for rank, own in enumerate(map(slice, ends[:-1], ends[1:])):
            with open(Path(folder, f"{rank}.pickle"), "wb") as file:
                pickle.dump(
                    (c[own], A[:, own], row_lower, row_upper, lower[own], upper[own]), file, protocol=5
                )
        call = f"from benchmarks.distributed import *; work(Path({folder!r}), {ranks}, {iterations})"
        command = [MPIEXEC, "-n", str(ranks)] * (ranks > 0) + [sys.executable, "-c", call]
        environment = os.environ | (YIELDING if ranks > os.cpu_count() else {})
        return json.loads(subprocess.check_output(command, env=environment, timeout=600))


def column_ends(A, ranks):
    cumulative = cumulative_weights(A.indptr)
    return balanced_ends(cumulative, cumulative[-1], ranks)


def traffic(A, ranks):
    """The grid that so many ranks choose, and the most bytes and messages that one sends in a step."""
    transposed, x_ends = A.tocsr().T, column_ends(A, ranks)
    lengths = np.diff(transposed.indptr)

    def firsts(shape):
        slices = row_slices(lengths, shape.rows)
        return first_in_slice(transposed, x_ends[:: shape.rows]), first_in_slice(A, slices)

    def piece_of(ends, places):
        return np.searchsorted(ends, places, "right") - 1

    R, C = shape = min(shapes(ranks), key=lambda s: s.traffic(*map(np.count_nonzero, firsts(s))))
    slices, (in_rows, in_columns) = row_slices(lengths, R), map(np.flatnonzero, firsts(shape))
    y_ends = np.concatenate([slices[r] + even_ends(slices[r + 1] - slices[r], C)[:-1] for r in range(R)])
    r, c = divmod(piece_of(y_ends, piece_of(transposed.indptr, in_rows)), C)
    users = [piece_of(x_ends, transposed.indices[in_rows]) // R * R + r]
    owners = [c * R + r, piece_of(x_ends, piece_of(A.indptr, in_columns))]
    users.append(owners[1] // R * R + piece_of(slices, A.indices[in_columns]))
    counts = np.bincount(np.concatenate(users) * ranks + np.concatenate(owners), minlength=ranks**2)
    counts = counts.reshape(ranks, ranks) * ~np.eye(ranks, dtype=bool)
    sent = np.hstack([counts, counts.T])  # partial sums to the owners, and values to the users
    return shape, 8 * int(sent.sum(axis=1).max()), int(np.count_nonzero(sent, axis=1).max())


def report(name, arrays, iterations):
    A = arrays[1]
    alone, two, four = (measure(arrays, ranks, iterations) for ranks in (0, 2, 4))
    print(f"{name}: {A.shape[0]:,} rows, {A.shape[1]:,} columns, {A.nnz:,} nonzeros")
    print(
        f"  a step: {1e3 * alone['step']:.1f} ms on two threads, {1e3 * two['step']:.1f} ms on two ranks, "
        f"ratio {two['step'] / alone['step']:.2f}"
    )
    print(
        f"  peak memory: {alone['peak']:.0f} MiB in one process, {four['peak']:.0f} MiB on a rank of four, "
        f"share {four['peak'] / alone['peak']:.0%}"
    )
    print(f"  counted: {two['sent']}\n  counted: {four['sent']}")
    _, sent, messages = traffic(A, 4)
    assert f"{sent:,} bytes in {messages:,} messages" in four["sent"], "the projection counts otherwise"
    for ranks in PROJECTED:
        shape, sent, messages = traffic(A, ranks)
        computing, waiting = 2 * two["step"] / ranks, sent / BANDWIDTH + messages * LATENCY
        print(
            f"  projected: {shape.rows} by {shape.columns} ranks; {sent:,} bytes in {messages:,} messages; "
            f"{1e3 * (computing + waiting):.2f} ms a step, of which the network takes {1e3 * waiting:.2f}",
            flush=True,
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("generators", help="a Python file with FAMILIES")
    parser.add_argument("families", nargs="+")
    parser.add_argument("--size", type=float, default=1.0)
    parser.add_argument("--iterations", type=int, default=6, choices=range(2, 9), help="of 16 steps each")
    args = parser.parse_args()
    families = runpy.run_path(args.generators)["FAMILIES"]
    for name in args.families:
        report(name, families[name](np.random.default_rng(0), args.size).arrays(), args.iterations)


if __name__ == "__main__":
    main()
