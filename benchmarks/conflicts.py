"""Our irreducible conflicts beside those of HiGHS's getIis: their sizes, and the processor time.

python -m benchmarks.conflicts FOLDER_OR_FILE... [--limit S]

Each time includes the solve that finds the model infeasible. Ours leaves out the repair, which HiGHS does not
make. A size counts rows and bounds; "?" marks a conflict that is not said to be irreducible.
"""

import argparse
import time
from pathlib import Path

import highspy
import numpy as np

import sparselp
from benchmarks.folders import models
from sparselp.analysis.conflict import find_conflict
from sparselp.core.monitor import Monitor
from sparselp.simplex import highspy_calls as bridge

Outcome = tuple[int, bool]  # the size, and whether it is irreducible
IRREDUCIBLE = 3  # HiGHS's status of a finished search
SHIFT = 0.01  # seconds


def ours(lp: sparselp.LinearProgram, limit: float) -> Outcome:
    monitor = Monitor(limit)

    def solve(model: sparselp.LinearProgram) -> sparselp.Result:
        return sparselp.solve(model, time_limit=monitor.remaining(), threads=1)

    result = solve(lp)
    if result.status != "infeasible":
        return 0, False
    conflict, minimal = find_conflict(lp, result.certificate, solve, monitor)
    return len(conflict), minimal


def theirs(lp: sparselp.LinearProgram, limit: float) -> Outcome:
    strategies = highspy.IisStrategy
    strategy = int(strategies.kIisStrategyFromLp) | int(strategies.kIisStrategyIrreducible)
    highs = highspy.Highs()  # with its own defaults: under ours, getIis gives up on more of the models
    bridge.configure(highs, output_flag=False, threads=1, iis_strategy=strategy, iis_time_limit=limit)
    highs.passModel(bridge.load(lp).getLp())
    highs.run()
    _, iis = highs.getIis()
    bounds = sum(side > int(highspy.IisBoundStatus.kIisBoundStatusFree) for side in iis.col_bound_)
    return len(iis.row_index_) + bounds, iis.status_ == IRREDUCIBLE


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--limit", type=float, default=20.0, help="seconds for each search")
    args = parser.parse_args()
    ours(sparselp.LinearProgram([1, 1], [[1, 1], [1, 1]], [3, None], [None, 2]), args.limit)  # imports
    print(f"{'':12}{'sparselp':>20}{'HiGHS':>20}")
    records = []
    for name, path in models(args.paths):
        lp, record = sparselp.read(path), []
        for engine in ours, theirs:
            began = time.process_time()
            record.append((*engine(lp, args.limit), time.process_time() - began))
        cells = (f"{size:9}{' ' if done else '?'}{seconds:8.3f} s" for size, done, seconds in record)
        print(f"{name:12}", *cells, sep="", flush=True)
        records.append(record)
    sizes, done, seconds = np.array(records).transpose(2, 1, 0)
    both = done.all(axis=0)
    print(f"irreducible: {done[0].sum():.0f} and {done[1].sum():.0f} of {len(records)}")
    print(f"seconds in all: {seconds[0].sum():.2f} and {seconds[1].sum():.2f}")
    print(f"ours is faster on {(seconds[0] < seconds[1]).sum()}")
    print(f"geometric mean, ours over HiGHS's: time {_ratio(seconds + SHIFT):.2f}", end="; ")
    print(f"size {_ratio(sizes[:, both]):.2f}, on the {both.sum()} that both finish")


def _ratio(pairs: np.ndarray) -> float:
    return float(np.exp(np.log(pairs[0] / pairs[1]).mean()))


if __name__ == "__main__":
    main()
