"""Time and memory of the MPS and LP readers, beside HiGHS's.

    python -m benchmarks.reading [--nonzeros N...] [FILE...]

Reads generated models, then each FILE, unpacked beforehand, in both formats; the LP file is the one that
sparselp writes. Last comes a gzip that unpacks to one 2 GB line. Every read has a fresh process. Times are
CPU seconds, the best of --repeats; memory is the growth of the peak resident size. Linux only.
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

from sparselp import InputError, read, write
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
    return read(path).A.nnz


def theirs(path: Path) -> int:
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    return highs.getNumNz()


def refusal(path: Path) -> str:
    try:
        read(path)
    except InputError as error:
        return str(error).partition(": ")[2]
    raise AssertionError("the file was accepted")


def peak_megabytes() -> float:
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) * 1024 / 1e6


def measured(reader, path: Path):
    memory, start = peak_megabytes(), time.process_time()
    outcome = reader(path)
    return time.process_time() - start, peak_megabytes() - memory, outcome


def best(reader, path: Path, repeats: int):
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        return min(pool.apply(measured, (reader, path)) for _ in range(repeats))


def compare(label: str, mps: Path, repeats: int) -> None:
    write(read(mps), mps.with_suffix(".lp"), warn=len)
    print_row(f"{label} | MPS", mps, repeats)
    print_row(f"{label} | LP", mps.with_suffix(".lp"), repeats)


def print_row(label: str, path: Path, repeats: int) -> None:
    seconds, memory, nonzeros = best(ours, path, repeats)
    highs_seconds, highs_memory, highs_nonzeros = best(theirs, path, repeats)
    if highs_nonzeros != nonzeros:
        print(f"HiGHS found {highs_nonzeros:,} nonzeros in the next file")
    print(
        f"| {label} | {nonzeros:,} | {path.stat().st_size / 1e6:.0f} | {seconds:.2f} | {memory:.0f} "
        f"| {highs_seconds:.2f} | {highs_memory:.0f} | {highs_seconds / seconds:.1f} |",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE")
    parser.add_argument("--repeats", type=int, default=1)
    parser.add_argument("--nonzeros", type=int, nargs="*", default=[10**6, 10**7], metavar="N")
    args = parser.parse_args()
    print("| Model | Format | Nonzeros | File MB | Seconds | MB | HiGHS seconds | HiGHS MB | Times faster |")
    print("|---|---" + "|--:" * 7 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "model.mps")
        for nonzeros in args.nonzeros:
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
