"""Every tolerance on which a status depends. docs/verdicts.md says what they guarantee."""

from math import inf
from typing import NamedTuple

import numpy as np

from sparselp.core.model import Vector


class Tolerance(NamedTuple):
    """A bound may be missed by  min(absolute, relative · size + floor · unit) + rounding · size.

    `size` is the sum of the magnitudes of the terms, and `unit` what one of them would be at a value of 1.
    The first part of the minimum catches five units in a billion, and the second a row of tiny numbers. A row
    without entries has neither size nor unit, and gets `absolute`. Reduced costs are held to the same. All
    misses together may be worth `objective` of the objective.
    """

    absolute: float
    relative: float
    floor: float
    rounding: float
    objective: float
    # A user's feasibility tolerance keeps that minimum within a range, for rows and bounds alone.
    least: float = 0.0
    most: float = inf

    def allowance(self, size: Vector, unit: Vector | float) -> Vector:
        """For a row or a bound."""
        usual = np.minimum(self.absolute, self.relative * size + self.floor * unit)
        return np.minimum(np.maximum(usual, self.least), self.most) + self.rounding * size

    @classmethod
    def uniform(cls, tolerance: float) -> "Tolerance":
        """For numbers that come from a file, which may hold only 15 digits."""
        return cls(tolerance, tolerance, tolerance, 1e-14, tolerance)


ACCEPT = Tolerance(1e-7, 1e-8, 1e-9, 2e-15, 1e-7)  # what `optimal` guarantees
AIM = Tolerance(1e-9, 1e-12, 1e-12, 2e-15, 1e-10)  # a vertex that misses this is refined first
# Bounds that conflict by no more than the feasibility tolerance count as met. If no optimum can be proved
# that way, a conflict by more than rounding is enough for `infeasible`.
FEASIBILITY = Tolerance(4e-8, 4e-9, 1e-12, 8e-16, 0.0)
ROUNDING = Tolerance(0.0, 0.0, 0.0, 8e-16, 0.0)
SHIFT_SHARE = 0.9  # of its allowance, by which a row's bound may be shifted to meet such a conflict


class Tolerances(NamedTuple):
    """Those of one solve."""

    accept: Tolerance = ACCEPT
    aim: Tolerance = AIM
    conflict: Tolerance = FEASIBILITY

    @classmethod
    def of(cls, feasibility: float | None) -> "Tolerances":
        """A tolerance below the default caps every allowance. Any other is the allowance of every row."""
        if feasibility is None:
            return USUAL
        least = feasibility if feasibility >= ACCEPT.absolute else 0.0
        return cls(
            ACCEPT._replace(least=least, most=feasibility),
            AIM._replace(least=least, most=feasibility),
            FEASIBILITY._replace(least=SHIFT_SHARE * least, most=SHIFT_SHARE * feasibility),
        )


USUAL = Tolerances()
# A multiplier is a dual infeasibility if the bound that it faces is absent, or this many times 1 + |x| away.
REMOTE_BOUND = 1e5
# Where the terms of the objective cancel, the rounding of x blurs it. That is allowed for up to terms of this
# size. Beyond it the objective is taken from the precise vertex, and that of x must agree to this share.
LARGEST_ROUNDED, BLUR = 1e8, 1e-5
# Lines with entries of this size can be independent and yet agree to the last digit of a double, as the
# powers of a date do. So no remainder on such a line is put down to rounding without further evidence.
LARGE_ENTRY = 1e6
DATA_ROUNDING = 2.0**-52  # by which an entry that is not a whole number may differ from what was meant

# Certificates.
VANISHING = 1e-13  # the most that is left of a sum that must vanish, as a share of its terms
SUSPICION = 5e-10  # the same for a method's rough ray, which is only a reason to look for a proof
SAFETY = 100  # a strict inequality must hold by this many times the share that was left
RAY_GAIN = 1e-14  # a ray must improve the objective by this share of the terms of cᵀd

# Input sanitisation. What these leave out of the working model is still seen by the check.
DROP_TOLERANCE = 1e-14  # an entry this small is dropped, unless the whole matrix is that small
RELATIVE_DROP_TOLERANCE = 1e-11  # so is one that is this share of the largest in both its row and its column
INFINITE_BOUND = 1e15  # a bound of this size is treated as infinite, until it binds
NO_BOUND = 1e20  # and one of this size for good, by the check too: other solvers write it for no bound

# The methods' points, in relative residuals.
CLOSE = 1e-5  # near enough to an optimum that crossover is tried before a certificate is sought
STALLED = 1e-7  # unless the user sets a tolerance, enough for a method that can get no further
ROUGH = 1e-7  # a looser tolerance asks for a start that is quick rather than optimal
