"""cobra's analyses of its bundled models, on sparselp and on GLPK."""

from importlib.resources import files

import cobra
import pytest
from cobra import flux_analysis
from numpy.testing import assert_allclose

import sparselp.interfaces.optlang


def both(name):
    ours = cobra.io.read_sbml_model(str(files("cobra") / "data" / f"{name}.xml.gz"))
    ours.solver = "glpk"
    theirs = ours.copy()
    ours.solver = sparselp.interfaces.optlang
    return ours, theirs


@pytest.fixture(scope="module")
def textbook():
    return both("textbook")


def growth(deletions):
    """Of each knock-out, with NaN where the model is infeasible."""
    return deletions.set_index(deletions.ids.map(min)).growth.sort_index()


def test_flux_balance(textbook):
    ours, theirs = (model.optimize() for model in textbook)
    assert ours.objective_value == pytest.approx(theirs.objective_value, rel=1e-9)
    assert ours.shadow_prices["glc__D_e"] == pytest.approx(theirs.shadow_prices["glc__D_e"])
    assert ours.reduced_costs["EX_glc__D_e"] == pytest.approx(theirs.reduced_costs["EX_glc__D_e"])
    ours, theirs = (flux_analysis.pfba(model) for model in textbook)
    assert_allclose(ours.fluxes, theirs.fluxes, atol=1e-7)


@pytest.mark.parametrize("processes", [1, 2])
def test_flux_variability(textbook, processes):
    analyse = flux_analysis.flux_variability_analysis
    ours, theirs = textbook
    expected = analyse(theirs, fraction_of_optimum=0.9, processes=1)
    assert_allclose(analyse(ours, fraction_of_optimum=0.9, processes=processes), expected, atol=1e-6)


@pytest.mark.parametrize(
    "delete", [flux_analysis.single_gene_deletion, flux_analysis.single_reaction_deletion]
)
def test_knock_outs(textbook, delete):
    ours, theirs = (growth(delete(model, processes=1)) for model in textbook)
    assert theirs.isna().any()
    assert_allclose(ours, theirs, atol=1e-8)


def test_edits_are_undone_with_their_context(textbook):
    values = []
    for model in textbook:
        with model:
            model.remove_reactions([model.reactions.PGI, model.reactions.ATPM])
            model.add_boundary(model.metabolites.pyr_c, type="sink", lb=-1)
            model.reactions.PFK.add_metabolites({"atp_c": -1, "adp_c": 1, "pi_c": 1})
            changed = model.slim_optimize()
            model.objective = "EX_etoh_e"
            values.append((changed, model.slim_optimize(), model.copy().slim_optimize()))
        assert model.slim_optimize() == pytest.approx(0.8739215)
    assert values[0] == pytest.approx(values[1])
