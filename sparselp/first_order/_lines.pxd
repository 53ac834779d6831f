from libc.stdint cimport int64_t, uint16_t


cdef extern from "native/lines.h" nogil:
    enum: CHUNK
    ctypedef struct Pool:
        pass
    ctypedef struct Compressed:
        int count
        const int *start
        const int *index
        const double *value
    ctypedef struct Chunk:
        pass
    ctypedef struct Stored "Lines":
        int count, chunks
        int64_t entries, value_bytes
        Chunk *chunk
        uint16_t *order
        int *width
        int *index
        char *value
    Pool *pool_new(int threads)
    void pool_free(Pool *pool)
    void pool_allow(Pool *pool, int threads)
    int lines_most_chunks(Compressed A)
    void lines_plan(Stored *lines, Compressed A)
    void lines_fill(Stored *lines, Compressed A, Pool *pool)


cdef class Threads:
    cdef Pool *pool
    cdef int count
    cdef Pool *pool_for(self, int64_t size) noexcept


cdef class Lines:
    cdef Stored stored
    cdef list arrays
    cdef readonly int length
    cdef void *allocate(self, int64_t size) except NULL
