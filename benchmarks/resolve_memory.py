"""Resident memory over 10,000 edits and solves of one model: `python -m benchmarks.resolve_memory FILE`.

The edits are of every kind, and leave the model its size. It exits with 1 if memory grows by more than 2%
after the first fifth of them. It needs Linux.
"""

import argparse
import resource
from collections import Counter
from pathlib import Path

import numpy as np

import sparselp


def megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 2**20


def edit(model: sparselp.Model, lp: sparselp.LinearProgram, step: int, rng: np.random.Generator) -> None:
    (m, n), nudge = lp.shape, rng.uniform(0, 0.1)
    i, j = rng.integers(m), rng.integers(n)
    match step % 8:
        case 0:
            model.set_cost(j, lp.c[j] * (1 + nudge))
        case 1:
            model.set_bounds(j, upper=lp.upper[j] + nudge)
        case 2:
            model.set_row_bounds(i, lp.row_lower[i] - nudge, lp.row_upper[i] + nudge)
        case 3:
            model.add_rows({j: 1}, None, lp.lower[j] + 1 if lp.lower[j] > -np.inf else 0, f"cut {step}")
        case 4:
            model.add_columns(-1e3 if lp.maximize else 1e3, {m: -1}, names=f"slack {step}")
        case 5:
            model.set_coefficient(m, j, nudge)
        case 6:
            model.remove_rows(m)
        case 7:
            model.remove_columns(n)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--edits", type=int, default=10_000)
    args = parser.parse_args()
    lp, rng = sparselp.read(args.file), np.random.default_rng(0)
    model, endings, sizes = sparselp.Model(lp), Counter[str](), []
    for step in range(args.edits):
        edit(model, lp, step, rng)
        result = model.solve()
        endings[f"{result.status} by {result.method}"] += 1
        if (step + 1) % (args.edits // 5) == 0:
            sizes.append(megabytes())
            print(f"{step + 1:7,} edits {sizes[-1]:7.1f} MB", flush=True)
    print(", ".join(f"{count:,} {ending}" for ending, count in endings.most_common()))
    raise SystemExit(int(sizes[-1] > 1.02 * sizes[0]))


if __name__ == "__main__":
    main()
