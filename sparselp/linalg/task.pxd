"""The limits of native/lu/task.h, from a monitor, and the error for a factor that is beyond them."""

from libc.stdint cimport int64_t


cdef extern from "sparselp/linalg/native/lu/task.h" nogil:
    enum:
        TASK_STOPPED, TASK_NO_MEMORY

    ctypedef struct Limits:
        double bytes, factor_work
        int threads

    ctypedef struct Need:
        double bytes, work
        int dense_rows


cdef inline Limits limits_of(monitor, int rows, double held, double factor_work) except *:
    """`held` is the bytes that the caller has taken from the budget. The first 4 MB are never refused."""
    threads = monitor.threads if rows > 500 else 1  # asking takes longer than a small factorization
    return Limits(max(monitor.memory - held, 4e6), factor_work, threads)


cdef inline object too_large(Need need, Limits limits, int rows):
    from sparselp.core.errors import FactorTooLarge

    subject = f"the LU factor of a basis of {rows:,} rows"
    if need.dense_rows:
        subject += f" fills in to a dense block of {need.dense_rows:,} rows or more, and"
    if need.bytes > limits.bytes:
        reason = f"needs at least {need.bytes / 1e6:,.0f} MB, where {limits.bytes / 1e6:,.0f} MB are left"
    elif need.work > limits.factor_work:
        reason = f"needs at least {need.work:.2g} units of work, where the limit is {limits.factor_work:.2g}"
    else:
        reason = "needs more memory than the system gives, or more than 2³¹ entries"
    return FactorTooLarge(f"{subject} {reason}")
