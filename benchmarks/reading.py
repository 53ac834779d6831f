"""Time and memory of the MPS reader, beside HiGHS's.

    python -m benchmarks.reading [FILE...]

Reads generated models of 1 and 10 million nonzeros, then each FILE, unpacked beforehand, and last a gzip that
unpacks to one 2 GB line. Every read has a fresh process. Times are CPU seconds, the best of --repeats; memory
is the growth of the peak resident size. Linux only.
"""

import argparse
import gzip
import multiprocessing
import random
import re
import tempfile
import time
from pathlib import Path

import highspy

from sparselp import InputError, read_mps
from sparselp.io.source import Input

PER_COLUMN = 10


def generate(path: Path, nonzeros: int) -> None:
    """Four columns to a row, each with a cost, a bound and entries in rows drawn from the whole model."""
    rng = random.Random(0)
    n = nonzeros // PER_COLUMN
    m = n // 4
    values = [f"{rng.uniform(1, 100):12.6f}" for _ in range(1009)]
    with open(path, "w") as file:
        file.write("NAME          GENERATED\nROWS\n N  COST\n")
        file.writelines(f" L  R{i}\n" for i in range(m))
        file.write("COLUMNS\n")
        for j in range(n):
            rows = ["COST", *(f"R{i}" for i in rng.sample(range(m), PER_COLUMN))]
            file.writelines(f"    C{j:<7}  {row:8}  {rng.choice(values)}\n" for row in rows)
        file.write("RHS\n")
        file.writelines(f"    RHS       R{i:<7}  {rng.choice(values)}\n" for i in range(m))
        file.write("BOUNDS\n")
        file.writelines(f" UP BOUND     C{j:<7}  {rng.choice(values)}\n" for j in range(n))
        file.write("ENDATA\n")


def ours(path: Path) -> int:
    return read_mps(path).A.nnz


def theirs(path: Path) -> int:
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    return highs.getNumNz()


def refusal(path: Path) -> str:
    try:
        read_mps(path)
    except InputError as error:
        return str(error).partition(": ")[2]
    raise AssertionError("the file was accepted")


def peak_megabytes() -> float:
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) * 1024 / 1e6


def measured(read, path: Path):
    memory, start = peak_megabytes(), time.process_time()
    outcome = read(path)
    return time.process_time() - start, peak_megabytes() - memory, outcome


def best(read, path: Path, repeats: int):
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        return min(pool.apply(measured, (read, path)) for _ in range(repeats))


def compare(label: str, path: Path, repeats: int) -> None:
    seconds, memory, nonzeros = best(ours, path, repeats)
    highs_seconds, highs_memory, _ = best(theirs, path, repeats)
    print(
        f"| {label} | {nonzeros:,} | {path.stat().st_size / 1e6:.0f} | {seconds:.2f} | {memory:.0f} "
        f"| {highs_seconds:.2f} | {highs_memory:.0f} | {highs_seconds / seconds:.1f} |",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE")
    parser.add_argument("--repeats", type=int, default=1)
    args = parser.parse_args()
    print("| Model | Nonzeros | File MB | Seconds | MB | HiGHS seconds | HiGHS MB | Times faster |")
    print("|---" + "|--:" * 7 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "model.mps")
        for nonzeros in 10**6, 10**7:
            generate(path, nonzeros)
            compare("generated", path, args.repeats)
        for source in args.files:
            with open(path, "wb") as file:
                file.writelines(Input(source).blocks())
            compare(source.name.partition(".")[0], path, args.repeats)
        path.write_bytes(gzip.compress(b"A" * 2**20) * 2048)
        seconds, memory, cause = best(refusal, path, args.repeats)
        print(f"\nA 2 GB line in a gzip is refused in {seconds:.3f} s and {memory:.0f} MB: {cause}")


if __name__ == "__main__":
    main()
