"""What a heuristic gains: solve whole sets with it and without it, and compare.

    python -m benchmarks.ablation store STORE FOLDER... [--families FILE --size 0.03]
    python -m benchmarks.ablation run STORE with.json [--sets large,modern] [--method psda] [--threads 1]
    (switch the heuristic off)
    python -m benchmarks.ablation run STORE without.json
    python -m benchmarks.ablation compare with.json without.json

Each folder is a set, and is read once. Counted work is the same in every run, so it shows a gain of 3% where
a shared machine's clock cannot. Processor time is given beside it, to show a gain that the count misses.
"""

import argparse
import json
import runpy
import time
from pathlib import Path

import numpy as np
import scipy.sparse as sp

import sparselp
from benchmarks.folders import models

VECTORS = "c", "row_lower", "row_upper", "lower", "upper"
SHIFTS = {"seconds": 0.01, "work": 4e6}


def save(lp, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    vectors = {name: getattr(lp, name) for name in (*VECTORS, "offset", "maximize")}
    np.savez(path, data=lp.A.data, indices=lp.A.indices, indptr=lp.A.indptr, **vectors)


def load(path):
    with np.load(path) as file:
        c, *limits = (file[name] for name in VECTORS)
        A = sp.csc_array((file["data"], file["indices"], file["indptr"]), shape=(len(limits[0]), len(c)))
        return sparselp.LinearProgram(
            c, A, *limits, offset=float(file["offset"]), maximize=bool(file["maximize"])
        )


def store(args):
    for folder in args.folders:
        for name, path in models([folder]):
            save(sparselp.read(path), args.store / folder.name / name)
    families = runpy.run_path(args.families)["FAMILIES"] if args.families else {}
    for name, family in families.items():
        arrays = family(np.random.default_rng(0), args.size).arrays()
        save(sparselp.LinearProgram(*arrays), args.store / "generated" / name)


def run(args):
    records = {}
    for path in sorted(args.store.glob("*/*.npz")):
        if (args.sets and path.parent.name not in args.sets) or (args.only and path.stem not in args.only):
            continue
        lp, began = load(path), time.process_time()
        try:
            result = sparselp.solve(lp, args.method, threads=args.threads, time_limit=args.limit)
        except MemoryError:
            result = sparselp.Result("numerical_error", args.method)
        record = {"seconds": time.process_time() - began, "work": getattr(result, "work", 0)}
        record |= {"status": result.status, "method": result.method, "fallback": bool(result.fallback)}
        records[f"{path.parent.name}/{path.stem}"] = record | vars(result.iterations)
    args.output.write_text(json.dumps(records, indent=0))


def compare(args):
    first, second = (json.loads(path.read_text()) for path in args.files)
    names = [name for name in first if name in second]
    for group in sorted({name.partition("/")[0] for name in names}):
        members = [name for name in names if name.startswith(f"{group}/")]
        for key, shift in SHIFTS.items():
            ratios = {name: (second[name][key] + shift) / (first[name][key] + shift) for name in members}
            mean, order = np.exp(np.log(list(ratios.values())).mean()), sorted(ratios, key=ratios.get)
            ends = order[:2] + order[-3:]
            ends = ", ".join(
                f"{name.partition('/')[2]} {ratios[name]:.2f}" for name in order[:2] + order[-3:]
            )
            print(f"{group:11} {key:8} second over first {mean:.3f}  ({ends})")
    for name in names:
        before, after = ((run[name]["status"], run[name]["fallback"]) for run in (first, second))
        if before != after:
            print(f"{name}: status and fallback {before}, then {after}")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    commands = parser.add_subparsers(required=True)
    parsers = {action: commands.add_parser(action.__name__) for action in (store, run, compare)}
    for action, command in parsers.items():
        command.set_defaults(action=action)
    parsers[store].add_argument("store", type=Path)
    parsers[store].add_argument("folders", type=Path, nargs="*")
    parsers[store].add_argument("--families", help="a Python file whose FAMILIES draw LPs")
    parsers[store].add_argument("--size", type=float, default=0.03)
    parsers[run].add_argument("store", type=Path)
    parsers[run].add_argument("output", type=Path)
    for flag in "--sets", "--only":
        parsers[run].add_argument(flag, type=lambda text: text.split(","))
    parsers[run].add_argument("--method", default="auto")
    parsers[run].add_argument("--threads", type=int)
    parsers[run].add_argument("--limit", type=float, default=60)
    parsers[compare].add_argument("files", type=Path, nargs=2)
    args = parser.parse_args()
    args.action(args)


if __name__ == "__main__":
    main()
