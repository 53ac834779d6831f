"""Row and column factors that bring a matrix's entries near 1."""

import numpy as np

from libc.math cimport INFINITY, fabs, frexp, ldexp, sqrt

cdef enum:
    PASSES = 4


cdef inline double power_of_two(double value) noexcept nogil:
    cdef int exponent
    frexp(value * sqrt(0.5), &exponent)
    return ldexp(1.0, exponent)


def geometric_factors(const int[::1] start, const int[::1] index, const double[::1] value, int m):
    """Powers of two r and s, and the entries aᵢⱼ sⱼ / rᵢ."""
    cdef int n = start.shape[0] - 1, i, j, p, sweep
    rows, columns, scaled = np.ones(m), np.ones(n), np.empty(value.shape[0])
    cdef double[::1] r = rows, s = columns, out = scaled, least = np.empty(m), most = np.empty(m)
    cdef double low, high, size
    with nogil:
        # r holds reciprocals until the end. Each pass sets √(least · most) to 1 in every row, then column.
        for sweep in range(PASSES):
            for i in range(m):
                least[i], most[i] = INFINITY, 0
            for j in range(n):
                for p in range(start[j], start[j + 1]):
                    i, size = index[p], fabs(value[p]) * s[j]
                    least[i], most[i] = min(least[i], size), max(most[i], size)
            for i in range(m):
                if most[i] > 0:
                    r[i] = 1 / (sqrt(least[i]) * sqrt(most[i]))
            for j in range(n):
                low, high = INFINITY, 0
                for p in range(start[j], start[j + 1]):
                    size = fabs(value[p]) * r[index[p]]
                    low, high = min(low, size), max(high, size)
                if high > 0:
                    s[j] = 1 / (sqrt(low) * sqrt(high))
        for i in range(m):
            r[i] = power_of_two(r[i])
        for j in range(n):
            high = 0
            for p in range(start[j], start[j + 1]):
                high = max(high, fabs(value[p]) * r[index[p]])
            s[j] = power_of_two(1 / high) if high > 0 else 1  # the largest entry of each column near 1
            for p in range(start[j], start[j + 1]):
                out[p] = value[p] * r[index[p]] * s[j]
        for i in range(m):
            r[i] = 1 / r[i]
    return rows, columns, scaled
