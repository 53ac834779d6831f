"""One timed solve in a process of its own, reported as JSON: `python -m benchmarks.timed SOLVER FILE LIMIT`.

The clock runs from the model in memory to the vertex. Peak memory is that of the whole process.
"""

import json
import re
import resource
import subprocess
import sys
import time

HIGHS = ("simplex", "ipx", "hipo")


def ours(method: str, path: str, limit: float) -> dict:
    import sparselp

    sparselp.solve(sparselp.LinearProgram([1, 2], [[1, 1]], 1), method, presolve=False)  # imports
    lp = sparselp.read_mps(path)
    began = time.perf_counter()
    result = sparselp.solve(lp, method, time_limit=limit)
    return {
        "seconds": time.perf_counter() - began,
        "objective": result.objective if result.status == "optimal" else None,
        "phases": result.seconds,
        "fallback": result.fallback,
        **vars(result.iterations),
    }


def highs(solver: str, path: str, limit: float) -> dict:
    import highspy

    peer = highspy.Highs()
    peer.setOptionValue("output_flag", False)
    peer.readModel(path)
    for name, value in ("solver", solver), ("time_limit", limit), ("solve_relaxation", True):
        if peer.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise SystemExit(f"HiGHS refuses {name} = {value}")
    began = time.perf_counter()
    peer.run()
    seconds, info = time.perf_counter() - began, peer.getInfo()
    solved = peer.getModelStatus() == highspy.HighsModelStatus.kOptimal
    objective = info.objective_function_value if solved else None
    return {"seconds": seconds, "objective": objective, "simplex": info.simplex_iteration_count}


def clp(path: str, limit: float) -> dict:
    log = subprocess.run(["clp", path, "-sec", str(limit), "-solve"], capture_output=True, text=True).stdout
    found = re.search(r"Optimal objective (\S+) .* iterations time ([\d.]+)", log)
    return {"seconds": float(found[2]), "objective": float(found[1])} if found else {"objective": None}


def main(solver: str, path: str, limit: str) -> None:
    if solver == "clp":
        record, whose = clp(path, float(limit)), resource.RUSAGE_CHILDREN
    else:
        record, whose = (highs if solver in HIGHS else ours)(solver, path, float(limit)), resource.RUSAGE_SELF
    print(json.dumps(record | {"megabytes": resource.getrusage(whose).ru_maxrss / 1024}))


if __name__ == "__main__":
    main(*sys.argv[1:])
