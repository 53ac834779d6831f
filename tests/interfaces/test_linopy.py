"""linopy models, and a PyPSA network, against linopy's own solve with HiGHS."""

import linopy
import numpy as np
import pandas as pd
import pypsa
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from sparselp import InputError
from sparselp.interfaces.linopy import solve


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
def test_values_and_duals_come_back_on_their_labels(sense):
    ours, theirs = transport(sense), transport(sense)
    assert solve(ours) == theirs.solve("highs", io_api="direct", output_flag=False) == ("ok", "optimal")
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


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_a_pypsa_network():
    ours, theirs = network(), network()
    assert theirs.optimize(solver_name="highs", io_api="direct", output_flag=False) == ("ok", "optimal")
    assert solve(ours.optimize.create_model()) == ("ok", "optimal")
    ours.optimize.assign_solution()
    ours.optimize.assign_duals()
    ours.optimize.post_processing()
    assert ours.objective == pytest.approx(theirs.objective, rel=1e-9)
    assert_allclose(ours.generators.p_nom_opt, theirs.generators.p_nom_opt, rtol=1e-7)
    assert_allclose(ours.generators_t.p, theirs.generators_t.p, atol=1e-6)
    assert_allclose(ours.buses_t.marginal_price, theirs.buses_t.marginal_price, atol=1e-6)
    assert ours.global_constraints.mu["co2"] == pytest.approx(theirs.global_constraints.mu["co2"])
    assert ours.global_constraints.mu["co2"] < 0
