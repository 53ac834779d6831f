"""The optlang interface, against optlang's own tests and against GLPK."""

import copy
import json
import math
import pickle
import random
from importlib.resources import files

import cobra
import optlang.glpk_interface as glpk
import pytest
from optlang.exceptions import ContainerAlreadyContains
from optlang.tests import abstract_test_cases as optlang_tests

import sparselp
import sparselp.interfaces.optlang as ours
from sparselp import InputError

EXCLUDED = dict.fromkeys(
    [
        "test_binary_variables",
        "test_implicitly_convert_milp_to_lp",
        "test_integer_batch_duals",
        "test_integer_constraint_dual",
        "test_integer_variable_dual",
        "test_optimize_milp",
    ],
    "solves an integer model",
)


@pytest.fixture(scope="module")
def core_model(tmp_path_factory):
    """optlang's tests load the E. coli core model, which its wheel leaves out and cobra's has."""
    textbook = cobra.io.read_sbml_model(str(files("cobra") / "data" / "textbook.xml.gz"))
    first = {"PGK": "R_PGK", "Biomass_Ecoli_core": "R_Biomass_Ecoli_core_w_GAM"}
    reactions = sorted(textbook.reactions, key=lambda reaction: reaction.id not in first)
    flux = {r: glpk.Variable(first.get(r.id, f"R_{r.id}"), lb=r.bounds[0], ub=r.bounds[1]) for r in reactions}
    model = glpk.Model(variables=list(flux.values()))
    for metabolite in textbook.metabolites:
        balance = sum(r.metabolites[metabolite] * flux[r] for r in metabolite.reactions)
        model.add(glpk.Constraint(balance, lb=0, ub=0, name=f"M_{metabolite.id.replace('__', '_')}"))
    model.objective = glpk.Objective(model.variables[first["Biomass_Ecoli_core"]])
    path = tmp_path_factory.mktemp("optlang") / "model.json"
    path.write_text(json.dumps(model.to_json()), encoding="utf-8")
    return path, ours.Model.clone(model)


class OptlangSuite:
    """Its abstract tests are about each solver's own data; the tests further down take their place."""

    interface = ours

    def __init_subclass__(cls):
        for name in dir(cls):
            if name.startswith("test") and getattr(getattr(cls, name), "__isabstractmethod__", False):
                setattr(cls, name, None)

    @pytest.fixture(autouse=True)
    def prepare(self, request, core_model, monkeypatch):
        if request.node.name in EXCLUDED:
            pytest.skip(EXCLUDED[request.node.name])
        monkeypatch.setattr(optlang_tests, "TESTMODELPATH", core_model[0])
        self.core = core_model[1]


class TestVariable(OptlangSuite, optlang_tests.AbstractVariableTestCase):
    test_magic = None  # a placeholder


class TestConstraint(OptlangSuite, optlang_tests.AbstractConstraintTestCase):
    pass


class TestObjective(OptlangSuite, optlang_tests.AbstractObjectiveTestCase):
    def setUp(self):
        self.model = copy.copy(self.core)


class TestModel(OptlangSuite, optlang_tests.AbstractModelTestCase):
    def setUp(self):
        self.model = copy.copy(self.core)  # to parse the JSON for each test would take seconds


class TestConfiguration(OptlangSuite, optlang_tests.AbstractConfigurationTestCase):
    pass


def workshop(interface=ours):
    """At the optimum: 30 tables and 40 chairs; an hour of carpentry earns 15, and of painting 5."""
    tables, chairs, stools = (interface.Variable(name, lb=0) for name in ("tables", "chairs", "stools"))
    model = interface.Model(name="workshop", variables=[tables, chairs, stools])
    model.add(interface.Constraint(4 * tables + 3 * chairs + stools, ub=240, name="carpentry"))
    model.add(interface.Constraint(2 * tables + chairs + stools, ub=100, name="painting"))
    model.objective = interface.Objective(70 * tables + 50 * chairs + 10 * stools + 7)
    return model


def edit(model, rng, step):
    """One random edit, which is the same in any interface."""
    interface, variables, rows = model.interface, list(model.variables), list(model.constraints)
    x, y = rng.sample(variables, 2)
    row, number = rng.choice(rows), rng.randint(1, 9)
    match rng.randrange(12):
        case 0:
            new = interface.Variable(f"x{step}", lb=-1, ub=number)
            model.add(interface.Constraint(x + number * new - 2, ub=20, name=f"r{step}"))
        case 1:
            model.add(interface.Constraint(number * x - y, lb=-30, ub=90, name=f"r{step}"))
        case 2 if len(variables) > 3:
            model.remove(x)
        case 3 if len(rows) > 2:
            model.remove(row.name)
        case 4:
            x.set_bounds(rng.choice([None, 0, 0, 1]), rng.choice([None, 5, 50]))
        case 5:
            row.lb, row.ub = None, rng.choice([-5, 10, 300])
        case 6:
            row.set_linear_coefficients({x: number, y: 0})
        case 7:
            model.objective.set_linear_coefficients({x: number - 5, y: 0})
        case 8:
            model.objective = interface.Objective(x - number * y + 3, direction=rng.choice(["min", "max"]))
        case 9:
            x.name, row.name = f"renamed{step}", f"renamed{step}"
        case 10:
            model.remove(row)
            model.update()
            model.add(row)
        case 11:
            model.objective.set_linear_coefficients({x: row.get_linear_coefficients([x])[x]})


@pytest.mark.parametrize("seed", range(4))
def test_random_edits_agree_with_glpk(seed):
    model, rng, seen = workshop(), random.Random(seed), set()
    theirs = workshop(glpk)
    for step in range(60):
        state = rng.getstate()
        edit(model, rng, step)
        rng.setstate(state)
        edit(theirs, rng, step)
        if step % 2:
            continue
        seen.add(status := model.optimize())
        assert status == theirs.optimize()
        if status == "optimal":
            assert model.objective.value == pytest.approx(theirs.objective.value)
        assert model.result.column_names == theirs.variables.keys()
        if step % 20 == 0:
            model = pickle.loads(pickle.dumps(model))
    assert "optimal" in seen


def test_values_and_duals_agree_with_glpk():
    model, theirs = workshop(), workshop(glpk)
    assert model.variables.tables.primal is model.objective.value is None
    assert model.optimize() == theirs.optimize() == "optimal"
    for quantity in "primal_values", "reduced_costs", "constraint_values", "shadow_prices":
        assert getattr(model, quantity) == pytest.approx(getattr(theirs, quantity))


def test_the_answer_outlasts_edits():
    model = workshop()
    model.optimize()
    model.remove(["tables", "carpentry"])
    model.add(new := ours.Variable("new"))
    assert (model.variables.chairs.primal, model.constraints.painting.dual) == pytest.approx((40, 5))
    assert model.primal_values == pytest.approx({"chairs": 40, "stools": 0, "new": math.nan}, nan_ok=True)
    assert math.isnan(new.primal)


def test_an_infeasible_model_has_no_values_and_is_explained_by_name():
    model = workshop()
    model.optimize()
    model.variables.tables.lb = 55
    model.constraints.painting.name = "paint"
    assert model.optimize() == "infeasible"
    assert model.objective.value is None and math.isnan(model.variables.tables.primal)
    assert {limit.name for limit in sparselp.explain(model.result).conflict} >= {"paint", "tables"}


@pytest.mark.parametrize(
    "copier", [copy.copy, copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))]
)
def test_a_copy_is_solved_from_the_basis_and_is_independent(copier):
    model = workshop()
    model.configuration.timeout, model.configuration.settings["threads"] = 9, 1
    model.optimize()
    other = copier(model)
    assert (other.name, other.objective.value, other.result.method) == ("workshop", 4107, "kept-basis")
    assert (other.configuration.timeout, other.configuration.settings) == (9, {"threads": 1})
    other.constraints.carpentry.ub = 250
    other.configuration.settings.clear()
    assert (other.optimize(), model.optimize()) == ("optimal", "optimal")
    assert (other.objective.value, model.objective.value) == pytest.approx((4257, 4107))
    assert model.configuration.settings


def test_a_model_moves_between_solvers_and_formats():
    model = ours.Model.clone(workshop(glpk))
    for other in glpk.Model.clone(model), ours.Model(problem=model.problem), ours.Model.from_lp(str(model)):
        assert (other.optimize(), other.objective.value) == ("optimal", pytest.approx(4107))


def test_operators_change_the_model():
    model = workshop()
    kept, stools = copy.copy(model.objective), model.variables.stools
    model.objective *= 2
    painting = model.constraints.painting
    painting += 10 - stools  # 2 tables + chairs <= 90
    model.remove(stools)
    model.objective += 1
    model.optimize()
    assert (model.objective.value, painting.primal) == pytest.approx((2 * 4057 + 1, 100))
    assert (stools in model.variables, stools in kept.variables) == (False, True)


def test_settings_and_the_log(capsys):
    model = workshop()
    model.configuration.timeout = 0
    assert model.optimize() == "time_limit"
    model.configuration.timeout, model.configuration.verbosity = None, 3
    model.configuration.settings.update(method="npaa", start=None)
    assert (model.optimize(), model.result.method) == ("optimal", "npaa")
    assert "optimal: objective 4107" in capsys.readouterr().out
    for name in "timeout", "verbosity", "presolve":
        with pytest.raises(InputError, match="must be"):
            setattr(model.configuration, name, -1)


def test_a_refused_edit_leaves_the_model_usable():
    model = workshop()
    tables, row = model.variables.tables, model.constraints.painting
    model.add(ours.Variable("tables"))
    with pytest.raises(ContainerAlreadyContains):
        model.update()
    with pytest.raises(InputError, match="already named 'chairs'"):
        tables.name = "chairs"
    with pytest.raises(InputError, match="stranger is not in the model"):
        row.set_linear_coefficients({tables: 9, ours.Variable("stranger"): 1})
    with pytest.raises(InputError, match="tables is nan"):
        row.set_linear_coefficients({tables: math.nan})
    with pytest.raises(InputError, match="not linear"):
        row += tables**2
    tables.type = "integer"
    with pytest.raises(InputError, match="tables is integer"):
        model.optimize()
    tables.type = "continuous"
    assert (model.optimize(), model.objective.value) == ("optimal", pytest.approx(4107))
