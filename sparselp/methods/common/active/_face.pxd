cdef extern from "sparselp/methods/common/active/native/face.h" nogil:
    ctypedef struct Updated:
        int out_of_memory
        long long entries, operations
    ctypedef struct Compressed:
        const int *start
        const int *index
        const double *value
    ctypedef struct CFace "Face":
        int n, m, size, factorizations
        long long operations
        Compressed columns, rows
        const double *lower
        const double *upper
        const double *norm
        signed char *side
        Updated factor
    ctypedef struct Block:
        double length
        int constraint, side
    int face_init(CFace *face)
    void face_free(CFace *face)
    void face_extend(const CFace *face, double *v)
    void face_accumulate(const CFace *face, int k, double weight, double *v)
    void face_refactor(CFace *face, int prune)
    int face_add(CFace *face, int k, int side, double square)
    void face_drop(CFace *face, int k)
    void face_project(CFace *face, double *v, const double *target, double *weights)
    Block face_ratio(const CFace *face, const double *values, const double *rates, double slack)


cdef class Face:
    cdef CFace face
    cdef readonly object lower, upper, norms, side
    cdef object arrays
    cdef long long counted

    cdef int check_memory(self) except -1
    cdef int check_index(self, int k) except -1
    cdef object padded(self, v)
    cdef const double[::1] long(self, v)
