"""Compressed columns from triplets; _triplets.pyi documents it."""

import numpy as np

from libc.math cimport isfinite


def columns_of(int m, int n, const Py_ssize_t[::1] rows, const Py_ssize_t[::1] columns, const double[::1] values):
    cdef Py_ssize_t count = values.shape[0], k, i, j, p, kept = 0
    if not rows.shape[0] == columns.shape[0] == count:
        raise ValueError("its indices and values differ in number")
    indptr, indices, data = np.zeros(n + 2, np.int32), np.empty(count, np.int32), np.empty(count)
    cdef int[::1] start = indptr, index = indices, scratch = np.zeros(m + 1 + count, np.int32)
    cdef double[::1] value = data
    cdef int *row_start = &scratch[0]
    cdef int *by_row = row_start + m + 1
    for k in range(count):
        if not (0 <= rows[k] < m and 0 <= columns[k] < n):
            raise ValueError("an index is out of range")
        row_start[rows[k] + 1] += 1
        start[columns[k] + 2] += 1
    for i in range(m):
        row_start[i + 1] += row_start[i]
    for j in range(n):
        start[j + 2] += start[j + 1]

    # A counting sort by row, and a stable one by column. The second leaves start[j + 1] at column j's end.
    for k in range(count):
        by_row[row_start[rows[k]]] = k
        row_start[rows[k]] += 1
    for i in range(count):
        k = by_row[i]
        p = start[columns[k] + 1]
        index[p], value[p], start[columns[k] + 1] = rows[k], values[k], p + 1

    cdef double total = 0
    p = 0
    for j in range(n):
        while p < start[j + 1]:
            total += value[p]
            p += 1
            if p == start[j + 1] or index[p] != index[p - 1]:
                if not isfinite(total):
                    raise ValueError("a sum of duplicate entries is not finite")
                index[kept], value[kept] = index[p - 1], total
                kept, total = kept + (total != 0), 0
        start[j + 1] = kept
    return data[:kept], indices[:kept], indptr[: n + 1]
