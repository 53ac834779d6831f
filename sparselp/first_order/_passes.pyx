"""The binding of native/passes.h; _passes.pyi documents it."""

from collections import namedtuple

import numpy as np

from sparselp.core.tolerances import REMOTE_BOUND

from sparselp.core.arrays cimport doubles
from sparselp.first_order._lines cimport CHUNK, Lines, Pool, Stored, Threads


cdef extern from "native/passes.h" nogil:
    cpdef enum Product:
        PLAIN, SQUARES, ABSOLUTE, LARGEST, INVERSE
    cpdef enum Pass:
        STORE, PRIMAL_STEP, DUAL_STEP, PRIMAL_RECORD, DUAL_RECORD, MEASURE_COLUMNS, MEASURE_ROWS
    ctypedef const double *const *Table "Blocks"
    ctypedef struct Vectors "Side":
        int count
        Table cost, lower, upper
        const float *scale
        const double *anchor
        double *state
        double *point
        double *move
        const double *size
        double step, blend, remote
    ctypedef struct Totals "Sums":
        double moved, travelled, coupling, violation, primal_objective, dual_objective, worst
    void blocks_of(const double *vector, int count, const double **blocks)
    Totals pass_run(
        Pass kind, const Vectors *side, const Stored *lines, Product product, const double *vector, Totals *parts,
        Pool *pool,
    )

Sums = namedtuple("Sums", "moved travelled coupling violation primal_objective dual_objective worst")
cdef object NO_SUMS = Sums(*[0.0] * 7)


cdef class Blocks:
    cdef readonly object values
    cdef size_t[::1] table

    def __init__(self, values):
        cdef int count = len(values)
        self.values, self.table = values, np.empty(count // CHUNK + 1, np.uintp)
        blocks_of(doubles(values, count), count, <const double **>&self.table[0])


cdef Table table_of(Blocks blocks, int count) except? NULL:
    if blocks is None:
        return NULL
    doubles(blocks.values, count)
    return <Table>&blocks.table[0]


cdef double *optional(array, int count) except? NULL:
    return NULL if array is None else doubles(array, count)


cdef class Side:
    cdef Vectors vectors
    cdef object arrays

    def __init__(
        self, point, Blocks lower=None, Blocks upper=None, Blocks cost=None, *, const float[::1] scale=None,
        anchor=None, state=None, move=None, size=None,
    ):
        cdef Vectors *s = &self.vectors
        cdef int count = len(point)
        self.arrays = point, lower, upper, cost, scale, anchor, state, move, size
        s.count, s.remote, s.point = count, REMOTE_BOUND, doubles(point, count)
        s.cost, s.lower, s.upper = table_of(cost, count), table_of(lower, count), table_of(upper, count)
        s.anchor, s.state = optional(anchor, count), optional(state, count)
        s.move, s.size = optional(move, count), optional(size, count)
        if scale is not None:
            s.scale = &scale[0]

    def set(self, double step, double blend):
        self.vectors.step, self.vectors.blend = step, blend


def run(Pass kind, Side side not None, Lines lines, const double[::1] vector, Threads threads not None, Product product=PLAIN):
    cdef const Stored *stored = NULL if lines is None else &lines.stored
    cdef int count = side.vectors.count
    if vector.shape[0] != (lines.length if stored else count) or (stored and stored.count != count):
        raise ValueError("the vectors do not fit the matrix")
    cdef Pool *pool = threads.pool_for(count + (stored.entries if stored else 0))
    cdef Totals *parts = NULL
    cdef Totals t
    cdef unsigned char[::1] memory
    if kind >= PRIMAL_RECORD:
        memory = np.empty(((stored.chunks if stored else count // CHUNK) + 1) * sizeof(Totals), np.uint8)
        parts = <Totals *>&memory[0]
    with nogil:
        t = pass_run(kind, &side.vectors, stored, product, &vector[0], parts, pool)
    if not parts:
        return NO_SUMS
    return Sums(t.moved, t.travelled, t.coupling, t.violation, t.primal_objective, t.dual_objective, t.worst)
