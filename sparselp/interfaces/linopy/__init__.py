"""A linopy solver. After this import, `model.solve("sparselp")` and PyPSA's `solver_name="sparselp"` work."""

import linopy

from sparselp.interfaces._common import require

require("linopy", linopy.__version__, "0.8")

from sparselp.interfaces.linopy.registry import register
from sparselp.interfaces.linopy.solver import Outcome, SparseLP, explain, solve

__all__ = ["Outcome", "SparseLP", "explain", "solve"]

register()
