"""Sparse LU factors modulo a prime, and p-adic lifting. Every array is contiguous int64; see modular.h."""

from libc.stdint cimport int64_t

import numpy as np


cdef extern from "native/modular.h" nogil:
    ctypedef struct Modular:
        pass
    ctypedef struct Terms:
        int64_t count
        const int64_t *row
        const int64_t *column
        const int64_t *power
        const int64_t *value
    Modular *modular_new(int, int, const int64_t *, const int64_t *, const int64_t *, int64_t)
    void modular_free(Modular *)
    int modular_eliminate(Modular *, int64_t)
    int modular_pivots(const Modular *, int64_t *, int64_t *)
    int modular_lift(const Modular *, int, const Terms *, const int64_t *, int64_t, int64_t *, int64_t, int64_t,
                     void *)


cdef int64_t *address(array) except? NULL:
    if array.dtype != np.int64 or not array.flags.c_contiguous:
        raise TypeError("a contiguous int64 array is needed")
    return <int64_t *><size_t>array.__array_interface__["data"][0]


cdef class ModularLU:
    cdef Modular *lu
    cdef int rows

    def __cinit__(self, int rows, int columns, start, index, value, int64_t prime):
        self.rows = rows
        self.lu = modular_new(rows, columns, address(start), address(index), address(value), prime)
        if self.lu == NULL:
            raise MemoryError

    def __dealloc__(self):
        modular_free(self.lu)

    def eliminate(self, int64_t work):
        cdef int outcome
        with nogil:
            outcome = modular_eliminate(self.lu, work)
        if outcome < 0:
            raise MemoryError
        return outcome == 1

    def pivots(self):
        rows, columns = np.empty((2, self.rows), np.int64)
        rank = modular_pivots(self.lu, address(rows), address(columns))
        return rows[:rank], columns[:rank]

    def lift(self, bint transposed, terms, right, digits, int64_t first, int64_t last, carry):
        cdef Terms matrix
        matrix.count = len(terms[0])
        matrix.row = address(terms[0])
        matrix.column = address(terms[1])
        matrix.power = address(terms[2])
        matrix.value = address(terms[3])
        cdef int64_t *given = address(right)
        cdef int64_t *found = address(digits)
        cdef int64_t *carried = address(carry)
        cdef int64_t length = len(right)
        cdef int outcome
        with nogil:
            outcome = modular_lift(self.lu, transposed, &matrix, given, length, found, first, last, carried)
        if outcome < 0:
            raise MemoryError
