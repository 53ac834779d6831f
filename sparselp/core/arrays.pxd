"""From NumPy's arrays to C's."""

cdef extern from "sparselp/core/native/matrix.h" nogil:
    ctypedef struct Matrix:
        int rows, columns
        const int *start
        const int *index
        const double *value


cdef inline double *doubles(const double[::1] array, Py_ssize_t size) except? NULL:
    if array.shape[0] != size:
        raise ValueError(f"a vector has {array.shape[0]} entries where {size} are needed")
    return <double *>&array[0]
