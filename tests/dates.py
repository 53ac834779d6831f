"""Seeded LPs in the powers of a date, whose columns are independent and yet agree to the last digit."""

import numpy as np

from sparselp import LinearProgram

inf = np.inf
# The first date, the step and the degree, for spreadsheet days, YYYYMMDD, years, Unix seconds and decimals.
CALENDARS = (
    (45000, 1, 3),
    (45000, 7, 3),
    (20240101, 1, 2),
    (2015, 1, 4),
    (738900, 1, 2),
    (1_700_000_000, 60, 2),
    (45.001, 0.001, 3),
    (45000.25, 0.25, 2),
)


def minimax(V, b):
    ones = np.ones((len(b), 1))
    A, far = np.block([[V, ones], [V, -ones]]), np.full(len(b), inf)
    return np.eye(A.shape[1])[-1], A, np.r_[b, -far], np.r_[far, b]


def least_absolute(V, b):
    m, n = V.shape
    return np.r_[np.zeros(n), np.ones(2 * m)], np.hstack([V, np.eye(m), -np.eye(m)]), b, b


def interpolation(V, b):
    """Through as many points as there are coefficients, or through one too many."""
    count = V.shape[1] + int(b[0]) % 2
    return np.zeros(V.shape[1]), V[:count], b[:count], b[:count]


def band(V, b):
    return np.zeros(V.shape[1]), V, b - 2, b + 2


def forecast(V, b):
    """The highest next value of a curve that stays near the last few; with too few, there is none."""
    rows = slice(-V.shape[1] - int(b[0]) % 3, -1)
    return -V[-1], V[rows], b[rows] - 3, b[rows] + 3


def envelope(V, b):
    """The lowest curve above the points."""
    m, n = V.shape
    return np.r_[np.zeros(n), np.ones(m)], np.hstack([V, -np.eye(m)]), b, b


FITS = minimax, least_absolute, interpolation, band, forecast, envelope


def generate(seed):
    """An LP and its description. One in five writes each coefficient as the difference of two columns."""
    rng = np.random.default_rng(seed)
    fit, (first, step, degree) = FITS[seed % len(FITS)], CALENDARS[rng.integers(len(CALENDARS))]
    dates = [first + step * k for k in range(degree + rng.integers(3, 7))]
    V = np.array([[date**power for power in range(degree, -1, -1)] for date in dates], float)
    c, A, row_lower, row_upper = fit(V, rng.integers(0, 10, len(dates)) * 1.0)
    n, is_split = degree + 1, rng.random() < 0.2
    lower = np.where(np.arange(len(c)) < n, -inf, 0.0)
    if is_split:
        c, A, lower = np.r_[c, -c[:n]], np.hstack([A, -A[:, :n]]), 0.0
    name = f"{fit.__name__} of degree {degree} from {first}" + ", split" * is_split
    return LinearProgram(c, A, row_lower, row_upper, lower), name
