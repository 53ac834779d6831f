"""An optlang interface, and so a solver for cobra: `cobra_model.solver = sparselp.interfaces.optlang`."""

import optlang

from sparselp.interfaces._common import require

require("optlang", optlang.__version__, "1.9")

from sparselp.interfaces.optlang.configuration import Configuration
from sparselp.interfaces.optlang.model import Model
from sparselp.interfaces.optlang.parts import Constraint, Objective, Variable

__all__ = ["Configuration", "Constraint", "Model", "Objective", "Variable"]

# optlang takes the module in which a class is defined for its interface, and looks there for the others.
for _class in Configuration, Constraint, Model, Objective, Variable:
    _class.__module__ = __name__
