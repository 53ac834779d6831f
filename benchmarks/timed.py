"""One timed solve in a process of its own, as JSON: `python -m benchmarks.timed SOLVER FILE LIMIT [THREADS]`.

The clock runs from the model in memory to the vertex. Peak memory is that of the whole process.
"""

import json
import re
import resource
import subprocess
import sys
import time

HIGHS = ("simplex", "ipx", "hipo")


def ours(method: str, path: str, limit: float, threads: int) -> dict:
    import highspy  # noqa: F401  (no solver has its imports timed)

    import sparselp

    lp, solve = sparselp.read(path), sparselp.solve
    began = time.perf_counter()
    result = solve(lp, method, time_limit=limit, threads=threads or None)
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


def main(solver: str, path: str, limit: str, threads: str = "0") -> None:
    if solver == "clp":
        record, whose = clp(path, float(limit)), resource.RUSAGE_CHILDREN
    elif solver in HIGHS:
        record, whose = highs(solver, path, float(limit)), resource.RUSAGE_SELF
    else:
        record, whose = ours(solver, path, float(limit), int(threads)), resource.RUSAGE_SELF
    print(json.dumps(record | {"megabytes": resource.getrusage(whose).ru_maxrss / 1024}))


if __name__ == "__main__":
    main(*sys.argv[1:])
