"""The loops behind residuals.py. Objectives are summed in extended precision."""

import numpy as np

from libc.math cimport fabs, isinf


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
    cdef long double objective = <double>lp.offset
    cdef double term
    with nogil:
        for j in range(n):
            error[j] = outside(x[j], lower[j], upper[j]) / (1 + fabs(x[j]))
            if x[j] != 0:
                objective += <long double>c[j] * x[j]
                for p in range(start[j], start[j + 1]):
                    term = value[p] * x[j]
                    activity[index[p]] += term
                    size[index[p]] += fabs(term)
        for i in range(m):
            size[i] = outside(activity[i], row_lower[i], row_upper[i]) / size[i]
    return rows, columns, <double>objective, activities


def measure_dual(lp, const double[::1] y):
    cdef const int[::1] start = lp.A.indptr, index = lp.A.indices
    cdef const double[::1] value = lp.A.data, c = lp.c, lower = lp.lower, upper = lp.upper
    cdef const double[::1] row_lower = lp.row_lower, row_upper = lp.row_upper
    cdef int m = row_lower.shape[0], n = c.shape[0], i, j, p
    if y.shape[0] != m:
        raise ValueError(f"y has {y.shape[0]} entries for {m} rows")
    rows, columns, reduced_costs = np.zeros(m), np.zeros(n), np.empty(n)
    cdef double[::1] row_error = rows, error = columns, z = reduced_costs
    cdef long double objective = <double>lp.offset
    cdef double sense = -1 if lp.maximize else 1, term, size, reduced, end
    with nogil:
        for j in range(n):
            reduced, size = c[j], 1 + fabs(c[j])
            for p in range(start[j], start[j + 1]):
                term = value[p] * y[index[p]]
                reduced -= term
                size += fabs(term)
            z[j], end = reduced, lower[j] if sense * reduced > 0 else upper[j]
            if isinf(end):
                error[j] = fabs(reduced) / size
            elif fabs(reduced) > 1e-15 * (size - 1):  # below that it is rounding, which a huge bound would magnify
                objective += <long double>reduced * end
        for i in range(m):
            end = row_lower[i] if sense * y[i] > 0 else row_upper[i]
            if isinf(end):
                row_error[i] = fabs(y[i])
            else:
                objective += <long double>y[i] * end
    return rows, columns, <double>objective, reduced_costs
