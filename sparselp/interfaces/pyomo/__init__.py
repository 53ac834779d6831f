"""A Pyomo solver. This import registers `SolverFactory("sparselp")`, in both factories."""

import pyomo.version

from sparselp.interfaces._common import require

require("Pyomo", pyomo.version.version, "6.10.1")

from sparselp.interfaces.pyomo.solver import SparseLP

__all__ = ["SparseLP"]
