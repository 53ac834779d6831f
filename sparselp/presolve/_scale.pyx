"""The sizes of an LP's numbers, and the factors that bring them near 1; _scale.pyi documents it."""

import numpy as np

from libc.math cimport INFINITY, fabs, frexp, ldexp, log2, rint, sqrt
from libc.stdint cimport int64_t
from sparselp.core.arrays cimport Matrix, doubles

cdef enum:
    PASSES = 4  # on Netlib, one pass costs 4% more factorizations

# Scaling has failed if it leaves an entry WIDE times its column's largest. It then begins again, and no entry counts
# as less than LEAST_SHARE of its line's largest. With entries of 1e-13 added, 22 of 42 Netlib LPs need a fallback
# without this and the relative drop tolerance that it turns on, and one does with them.
cdef double WIDE = 1e-9, LEAST_SHARE = 1e-3
# A limit or cost this small, beside 1 and the largest, says nothing of their size. With 1e-17 in place of zeros,
# counting them takes five times the factorizations.
cdef double TINY = 1e-12


cdef struct Range:
    double least, most


cdef struct Row:  # together, so that a visit misses the cache once
    double factor
    Range sizes


cdef inline double power_of_two(double value) noexcept nogil:
    cdef int exponent
    frexp(value * sqrt(0.5), &exponent)
    return ldexp(1.0, exponent)


cdef Range widened(Range known, const double *values, Py_ssize_t count) noexcept nogil:
    cdef double size
    for k in range(count):
        size = fabs(values[k])
        known.least = size if 0 < size < known.least else known.least
        known.most = size if known.most < size < INFINITY else known.most
    return known


cdef bint crosses(const double *lower, const double *upper, int count) noexcept nogil:
    cdef bint crossed = False
    for k in range(count):
        crossed |= lower[k] > upper[k]
    return crossed


def ranges(lp):
    cdef int m = len(lp.row_lower), n = len(lp.c), entries = len(lp.A.data)
    cdef const double *lower = doubles(lp.lower, n)
    cdef const double *upper = doubles(lp.upper, n)
    cdef const double *row_lower = doubles(lp.row_lower, m)
    cdef const double *row_upper = doubles(lp.row_upper, m)
    cdef Range none = Range(INFINITY, 0)
    cdef Range A = widened(none, doubles(lp.A.data, entries), entries), c = widened(none, doubles(lp.c, n), n)
    cdef Range bounds = widened(widened(none, lower, n), upper, n)
    cdef Range limits = widened(widened(none, row_lower, m), row_upper, m)
    return (
        (A.least, A.most),
        (c.least, c.most),
        (bounds.least, bounds.most),
        (limits.least, limits.most),
        crosses(lower, upper, n) or crosses(row_lower, row_upper, m),
    )


cdef inline double balancing(Range sizes, double floor) noexcept nogil:
    """The factor that takes √(least · most) to 1."""
    return 1 / (sqrt(max(sizes.least, floor * sizes.most)) * sqrt(sizes.most)) if sizes.most > 0 else 1


cdef inline Range column_sizes(Matrix A, int j, const Row *rows) noexcept nogil:
    cdef Range sizes = Range(INFINITY, 0)
    cdef double size
    for p in range(A.start[j], A.start[j + 1]):
        size = fabs(A.value[p]) * rows[A.index[p]].factor
        sizes.least, sizes.most = min(sizes.least, size), max(sizes.most, size)
    return sizes


cdef double equilibrate(Matrix A, Row *rows, double *s, double floor) noexcept nogil:
    """Powers of two for the entries rᵢ aᵢⱼ sⱼ. Returns the least of those; each column's largest is near 1."""
    cdef int i, j, p, sweep
    cdef double size, factor, smallest = 1
    cdef Range sizes
    cdef Range *row
    for sweep in range(PASSES):  # each balances every column, unless it is the first, and then every row
        for i in range(A.rows):
            rows[i].sizes = Range(INFINITY, 0)
        for j in range(A.columns):
            factor = balancing(column_sizes(A, j, rows), floor) if sweep else 1
            for p in range(A.start[j], A.start[j + 1]):
                row, size = &rows[A.index[p]].sizes, fabs(A.value[p]) * factor
                row.least, row.most = min(row.least, size), max(row.most, size)
        for i in range(A.rows):
            rows[i].factor = balancing(rows[i].sizes, floor)
    for i in range(A.rows):
        rows[i].factor = power_of_two(rows[i].factor)
    for j in range(A.columns):
        sizes = column_sizes(A, j, rows)
        s[j] = power_of_two(1 / sizes.most) if sizes.most > 0 else 1
        smallest = min(smallest, sizes.least * s[j])
    return smallest


cdef double typical(const double *first, const double *second, const double *unit, int count, bint divide) noexcept nogil:
    """The power of two nearest the geometric mean of the sizes that count, in their units; 0 if none does."""
    cdef int sides = 1 + (second != NULL), exponent, side, k
    cdef double most = widened(widened(Range(INFINITY, 0), first, count), second, count * (sides - 1)).most
    cdef double tiny = TINY * min(most, 1.0), product = 1, size
    cdef int64_t exponents = 0, counted = 0
    for side in range(sides):
        for k in range(count):
            size = fabs(second[k] if side else first[k])
            if tiny < size < INFINITY:
                product, counted = product * (size / unit[k] if divide else size * unit[k]), counted + 1
                if not 1e-50 < product < 1e50:
                    product = frexp(product, &exponent)
                    exponents += exponent
    return ldexp(1.0, <int>rint((exponents + log2(product)) / counted)) if counted else 0


def factors(lp):
    cdef int m = len(lp.row_lower), n = len(lp.c), i, j
    cdef const int[::1] start = lp.A.indptr, index = lp.A.indices
    cdef Matrix A = Matrix(m, n, &start[0], &index[0], doubles(lp.A.data, index.shape[0]))
    rows, columns, scratch = np.empty(m), np.empty(n), np.empty(3 * <Py_ssize_t>m)
    cdef double *r = doubles(rows, m)
    cdef double *s = doubles(columns, n)
    cdef Row *work = <Row *>doubles(scratch, 3 * <Py_ssize_t>m)
    cdef bint wide
    with nogil:
        wide = equilibrate(A, work, s, 0) < WIDE
        if wide:
            equilibrate(A, work, s, LEAST_SHARE)
        for i in range(m):
            r[i] = 1 / work[i].factor
    cdef double size = typical(doubles(lp.row_lower, m), doubles(lp.row_upper, m), r, m, True)
    size = size or typical(doubles(lp.lower, n), doubles(lp.upper, n), s, n, True) or 1
    for i in range(m):
        r[i] *= size
    for j in range(n):
        s[j] *= size
    return columns, rows, typical(doubles(lp.c, n), NULL, s, n, False) or 1.0, wide


def scaled_entries(A, const double[::1] rows, const double[::1] columns):
    cdef const int[::1] start = A.indptr, index = A.indices
    entries = np.empty(index.shape[0])
    cdef const double *value = doubles(A.data, index.shape[0])
    cdef double *out = doubles(entries, index.shape[0])
    cdef int j, p
    with nogil:
        for j in range(columns.shape[0]):
            for p in range(start[j], start[j + 1]):
                out[p] = value[p] * (columns[j] / rows[index[p]])
    return entries
