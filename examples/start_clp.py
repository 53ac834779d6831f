"""Give Clp a head start: `python examples/start_clp.py [MARKETS]`. Needs the `clp` command."""

import re
import shutil
import subprocess
import sys
import tempfile

from production import production_model

import sparselp

if shutil.which("clp") is None:
    sys.exit("clp is not on PATH; on Debian and Ubuntu, install coinor-clp")

lp = production_model(*map(int, sys.argv[1:]))
start = sparselp.advanced_start(lp)

with tempfile.TemporaryDirectory() as folder:
    sparselp.write(lp, f"{folder}/model.mps", portable=True)  # Clp ignores a file's sense
    sparselp.write_basis(start, f"{folder}/start.bas")  # the suffix selects the MPS basis format
    for label, flags in ("cold", []), ("warm", ["-presolve", "off", "-basisIn", "start.bas"]):
        command = ["clp", "model.mps", *flags, "-dualSimplex"]
        log = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout
        objective, pivots = re.search(r"Optimal objective (\S+) - (\d+) iterations", log).groups()
        print(f"{label}: {pivots} pivots to {float(objective):.2f}")
