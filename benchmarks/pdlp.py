"""One of our first-order methods beside HiGHS's PDLP, with no crossover.

python -m benchmarks.pdlp PATH... [--method M] [--smallest N] [--tolerance T] [--limit S] [--threads N]

An iteration of either is one product with A and one with its transpose. Each solver has its own presolve and
its own idea of the tolerance, so both points are measured alike, on the original model: by the worst relative
violation, and by the distance of the objective from the simplex method's. In the mean over all LPs,
a miss costs the limit.
"""

import argparse
import re
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import highspy
import numpy as np

import sparselp
from benchmarks.folders import models
from sparselp.core.residuals import primal_errors

SLACK = 10  # a point counts if its error is within this many tolerances
SHIFT = 0.01  # seconds, in the geometric mean


class Run(NamedTuple):
    x: np.ndarray | None
    iterations: int
    seconds: float  # of the processor, over all threads


def ours(method, lp, tolerance, limit, threads):
    lines, began = [], time.process_time()
    result = sparselp.solve(
        lp,
        method,
        crossover=False,
        tolerance=tolerance,
        time_limit=limit,
        threads=threads,
        log=lines.append,
    )
    steps = sum(map(int, re.findall(r"took (\d+) steps", "\n".join(lines).replace(",", ""))))
    return Run(result.x if result.status == "near_optimal" else None, steps, time.process_time() - began)


def highs(path, **options):
    solver = highspy.Highs()
    for name, value in ({"output_flag": False} | options).items():
        if solver.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise SystemExit(f"HiGHS refuses the option {name}={value}")
    solver.readModel(str(path))
    began = time.process_time()
    solver.run()
    seconds, solution = time.process_time() - began, solver.getSolution()
    timed_out = solver.getModelStatus() == highspy.HighsModelStatus.kTimeLimit
    x = np.array(solution.col_value) if solution.value_valid and not timed_out else None
    return Run(x, solver.getInfo().pdlp_iteration_count, seconds)


def error(lp, x, optimum):
    if x is None:
        return np.inf
    errors = primal_errors(lp, x)
    return max(errors.worst, abs(errors.objective - optimum) / max(1, abs(optimum)))


def mean(values, shift):
    return np.exp(np.mean(np.log(np.add(values, shift)))) - shift


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--method", choices=("pdhg", "psda-projection"), default="pdhg")
    parser.add_argument("--smallest", type=int, help="only this many, by nonzeros")
    parser.add_argument("--tolerance", type=float, default=1e-5)
    parser.add_argument("--limit", type=float, default=10.0)
    parser.add_argument("--threads", type=int, default=1)
    args = parser.parse_args()
    lps = sorted(
        ((name, sparselp.read_mps(path)) for name, path in models(args.paths)), key=lambda p: p[1].A.nnz
    )
    pdlp = {
        "solver": "pdlp",
        "kkt_tolerance": args.tolerance,
        "time_limit": args.limit,
        "threads": args.threads,
    }

    print(
        f"{'':12}", *(f"{name + ' iterations':>20} {'seconds':>8} {'error':>7}" for name in ("our", "PDLP"))
    )
    ours(args.method, lps[0][1], args.tolerance, 1.0, 1)  # loads the modules
    table = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.mps"
        for name, lp in lps[: args.smallest]:
            sparselp.write_mps(lp, path)
            vertex = highs(path, threads=args.threads).x
            if vertex is None:
                continue
            optimum = lp.c @ vertex + lp.offset
            runs = ours(args.method, lp, args.tolerance, args.limit, args.threads), highs(path, **pdlp)
            table.append([(run.iterations, run.seconds, error(lp, run.x, optimum)) for run in runs])
            print(f"{name:12}", *(f"{k:20} {s:8.3f} {e:7.0e}" for k, s, e in table[-1]), flush=True)

    iterations, seconds, errors = np.array(table).T
    solved = errors <= SLACK * args.tolerance
    both = solved.all(axis=0)
    print(f"\n{len(table)} LPs; geometric means over the {both.sum()} that both solve, then over all")
    for k, name in enumerate((args.method, "PDLP")):
        charged = mean(np.where(solved[k], seconds[k], args.limit), SHIFT)
        print(
            f"{name}: {np.isfinite(errors[k]).sum()} ended, {solved[k].sum()} accurate, "
            f"{mean(iterations[k][both], 10):.0f} iterations, {mean(seconds[k][both], SHIFT):.3f} s; "
            f"over all {charged:.3f} s"
        )


if __name__ == "__main__":
    main()
