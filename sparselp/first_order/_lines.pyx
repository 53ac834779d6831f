"""The binding of native/lines.h; _lines.pyi documents it."""

import numpy as np

cdef int64_t THREADED = 20000  # entries and lines, from which a pass repays a second thread


cdef class Threads:
    def __init__(self, int count):
        self.count = count

    cdef Pool *pool_for(self, int64_t size) noexcept:
        if size < THREADED:
            return NULL
        if self.pool == NULL:
            self.pool = pool_new(self.count)
        return self.pool

    def allow(self, int count):
        pool_allow(self.pool, count)

    def close(self):
        pool_free(self.pool)
        self.pool = NULL

    def __dealloc__(self):
        pool_free(self.pool)


cdef class Lines:
    def __init__(self, matrix, Threads threads not None):
        cdef const int[::1] start = matrix.indptr, index = matrix.indices
        cdef const double[::1] value = matrix.data
        cdef Compressed A = Compressed(start.shape[0] - 1, &start[0], &index[0], &value[0])
        cdef Stored *lines = &self.stored
        cdef Pool *pool = threads.pool_for(index.shape[0])
        self.arrays, self.length = [], matrix.shape[matrix.format == "csr"]
        lines.chunk = <Chunk *>self.allocate(lines_most_chunks(A) * sizeof(Chunk))
        lines.order = <uint16_t *>self.allocate(A.count * sizeof(uint16_t))
        lines.width = <int *>self.allocate(A.count * sizeof(int))
        with nogil:
            lines_plan(lines, A)
        lines.index = <int *>self.allocate(lines.entries * sizeof(int))
        lines.value = <char *>self.allocate(lines.value_bytes)
        with nogil:
            lines_fill(lines, A, pool)

    cdef void *allocate(self, int64_t size) except NULL:
        """Through NumPy, which asks for huge pages. It starts on a cache line."""
        cdef unsigned char[::1] memory = np.empty(size + 64, np.uint8)
        self.arrays.append(memory)
        return &memory[-<size_t>&memory[0] % 64]

    @property
    def bytes(self):
        return self.stored.entries * sizeof(int) + self.stored.value_bytes + self.stored.count * 3
