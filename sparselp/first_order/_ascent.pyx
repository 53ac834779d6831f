"""The arrays behind ascent.c, whose header states the problem."""

import numpy as np

from libc.stdint cimport int64_t
from sparselp.core._meter cimport Meter, Metered


cdef extern from "native/ascent.h" nogil:
    enum:
        ASCENT_LANES
        ASCENT_MAX_BLOCKS
    ctypedef struct Pool:
        pass
    ctypedef struct Lines:
        const long long *start
        const int *index
        const double *value
        int *cut
    ctypedef struct State "Ascent":
        Lines columns, rows
        int blocks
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
    Pool *pool_new(int threads)
    void pool_free(Pool *pool)
    void ascent_restart(State *a, Meter *meter)
    int ascent_run(State *a, double x_share, double y_share, int budget, Meter *meter)

cdef int BLOCK_WORK = 15000  # nonzeros and lines that repay handing a block to another thread


cdef object padded(int vectors, int size):
    """Zero vectors of whole slices, each of which starts on a cache line."""
    cdef int length = (size + 8) // 8 * 8
    memory = np.zeros(vectors * length + 8)
    skip = -memory.ctypes.data % 64 // 8
    return memory[skip : skip + vectors * length].reshape(vectors, length)


cdef object slice_lines(Lines *lines, matrix, int blocks):
    """Store the lines of a compressed matrix in slices, and give the arrays that hold them."""
    cdef const int[::1] start = matrix.indptr, index = matrix.indices
    cdef const double[::1] value = matrix.data
    cdef int count = start.shape[0] - 1, line, p, k
    cdef long long place
    lengths = np.diff(matrix.indptr)
    widths = np.maximum.reduceat(lengths, np.arange(0, count, ASCENT_LANES))
    starts = np.r_[0, ASCENT_LANES * np.cumsum(widths, dtype=np.int64)]
    cdef const long long[::1] first = starts
    cdef int[::1] indices = np.zeros(starts.max() + 1, dtype=np.int32)
    cdef double[::1] values = padded(1, starts.max())[0]
    with nogil:
        for line in range(count):
            place = first[line // ASCENT_LANES] + line % ASCENT_LANES
            for p in range(start[line], start[line + 1]):
                indices[place], values[place] = index[p], value[p]
                place += ASCENT_LANES
    lines.start, lines.index, lines.value = &first[0], &indices[0], &values[0]
    work = starts + 3.0 * ASCENT_LANES * np.arange(len(starts))
    cuts = np.searchsorted(work, np.arange(blocks) * (work.max() / blocks))
    for k in range(blocks):
        lines.cut[k] = cuts[k]
    lines.cut[blocks] = len(widths)
    return first, indices, values


cdef class Ascent:
    cdef State state
    cdef object storage
    cdef readonly object x, anchor, t, y, pi, delta

    def __init__(self, A, b, c, lower, upper, double idle, int threads):
        cdef State *a = &self.state
        m, n = A.shape
        a.blocks, a.step_work = 1, A.nnz // 2 + m + n  # two products, four lines at a time
        while a.blocks < ASCENT_MAX_BLOCKS and 2 * a.blocks * BLOCK_WORK <= A.nnz + m + n:
            a.blocks *= 2
        by_column, by_row = padded(8, n), padded(7, m)
        self.storage = slice_lines(&a.columns, A, a.blocks), slice_lines(&a.rows, A.tocsr(), a.blocks)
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
        a.pool = pool_new(min(threads, a.blocks))

    def __dealloc__(self):
        pool_free(self.state.pool)

    def restart(self, Metered monitor not None):
        with nogil:
            ascent_restart(&self.state, &monitor.meter)

    def run(self, double x_share, double y_share, int budget, Metered monitor not None):
        cdef int steps
        with nogil:
            steps = ascent_run(&self.state, x_share, y_share, budget, &monitor.meter)
        monitor.check()
        return steps
