from libc.stdint cimport int64_t


cdef extern from "sparselp/core/native/meter.h" nogil:
    ctypedef struct Meter:
        int64_t work
        int (*ask)(void *) noexcept nogil
        void *context
    int meter_spend(Meter *meter, int64_t work)
    void meter_resume(Meter *meter)


cdef class Metered:
    cdef Meter meter
    cdef object failure
    cdef int check(self) except -1
