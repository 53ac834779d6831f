"""One factorization and one solve of the normal equations: our LDLᵀ beside CHOLMOD, in the same order.

python -m benchmarks.cholesky FILE_OR_FOLDER... [--threads N]
"""

import argparse
import os
import statistics
import time
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import sparselp
from benchmarks.folders import models
from sparselp.barrier.form import SortedForm
from sparselp.core.model import minimization
from sparselp.core.monitor import Monitor
from sparselp.linalg import bindings
from sparselp.linalg.normal import NormalEquations
from sparselp.linalg.symbolic import Symbolic
from sparselp.presolve.prepared import prepare
from sparselp.presolve.sanitise import sanitise

PACKAGES = {"native": "sparselp", "cvxopt": "cvxopt", "scikit-sparse": "sksparse"}
NAMES = [name for name, package in PACKAGES.items() if find_spec(package)]


def best_seconds(action: Callable[[], object]) -> float:
    times = []
    for _ in range(4):
        began = time.perf_counter()
        action()
        times.append(time.perf_counter() - began)
    return min(times)


def measure(path: Path, threads: int) -> tuple[float, dict[str, tuple[float, float]]]:
    monitor = Monitor(threads=threads)
    A = SortedForm(prepare(sanitise(minimization(sparselp.read_mps(path))), monitor, True).lp).A
    (m, n), seconds = A.shape, {}
    os.environ[bindings.VARIABLE] = "cholmod"  # for a form that every binding can factor
    symbolic = Symbolic.of(A, monitor).dissected(monitor)
    for name in NAMES:
        os.environ[bindings.VARIABLE] = name
        system = NormalEquations(A, monitor, symbolic).system
        factor = best_seconds(partial(system.factor, np.ones(n), 1e-6))
        seconds[name] = factor, best_seconds(partial(system.solve, np.ones(n), np.ones(m)))
        del system
        time.sleep(0.2)  # a BLAS keeps its idle threads spinning for a while
    return symbolic.form.tree.operations, seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--threads", type=int, default=2)
    args = parser.parse_args()
    print(
        "| LP | Operations |",
        " | ".join(f"{name}, ms" for name in NAMES),
        "|\n|---|---|" + "---|" * len(NAMES),
    )
    ratios = []
    for name, path in models(args.paths):
        operations, seconds = measure(path, args.threads)
        cells = (f"{1e3 * factor:.1f} + {1e3 * solve:.2f}" for factor, solve in seconds.values())
        print(f"| {name} | {operations:.1e} |", " | ".join(cells), "|", flush=True)
        ratios.append([min(seconds[peer][k] for peer in NAMES[1:]) / seconds["native"][k] for k in (0, 1)])
    factor, solve = map(statistics.geometric_mean, zip(*ratios, strict=True))
    print(f"The faster CHOLMOD takes {factor:.2f} times as long to factor, and {solve:.2f} times to solve.")


if __name__ == "__main__":
    main()
