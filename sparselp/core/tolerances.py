"""Every tolerance on which a status depends. docs/verdicts.md says what they guarantee."""

from typing import NamedTuple


class Tolerance(NamedTuple):
    """A limit may be missed by  min(absolute, relative · size + floor · unit) + rounding · size.

    `size` is the sum of the magnitudes of the terms, and `unit` what one of them would be at a value of 1.
    The first part of the minimum catches five units in a billion, and the second a row of tiny numbers.
    Reduced costs are held to the same. All misses together may be worth `objective` of the objective.
    """

    absolute: float
    relative: float
    floor: float
    rounding: float
    objective: float
    solved: bool = (
        False  # the point is a vertex, solved precisely and then rounded: that rounding costs nothing
    )

    @classmethod
    def uniform(cls, tolerance: float) -> "Tolerance":
        """For numbers that come from a file, which may hold only 15 digits."""
        return cls(tolerance, tolerance, tolerance, 1e-14, tolerance)


ACCEPT = Tolerance(1e-7, 1e-8, 1e-9, 2e-15, 1e-7)  # what `optimal` guarantees
AIM = Tolerance(1e-9, 1e-12, 1e-12, 2e-15, 1e-10)  # a vertex that misses this is refined first
FEASIBILITY = Tolerance(
    4e-8, 4e-9, 1e-12, 8e-16, 0.0
)  # limits that conflict by no more than this count as met
ROUNDING = Tolerance(0.0, 0.0, 0.0, 8e-16, 0.0)  # unless no optimum can be proved so: then this is enough

# Certificates.
VANISHING = 1e-13  # the most that is left of a sum that must vanish, as a share of its terms
SUSPICION = 5e-10  # the same for a method's rough ray, which is only a reason to look for a proof
SAFETY = 100  # a strict inequality must hold by this many times the share that was left

# The door.
DROP_TOLERANCE = (
    1e-14  # an entry this small is a zero that rounding left, unless the whole matrix is that small
)
NEGLIGIBLE = 1e-11  # so is one that is this share of the largest entries of both its row and its column
INFINITE_BOUND = 1e15  # a bound of this size stands in for infinity, until it binds

# The methods' points, in relative residuals.
CLOSE = 1e-5  # near enough to an optimum that crossover is tried before a certificate is sought
STALLED = 1e-7  # unless the user sets a tolerance, enough for a method that can get no further
ROUGH = 1e-7  # a looser tolerance asks for a start that is quick rather than optimal
