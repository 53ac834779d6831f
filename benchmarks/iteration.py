"""One step of PDHG against the machine's memory bandwidth.

python -m benchmarks.iteration FAMILIES.py [--size S] [--threads N] [--only A,B]

The bandwidth is that of c ← a + b on arrays far larger than the cache, which counts three streams. A step's
bytes are the least that it must move: the matrix in each orientation, each vector that it reads, and twice
each one that it updates. A gather that misses the cache moves more, and an LP that stays in the cache less.
"""

import argparse
import runpy
import time
from functools import partial

import numpy as np

import sparselp
from sparselp.core.monitor import Monitor
from sparselp.first_order._lines import Threads
from sparselp.first_order.halpern import Halpern
from sparselp.first_order.operator import ThreadedOperator
from sparselp.first_order.preconditioner import first_weight, precondition
from sparselp.first_order.problem import Problem
from sparselp.platform.threads import together


def bandwidth(threads, length=20_000_000):
    arrays = [[np.ones(length) for _ in range(3)] for _ in range(threads)]
    calls = [partial(np.add, *three) for three in arrays]
    return 24 * length * threads / min(timed(partial(together, calls)) for _ in range(5))


def timed(call):
    began = time.perf_counter()
    call()
    return time.perf_counter() - began


def step_bytes(lp, A):
    (m, n), given = lp.shape, (lp.c, lp.lower, lp.upper, lp.row_lower, lp.row_upper)
    streamed = sum(np.count_nonzero(np.isfinite(vector) & (vector != 0)) for vector in given)
    return A.rows.bytes + A.columns.bytes + 8 * streamed + (4 + 8 + 16 + 8) * (m + n)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("families", help="a file whose FAMILIES draw LPs")
    parser.add_argument("--size", type=float, default=1.0)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--only", help="comma-separated families")
    args = parser.parse_args()
    families, limit = runpy.run_path(args.families)["FAMILIES"], bandwidth(args.threads)
    print(f"bandwidth on {args.threads} threads: {limit / 1e9:.1f} GB/s")
    for name in args.only.split(",") if args.only else families:
        lp = sparselp.LinearProgram(*families[name](np.random.default_rng(0), args.size).arrays())
        A = ThreadedOperator(lp.A, Monitor(threads=args.threads), Threads(args.threads))
        problem, sizes = Problem.of(lp, A), precondition(A)
        run = Halpern(
            problem, sizes, np.zeros(lp.shape[1]), np.zeros(lp.shape[0]), first_weight(problem, sizes)
        )
        seconds = min(timed(partial(run.take_steps, 10)) for _ in range(3)) / 10
        rate = step_bytes(lp, A) / seconds
        speed = f"{1e3 * seconds:7.2f} ms {rate / 1e9:5.1f} GB/s {rate / limit:4.0%}"
        print(f"{name:12} {lp.A.nnz:11,} nonzeros {speed}")


if __name__ == "__main__":
    main()
