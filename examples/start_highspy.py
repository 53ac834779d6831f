"""Give HiGHS's simplex solver a head start: `python examples/start_highspy.py [MARKETS]`."""

import sys
import tempfile

import highspy
from production import production_model

import sparselp

lp = production_model(*map(int, sys.argv[1:]))
start = sparselp.advanced_start(lp)

with tempfile.TemporaryDirectory() as folder:
    sparselp.write_mps(lp, f"{folder}/model.mps")
    sparselp.write_basis(start, f"{folder}/start.basis")
    for label in "cold", "warm":
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.readModel(f"{folder}/model.mps")
        if label == "warm":
            highs.readBasis(f"{folder}/start.basis")
        highs.run()
        info = highs.getInfo()
        print(f"{label}: {info.simplex_iteration_count} pivots to {info.objective_function_value:.2f}")
