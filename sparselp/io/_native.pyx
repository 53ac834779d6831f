"""The C parsers of native/ as Python objects."""

from cpython.buffer cimport PyBuffer_FillInfo
from cpython.bytearray cimport PyByteArray_FromStringAndSize
from cpython.unicode cimport PyUnicode_AsUTF8AndSize, PyUnicode_DecodeUTF8
from libc.math cimport isnan
from libc.stdint cimport int32_t, int64_t, uint64_t


cdef extern from "native/text.h" nogil:
    ctypedef struct Span:
        const char *start
        size_t length

    ctypedef struct Buffer:
        char *data
        size_t size

    ctypedef struct Names:
        Buffer text
        int32_t count

    ctypedef struct Remark:
        int64_t count
        char *first

    bint span_equal(Span a, Span b)
    Buffer buffer_release(Buffer *buffer)
    void buffer_free(Buffer *buffer)


cdef extern from "native/values.h" nogil:
    size_t named_value(Span text, Span *name, double *value)


cdef extern from "native/lp.h" nogil:
    enum: LP_WARNING_KINDS

    ctypedef struct LpRow:
        pass

    ctypedef struct CLpParser "LpParser":
        Buffer objective_name, row_names, rows, columns, indices, values, decimals, notes
        Names column_names
        double offset
        bint maximize, out_of_memory
        size_t most_entries
        Remark *warnings
        int64_t line
        char *message

    CLpParser *lp_new(bint exact, uint64_t seed)
    bint lp_feed(CLpParser *p, const char *text, size_t size)
    bint lp_finish(CLpParser *p)
    void lp_free(CLpParser *p)


cdef extern from "native/mps.h" nogil:
    enum: WARNING_KINDS

    ctypedef struct CMpsParser "MpsParser":
        Buffer name, rows, columns, indices, values, decimals
        Names row_names, column_names
        int32_t objective
        int sense
        bint maximize_comment, out_of_memory
        size_t most_entries
        Remark *warnings
        int64_t line
        char *message

    CMpsParser *mps_new(bint exact, uint64_t seed)
    bint mps_feed(CMpsParser *p, const char *text, size_t size)
    bint mps_finish(CMpsParser *p)
    void mps_free(CMpsParser *p)


class ParseError(Exception):
    """The arguments are the line number and the cause, in the file's own bytes."""


cdef bytearray take(Buffer *buffer):
    taken = PyByteArray_FromStringAndSize(buffer.data, buffer.size)
    buffer_free(buffer)
    return taken


cdef class Block:
    """A parser's array, handed over without a copy."""

    cdef Buffer buffer

    def __getbuffer__(self, Py_buffer *view, int flags):
        PyBuffer_FillInfo(view, self, self.buffer.data, self.buffer.size, False, flags)

    def __dealloc__(self):
        buffer_free(&self.buffer)


cdef take_array(Buffer *buffer):
    if buffer.size == 0:
        return memoryview(bytearray())
    cdef Block block = Block()
    block.buffer = buffer_release(buffer)
    return memoryview(block)


cdef class Parser:
    cdef bint parse(self, const char *text, size_t size) noexcept nogil:
        return False

    cdef error(self):
        return NotImplementedError()

    def feed(self, bytes lines not None):
        cdef const char *text = lines
        cdef size_t size = len(lines)
        cdef bint success
        with nogil:
            success = self.parse(text, size)
        if not success:
            raise self.error()


cdef class MpsParser(Parser):
    cdef CMpsParser *p

    def __cinit__(self, bint exact, uint64_t seed, int32_t most_entries):
        self.p = mps_new(exact, seed)
        if self.p == NULL:
            raise MemoryError
        self.p.most_entries = most_entries

    def counts(self):
        cdef CMpsParser *p = self.p
        assert p != NULL
        text = p.row_names.text.size + p.column_names.text.size
        return p.row_names.count, p.column_names.count, p.values.size // sizeof(double), text, p.decimals.size

    def __dealloc__(self):
        mps_free(self.p)

    cdef bint parse(self, const char *text, size_t size) noexcept nogil:
        return self.p != NULL and mps_feed(self.p, text, size)

    cdef error(self):
        assert self.p != NULL
        return MemoryError() if self.p.out_of_memory else ParseError(self.p.line, <bytes>self.p.message)

    def finish(self):
        cdef CMpsParser *p = self.p
        assert p != NULL
        if not mps_finish(p):
            raise self.error()
        self.p = NULL
        try:
            return {
                "name": take(&p.name),
                "row_names": take(&p.row_names.text),
                "column_names": take(&p.column_names.text),
                "rows": take_array(&p.rows),
                "columns": take_array(&p.columns),
                "indices": take_array(&p.indices),
                "values": take_array(&p.values),
                "decimals": take(&p.decimals),
                "objective": p.objective,
                "sense": p.sense,
                "maximize_comment": p.maximize_comment,
                "warnings": [(p.warnings[k].count, <bytes>p.warnings[k].first) for k in range(WARNING_KINDS)],
            }
        finally:
            mps_free(p)


cdef class LpParser(Parser):
    cdef CLpParser *p

    def __cinit__(self, bint exact, uint64_t seed, int32_t most_entries):
        self.p = lp_new(exact, seed)
        if self.p == NULL:
            raise MemoryError
        self.p.most_entries = most_entries

    def counts(self):
        cdef CLpParser *p = self.p
        assert p != NULL
        rows, text = p.rows.size // sizeof(LpRow), p.row_names.size + p.column_names.text.size + p.notes.size
        return rows, p.column_names.count, p.values.size // sizeof(double), text, p.decimals.size

    def __dealloc__(self):
        lp_free(self.p)

    cdef bint parse(self, const char *text, size_t size) noexcept nogil:
        return self.p != NULL and lp_feed(self.p, text, size)

    cdef error(self):
        assert self.p != NULL
        return MemoryError() if self.p.out_of_memory else ParseError(self.p.line, <bytes>self.p.message)

    def finish(self):
        cdef CLpParser *p = self.p
        assert p != NULL
        if not lp_finish(p):
            raise self.error()
        self.p = NULL
        try:
            return {
                "objective_name": take(&p.objective_name),
                "row_names": take(&p.row_names),
                "column_names": take(&p.column_names.text),
                "rows": take_array(&p.rows),
                "columns": take_array(&p.columns),
                "indices": take_array(&p.indices),
                "values": take_array(&p.values),
                "decimals": take(&p.decimals),
                "notes": take(&p.notes),
                "offset": p.offset,
                "maximize": p.maximize,
                "warnings": [(p.warnings[k].count, <bytes>p.warnings[k].first) for k in range(LP_WARNING_KINDS)],
            }
        finally:
            lp_free(p)


def take_values(tally, bytes text not None, size_t offset, Py_ssize_t most):
    cdef list names = tally.index.names
    cdef double[::1] values = tally.values
    cdef bint statuses = tally.statuses
    cdef const char *start = text
    cdef Py_ssize_t k = tally.expected, taken = 0
    cdef size_t size, total = len(text)
    cdef Span name
    cdef double value
    assert len(names) == values.shape[0] and offset <= total and k >= 0
    while taken < most:
        size = named_value(Span(start + offset, total - offset), &name, &value)
        if size == 0 or (statuses and not (0 <= value <= 4 and value == <int>value)):
            break
        try:
            if k >= len(names) or not span_equal(name, utf8(names[k])):
                k = tally.index.positions[PyUnicode_DecodeUTF8(name.start, name.length, NULL)]
        except (KeyError, UnicodeError):
            break
        if not isnan(values[k]):
            break
        values[k] = value
        k += 1
        taken += 1
        offset += size
    tally.expected = k
    return taken, offset


cdef Span utf8(text) except *:
    cdef Py_ssize_t length
    cdef const char *start = PyUnicode_AsUTF8AndSize(text, &length)
    return Span(start, length)
