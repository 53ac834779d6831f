"""The PuLP solver, against PuLP's own test suite and on what that leaves out."""

import importlib
import math
from unittest.mock import Mock

import pulp
import pytest

from sparselp.driver.starts import as_point
from sparselp.interfaces.pulp import PULP_4, SparseLP, _parts

pulp_tests = importlib.import_module("pulp.tests.solver_common" if PULP_4 else "pulp.tests.test_pulp")
OPTIMAL = 1

INTEGER = "solves an integer model"
EXCLUDED = dict.fromkeys(
    [
        "test_api_steps",
        *["test_decimal_815"] * PULP_4,
        "test_export_dict_MIP",
        "test_feasibility_only",
        "test_fixed_value",
        "test_initial_value",
        "test_integer_infeasible",
        "test_integer_infeasible_2",
        "test_measuring_solving_time",
        "test_mip",
        "test_mip_branching",
        "test_mip_floats_objective",
        "test_relax_then_restore_integrality",
        "test_stats_objective_sense_max",
        "test_stats_objective_sense_min",
        "test_time_limit_no_solution",
    ],
    INTEGER,
) | {
    "test_sos_edit_rebuilds": "solves a model with a special ordered set",
    "test_failed_update_rebuilds_next_time": "replaces a method that only PuLP's own solvers have",
}


@pytest.fixture(autouse=True)
def scratch(request, tmp_path, monkeypatch):
    if request.node.name in EXCLUDED:
        pytest.skip(EXCLUDED[request.node.name])
    monkeypatch.chdir(tmp_path)


class TestPuLPSuite(pulp_tests.BaseSolverTest.PuLPTest):
    solveInst = SparseLP
    if PULP_4:  # only a solver that goes through a file must refuse a repeated name
        pulp_test_overrides = {"test_repeated_name": pulp_tests.PulpTestConfig(expect_pulp_error=False)}


if PULP_4 and importlib.util.find_spec("pulp.tests.test_resolve"):
    from pulp.tests.test_resolve import ResolveTests

    class TestPuLPResolveSuite(ResolveTests.Base):
        solver_name, presolve_off = "SPARSELP", {"presolve": False}

        def iterations(self, problem):
            counts = problem.solver.result.iterations
            return counts.outer + counts.simplex


def status(outcome):
    return outcome.status if PULP_4 else outcome


def workshop(sense=pulp.LpMaximize, category=pulp.LpContinuous):
    """At the optimum: 30 tables, 40 chairs, no stools; an hour of carpentry earns 15, of painting 5."""
    problem = pulp.LpProblem("workshop", sense)
    tables, chairs, stools = (problem.add_variable(name, 0, cat=category) for name in ("a", "b", "c"))
    problem += -sense * (70 * tables + 50 * chairs + 10 * stools + 7)
    problem += 4 * tables + 3 * chairs + stools <= 240
    problem += 2 * tables + chairs + stools <= 100
    problem += chairs >= 10
    return problem


@pytest.mark.parametrize("sense", [pulp.LpMaximize, pulp.LpMinimize])
def test_duals_are_derivatives_of_the_objective(sense):
    problem = workshop(sense)
    assert status(problem.solve(SparseLP(msg=False))) == OPTIMAL
    assert problem.objective.value() == pytest.approx(-sense * 4107)
    assert [-sense * row.pi for row in problem.constraints()] == pytest.approx([15, 5, 0])
    assert [-sense * column.dj for column in problem.variables()] == pytest.approx([0, 0, -10])
    assert [row.slack for row in problem.constraints()] == pytest.approx([0, 0, -30])


def test_integers_are_relaxed_only_on_request():
    problem = workshop(category=pulp.LpInteger)
    with pytest.raises(pulp.PulpSolverError, match="a is integer.*mip=False"):
        problem.solve(SparseLP(msg=False))
    assert status(problem.solve(SparseLP(msg=False, mip=False))) == OPTIMAL


def test_a_time_limit_is_never_called_optimal():
    problem, solver = workshop(), SparseLP(msg=False, timeLimit=0)
    assert status(problem.solve(solver)) == (
        pulp.LpSolveStatus.TimeLimit if PULP_4 else pulp.LpStatusNotSolved
    )
    assert solver.result.status == "time_limit"


def test_special_ordered_sets_are_refused():
    problem = workshop()
    weights = {variable: k for k, variable in enumerate(problem.variables())}
    if PULP_4:
        problem.add_sos_group(pulp._rustcore.SosKind.Sos1, "one", weights)
    else:
        problem.sos1["one"] = weights
    with pytest.raises(pulp.PulpSolverError, match="special ordered sets"):
        problem.solve(SparseLP(msg=False))


@pytest.mark.parametrize("warm", [False, True])
def test_resolve_goes_on_from_the_last_basis(warm):
    problem, solver = workshop(), SparseLP(msg=False, warmStart=warm)
    problem.solve(solver)
    problem.resolve()
    assert solver.result.method == "kept-basis"
    problem += problem.variables()[0] + problem.add_variable("A", 1) <= 30  # PuLP 3 sorts it to the front
    assert status(problem.resolve()) == OPTIMAL
    assert problem.objective.value() == pytest.approx(4107 - 10 / 3)
    assert solver.result.iterations.outer == 0
    problem.solve(other := SparseLP(msg=False, method="npaa"))
    assert other.result.method == "npaa"


def test_a_warm_start_takes_the_values_that_were_set(monkeypatch):
    monkeypatch.setattr("sparselp.driver.warm.as_point", kept := Mock(wraps=as_point))
    problem, solver = workshop(), SparseLP(msg=False, warmStart=True)
    problem.solve(solver)
    problem.variables()[0].setInitialValue(12)
    problem.resolve()
    start = kept.call_args.args[0]
    assert [*start.x, *start.y] == pytest.approx([12, 40, 0, 15, 5, 0])


def test_no_value_outlives_its_solve():
    problem, solver = workshop(), SparseLP(msg=False)
    problem.solve(solver)
    problem += problem.variables()[1] >= 1000
    assert status(problem.resolve()) == -1
    values = [row.pi for row in problem.constraints()] + [column.dj for column in problem.variables()]
    assert all(value is None or math.isnan(value) for value in values)


def test_settings_survive_a_copy_and_are_checked():
    solver = SparseLP(msg=False, method="npaa", timeLimit=30)
    for twin in solver.copy(), pulp.getSolverFromDict(solver.toDict()):
        workshop().solve(twin)
        assert (twin.result.method, twin.timeLimit) == ("npaa", 30)
    with pytest.raises(pulp.PulpSolverError, match="no setting 'timelimit'"):
        SparseLP(timelimit=3)
    with pytest.raises(pulp.PulpSolverError, match="no option 'nu'"):
        workshop().solve(SparseLP(msg=False, options=["nu=1"]))


def test_the_log_goes_where_it_is_sent(tmp_path, capfd):
    workshop().solve(SparseLP(logPath=tmp_path / "log"))
    assert "optimal: objective 4107" in (tmp_path / "log").read_text()
    assert capfd.readouterr() == ("", "")
    workshop().solve(SparseLP())
    assert "optimal: objective 4107" in capfd.readouterr().out


@pytest.mark.parametrize("limit", [1e20, 1e30])
def test_the_slack_of_a_row_with_a_huge_limit(limit):
    problem = workshop()
    tables = problem.variables()[0]
    problem += tables <= limit, "below"
    problem += tables >= -limit, "above"
    problem.solve(SparseLP(msg=False))
    assert [row.slack for row in _parts(problem)[1][-2:]] == [limit, -limit]
