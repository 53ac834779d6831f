"""The PuLP solver, against PuLP's own test suite and on what that leaves out."""

from unittest.mock import Mock

import pulp
import pytest
from pulp.tests import test_pulp as pulp_tests

from sparselp.interfaces.pulp import SparseLP
from sparselp.solver import run


class TestPuLPSuite(pulp_tests.BaseSolverTest.PuLPTest):
    solveInst = SparseLP

    # These solve integer models.
    test_mip = test_mip_floats_objective = test_initial_value = test_fixed_value = None
    test_feasibility_only = test_integer_infeasible = test_integer_infeasible_2 = None
    test_export_dict_MIP = test_measuring_solving_time = test_time_limit_no_solution = None

    @pytest.fixture(autouse=True)
    def scratch(self, tmp_path, monkeypatch):
        monkeypatch.chdir(tmp_path)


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
    assert problem.solve(SparseLP(msg=False)) == pulp.LpStatusOptimal
    assert problem.objective.value() == pytest.approx(-sense * 4107)
    assert [-sense * row.pi for row in problem.constraints()] == pytest.approx([15, 5, 0])
    assert [-sense * column.dj for column in problem.variables()] == pytest.approx([0, 0, -10])
    assert [row.slack for row in problem.constraints()] == pytest.approx([0, 0, -30])


def test_integers_are_relaxed_only_on_request():
    problem = workshop(category=pulp.LpInteger)
    with pytest.raises(pulp.PulpSolverError, match="a is integer.*mip=False"):
        problem.solve(SparseLP(msg=False))
    assert problem.solve(SparseLP(msg=False, mip=False)) == pulp.LpStatusOptimal


def test_a_time_limit_is_never_called_optimal():
    problem, solver = workshop(), SparseLP(msg=False, timeLimit=0)
    assert problem.solve(solver) == pulp.LpStatusNotSolved
    assert solver.result.status == "time_limit"


def test_a_warm_start_carries_the_last_answer(monkeypatch):
    monkeypatch.setattr("sparselp.interfaces._common.run", spy := Mock(wraps=run))
    problem, solver = workshop(), SparseLP(msg=False, warmStart=True, presolve=False)
    problem.solve(solver)
    assert spy.call_args.kwargs["start"] is None
    problem += problem.variables()[0] + problem.add_variable("d", 1) <= 30
    problem.solve(solver)
    start = spy.call_args.kwargs["start"]
    assert [*start.x, *start.y] == pytest.approx([30, 40, 0, 1, 15, 5, 0, 0])
    assert problem.objective.value() == pytest.approx(4107 - 10 / 3)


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
