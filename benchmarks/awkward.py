"""Real LPs, rewritten with awkward numbers in ways whose effect on the optimum is known.

python -m benchmarks.awkward FILE_OR_FOLDER... [--most-nonzeros 30000] [--kinds tiny_entries,units]
"""

import argparse
import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import numpy as np
import scipy.sparse as sp

import sparselp
from benchmarks.folders import models
from sparselp import LinearProgram, Result

inf = np.inf
Case = tuple[LinearProgram, float | None]  # with its optimum; None if it is infeasible


def changed(lp: LinearProgram, **changes: object) -> LinearProgram:
    keys = "c", "A", "row_lower", "row_upper", "lower", "upper", "offset", "maximize"
    return LinearProgram(**{key: getattr(lp, key) for key in keys} | changes)


def limits(lp: LinearProgram, change: Callable[[np.ndarray], np.ndarray]) -> dict[str, np.ndarray]:
    return {key: change(getattr(lp, key)) for key in ("row_lower", "row_upper", "lower", "upper")}


def stand_ins(lp: LinearProgram, plain: Result, rng: np.random.Generator) -> Case:
    """1e10 to 1e25 wherever there was no limit."""
    far = max(
        10.0 ** rng.choice([10, 12, 14, 15, 20, 25]),
        1e3 * (abs(lp.A) @ abs(plain.x)).max(),
        1e3 * abs(plain.x).max(),
    )
    return changed(lp, **limits(lp, lambda ends: np.clip(ends, -far, far))), plain.objective


def tiny_entries(lp: LinearProgram, plain: Result, rng: np.random.Generator) -> Case:
    """Zeros that came out as 1e-20 to 1e-17."""
    count = lp.A.nnz // 4
    values = rng.choice([-1, 1], count) * 10.0 ** rng.uniform(-20, -17, count)
    places = tuple(rng.integers(0, size, count) for size in lp.shape)
    return changed(lp, A=lp.A + sp.coo_array((values, places), lp.shape)), plain.objective


def units(lp: LinearProgram, plain: Result, rng: np.random.Generator) -> Case:
    """Each row and column in a unit of its own, from 1e-4 to 1e4."""
    r, s = (10.0 ** rng.integers(-4, 5, size) for size in lp.shape)
    A = sp.diags_array(r) @ lp.A @ sp.diags_array(s)
    ends = {
        "row_lower": r * lp.row_lower,
        "row_upper": r * lp.row_upper,
        "lower": lp.lower / s,
        "upper": lp.upper / s,
    }
    return changed(lp, c=lp.c * s, A=A, **ends), plain.objective


def billions(lp: LinearProgram, plain: Result, rng: np.random.Generator) -> Case:
    """Every amount times 1e7."""
    return changed(lp, offset=1e7 * lp.offset, **limits(lp, lambda ends: 1e7 * ends)), 1e7 * plain.objective


def penalties(lp: LinearProgram, plain: Result, rng: np.random.Generator) -> Case:
    """Every row made soft, at a price that is not worth paying."""
    m, price = lp.shape[0], max(1e9, 10 * abs(plain.row_duals).max()) * (-1 if lp.maximize else 1)
    A, zeros = sp.hstack([lp.A, sp.eye_array(m), -sp.eye_array(m)]), np.zeros(2 * m)
    ends = {"lower": np.r_[lp.lower, zeros], "upper": np.r_[lp.upper, zeros + inf]}
    return changed(lp, c=np.r_[lp.c, zeros + price], A=A, **ends), plain.objective


def just_short(lp: LinearProgram, plain: Result, rng: np.random.Generator) -> Case:
    """A row that asks for an objective one part in a million better than the best."""
    sense = -1 if lp.maximize else 1
    goal = sense * (plain.objective - lp.offset) - 1e-6 * (1 + abs(lp.c) @ abs(plain.x))
    ends = {"row_lower": np.r_[lp.row_lower, -inf], "row_upper": np.r_[lp.row_upper, goal]}
    return changed(lp, A=sp.vstack([lp.A, sp.csr_array(sense * lp.c[None])]), **ends), None


KINDS = {kind.__name__: kind for kind in (stand_ins, tiny_entries, units, billions, penalties, just_short)}


def outcome(result: Result, optimum: float | None) -> str:
    """Rows that conflict by the rounding of their data pay a penalty for it, so the largest cost counts."""
    if result.status not in ("optimal", "infeasible", "unbounded"):
        return "unanswered"
    if result.status != ("infeasible" if optimum is None else "optimal"):
        return "wrong"
    rounding = 1e-13 * abs(result.columns()["cost"]).max()
    if optimum is not None and abs(result.objective - optimum) > 1e-6 * max(1, abs(optimum)) + rounding:
        return "wrong"
    return "right with fallback" if result.fallback else "right"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--most-nonzeros", type=int, default=30_000)
    parser.add_argument("--kinds", default=",".join(KINDS))
    parser.add_argument("--limit", type=float, default=30, help="seconds for each solve")
    args = parser.parse_args()
    counts = {kind: Counter[str]() for kind in args.kinds.split(",")}
    for name, path in models(args.paths):
        lp = sparselp.read(path)
        if lp.A.nnz > args.most_nonzeros or (plain := sparselp.solve(lp, "psda")).status != "optimal":
            continue
        for kind, count in counts.items():
            awkward, optimum = KINDS[kind](lp, plain, np.random.default_rng(lp.A.nnz))
            result = sparselp.solve(awkward, "psda", time_limit=args.limit)
            count[found := outcome(result, optimum)] += 1
            if found != "right":
                print(
                    f"{name}, {kind}: {found} ({result.status}, {result.seconds['solve']:.2f} s)",
                    flush=True,
                )
    for kind, count in counts.items():
        print(f"{kind:11}", dict(count))
    return int(any(count["wrong"] for count in counts.values()))


if __name__ == "__main__":
    sys.exit(main())
