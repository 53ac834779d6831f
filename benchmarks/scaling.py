"""Time and memory of the example's production model at 1, 10 and 100 times its size.

python -m benchmarks.scaling
"""

import re
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import scipy.sparse as sp

import sparselp
from examples.production import production_model
from sparselp.core.model import assemble

MARKETS = 25


def megabytes() -> float:
    with open("/proc/self/status") as status:
        return float(status.read().split("VmHWM:")[1].split()[0]) / 1024


def measure(arrays: tuple[np.ndarray | sp.csc_array, ...]) -> str:
    """Runs in a fresh process, whose peak memory is not that of the generator."""
    sparselp.solve(sparselp.LinearProgram([1, 2], [[1, 1]], 1), presolve=False)  # imports
    lp, log, before = assemble(*arrays), [], megabytes()
    result = sparselp.solve(lp, log=log.append)
    assert result.status == "optimal", result
    entries, operations = re.search(r"factor has (\S+) entries and takes (\S+)", "\n".join(log)).groups()
    steps, added = result.iterations.factorizations, megabytes() - before
    size = lp.A.nnz + int(entries.replace(",", ""))
    return (
        f"{lp.shape[0]:,} | {lp.A.nnz:,} | {entries} | {operations} | {steps} | "
        f"{1e3 * result.seconds['method'] / steps:.3g} | {result.seconds['solve']:.3g} | "
        f"{added:.0f} | {added * 2**20 / size:.0f} |"
    )


def main() -> None:
    print(
        "| Size | Rows | Nonzeros | Factor entries | Operations | Steps | ms/step | Seconds | MB | B/entry |"
    )
    print("|" + "---|" * 10)
    for size in 1, 10, 100:
        lp = production_model(markets=MARKETS * size)
        arrays = lp.c, lp.A, lp.row_lower, lp.row_upper, lp.lower, lp.upper
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            print(f"| {size} |", pool.submit(measure, arrays).result(), flush=True)


if __name__ == "__main__":
    main()
