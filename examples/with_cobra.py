"""Flux balance analysis of the E. coli core model, which comes with cobra. Needs `pip install cobra`."""

from importlib.resources import files

import cobra
from cobra.flux_analysis import flux_variability_analysis, single_gene_deletion

import sparselp.interfaces.optlang

model = cobra.io.read_sbml_model(str(files("cobra") / "data" / "textbook.xml.gz"))
model.solver = sparselp.interfaces.optlang

growth = model.slim_optimize()
print(f"growth {growth:.4f} an hour")

# Each of these solves starts from the basis of the one before.
ranges = flux_variability_analysis(model, ["EX_ac_e", "EX_etoh_e"], fraction_of_optimum=0.9, processes=1)
for reaction, most in ranges.maximum.items():
    print(f"at 90% of that growth, {reaction} is at most {most:.2f}")

knock_outs = single_gene_deletion(model, processes=1)
essential = knock_outs.growth.fillna(0) < 0.01 * growth
print(f"{essential.sum()} of {len(knock_outs)} genes are essential")
