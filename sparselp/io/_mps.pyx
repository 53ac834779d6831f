# distutils: sources = sparselp/io/native/mps.c sparselp/io/native/record.c sparselp/io/native/store.c sparselp/io/native/text.c
# distutils: depends = sparselp/io/native/mps.h sparselp/io/native/text.h
"""The C parser of native/mps.h as a Python object."""

from cpython.bytearray cimport PyByteArray_FromStringAndSize
from libc.stdint cimport int32_t, int64_t, uint64_t


cdef extern from "native/mps.h" nogil:
    enum: WARNING_KINDS

    ctypedef struct Buffer:
        char *data
        size_t size

    ctypedef struct Names:
        Buffer text

    ctypedef struct MpsWarning:
        int64_t count
        char *first

    ctypedef struct MpsParser:
        Buffer name, rows, columns, indices, values, decimals
        Names row_names, column_names
        int32_t objective
        int sense
        bint maximize_comment, out_of_memory
        MpsWarning *warnings
        int64_t line
        char *message

    MpsParser *mps_new(bint exact, uint64_t seed)
    bint mps_feed(MpsParser *p, const char *text, size_t size)
    bint mps_finish(MpsParser *p)
    void mps_free(MpsParser *p)
    void buffer_free(Buffer *buffer)


class ParseError(Exception):
    """The arguments are the line number and the cause, in the file's own bytes."""


cdef bytearray take(Buffer *buffer):
    taken = PyByteArray_FromStringAndSize(buffer.data, buffer.size)
    buffer_free(buffer)
    return taken


cdef class Parser:
    cdef MpsParser *p

    def __cinit__(self, bint exact, uint64_t seed):
        self.p = mps_new(exact, seed)
        if self.p == NULL:
            raise MemoryError

    def __dealloc__(self):
        mps_free(self.p)

    cdef require(self, bint success):
        if self.p.out_of_memory:
            raise MemoryError
        if not success:
            raise ParseError(self.p.line, <bytes>self.p.message)

    def feed(self, bytes lines not None):
        cdef const char *text = lines
        cdef size_t size = len(lines)
        cdef bint success
        assert self.p != NULL
        with nogil:
            success = mps_feed(self.p, text, size)
        self.require(success)

    def finish(self):
        cdef MpsParser *p = self.p
        assert p != NULL
        self.require(mps_finish(p))
        self.p = NULL
        try:
            return {
                "name": take(&p.name),
                "row_names": take(&p.row_names.text),
                "column_names": take(&p.column_names.text),
                "rows": take(&p.rows),
                "columns": take(&p.columns),
                "indices": take(&p.indices),
                "values": take(&p.values),
                "decimals": take(&p.decimals),
                "objective": p.objective,
                "sense": p.sense,
                "maximize_comment": p.maximize_comment,
                "warnings": [(p.warnings[k].count, <bytes>p.warnings[k].first) for k in range(WARNING_KINDS)],
            }
        finally:
            mps_free(p)
