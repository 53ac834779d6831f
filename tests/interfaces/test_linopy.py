"""linopy models, and a PyPSA network, against linopy's own solve with HiGHS."""

import linopy
import numpy as np
import pandas as pd
import pypsa
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import sparselp
from sparselp import InputError
from sparselp.interfaces.linopy import explain, solve

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")
HIGHS = {"solver_name": "highs", "io_api": "direct", "output_flag": False}


def transport(sense="min"):
    """With masks, so that labels and positions differ."""
    rng, model = np.random.default_rng(1), linopy.Model()
    plants, markets = pd.Index(list("abc"), name="plant"), pd.Index(range(4), name="market")
    costs = xr.DataArray(rng.uniform(1, 9, (3, 4)), [plants, markets])
    ship = model.add_variables(0, 40, [plants, markets], name="ship", mask=costs < costs.max())
    shipped, demand = (1 * ship).fillna(0), xr.DataArray(rng.uniform(10, 30, 4), [markets])
    model.add_constraints(shipped.sum("market") <= 33.3, name="supply")
    model.add_constraints(shipped.sum("plant") >= demand, name="demand", mask=demand.market != 1)
    model.add_constraints(ship.at["a", 0] - ship.at["b", 1] == 1.5, name="link")
    model.add_objective((costs * shipped).sum() * (1 if sense == "min" else -1), sense=sense)
    return model


@pytest.mark.parametrize("sense", ["min", "max"])
@pytest.mark.parametrize("call", [solve, lambda model: model.solve("sparselp")], ids=["ours", "linopy's"])
def test_values_and_duals_come_back_on_their_labels(call, sense):
    ours, theirs = transport(sense), transport(sense)
    assert call(ours) == theirs.solve(**HIGHS) == ("ok", "optimal")
    assert ours.objective.value == pytest.approx(theirs.objective.value)
    xr.testing.assert_allclose(ours.solution, theirs.solution, atol=1e-8)
    xr.testing.assert_allclose(ours.dual, theirs.dual, atol=1e-8)


def test_verdicts_leave_no_earlier_solution():
    model = transport()
    solve(model)
    model.add_constraints(model["ship"].loc["a", 0] >= 50, name="too much")
    outcome = solve(model)
    assert outcome == (model.status, model.termination_condition) == ("warning", "infeasible")
    assert outcome.result.certificate is not None
    assert "solution" not in model["ship"].data
    model = linopy.Model()
    model.add_objective(1 * model.add_variables())
    assert solve(model) == ("warning", "unbounded")


def test_a_row_of_zeros_still_counts():
    model = transport()
    model.add_constraints(0 * model["ship"].loc["a", 0] >= 5)
    assert solve(model) == ("warning", "infeasible")


def test_settings_are_passed_on():
    model, lines = transport(), []
    assert solve(model, time_limit=0) == ("aborted", "time_limit")
    first = solve(model, method="npaa", log=lines.append).result
    assert (first.method, lines[-1][:7]) == ("npaa", "optimal")
    assert solve(model, start=first).result.iterations.outer == 0
    with pytest.raises(InputError, match="no option 'solver_name'"):
        solve(model, solver_name="highs")


def test_integers_are_relaxed_only_on_request():
    model = linopy.Model()
    x = model.add_variables(0, 2.5, name="x", integer=True)
    model.add_objective(-1 * x)
    with pytest.raises(InputError, match=r"x is integer.*relax\(\)"):
        solve(model)
    model.variables.relax()
    solve(model)
    assert model.objective.value == -2.5


def test_a_wholly_masked_integer_variable_is_no_obstacle():
    model, nowhere = transport(), xr.DataArray([False, False], [("site", [0, 1])])
    model.add_variables(coords=nowhere.coords, name="open", binary=True, mask=nowhere)
    model.add_variables(0, 3, nowhere.coords, name="units", integer=True, mask=nowhere)
    assert solve(model) == model.solve("sparselp") == ("ok", "optimal")


def test_linopy_lists_the_solver_and_keeps_its_default():
    assert "sparselp" in linopy.available_solvers[1:]


@pytest.mark.parametrize("io_api", [None, "direct", "lp"])
def test_options_and_logs_through_linopy(io_api, tmp_path, capsys):
    model, log = transport(), tmp_path / "log"
    model.solver_dir = tmp_path
    assert model.solve("sparselp", io_api, time_limit=0) == ("aborted", "time_limit")
    assert "time_limit" in capsys.readouterr().out
    model.solve("sparselp", io_api, method="npaa", log_fn=log, log_to_console=False)
    assert (model.solver_name, model.solver.result.method) == ("sparselp", "npaa")
    assert "optimal" in log.read_text(encoding="utf-8") and not capsys.readouterr().out
    with pytest.raises(InputError, match="no option 'crosover'"):
        model.solve("sparselp", io_api, crosover=False)
    assert list(tmp_path.iterdir()) == [log]


def test_files_are_kept_on_request(tmp_path):
    problem, solution = tmp_path / "model.lp", tmp_path / "model.sol"
    model = transport()
    model.solve("sparselp", problem_fn=problem, solution_fn=solution, keep_files=True)
    lp = sparselp.read(problem)
    assert lp.c @ sparselp.read_solution(solution, lp).x == pytest.approx(model.objective.value)


def test_a_second_solve_starts_from_the_last_basis():
    model = transport()
    model.solve("sparselp")
    model.add_constraints(model["ship"].loc["a", 0] <= 39, name="loose")
    model.solve("sparselp")
    assert (model.solver.result.method, model.solver.result.warnings) == ("kept-basis", [])
    model.solve("sparselp", start=None)
    assert model.solver.result.method != "kept-basis"


@pytest.mark.parametrize("writer", ["sparselp", "highs"])
def test_a_basis_file_is_a_warm_start(writer, tmp_path):
    basis, model = tmp_path / "basis", transport()
    transport().solve(writer, basis_fn=basis, log_to_console=False)
    assert model.solve("sparselp", warmstart_fn=basis) == ("ok", "optimal")
    assert model.solver.result.method == "kept-basis"


def test_no_basis_is_written_without_a_vertex(tmp_path, caplog):
    model, basis = transport(), tmp_path / "basis"
    assert model.solve("sparselp", method="psda", crossover=False, basis_fn=basis) == ("ok", "optimal")
    assert "no basis" in caplog.text and not basis.exists()


def test_a_conflict_is_told_in_names_and_coordinates():
    model = transport()
    model.add_constraints(model["ship"].loc["b", 1] >= 39, name="order")  # and so ship[a, 0] >= 40.5
    model.constraints.remove("supply")
    text = str(explain(model))
    assert text == str(sparselp.explain(solve(model).result))
    for line in "link: ship[a, 0] - ship[b, 1] >= 1.5", "order: ship[b, 1] >= 39", "ship[a, 0] <= 40":
        assert line in text
    model.solve("sparselp")
    assert model.compute_infeasibilities() == [
        model.constraints[name].labels.item() for name in ("link", "order")
    ]
    assert "order" in model.format_infeasibilities()


def test_names_are_distinct_lines_whatever_the_coordinates():
    model = linopy.Model()
    x = model.add_variables(0, 1, [pd.Index([1, "1", "a\nb"], name="k")], name="x")
    model.add_objective(x.sum())
    assert solve(model).result.column_names == ["x[1]#0", "x[1]#1", "x[a b]"]


@pytest.mark.skipif(not hasattr(linopy.Variable, "scaling"), reason="this linopy has no scaling")
def test_a_scaled_model_is_explained_in_its_own_numbers():
    model = linopy.Model()
    x = model.add_variables(0, 3, name="x", scaling=100)
    model.add_constraints(2 * x >= 7, name="need", scaling=0.125)
    model.add_objective(1 * x)
    text = str(explain(model))
    assert "need: 2 x >= 7" in text and "x <= 3" in text


def test_what_is_no_lp_is_refused():
    model = linopy.Model()
    x = model.add_variables(0, 1, [pd.RangeIndex(2, name="k")], name="x")
    with pytest.raises(InputError, match="no objective"):
        solve(model)
    model.add_objective((x * x).sum())
    with pytest.raises(InputError, match="quadratic"):
        solve(model)
    model.add_objective(x.sum(), overwrite=True)
    model.add_sos_constraints(x, 1, "k")
    with pytest.raises(InputError, match="special ordered set"):
        solve(model)


def network():
    """A ring of three buses over a day, with wind to build, gas, a battery and a cap on emissions."""
    rng, hours, n = np.random.default_rng(2), 24, pypsa.Network()
    n.set_snapshots(range(hours))
    n.add("Carrier", ["AC", "wind", "gas"], co2_emissions=[0, 0, 0.4])
    buses = ["north", "east", "south"]
    n.add("Bus", buses)
    n.add("Line", ["ne", "es", "sn"], bus0=buses, bus1=[*buses[1:], buses[0]], x=0.1, r=0.01, s_nom=45)
    demand = pd.DataFrame(rng.uniform(20, 60, (hours, 3)), n.snapshots, buses)
    n.add("Load", buses, bus=buses, p_set=demand)
    wind = {"p_nom_extendable": True, "capital_cost": 900, "p_max_pu": rng.uniform(0.1, 1, hours)}
    n.add("Generator", "wind", bus="north", carrier="wind", **wind)
    costs = pd.Series(rng.uniform(50, 70, hours), n.snapshots)
    n.add("Generator", "gas", bus="south", carrier="gas", p_nom=150, marginal_cost=costs)
    battery = {"p_nom": 15, "max_hours": 3, "efficiency_store": 0.9, "cyclic_state_of_charge": True}
    n.add("StorageUnit", "battery", bus="east", marginal_cost=0.1, **battery)
    n.add("GlobalConstraint", "co2", sense="<=", constant=620)
    return n


def test_a_pypsa_network():
    ours, theirs = network(), network()
    assert theirs.optimize(**HIGHS) == ("ok", "optimal")
    assert ours.optimize(solver_name="sparselp", solver_options={"method": "psda"}) == ("ok", "optimal")
    assert ours.model.solver.result.method == "psda"
    assert ours.objective == pytest.approx(theirs.objective, rel=1e-9)
    assert_allclose(ours.generators.p_nom_opt, theirs.generators.p_nom_opt, rtol=1e-7)
    assert_allclose(ours.generators_t.p, theirs.generators_t.p, atol=1e-6)
    assert_allclose(ours.buses_t.marginal_price, theirs.buses_t.marginal_price, atol=1e-6)
    assert ours.global_constraints.mu["co2"] == pytest.approx(theirs.global_constraints.mu["co2"])
    assert ours.global_constraints.mu["co2"] < 0


def town():
    n = pypsa.Network()
    n.set_snapshots(pd.date_range("2030-01-01", periods=5, freq="h"))
    n.add("Bus", "town")
    n.add("Load", "homes", bus="town", p_set=[40, 70, 45, 75, 30])
    n.add("Generator", "hydro", bus="town", p_nom=50, marginal_cost=1)
    n.add("Generator", "gas", bus="town", p_nom=80, marginal_cost=60)
    return n


def test_a_rolling_horizon_passes_its_basis_on(tmp_path):
    """The first window finds no file, the second fits it, and the last is shorter."""
    n, basis, models = town(), tmp_path / "basis", []
    n.optimize.optimize_with_rolling_horizon(
        horizon=2,
        solver_name="sparselp",
        warmstart_fn=basis,
        basis_fn=basis,
        extra_functionality=lambda n, _: models.append(n.model),
    )
    assert [model.solver.result.method == "kept-basis" for model in models[:2]] == [False, True]
    assert_allclose(n.generators_t.p["gas"], [0, 20, 0, 25, 0])
    assert_allclose(n.buses_t.marginal_price["town"], [1, 60, 1, 60, 1])


def test_an_infeasible_network_is_explained():
    n = town()
    n.generators.loc["gas", "p_nom"] = 22
    assert n.optimize(solver_name="sparselp") == ("warning", "infeasible")
    assert "Generator-p[2030-01-01 03:00:00, gas] <= 22" in str(explain(n.model))
