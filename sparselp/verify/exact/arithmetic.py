"""Integers and fractions of any size: FLINT's if python-flint is installed, and otherwise Python's.

Both give the same answers. Python's are too slow for the thousands of digits that `exact` may need, but they
do for the small LPs that an ordinary solve cannot decide in doubles.
"""

import math
from fractions import Fraction
from functools import reduce

try:
    from flint import fmpq, fmpz, fmpz_poly

    lcm = fmpz.lcm

    def from_digits(digits: list[int], base: fmpz) -> fmpz:
        """The least significant comes first."""
        return fmpz_poly(digits)(base)

except ImportError:
    fmpq, fmpz, lcm = Fraction, int, math.lcm

    def from_digits(digits: list[int], base: fmpz) -> fmpz:
        return reduce(lambda value, digit: value * base + digit, reversed(digits), 0)


__all__ = ["fmpq", "fmpz", "from_digits", "lcm"]
