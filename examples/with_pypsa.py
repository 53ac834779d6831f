"""A PyPSA network, solved by its own call. Needs `pip install pypsa`."""

import pypsa

import sparselp.interfaces.linopy  # noqa: F401  (this registers the solver)

network = pypsa.Network()
network.set_snapshots(["night", "noon"])
network.add("Carrier", "AC")
network.add("Bus", "town")
network.add("Load", "homes", bus="town", p_set=[40, 70])
network.add("Generator", "solar", bus="town", p_nom=100, p_max_pu=[0, 0.9], marginal_cost=1)
network.add("Generator", "gas", bus="town", p_nom=80, marginal_cost=60)

status, condition = network.optimize(solver_name="sparselp", time_limit=60, include_objective_constant=False)
if status == "ok":
    print(condition, f"cost {network.objective:g}")
    for hour, price in network.buses_t.marginal_price["town"].items():
        print(f"price at {hour} {price:g}")
