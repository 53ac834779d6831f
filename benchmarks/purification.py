"""Purification from the primal part alone of an approximate solution.

    python -m benchmarks.purification MANIFEST [--set netlib] [--tolerance 1e-6] [--digits 7]

Solves each LP to the tolerance with no crossover, throws the duals away, and asks for a vertex from x.
It passes if it is feasible to 1e-9 and its objective is within the tolerance of the manifest's optimum.
"""

import argparse
import csv
from pathlib import Path

import numpy as np

import sparselp
from sparselp.core.residuals import residuals

FEASIBLE = 1e-9


def purify(path: Path, optimum: float, tolerance: float, digits: int | None) -> tuple[str | None, bool]:
    """What is wrong with the vertex, if anything, and whether it is an optimal one."""
    lp = sparselp.read_mps(path)
    rough = sparselp.solve(lp, crossover=False, tolerance=tolerance, threads=1)
    if rough.x is None:
        return f"no point to start from ({rough.status})", False
    x = rough.x if digits is None else np.array([float(f"{value:.{digits}g}") for value in rough.x])
    vertex = sparselp.advanced_start(lp, point=x, threads=1)
    if vertex.basis is None or vertex.iterations.simplex:
        return f"no vertex from the pushes ({vertex.status})", False
    infeasibility = residuals(lp, vertex.x).primal
    error = abs(vertex.objective - optimum) / max(1, abs(optimum))
    if infeasibility > FEASIBLE or error > tolerance:
        return f"infeasible by {infeasibility:.1e}, objective off by {error:.1e}", False
    return None, error <= FEASIBLE


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("manifest", type=Path, help="a table of set, name, file and objective, with tabs")
    parser.add_argument("--set", default="netlib")
    parser.add_argument("--tolerance", type=float, default=1e-6)
    parser.add_argument("--digits", type=int, help="round x to this many digits, which makes it infeasible")
    args = parser.parse_args()
    with args.manifest.open(encoding="utf-8") as file:
        problems = [row for row in csv.DictReader(file, delimiter="\t") if row["set"] == args.set]
    passed = optimal = 0
    for problem in problems:
        path = args.manifest.parent / problem["file"]
        fault, is_optimal = purify(path, float(problem["objective"]), args.tolerance, args.digits)
        passed += fault is None
        optimal += is_optimal
        if fault:
            print(f"{problem['name']}: {fault}", flush=True)
    print(f"a vertex within {args.tolerance:g} on {passed} of {len(problems)}, and within 1e-9 on {optimal}")


if __name__ == "__main__":
    main()
