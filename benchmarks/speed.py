"""Time to a vertex beside HiGHS and Clp, with our phases, peak memory and a performance profile.

python -m benchmarks.speed FILE_OR_FOLDER... [--limit 60] [--shift 1] [--plot NAME]
"""

import argparse
import bz2
import gzip
import json
import lzma
import math
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.folders import models

UNPACK = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}
LABELS = {"simplex": "HiGHS simplex", "ipx": "HiGHS IPX", "hipo": "HiGHS HiPO", "clp": "Clp"}
HAS_HIPO = (
    "import highspy; h = highspy.Highs(); h.silent(); exit(h.setOptionValue('solver', 'hipo').value != 0)"
)


def peers() -> list[str]:
    """HiGHS accepts `hipo` only beside a highspy-extras of exactly its own version."""
    hipo = not subprocess.run([sys.executable, "-c", HAS_HIPO], capture_output=True).returncode
    return ["simplex", "ipx", *["hipo"] * hipo, *["clp"] * bool(shutil.which("clp"))]


def race(path: Path, solvers: list[str], limit: float) -> dict[str, dict]:
    """A run that fails, or whose objective differs from the others', costs the limit."""
    runs = {}
    with (
        tempfile.NamedTemporaryFile(suffix=".mps") as plain,
        UNPACK.get(path.suffix, open)(path, "rb") as file,
    ):
        shutil.copyfileobj(file, plain)
        plain.flush()
        for solver in solvers:
            command = [sys.executable, "-m", "benchmarks.timed", solver, plain.name, str(limit)]
            output = subprocess.run(command, stdout=subprocess.PIPE).stdout
            runs[solver] = json.loads(output or '{"objective": null}')
    found = [run["objective"] for run in runs.values() if run["objective"] is not None]
    for run in runs.values():
        value = run["objective"]
        agrees = value is not None and math.isclose(
            value, statistics.median_low(found), rel_tol=1e-6, abs_tol=1e-6
        )
        run["solved"] = agrees and run["seconds"] < limit
        run["seconds"] = run["seconds"] if run["solved"] else limit
    return runs


def line(name: str, runs: dict[str, dict]) -> str:
    first = next(iter(runs.values()))
    phases = dict(first.get("phases", {}))
    total, presolve, method = (phases.get(phase, 0.0) for phase in ("solve", "presolve", "method"))
    crossover = sum(phases.get(phase, 0.0) for phase in ("purify", "push", "simplex"))
    shares = (
        " / ".join(f"{100 * part / total:.0f}" for part in (presolve, method, crossover)) if total else "-"
    )
    times = (f"{run['seconds']:.3g}" if run["solved"] else "miss" for run in runs.values())
    memory = " / ".join(f"{run.get('megabytes', math.nan):.0f}" for run in runs.values())
    return (
        f"| {name}{' (fallback)' * bool(first.get('fallback'))} | {' | '.join(times)} | {shares} | {memory} |"
    )


def shifted_mean(seconds: list[float], shift: float) -> float:
    return statistics.geometric_mean([value + shift for value in seconds]) - shift


def draw(table: list[dict[str, dict]], name: str) -> None:
    from benchmarks.papers import drawing

    axes = drawing.blank(f"Time to an optimal vertex on {len(table)} LPs")
    colours = drawing.BLUE, drawing.ORANGE, drawing.GREEN, drawing.PURPLE, drawing.GREY
    for solver, colour in zip(table[0], colours, strict=False):
        ratios = sorted(
            runs[solver]["seconds"] / min(run["seconds"] for run in runs.values())
            for runs in table
            if runs[solver]["solved"]
        )
        shares = [100 * count / len(table) for count in (*range(len(ratios) + 1), len(ratios))]
        label, width = LABELS.get(solver, f"sparselp {solver}"), 1.4 if solver in LABELS else 2.4
        axes.step([1, *ratios, 1e6], shares, where="post", color=colour, label=label, linewidth=width)
    axes.set(xscale="log", xlim=(1, 64), ylim=(0, 101), ylabel="% of the LPs")
    axes.set_xlabel("solved within this factor of the fastest solver's time")
    axes.set_xticks([2**k for k in range(7)], [str(2**k) for k in range(7)])
    axes.minorticks_off()
    drawing.save(axes, name, "lower right")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--method", default="psda")
    parser.add_argument("--limit", type=float, default=60, help="seconds for each run")
    parser.add_argument("--shift", type=float, default=1, help="seconds, for the geometric mean")
    parser.add_argument("--plot", metavar="NAME", help="draw the profile into docs/images/NAME.svg")
    parser.add_argument("--json", type=Path, help="write every run's record to this file")
    args = parser.parse_args()
    solvers, table = [args.method, *peers()], {}
    print("| LP |", " | ".join(LABELS.get(solver, solver) for solver in solvers), end=" ")
    print("| Presolve / method / crossover, % | Peak MB |\n|" + "---|" * (len(solvers) + 3))
    for name, path in models(args.paths):
        table[name] = race(path, solvers, args.limit)
        print(line(name, table[name]), flush=True)
    seconds = {solver: [runs[solver]["seconds"] for runs in table.values()] for solver in solvers}
    seconds["the best peer"] = [min(times) for times in zip(*list(seconds.values())[1:], strict=True)]
    means = {solver: shifted_mean(times, args.shift) for solver, times in seconds.items()}
    print()
    for solver, mean in means.items():
        print(f"{LABELS.get(solver, solver)}: {mean:.3g} s; ours over this {means[args.method] / mean:.2f}")
    if args.json:
        args.json.write_text(json.dumps(table))
    if args.plot:
        draw(list(table.values()), args.plot)


if __name__ == "__main__":
    main()
