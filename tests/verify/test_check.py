"""The check, on claims that are made up to sit on either side of each of its tests."""

from fractions import Fraction

import numpy as np
import pytest

from sparselp import LinearProgram
from sparselp.core.result import Point
from sparselp.verify.check import check, measures


def point(x, y=None):
    return Point(np.array(x, float), None if y is None else np.array(y, float))


def test_sums_keep_their_digits():
    rng = np.random.default_rng(0)
    a, x = rng.normal(size=(2, 200)) * 1e8
    x[-1] = -(a[:-1] @ x[:-1]) / a[-1]
    exact = float(sum(Fraction(u) * Fraction(v) for u, v in zip(a, x, strict=True)))
    found = measures(LinearProgram(a, [a], lower=None), point(x))
    assert found.activities[0] == pytest.approx(exact, rel=1e-10)
    assert found.objective == pytest.approx(exact, rel=1e-10)


@pytest.mark.parametrize(
    ("entry", "bound", "x", "feasible"),
    [
        (1, 1e9, 1e9 - 5, False),
        (1, 1e9, 1e9 - 1e-4, False),
        (1, 1e9, np.nextafter(1e9, 0), True),
        (1, 1, 1 - 1e-9, True),
        (1, 1, 1 - 1e-6, False),
        (1e-10, 1e-10, 0.5, False),
        (1, 1, np.nan, False),
    ],
)
def test_a_row_holds_in_the_users_units(entry, bound, x, feasible):
    assert check(LinearProgram([1], [[entry]], bound), "optimal", point([x])).feasible == feasible


def test_a_small_miss_that_is_worth_much_is_refused():
    lp = LinearProgram([1e9, 1], [[1, 0], [0, 1]], [1e-10, 1])
    assert check(lp, "optimal", point([1e-10, 1], [1e9, 1])).proved
    refused = check(lp, "optimal", point([0, 1], [1e9, 1]))
    assert refused.feasible
    assert not refused.proved


def test_a_slight_reduced_cost_counts_times_the_distance_that_its_column_could_move():
    def proved(upper):
        return check(
            LinearProgram([1, -1e-10], [[1, 0]], 1, upper=[5, upper]), "optimal", point([1, 0], [1])
        ).proved

    assert proved(1)
    assert not proved(1e9)


@pytest.mark.parametrize("sense", [1, -1])
def test_the_duals_must_have_the_signs_of_the_users_sense(sense):
    lp = LinearProgram([2 * sense], [[1]], 3, maximize=sense < 0)
    assert check(lp, "optimal", point([3], [2 * sense])).proved
    assert not check(lp, "optimal", point([3], [-2 * sense])).proved
    assert not check(lp, "optimal", point([3])).proved


def test_a_certificate_must_beat_its_rounding():
    def proved(short):
        lp = LinearProgram([0], [[1], [1]], [1e10 + short, None], [None, 1e10])
        return check(lp, "infeasible", certificate=np.array([1.0, -1.0])).proved

    assert proved(1e-3)
    assert not proved(2e-6)
