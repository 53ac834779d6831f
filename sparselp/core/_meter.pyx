"""The binding of native/meter.h. A kernel is given `&monitor.meter`, and `monitor.check()` follows the call."""

cdef extern from "sparselp/core/native/meter.h":
    enum: FLOPS "FLOPS_PER_WORK"

FLOPS_PER_WORK = FLOPS


cdef int ask(void *context) noexcept with gil:
    cdef Metered owner = <Metered>context
    try:
        return bool(owner.stopped())
    except BaseException as error:  # a second Ctrl-C, which cannot pass through C
        owner.failure = error
        return 1


cdef class Metered:
    def __cinit__(self):
        self.meter.ask, self.meter.context = ask, <void *>self

    cdef int check(self) except -1:
        """Raise what `stopped` raised beneath C code."""
        meter_resume(&self.meter)
        failure, self.failure = self.failure, None
        if failure is not None:
            raise failure
        return 0

    @property
    def work(self):
        return self.meter.work

    def spend(self, double work):
        self.meter.work += <int64_t>work

    def stopped(self):
        return None
