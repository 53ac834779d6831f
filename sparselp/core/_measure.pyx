"""The loops behind residuals and dual bounds. Objectives are summed with compensation.

The methods call these at every iteration, so rows and columns are summed in plain doubles. No status rests on
them: verify/native/check.c measures the final answer again, in twice the precision.
"""

import numpy as np

from sparselp.core.tolerances import REMOTE_BOUND

from libc.math cimport INFINITY, fabs, isinf

cdef double REMOTE = REMOTE_BOUND
cdef double ROUNDING = 1e-15  # of a reduced cost, as a share of its terms


cdef extern from "sparselp/platform/native/precise.h" nogil:
    ctypedef struct Precise:
        double high, low
    void precise_add(Precise *sum, double term)
    double precise_value(Precise sum)


cdef inline double outside(double value, double low, double high) noexcept nogil:
    return 0 if low <= value <= high else (low - value if value < low else value - high)  # keeps a NaN


def measure_primal(lp, const double[::1] x):
    cdef const int[::1] start = lp.A.indptr, index = lp.A.indices
    cdef const double[::1] value = lp.A.data, c = lp.c, lower = lp.lower, upper = lp.upper
    cdef const double[::1] row_lower = lp.row_lower, row_upper = lp.row_upper
    cdef int m = row_lower.shape[0], n = c.shape[0], i, j, p
    if x.shape[0] != n:
        raise ValueError(f"x has {x.shape[0]} entries for {n} columns")
    rows, columns, activities = np.ones(m), np.empty(n), np.zeros(m)
    cdef double[::1] size = rows, error = columns, activity = activities
    cdef Precise objective = Precise(lp.offset, 0)
    cdef double term
    with nogil:
        for j in range(n):
            error[j] = outside(x[j], lower[j], upper[j]) / (1 + fabs(x[j]))
            if x[j] != 0:
                precise_add(&objective, c[j] * x[j])
                for p in range(start[j], start[j + 1]):
                    term = value[p] * x[j]
                    activity[index[p]] += term
                    size[index[p]] += fabs(term)
        for i in range(m):
            size[i] = outside(activity[i], row_lower[i], row_upper[i]) / size[i]
    return rows, columns, precise_value(objective), activities


cdef inline bint remote(double end, double value) noexcept nogil:
    return isinf(end) or fabs(end - value) > REMOTE * (1 + fabs(value))


def measure_dual(lp, const double[::1] y, const double[::1] x, const double[::1] activity):
    cdef const int[::1] start = lp.A.indptr, index = lp.A.indices
    cdef const double[::1] value = lp.A.data, c = lp.c, lower = lp.lower, upper = lp.upper
    cdef const double[::1] row_lower = lp.row_lower, row_upper = lp.row_upper
    cdef int m = row_lower.shape[0], n = c.shape[0], i, j, p
    if y.shape[0] != m:
        raise ValueError(f"y has {y.shape[0]} entries for {m} rows")
    cdef bint has_x = x is not None
    rows, columns, reduced_costs = np.zeros(m), np.zeros(n), np.empty(n)
    cdef double[::1] row_error = rows, error = columns, z = reduced_costs
    cdef Precise objective = Precise(lp.offset, 0)
    cdef double sense = -1 if lp.maximize else 1, term, size, reduced, end
    with nogil:
        for j in range(n):
            reduced, size = c[j], 1 + fabs(c[j])
            for p in range(start[j], start[j + 1]):
                term = value[p] * y[index[p]]
                reduced -= term
                size += fabs(term)
            z[j], end = reduced, lower[j] if sense * reduced > 0 else upper[j]
            if remote(end, x[j] if has_x else end):
                error[j] = fabs(reduced) / size
            elif fabs(reduced) > ROUNDING * (size - 1):  # a huge bound would magnify rounding
                precise_add(&objective, reduced * end)
        for i in range(m):
            end = row_lower[i] if sense * y[i] > 0 else row_upper[i]
            if remote(end, activity[i] if has_x else end):
                row_error[i] = fabs(y[i])
            else:
                precise_add(&objective, y[i] * end)
    return rows, columns, precise_value(objective), reduced_costs


def implied_box(lp):
    """The column bounds, with infinite ones replaced by what the rows imply, in a few sweeps."""
    cdef const int[::1] start = lp.A.indptr, index = lp.A.indices
    cdef const double[::1] value = lp.A.data, row_lower = lp.row_lower, row_upper = lp.row_upper
    box = lp.lower.copy(), lp.upper.copy()
    cdef double[::1] lower = box[0], upper = box[1]
    cdef int m = row_lower.shape[0], n = lower.shape[0], i, j, p, sweep, found = 1, unbounded = 1
    # For each row: the finite parts of its least and greatest activity, and how many terms of each are infinite.
    cdef double[:, ::1] sums = np.empty((m, 4))
    cdef double a, least, most, floor, ceiling, low, high
    with nogil:
        for sweep in range(3):
            if not (found and unbounded):
                break
            sums[:, :] = 0
            for j in range(n):
                for p in range(start[j], start[j + 1]):
                    a, i = value[p], index[p]
                    least, most = min(a * lower[j], a * upper[j]), max(a * lower[j], a * upper[j])
                    sums[i, 2 if isinf(least) else 0] += 1 if isinf(least) else least
                    sums[i, 3 if isinf(most) else 1] += 1 if isinf(most) else most
            found = unbounded = 0
            for j in range(n):
                if not isinf(upper[j] - lower[j]):
                    continue
                low, high = -INFINITY, INFINITY
                for p in range(start[j], start[j + 1]):
                    a, i = value[p], index[p]
                    least, most = min(a * lower[j], a * upper[j]), max(a * lower[j], a * upper[j])
                    floor, ceiling = -INFINITY, INFINITY  # of aᵢⱼxⱼ, given the row's other terms
                    if sums[i, 2] == (1 if isinf(least) else 0):
                        ceiling = row_upper[i] - sums[i, 0] + (0 if isinf(least) else least)
                    if sums[i, 3] == (1 if isinf(most) else 0):
                        floor = row_lower[i] - sums[i, 1] + (0 if isinf(most) else most)
                    low, high = max(low, (floor if a > 0 else ceiling) / a), min(high, (ceiling if a > 0 else floor) / a)
                if isinf(lower[j]) and not isinf(low):
                    lower[j], found = low, 1
                if isinf(upper[j]) and not isinf(high):
                    upper[j], found = high, 1
                unbounded |= isinf(upper[j] - lower[j])
    return box


def dual_bound(
    lp, const double[::1] lower, const double[::1] upper, const double[::1] y, const double[::1] x, double tolerance
):
    cdef const int[::1] start = lp.A.indptr, index = lp.A.indices
    cdef const double[::1] value = lp.A.data, c = lp.c, row_lower = lp.row_lower, row_upper = lp.row_upper
    cdef int m = row_lower.shape[0], n = c.shape[0], i, j, p
    if y.shape[0] != m or x.shape[0] != n:
        raise ValueError("the point does not fit the LP")
    cdef double[::1] usable = np.zeros(m)  # y without the entries that face no bound
    cdef Precise bound = Precise(lp.offset, 0)
    cdef double reduced, size, end
    with nogil:
        for i in range(m):
            end = row_lower[i] if y[i] > 0 else row_upper[i]
            if not isinf(end):
                usable[i] = y[i]
                precise_add(&bound, y[i] * end)
        for j in range(n):
            reduced = c[j]
            for p in range(start[j], start[j + 1]):
                reduced -= value[p] * usable[index[p]]
            end = lower[j] if reduced > 0 else upper[j]
            if not isinf(end):
                precise_add(&bound, reduced * end)
                continue
            size = 1 + fabs(c[j])
            for p in range(start[j], start[j + 1]):
                size += fabs(value[p] * usable[index[p]])
            if not fabs(reduced) <= tolerance * size:
                bound.high = -INFINITY
                break
            precise_add(&bound, reduced * x[j] - 10 * fabs(reduced * x[j]))
    return precise_value(bound)
