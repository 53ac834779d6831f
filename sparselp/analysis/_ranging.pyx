# distutils: sources = sparselp/analysis/native/ranging.c sparselp/linalg/native/lu/task.c sparselp/linalg/native/lu/lines.c sparselp/linalg/native/lu/singletons.c sparselp/linalg/native/lu/markowitz.c sparselp/linalg/native/lu/dense.c sparselp/linalg/native/lu/lu.c
# distutils: depends = sparselp/analysis/native/ranging.h sparselp/linalg/native/lu/task.h sparselp/linalg/native/lu/lines.h sparselp/linalg/native/lu/active.h sparselp/linalg/native/lu/lu.h
"""The door to native/ranging.c."""

import numpy as np

from sparselp.native.arrays cimport Matrix


cdef extern from "native/ranging.h" nogil:
    enum:
        TASK_DONE, TASK_NO_MEMORY

    ctypedef struct Room:
        pass

    ctypedef struct Ranging:
        Matrix matrix, tests
        const int *basic
        const int *tested
        int tested_count
        const Room *room
        Room *range
        int singular

    int find_ranges(Ranging *job, int (*stopped)(void *) noexcept nogil, void *context)


cdef class Watch:
    """A question for C to ask, and any exception (Ctrl-C) that the asking raised."""

    cdef object stopped, error


cdef int ask(void *watch) noexcept with gil:
    try:
        return bool((<Watch>watch).stopped())
    except BaseException as error:
        (<Watch>watch).error = error
        return 1


cdef Matrix by_columns(A) except *:
    cdef const int[::1] start = A.indptr, index = A.indices
    cdef const double[::1] value = A.data
    return Matrix(A.shape[0], A.shape[1], &start[0], &index[0], &value[0])


def ranges(matrix, tests, const int[::1] basic, const int[::1] tested, const double[:, ::1] room, stopped):
    found = np.full((matrix.shape[1], 2), np.inf)
    cdef double[:, ::1] narrowed = found
    cdef Ranging job = Ranging(
        by_columns(matrix), by_columns(tests), &basic[0], &tested[0], len(tested),
        <const Room *>&room[0, 0], <Room *>&narrowed[0, 0], 0,
    )
    cdef Watch watch = Watch()
    cdef int ending
    watch.stopped = stopped
    with nogil:
        ending = find_ranges(&job, ask, <void *>watch)
    if watch.error is not None:
        raise watch.error
    if ending == TASK_NO_MEMORY:
        raise MemoryError("the factor of the basis does not fit in memory")
    return found if ending == TASK_DONE and not job.singular else None
