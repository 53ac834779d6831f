"""The Pyomo solver, against Pyomo's own solver tests and on what they leave out."""

import io

import numpy as np
import pyomo.environ as pyo
import pyomo.kernel as pmo
import pytest
from pyomo.contrib.solver.common.results import SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.util import IncompatibleModelError, NoOptimalSolutionError
from pyomo.contrib.solver.tests.solvers import test_solvers as pyomo_tests

from sparselp.interfaces.pyomo import SparseLP

# Each test that Pyomo runs on HiGHS, or on any solver, runs here with ours.
SUITE = {
    f"{suite.__name__}.{test.place_as.__name__}": (suite, test.place_as)
    for suite in (
        pyomo_tests.TestDualSignConvention,
        pyomo_tests.TestSolvers,
        pyomo_tests.TestLegacySolverInterface,
    )
    for name, test in vars(suite).items()
    if name.endswith("_highs")
}
EXCLUDED = {
    "test_mutable_quadratic_objective_qp": "solves a quadratic program",
    "test_domain_with_integers": "solves an integer model",
    "test_with_gdp": "solves an integer model",
    "test_node_limit": "solves an integer model",
}


@pytest.mark.parametrize("name", SUITE)
def test_pyomo_suite(name, monkeypatch):
    suite, test = SUITE[name]
    if test.__name__ in EXCLUDED:
        pytest.skip(EXCLUDED[test.__name__])
    monkeypatch.setattr(pyomo_tests, "dual_solvers", [("sparselp", SparseLP)])
    monkeypatch.setitem(pyo.SolverFactory._cls, "sparselp_v2", pyo.SolverFactory._cls["sparselp"])
    test(*(suite(), "sparselp", SparseLP, None)[: test.__code__.co_argcount])


def workshop(domain=pyo.NonNegativeReals):
    """At the optimum: 30 tables, 40 chairs, no stools; an hour of carpentry earns 15, of painting 5."""
    model = pyo.ConcreteModel()
    model.x = x = pyo.Var(range(3), domain=domain)
    model.hours = pyo.Param(mutable=True, initialize=240)
    model.profit = pyo.Objective(expr=70 * x[0] + 50 * x[1] + 10 * x[2] + 7, sense=pyo.maximize)
    model.carpentry = pyo.Constraint(expr=4 * x[0] + 3 * x[1] + x[2] <= model.hours)
    model.painting = pyo.Constraint(expr=(1, 2 * x[0] + x[1] + x[2], 100))
    model.dual, model.rc = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
    return model


def test_values_duals_and_reduced_costs():
    model = workshop()
    assert pyo.check_optimal_termination(pyo.SolverFactory("sparselp").solve(model))
    assert model.profit() == pytest.approx(4107)
    assert [model.dual[model.carpentry], model.dual[model.painting]] == pytest.approx([15, 5])
    assert [model.rc[x] for x in model.x.values()] == pytest.approx([0, 0, -10])


def test_a_wide_range_keeps_its_lower_limit():
    model = pyo.ConcreteModel()
    model.x = pyo.Var()
    model.range, model.cost = pyo.Constraint(expr=(0.1, model.x, 1e18)), pyo.Objective(expr=model.x)
    assert SparseLP().solve(model).incumbent_objective == pytest.approx(0.1)


def test_a_variable_with_only_zero_coefficients_gets_a_value():
    model = workshop()
    model.idle, model.unused = pyo.Var(bounds=(2, 3)), pyo.Var()
    model.price = pyo.Param(mutable=True, initialize=0)
    model.profit.expr += model.price * model.idle
    SparseLP().solve(model)
    assert (model.profit(), model.idle.value in (2, 3), model.unused.value) == (
        pytest.approx(4107),
        True,
        None,
    )


def test_a_second_solve_starts_from_the_last_basis():
    model, solver = workshop(), pyo.SolverFactory("sparselp")
    model.spare = pyo.Constraint(expr=model.x[0] <= 1000)
    model.last = pyo.Constraint(expr=model.x[1] <= 1000)
    solver.solve(model)
    model.spare.deactivate()
    solver.solve(model)
    assert solver.result.method == "kept-basis"
    model.hours = 250
    solver.solve(model)
    assert (model.profit(), solver.result.iterations.outer) == (pytest.approx(4257), 0)
    solver.solve(model, options={"start": None})
    assert solver.result.method != "kept-basis"


@pytest.mark.parametrize(("total", "condition"), [(0.3, "optimal"), (0.4, "infeasible")])
def test_a_row_of_fixed_variables_has_a_tolerance(total, condition):
    model = workshop()
    model.y = pyo.Var(range(2))
    model.y[0].fix(0.1), model.y[1].fix(0.2)
    model.total = pyo.Constraint(expr=model.y[0] + model.y[1] == total)
    results = pyo.SolverFactory("sparselp").solve(model, load_solutions=False)
    assert results.solver.termination_condition == condition
    assert model.total.active


def kernel_workshop():
    model = pmo.block()
    model.x = x = pmo.variable_list(pmo.variable(lb=0) for _ in range(3))
    model.overtime = pmo.variable(value=10, fixed=True)
    model.profit = pmo.objective(70 * x[0] + 50 * x[1] + 10 * x[2] + 7, sense=pmo.maximize)
    model.carpentry = pmo.constraint(4 * x[0] + 3 * x[1] + x[2] - model.overtime <= 230)
    model.shop = pmo.block()
    model.shop.painting = pmo.matrix_constraint(np.array([[2, 1, 1]]), lb=1, ub=100, x=list(x))
    model.dual, model.rc = (pmo.suffix(direction=pmo.suffix.IMPORT) for _ in range(2))
    return model


@pytest.mark.parametrize("solver", [SparseLP, lambda: pmo.SolverFactory("sparselp")], ids=["new", "legacy"])
def test_a_kernel_model(solver):
    model = kernel_workshop()
    solver().solve(model)
    assert model.profit() == pytest.approx(4107)
    assert [model.dual[model.carpentry], model.dual[model.shop.painting[0]]] == pytest.approx([15, 5])
    assert [model.rc[x] for x in model.x] == pytest.approx([0, 0, -10])


@pytest.mark.parametrize(
    ("part", "fault"),
    [
        (lambda x: pmo.constraint(x[0] * x[1] <= 1), "part is nonlinear"),
        (pmo.sos1, "part is a special ordered set"),
        (lambda x: pmo.constraint(x[0] <= pmo.variable(domain=pmo.Binary)), "is discrete"),
    ],
)
def test_a_kernel_model_that_is_no_lp_is_refused(part, fault):
    model = kernel_workshop()
    model.part = part(model.x)
    with pytest.raises(IncompatibleModelError, match=fault):
        SparseLP().solve(model)


def test_unboundedness_and_limits():
    model = workshop()
    with pytest.raises(NoOptimalSolutionError):
        SparseLP().solve(model, time_limit=0)
    solver = SparseLP(load_solutions=False, raise_exception_on_nonoptimal_result=False)
    results = solver.solve(model, solver_options={"method": "psda", "iteration_limit": 1, "presolve": False})
    assert results.termination_condition == TerminationCondition.iterationLimit
    model.x[2].domain = pyo.Reals
    model.painting.deactivate()
    results = solver.solve(model)
    assert results.termination_condition == TerminationCondition.unbounded
    assert (results.solution_status, results.incumbent_objective) == (SolutionStatus.noSolution, None)


def test_options_and_the_log(capfd):
    solver, stream = SparseLP(symbolic_solver_labels=True), io.StringIO()
    results = solver.solve(workshop(), tee=stream, solver_options={"method": "npaa"})
    assert (solver.result.method, solver.result.row_names) == ("npaa", ["carpentry", "painting"])
    assert "optimal: objective 4107" in results.solver_log == stream.getvalue()
    assert capfd.readouterr() == ("", "")
    with pytest.raises(ValueError, match="no option 'nu'"):
        solver.solve(workshop(), solver_options={"nu": 1})


def test_integers_are_relaxed_only_on_request():
    model = workshop(pyo.NonNegativeIntegers)
    with pytest.raises(IncompatibleModelError, match=r"x\[0\] is discrete"):
        SparseLP().solve(model)
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
    assert SparseLP().solve(model).incumbent_objective == pytest.approx(4107)


@pytest.mark.parametrize(
    "part",
    [
        lambda x: pyo.Constraint(expr=x[0] * x[1] <= 1),
        lambda x: pyo.SOSConstraint(var=x, sos=1),
        lambda x: pyo.Objective(expr=x[0]),
    ],
    ids=["nonlinear", "sos", "two objectives"],
)
def test_what_is_no_lp_is_refused(part):
    model = workshop()
    model.part = part(model.x)
    with pytest.raises(IncompatibleModelError, match="sparselp"):
        SparseLP().solve(model)
