"""A linopy model, with values and duals on its labels. Needs `pip install linopy`."""

import linopy
import xarray as xr

from sparselp.interfaces.linopy import solve

products, shops = ("product", ["tables", "chairs"]), ("shop", ["carpentry", "painting"])
profit, hours = xr.DataArray([70, 50], [products]), xr.DataArray([240, 100], [shops])
use = xr.DataArray([[4, 3], [2, 1]], [shops, products])

model = linopy.Model()
make = model.add_variables(lower=0, coords=profit.coords, name="make")
limits = model.add_constraints((use * make).sum("product") <= hours, name="hours")
model.add_objective((profit * make).sum(), sense="max")

status, condition = solve(model, time_limit=60)
print(condition, f"profit {model.objective.value:g}")
print(f"tables {make.solution.loc['tables']:g}")
print(f"an hour of carpentry is worth {limits.dual.loc['carpentry']:g}")
