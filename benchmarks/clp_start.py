"""How many iterations Clp takes from the optimal basis that sparselp writes.

    python -m benchmarks.clp_start FOLDER

Solves every MPS file in FOLDER, and gives `clp` the model as a portable file and the basis as .bas.
"""

import argparse
import re
import subprocess
import tempfile
from pathlib import Path

import sparselp


def clp_iterations(model: Path, basis: Path | None, *after: str | Path) -> int | None:
    """Dual simplex iterations to the optimum, or None if Clp does not report one."""
    start = ["-basisIn", basis] if basis else []
    command = ["clp", model, "-presolve", "off", *start, "-dualSimplex", *after]
    output = subprocess.run(command, capture_output=True, text=True, errors="replace").stdout
    found = re.search(r"^Optimal objective \S+ - (\d+) iterations", output, re.MULTILINE)
    return int(found[1]) if found else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    paths = sorted(parser.parse_args().folder.glob("*.mps*"))
    zeros = 0
    with tempfile.TemporaryDirectory() as scratch:
        model, basis = Path(scratch, "model.mps"), Path(scratch, "start.bas")
        for path in paths:
            result = sparselp.solve(lp := sparselp.read(path), time_limit=120)
            if result.basis is None:
                print(f"{path.name}: {result.status}, with no basis", flush=True)
                continue
            sparselp.write(lp, model, portable=True, warn=len)
            sparselp.write_basis(result, basis)
            iterations = clp_iterations(model, basis)
            zeros += iterations == 0
            if iterations != 0:
                print(f"{path.name}: {'no optimum' if iterations is None else iterations}", flush=True)
    print(f"Clp takes no iteration on {zeros} of {len(paths)}")


if __name__ == "__main__":
    main()
