"""The binding of face.h and nearest.h; _face.pyi documents it."""

import numpy as np


cdef extern from "sparselp/methods/common/active/native/nearest.h" nogil:
    ctypedef struct CNearest "Nearest":
        CFace *face
        double *x
        double *multipliers
        double *direction
        double *rates
        double *allowed
        const double *cost
        const double *line
        int entering
        double slope, slack, speed, gap
    int nearest_restore(CNearest *pair)
    int nearest_follow(CNearest *pair)

cdef tuple EVENTS = ("moved", "arrived", "empty", "ray")


cdef Compressed compressed(const int[::1] start, const int[::1] index, const double[::1] value):
    return Compressed(&start[0], &index[0], &value[0])


cdef double *address(double[::1] v) except? NULL:
    return &v[0]


cdef class Face:
    def __cinit__(self, lp):
        m, n = lp.shape
        self.arrays = [
            (np.ascontiguousarray(A.indptr, np.intc), np.ascontiguousarray(A.indices, np.intc),
             np.ascontiguousarray(A.data, float))
            for A in (lp.A, lp.A.tocsr())
        ]
        by_column, by_row = self.arrays
        squares = np.bincount(by_column[1], by_column[2] ** 2, m)
        self.lower = np.concatenate([lp.lower, lp.row_lower])
        self.upper = np.concatenate([lp.upper, lp.row_upper])
        self.norms = np.concatenate([np.ones(n), np.sqrt(np.where(squares > 0, squares, 1.0))])
        side = np.zeros(n + m, np.int8)
        cdef signed char[::1] sides = side
        self.side = side.view()
        self.side.flags.writeable = False
        self.face.n, self.face.m, self.face.side = n, m, &sides[0]
        self.face.columns = compressed(by_column[0], by_column[1], by_column[2])
        self.face.rows = compressed(by_row[0], by_row[1], by_row[2])
        self.face.lower, self.face.upper = address(self.lower), address(self.upper)
        self.face.norm = address(self.norms)
        if face_init(&self.face):
            raise MemoryError

    def __dealloc__(self):
        face_free(&self.face)

    cdef int check_memory(self) except -1:
        if self.face.factor.out_of_memory:
            raise MemoryError("the factor of the active rows does not fit in memory")
        return 0

    cdef int check_index(self, int k) except -1:
        if not 0 <= k < self.face.n + self.face.m:
            raise IndexError(f"there is no constraint {k}")
        return 0

    cdef object padded(self, v):
        result = np.empty(self.face.n + self.face.m)
        result[: self.face.n] = v
        return result

    cdef const double[::1] long(self, v):
        cdef const double[::1] view = np.ascontiguousarray(v, float)
        if view.shape[0] != self.face.n + self.face.m:
            raise ValueError("one entry for each constraint is needed")
        return view

    @property
    def columns(self):
        return self.face.n

    @property
    def size(self):
        return self.face.size

    @property
    def factorizations(self):
        return self.face.factorizations

    def step_work(self, int solves):
        before, self.counted = self.counted, self.face.operations + self.face.factor.operations
        return solves * self.face.factor.entries + 2 * (self.counted - before)

    def ends(self):
        return np.where(self.side > 0, self.upper, np.where(self.side < 0, self.lower, 0.0))

    def values(self, x):
        result = self.padded(x)
        face_extend(&self.face, address(result))
        return result

    def combine(self, weights):
        cdef const double[::1] w = self.long(weights)
        result = np.zeros(self.face.n)
        cdef double *total = address(result)
        cdef int k
        for k in range(w.shape[0]):
            if w[k] != 0:
                face_accumulate(&self.face, k, w[k], total)
        return result

    def add(self, int k, int side):
        self.check_index(k)
        cdef bint added
        with nogil:
            added = face_add(&self.face, k, 1 if side > 0 else -1, 0)
        self.check_memory()
        return added

    def drop(self, int k):
        self.check_index(k)
        with nogil:
            face_drop(&self.face, k)
        self.check_memory()

    def hold(self, sides):
        self.side.base[:] = np.sign(sides)
        with nogil:
            face_refactor(&self.face, 1)
        self.check_memory()

    def project(self, v, target=None):
        cdef const double[::1] goal = None if target is None else self.long(target)
        cdef const double *aim = NULL
        if target is not None:
            aim = &goal[0]
        result, weights = self.padded(v), np.zeros(self.face.n + self.face.m)
        cdef double *point = address(result)
        cdef double *taken = address(weights)
        with nogil:
            face_project(&self.face, point, aim, taken)
        self.check_memory()
        return result[: self.face.n], weights

    def ratio(self, values, rates, double slack=0):
        cdef const double[::1] at = self.long(values), along = self.long(rates)
        cdef Block block = face_ratio(&self.face, &at[0], &along[0], slack)
        return block.length, block.constraint, block.side


cdef class Nearest:
    cdef CNearest pair
    cdef readonly Face face
    cdef readonly object values, multipliers, direction, rates, allowed, cost
    cdef object line

    def __cinit__(self, Face face not None):
        self.face = face
        self.values, self.multipliers, self.direction, self.rates, self.allowed, self.cost, self.line = (
            np.zeros((7, len(face.side)))
        )
        self.pair.face, self.pair.entering = &face.face, -1
        self.pair.x, self.pair.multipliers = address(self.values), address(self.multipliers)
        self.pair.direction, self.pair.rates = address(self.direction), address(self.rates)
        self.pair.allowed = address(self.allowed)
        self.pair.cost, self.pair.line = address(self.cost), address(self.line)

    @property
    def x(self):
        return self.values[: self.face.face.n]

    def abandon(self):
        k, self.pair.entering = self.pair.entering, -1
        if k >= 0:
            self.multipliers[k] = 0
        return k

    def restore(self):
        cdef int event
        with nogil:
            event = nearest_restore(&self.pair)
        self.face.check_memory()
        return EVENTS[event]

    def aim(self, cost, line, double gap, double slack):
        cdef int n = self.face.face.n
        self.cost[:n] = cost
        self.line[:n] = self.direction[:n] = line
        self.rates[:] = 0
        self.pair.speed, self.pair.gap, self.pair.slack = np.linalg.norm(line), gap, slack
        self.pair.slope = -self.pair.speed * self.pair.speed

    def follow(self):
        cdef int event
        with nogil:
            event = nearest_follow(&self.pair)
        self.face.check_memory()
        return EVENTS[event]
