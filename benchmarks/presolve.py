"""Our presolve beside HiGHS's: what each leaves of an LP, and the processor time that it takes.

python -m benchmarks.presolve FOLDER_OR_FILE...
"""

import argparse
import time
from pathlib import Path

import numpy as np

import sparselp
from benchmarks.folders import models
from sparselp.core.model import minimization
from sparselp.core.monitor import Monitor
from sparselp.presolve import presolve
from sparselp.simplex import highspy_calls as bridge

DEPENDENT_EQUATIONS = 1 << 10  # a rule of HiGHS that can take minutes, and that our methods do not need
SHIFT = np.array([10, 10, 10, 0])  # an LP may be reduced to nothing
ENOUGH = 0.1  # seconds; shorter runs are repeated, and the fastest of five counts


def ours(lp: sparselp.LinearProgram) -> tuple[int, int, int]:
    reduced = presolve(lp, Monitor()).lp
    return *reduced.shape, reduced.A.nnz


def theirs(lp: sparselp.LinearProgram) -> tuple[int, int, int]:
    highs = bridge.load(lp, presolve_rule_off=DEPENDENT_EQUATIONS)
    highs.presolve()
    reduced = highs.getPresolvedLp()
    return reduced.num_row_, reduced.num_col_, len(reduced.a_matrix_.value_)


ENGINES = {"sparselp": ours, "HiGHS": theirs}


def measure(lp: sparselp.LinearProgram, engine: str) -> tuple[float, ...]:
    """Rows, columns and nonzeros that are left, and milliseconds."""
    seconds: list[float] = []
    while len(seconds) < 5 and sum(seconds) < ENOUGH:
        began = time.process_time()
        sizes = ENGINES[engine](lp)
        seconds.append(time.process_time() - began)
    return *sizes, 1000 * min(seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path)
    print(f"{'':14}{'original':>26}" + "".join(f"{engine:>36}" for engine in ENGINES))
    ratios, shares = [], []
    for name, path in models(parser.parse_args().paths):
        lp = minimization(sparselp.read_mps(path))
        original = (*lp.shape, lp.A.nnz)
        ours, theirs = (measure(lp, engine) for engine in ENGINES)
        cells = ("{:9}{:8}{:9}{:7.1f} ms".format(*row) for row in (ours, theirs))
        print(f"{name:14}" + "{:9}{:8}{:9}".format(*original), *cells, sep="", flush=True)
        ratios.append((ours + SHIFT) / (theirs + SHIFT))
        shares.append((ours[:3] + SHIFT[:3]) / (original + SHIFT[:3]))
    sizes = "rows {:.2f}, columns {:.2f}, nonzeros {:.2f}"
    print("geometric means, ours over the original:", sizes.format(*np.exp(np.log(shares).mean(axis=0))))
    print(f"ours over HiGHS's: {sizes}, time {{:.3f}}".format(*np.exp(np.log(ratios).mean(axis=0))))


if __name__ == "__main__":
    main()
