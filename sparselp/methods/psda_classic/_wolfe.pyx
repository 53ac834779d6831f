"""The arrays behind wolfe.c."""

import numpy as np

from libc.stdlib cimport free
from sparselp.core._meter cimport Meter, Metered


cdef extern from "native/wolfe.h" nogil:
    ctypedef enum WolfeState:
        WOLFE_NO_MEMORY
    ctypedef struct Triangle:
        int size
        double *entries
    ctypedef struct State "Wolfe":
        int dimension, vertices, size
        const int *start
        const int *index
        double *value
        int *corral
        double *weight
        double *residual
        double *spread
        double *step
        double *column
        double *spare
        double *price
        char *barred
        Triangle factor
        long long steps, factorizations
    void wolfe_move(State *w, const double *heights)
    WolfeState wolfe_run(State *w, double mu, double epsilon, Meter *meter)

STATES = ("stopped", "separated", "arrived", "stalled")


cdef class Wolfe:
    cdef State state
    cdef object arrays, corral, vectors

    def __init__(self, G, weights):
        cdef State *w = &self.state
        rows, w.vertices = G.shape
        w.dimension = rows + 2
        starts = (G.indptr + 2 * np.arange(w.vertices + 1)).astype(np.int32)
        inner = np.ones(starts[w.vertices], dtype=bool)
        inner[starts[: w.vertices]] = inner[starts[1:] - 1] = False
        indices, values = np.full(len(inner), rows + 1, dtype=np.int32), np.ones(len(inner))
        indices[starts[: w.vertices]] = 0
        indices[inner], values[inner] = G.indices + 1, G.data
        self.corral, self.vectors = np.zeros(w.dimension, dtype=np.int32), np.zeros((6, w.dimension))
        self.arrays = starts, indices, values, np.zeros(w.vertices), np.zeros(w.vertices, dtype=np.int8)

        cdef int[::1] start = starts, index = indices, corral = self.corral
        cdef double[::1] value = values, price = self.arrays[3]
        cdef char[::1] barred = self.arrays[4]
        cdef double[:, ::1] vectors = self.vectors
        w.start, w.index, w.value, w.corral = &start[0], &index[0], &value[0], &corral[0]
        w.weight, w.residual, w.spread = &vectors[0, 0], &vectors[1, 0], &vectors[2, 0]
        w.step, w.column, w.spare = &vectors[3, 0], &vectors[4, 0], &vectors[5, 0]
        w.price, w.barred = &price[0], &barred[0]

        members = np.flatnonzero(weights[: w.vertices])[: w.dimension]
        w.size = len(members)
        self.corral[: w.size], self.vectors[0, : w.size] = members, weights[members]

    def __dealloc__(self):
        free(self.state.factor.entries)

    def move(self, const double[::1] heights):
        if heights.shape[0] != self.state.vertices:
            raise ValueError(f"{heights.shape[0]} heights for {self.state.vertices} vertices")
        with nogil:
            wolfe_move(&self.state, &heights[0])

    def refactor(self):
        self.state.factor.size = 0
        self.state.factorizations += 1

    def run(self, double mu, double epsilon, Metered monitor not None):
        cdef WolfeState state
        with nogil:
            state = wolfe_run(&self.state, mu, epsilon, &monitor.meter)
        monitor.check()
        if state == WOLFE_NO_MEMORY:
            raise MemoryError(
                f"no memory for the factor of a corral of {self.state.size} vertices; psda-projection needs none"
            )
        return STATES[state]

    @property
    def point(self):
        return self.vectors[1, : self.state.dimension - 1] / self.vectors[0, : self.state.size].sum()

    @property
    def weights(self):
        weights, size = np.zeros(self.state.vertices), self.state.size
        weights[self.corral[:size]] = self.vectors[0, :size]
        return weights / weights.sum()

    @property
    def steps(self):
        return self.state.steps

    @property
    def factorizations(self):
        return self.state.factorizations
