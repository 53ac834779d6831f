"""Exact solutions of sparse integer systems, by Dixon's p-adic lifting.

One LU factorization modulo a prime p gives the solution's digits in base p, each for the price of a
triangular solve. A fraction is recovered from twice as many digits as its denominator has. Recovery is
tried as the digits grow, so the work follows the size of the answer and not a bound on the determinant.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from operator import mul

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from sparselp.core.monitor import Monitor
from sparselp.verify.exact._modular import ModularLU
from sparselp.verify.exact.arithmetic import fmpz, from_digits
from sparselp.verify.exact.rationals import Rationals, raise_if_stopped, watched

Words = NDArray[np.int64]

PRIMES = (2**48 - 59, 2**48 - 65, 2**48 - 89)  # a later one serves where an earlier divides the determinant
SLICE = 5_000_000  # operations between looks at the monitor
GROWTH = 1.2  # of the number of digits between attempts at recovery
MARGIN = 24  # spare bits, which make a chance recovery rare
WINDOW = 1024  # leading bits on which Lehmer's algorithm works


class IntegerMatrix:
    """A sparse matrix of integers of any size: `values[places[i, j] - 1]` is its entry (i, j)."""

    def __init__(self, places: sp.sparray, values: NDArray[np.object_]) -> None:
        self.places, self.values = sp.csr_array(places), values
        self.shape: tuple[int, int] = self.places.shape

    @cached_property
    def T(self) -> IntegerMatrix:
        return IntegerMatrix(self.places.T, self.values)

    @cached_property
    def data(self) -> list[fmpz]:
        return self.values[self.places.data - 1].tolist()

    def part(self, rows: Words, columns: Words) -> IntegerMatrix:
        return IntegerMatrix(self.places[rows][:, columns], self.values)

    def times(self, x: Sequence[fmpz], monitor: Monitor) -> list[fmpz]:
        start, index, data = self.places.indptr.tolist(), self.places.indices.tolist(), self.data
        spans = watched(map(slice, start, start[1:]), monitor)
        return [sum(map(mul, data[span], map(x.__getitem__, index[span])), fmpz(0)) for span in spans]


class Factors:
    """The factors of a matrix of any shape; `rows` and `columns` span a largest nonsingular part of it."""

    def __init__(self, matrix: IntegerMatrix, monitor: Monitor) -> None:
        self._matrix, self._monitor = matrix, monitor
        start, index = matrix.places.indptr.astype(np.int64), matrix.places.indices.astype(np.int64)
        for self._prime in PRIMES:
            self._entries = _digits(matrix.data, self._prime)
            self._lu = ModularLU(*matrix.shape, start, index, self._entries[0] % self._prime, self._prime)
            while not self._lu.eliminate(SLICE):
                monitor.spend(SLICE)
                raise_if_stopped(monitor)
            self.rows, self.columns = self._lu.pivots()
            if len(self.rows) == min(matrix.shape):
                break
        self.regular = len(self.rows) == max(matrix.shape)

    def solve(self, right: list[fmpz], transposed: bool = False) -> Rationals:
        """The solution of a regular system, confirmed by multiplying out."""
        assert self.regular
        if not any(right):
            return Rationals(right, fmpz(1))
        matrix = self._matrix.T if transposed else self._matrix
        random = np.random.default_rng(0)
        expansions = self._lift(right, transposed)
        while True:
            x = _recover(next(expansions), self._prime, random, self._monitor)
            if x and matrix.times(x.numerators, self._monitor) == [b * x.denominator for b in right]:
                return x

    def _lift(self, right: list[fmpz], transposed: bool) -> Iterator[Words]:
        """Ever more digits of the solution, a row for each power of the prime."""
        n, places = len(right), self._matrix.places
        power, entry = (np.ascontiguousarray(part) for part in np.nonzero(self._entries))
        row = np.repeat(np.arange(n, dtype=np.int64), np.diff(places.indptr))[entry]
        column = places.indices[entry].astype(np.int64)
        if transposed:
            row, column = column, row
        terms = row, column, power, self._entries[power, entry]
        given, carry = _digits(right, self._prime), np.zeros(2 * n, np.int64)
        digits, stride = np.empty((0, n), np.int64), 1 + SLICE // (20 * len(entry))
        while True:
            known, wanted = len(digits), int(GROWTH * len(digits)) + 6
            digits.resize((wanted, n), refcheck=False)
            for first in range(known, wanted, stride):
                self._monitor.spend(20 * len(entry) * min(stride, wanted - first))
                raise_if_stopped(self._monitor)
                self._lu.lift(transposed, terms, given, digits, first, min(first + stride, wanted), carry)
            yield digits


def _digits(values: Sequence[fmpz], prime: int) -> Words:
    """The digits of integers in base `prime`, with each integer's sign, a row for each power."""
    rest = np.array([int(value) for value in values], dtype=object)
    signs, rest = np.where(rest < 0, -1, 1), np.abs(rest)
    digits = [(rest % prime).astype(np.int64)]
    while (rest := rest // prime).any():
        digits.append((rest % prime).astype(np.int64))
    return np.array(digits) * signs


def _recover(digits: Words, prime: int, random: np.random.Generator, monitor: Monitor) -> Rationals | None:
    """The vector of fractions with these leading digits, if there seem to be enough of them.

    A random combination of the entries has their common denominator, but for a small factor. With that
    known, each numerator takes one product and only half of the digits.
    """
    weights, base = random.integers(1, 2**15, digits.shape[1]), fmpz(prime)
    high, low = np.array([((row >> 24) @ weights, (row & (2**24 - 1)) @ weights) for row in digits]).T
    combination = (from_digits(high.tolist(), base) << 24) + from_digits(low.tolist(), base)
    modulus = base ** len(digits)
    found = reconstruct(combination, modulus, modulus.bit_length() // 2, monitor)
    if found is None:
        return None
    size, denominator = max(found[0].bit_length(), found[1].bit_length()), found[1]
    length = min(len(digits), (size + 8 * MARGIN) // (prime.bit_length() - 1) + 1)
    modulus = base**length
    half, small = modulus // 2, modulus.bit_length() - 2 * MARGIN
    numerators: list[fmpz] = []
    for entry in watched(digits[:length].T, monitor):
        numerator = (from_digits(entry.tolist(), base) * denominator + half) % modulus - half
        if numerator.bit_length() > small:
            if (found := reconstruct(numerator, modulus, small - 2 * MARGIN, monitor)) is None:
                return None
            numerator, missing = found
            numerators, denominator = [earlier * missing for earlier in numerators], denominator * missing
        numerators.append(numerator)
    return Rationals(numerators, denominator)


def reconstruct(residue: fmpz, modulus: fmpz, bits: int, monitor: Monitor) -> tuple[fmpz, fmpz] | None:
    """(a, t) with a ≡ t · residue, t > 0, |a| < 2^bits and |a| t far below the modulus, if there is one.

    Euclid's algorithm keeps a ≡ t · residue and b ≡ u · residue. While they are far above the goal, it
    takes many steps at once on their leading bits (Lehmer).
    """
    b, u, a, t = modulus, fmpz(0), residue % modulus, fmpz(1)
    while a.bit_length() > bits:
        shift = b.bit_length() - WINDOW
        if shift > bits and b.bit_length() - a.bit_length() < WINDOW // 4:
            raise_if_stopped(monitor)
            p, q, r, s = _leading_steps(int(b >> shift), int(a >> shift))
            pairs = (p * b + q * a, p * u + q * t), (r * b + s * a, r * u + s * t)
            (a, t), (b, u) = sorted((-v, -w) if v < 0 else (v, w) for v, w in pairs)
        if a.bit_length() > bits:
            quotient, remainder = divmod(b, a)
            b, u, a, t = a, t, remainder, u - quotient * t
    if a.bit_length() + t.bit_length() + MARGIN > modulus.bit_length():
        return None
    return (a, t) if t > 0 else (-a, -t)


def _leading_steps(b: int, a: int) -> tuple[int, int, int, int]:
    """The product of Euclid's steps on b > a, for as long as the bits cut off cannot matter."""
    p, q, r, s = 1, 0, 0, 1
    while a.bit_length() > WINDOW // 2 + MARGIN:
        quotient, remainder = divmod(b, a)
        b, a, p, q, r, s = a, remainder, r, s, p - quotient * r, q - quotient * s
    return p, q, r, s
