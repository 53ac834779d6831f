"""The loops that a re-solve cannot afford in NumPy: merging and comparing matrices, and resting a basis."""

import numpy as np

from libc.math cimport fabs, isinf
from libc.string cimport memcpy

cdef enum:
    LOWER, BASIC, UPPER, FREE

cdef double PLAIN = 1e-6  # a violation that is not worth a check


def merged(A, int columns, const Py_ssize_t[::1] i, const Py_ssize_t[::1] j, const double[::1] values):
    """(data, indices, indptr) of A with the entries set. They are sorted by column, then row; the last wins."""
    cdef const int[::1] start = A.indptr, index = A.indices
    cdef const double[::1] value = A.data
    cdef Py_ssize_t count = values.shape[0], room = value.shape[0] + count, k = 0
    data, indices, indptr = np.empty(room), np.empty(room, np.int32), np.zeros(columns + 1, np.int32)
    cdef double[::1] new_value = data
    cdef int[::1] new_index = indices, new_start = indptr
    cdef int old = start.shape[0] - 1, column = 0, last, p, end, q = 0
    while column < columns:
        last = j[k] if k < count else columns  # the columns before it are copied whole
        p, end = start[min(column, old)], start[min(last, old)]
        while column < last:
            column += 1
            new_start[column] = q + start[min(column, old)] - p
        if end > p:
            memcpy(&new_index[q], &index[p], (end - p) * sizeof(int))
            memcpy(&new_value[q], &value[p], (end - p) * sizeof(double))
            q += end - p
        if column == columns:
            break
        p, end = end, start[min(column + 1, old)]
        while p < end or (k < count and j[k] == column):
            if k < count and j[k] == column and (p == end or i[k] <= index[p]):
                p += p < end and i[k] == index[p]
                while k + 1 < count and j[k + 1] == column and i[k + 1] == i[k]:
                    k += 1
                new_index[q], new_value[q] = i[k], values[k]
                q += values[k] != 0
                k += 1
            else:
                new_index[q], new_value[q] = index[p], value[p]
                p, q = p + 1, q + 1
        column += 1
        new_start[column] = q
    return data[:q], indices[:q], indptr


def canonical_places(A):
    """The line of each entry of a compressed matrix and its place there; None unless in range and in order."""
    cdef Py_ssize_t lines, length, line, p
    lines, length = A.shape if A.format == "csr" else A.shape[::-1]
    minor = A.indices.astype(np.intp)
    major = np.empty_like(minor)
    cdef const Py_ssize_t[::1] start = A.indptr.astype(np.intp), index = minor
    cdef Py_ssize_t[::1] owner = major
    if start.shape[0] != lines + 1 or start[0] or not start[lines] == index.shape[0] == len(A.data):
        return None
    for line in range(lines):
        if not start[line] <= start[line + 1] <= index.shape[0]:
            return None
        for p in range(start[line], start[line + 1]):
            if not (index[p - 1] if p > start[line] else -1) < index[p] < length:
                return None
            owner[p] = line
    return major, minor


def vector_of(list values):
    found = np.empty(len(values))
    cdef double[::1] vector = found
    cdef Py_ssize_t k
    for k in range(len(values)):
        vector[k] = values[k]
    return found


def differences(old, new):
    """Where the columns of `old` differ in `new`, which is no smaller: arrays of i, j and the new value."""
    cdef const int[::1] old_start = old.indptr, old_index = old.indices, start = new.indptr, index = new.indices
    cdef const double[::1] old_value = old.data, value = new.data
    cdef Py_ssize_t room = old_value.shape[0] + value.shape[0]
    found = np.empty(room, np.int32), np.empty(room, np.int32), np.empty(room)
    cdef int[::1] rows = found[0], columns = found[1]
    cdef double[::1] values = found[2]
    cdef int j, p, q, k = 0
    for j in range(old_start.shape[0] - 1):
        p, q = old_start[j], start[j]
        while p < old_start[j + 1] or q < start[j + 1]:
            if q == start[j + 1] or (p < old_start[j + 1] and old_index[p] < index[q]):
                rows[k], columns[k], values[k] = old_index[p], j, 0
                p, k = p + 1, k + 1
            elif p == old_start[j + 1] or index[q] < old_index[p]:
                rows[k], columns[k], values[k] = index[q], j, value[q]
                q, k = q + 1, k + 1
            else:
                if old_value[p] != value[q]:
                    rows[k], columns[k], values[k] = index[q], j, value[q]
                    k += 1
                p, q = p + 1, q + 1
    return found[0][:k], found[1][:k], found[2][:k]


cdef inline double resting(signed char status, double lower, double upper) noexcept:
    return lower if status == LOWER else upper if status == UPPER else 0


def rested(const signed char[::1] status, const double[::1] lower, const double[::1] upper, signed char new):
    """Statuses in which each nonbasic line names a bound that it has. Lines past the end of `status` are `new`."""
    cdef Py_ssize_t count = lower.shape[0], k
    found = np.empty(count, np.int8)
    cdef signed char[::1] side = found
    cdef signed char old
    cdef bint up
    for k in range(count):
        old = status[k] if k < status.shape[0] else new
        up = old == UPPER or isinf(lower[k]) or (old == FREE and fabs(upper[k]) < fabs(lower[k]))
        side[k] = BASIC if old == BASIC else UPPER if up and not isinf(upper[k]) else FREE if isinf(lower[k]) else LOWER
    return found


cdef bint rest_alike(
    const signed char[::1] old_side, const double[::1] old_lower, const double[::1] old_upper,
    const signed char[::1] side, const double[::1] lower, const double[::1] upper,
) noexcept:
    cdef Py_ssize_t k
    cdef double before
    for k in range(side.shape[0]):
        before = resting(old_side[k], old_lower[k], old_upper[k]) if k < old_side.shape[0] else 0
        if resting(side[k], lower[k], upper[k]) != before:
            return False
    return True


def may_stay_optimal(old, old_basis, lp, point):
    """Whether the optimum of `old`, grown to `point`, is still the vertex of its basis, and worth a check.

    x stays if the nonbasic lines rest where they did, and y if the basic costs are the same. Both stay when
    an entry changes in a basic row, or in a nonbasic column at zero. A check is of no use if a bound, a new
    row or a new cost is plainly violated.
    """
    cdef const signed char[::1] columns = point.basis.columns, rows = point.basis.rows
    cdef const double[::1] old_c = old.c, c = lp.c, lower = lp.lower, upper = lp.upper, x = point.x, y = point.y
    cdef const int[::1] start = lp.A.indptr, index = lp.A.indices, i, j
    cdef const double[::1] value = lp.A.data, row_lower, row_upper, entries
    cdef double[::1] activity
    cdef double reduced
    cdef Py_ssize_t k, p
    for k in range(c.shape[0]):
        if not lower[k] - PLAIN <= x[k] <= upper[k] + PLAIN:
            return False
        if k < old_c.shape[0] and c[k] == old_c[k]:
            continue
        reduced = c[k]
        for p in range(start[k], start[k + 1]):
            reduced -= value[p] * y[index[p]]
        if columns[k] == BASIC or (reduced < -PLAIN and x[k] < upper[k]) or (reduced > PLAIN and x[k] > lower[k]):
            return False
    if not (
        rest_alike(old_basis.columns, old.lower, old.upper, columns, lower, upper)
        and rest_alike(old_basis.rows, old.row_lower, old.row_upper, rows, lp.row_lower, lp.row_upper)
    ):
        return False
    if lp.A is not old.A:
        i, j, entries = differences(old.A, lp.A)
        activity, row_lower, row_upper = np.zeros(y.shape[0]), lp.row_lower, lp.row_upper
        for k in range(i.shape[0]):
            activity[i[k]] += entries[k] * x[j[k]]
            if rows[i[k]] != BASIC and (columns[j[k]] == BASIC or resting(columns[j[k]], lower[j[k]], upper[j[k]])):
                return False
        for k in range(len(old.row_lower), y.shape[0]):
            if not row_lower[k] - PLAIN <= activity[k] <= row_upper[k] + PLAIN:
                return False
    return True


def are_within(const double[::1] values, double limit, double other):
    """Whether each value is smaller than `limit` in size, or is `other`."""
    cdef bint within = True
    for k in range(values.shape[0]):
        within &= (fabs(values[k]) < limit) | (values[k] == other)
    return within


def are_ascending(const Py_ssize_t[::1] indices, Py_ssize_t end):
    """Whether they rise strictly, from 0 or more to less than `end`."""
    cdef Py_ssize_t last = -1, k
    for k in range(indices.shape[0]):
        if indices[k] <= last:
            return False
        last = indices[k]
    return last < end


def unequal(const double[::1] old, const double[::1] new, const double[::1] old_too, const double[::1] new_too):
    """The indices of `old` at which either pair differs."""
    found = np.empty(old.shape[0], np.int32)
    cdef int[::1] index = found
    cdef int k, count = 0
    for k in range(old.shape[0]):
        index[count] = k
        count += old[k] != new[k] or old_too[k] != new_too[k]
    return found[:count]


cdef inline signed char side_of(double value, double dual, double lower, double upper) noexcept:
    if dual < 0 if lower == upper else value - lower > upper - value:
        return UPPER
    return FREE if isinf(lower) else LOWER


def statuses(lp, const double[::1] x, const double[::1] y, const int[::1] basic):
    """The columns' and rows' statuses at a vertex. `basic` lists columns as j and rows as −1 − i.

    A nonbasic line is at its nearer bound, or if it is fixed, on the side that its multiplier presses.
    """
    cdef const int[::1] start = lp.A.indptr, index = lp.A.indices
    cdef const double[::1] value = lp.A.data, c = lp.c, lower = lp.lower, upper = lp.upper
    cdef const double[::1] row_lower = lp.row_lower, row_upper = lp.row_upper
    cdef int m = y.shape[0], n = x.shape[0], i, j, p
    found = np.empty(n, np.int8), np.empty(m, np.int8)
    cdef signed char[::1] columns = found[0], rows = found[1]
    cdef double[::1] activity = np.zeros(m)
    cdef double reduced
    for j in range(n):
        reduced = c[j]
        if x[j] != 0 or lower[j] == upper[j]:
            for p in range(start[j], start[j + 1]):
                activity[index[p]] += value[p] * x[j]
                reduced -= value[p] * y[index[p]]
        columns[j] = side_of(x[j], reduced, lower[j], upper[j])
    for i in range(m):
        rows[i] = side_of(activity[i], y[i], row_lower[i], row_upper[i])
    for p in range(basic.shape[0]):
        if basic[p] >= 0:
            columns[basic[p]] = BASIC
        else:
            rows[-1 - basic[p]] = BASIC
    return found
