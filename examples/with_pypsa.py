"""A PyPSA network, through its linopy model. Needs `pip install pypsa`."""

import pypsa

from sparselp.interfaces.linopy import solve

network = pypsa.Network()
network.set_snapshots(["night", "noon"])
network.add("Carrier", "AC")
network.add("Bus", "town")
network.add("Load", "homes", bus="town", p_set=[40, 70])
network.add("Generator", "solar", bus="town", p_nom=100, p_max_pu=[0, 0.9], marginal_cost=1)
network.add("Generator", "gas", bus="town", p_nom=80, marginal_cost=60)

status, condition = solve(network.optimize.create_model(include_objective_constant=False))
if status == "ok":  # the steps with which network.optimize() ends
    network.optimize.assign_solution()
    network.optimize.assign_duals()
    network.optimize.post_processing()
    print(condition, f"cost {network.objective:g}")
    for hour, price in network.buses_t.marginal_price["town"].items():
        print(f"price at {hour} {price:g}")
