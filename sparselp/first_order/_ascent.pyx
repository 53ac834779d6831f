"""The arrays behind ascent.c, whose header states the problem."""

import numpy as np

from libc.stdint cimport int64_t
from sparselp.core._meter cimport Meter, Metered
from sparselp.first_order._lines cimport Lines, Pool, Stored, Threads


cdef extern from "native/ascent.h" nogil:
    enum: ASCENT_SUMS
    ctypedef struct State "Ascent":
        const Stored *columns
        const Stored *rows
        int64_t step_work
        Pool *pool
        double *c
        double *lower
        double *upper
        double *anchor
        double *v
        double *x
        double *w
        double *b
        double *pi
        double *y
        double *g
        double *d
        double *weight
        double *t
        double *delta
        double idle
        double (*sums)[ASCENT_SUMS]
    void ascent_restart(State *a, Meter *meter)
    int ascent_run(State *a, double x_share, double y_share, int budget, Meter *meter)


cdef object padded(int vectors, int size):
    """Zero vectors of whole slices, each of which starts on a cache line."""
    cdef int length = (size + 8) // 8 * 8
    memory = np.zeros(vectors * length + 8)
    skip = -memory.ctypes.data % 64 // 8
    return memory[skip : skip + vectors * length].reshape(vectors, length)


cdef class Ascent:
    cdef State state
    cdef object storage
    cdef readonly object x, anchor, t, y, pi, delta

    def __init__(self, A, b, c, lower, upper, double idle, int threads):
        cdef State *a = &self.state
        m, n = A.shape
        cdef Threads team = Threads(threads)
        cdef Lines column_lines = Lines(A, team), row_lines = Lines(A.tocsr(), team)
        cdef double[:, ::1] sums = np.empty((max(column_lines.stored.chunks, row_lines.stored.chunks), ASCENT_SUMS))
        self.storage = team, column_lines, row_lines, sums
        a.columns, a.rows = &column_lines.stored, &row_lines.stored
        a.sums = <double (*)[ASCENT_SUMS]>&sums[0, 0]
        a.step_work, a.pool = A.nnz // 2 + m + n, team.pool_for(A.nnz + m + n)  # two products, four lines at a time
        by_column, by_row = padded(8, n), padded(7, m)
        by_column[0, :n], by_column[1, :n], by_column[2, :n], by_row[0, :m] = c, lower, upper, b
        by_column[7], by_row[6] = 1, 1
        self.anchor, self.x, self.t = by_column[3, :n], by_column[4, :n], by_column[7, :n]
        self.pi, self.y, self.delta = by_row[1, :m], by_row[2, :m], by_row[6, :m]

        cdef double[:, ::1] columns = by_column, rows = by_row
        a.c, a.lower, a.upper, a.anchor = &columns[0, 0], &columns[1, 0], &columns[2, 0], &columns[3, 0]
        a.x, a.v, a.w = &columns[4, 0], &columns[5, 0], &columns[6, 0]
        a.b, a.pi, a.y = &rows[0, 0], &rows[1, 0], &rows[2, 0]
        a.g, a.d, a.weight = &rows[3, 0], &rows[4, 0], &rows[5, 0]
        a.t, a.delta, a.idle = &columns[7, 0], &rows[6, 0], idle

    def restart(self, Metered monitor not None):
        with nogil:
            ascent_restart(&self.state, &monitor.meter)

    def run(self, double x_share, double y_share, int budget, Metered monitor not None):
        cdef int steps
        with nogil:
            steps = ascent_run(&self.state, x_share, y_share, budget, &monitor.meter)
        monitor.check()
        return steps
