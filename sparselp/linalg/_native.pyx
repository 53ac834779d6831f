"""The binding of native/: orderings, the Newton system and its factorization."""

import numpy as np

from libc.math cimport INFINITY
from sparselp.core.arrays cimport Matrix, doubles
from sparselp.core._meter cimport Meter, Metered
from libc.stdlib cimport free
from libc.string cimport memcpy, memset


cdef extern from "sparselp/linalg/native/graph.h" nogil:
    ctypedef struct Graph:
        int n
        const int *start
        const int *index
    ctypedef struct Limits:
        double scans, entries, operations
    int greedy_order_within(Graph graph, const char *late, Limits most, Meter *meter, int *order)
    double dense_above(Graph graph)
    int dissect(Graph graph, int levels, Meter *meter, char *marks)
    int count_columns(Graph graph, int *order, int *parent, int *count)
    int lower_triangle(Graph graph, const int *order, int *start, int *index)


cdef extern from "sparselp/linalg/native/layers.h" nogil:
    ctypedef struct Widths:
        double squares, cubes
    int layer_widths(Matrix A, int count, const int *longest, Meter *meter, Widths *widths)


cdef extern from "sparselp/linalg/native/simplicial.h" nogil:
    ctypedef struct Ldl:
        pass
    ctypedef struct Simplicial:
        Ldl *rest
    Simplicial *simplicial_analyse(int n, const int *start, const int *index, const int *parent, const int *count, Pool *pool, Meter *meter)
    void simplicial_free(Simplicial *factor)
    int simplicial_factor(Simplicial *factor, const double *matrix, int single)
    void simplicial_solve(Simplicial *factor, double *x)
    void ldl_choose_kernels(Ldl *ldl, int bits)


cdef Graph as_graph(graph) except *:
    return Graph(len(graph[0]) - 1, ints(graph[0]), ints(graph[1]))


cdef Lines as_lines(A) except *:
    return Lines(len(A.indptr) - 1, ints(A.indptr), ints(A.indices), doubles(A.data, len(A.indices)))


cdef int enough(int status) except -1 nogil:
    if status:
        raise MemoryError("no memory is left for the Cholesky factor")
    return 0


def transpose(A):
    cdef Lines columns = as_lines(A)
    cdef int m = A.shape[0], entries = columns.start[columns.count]
    arrays = np.empty(m + 1, np.int32), np.empty(entries, np.int32), np.empty(entries)
    cdef Lines rows = Lines(m, ints(arrays[0]), ints(arrays[1]), doubles(arrays[2], entries))
    with nogil:
        transpose_lines(columns, m, <int *>rows.start, <int *>rows.index, <double *>rows.value)
    return arrays


def census(const int[::1] start, double threshold):
    cdef double count = 0, total = 0, squares = 0, longest = 0, length
    cdef int j
    for j in range(start.shape[0] - 1):
        length = start[j + 1] - start[j]
        if length <= threshold:
            count, total, squares, longest = count + 1, total + length, squares + length * length, max(longest, length)
    return count, total, squares, longest


def longer(const int[::1] start, double threshold):
    found = np.empty(start.shape[0], np.int32)
    cdef int *out = ints(found)
    cdef int j, count = 0
    for j in range(start.shape[0] - 1):
        out[count] = j
        count += start[j + 1] - start[j] > threshold
    return found[:count].copy()


def row_lengths(A):
    cdef const int[::1] index = A.indices
    lengths = np.zeros(A.shape[0], np.int32)
    cdef int *out = ints(lengths)
    with nogil:
        for t in range(index.shape[0]):
            out[index[t]] += 1
    return lengths


def separator_widths(A, limits, Metered monitor not None):
    cdef Matrix pattern = Matrix(A.shape[0], A.shape[1], ints(A.indptr), ints(A.indices), NULL)
    cdef const int[::1] longest = np.array(limits, np.int32)
    widths = np.empty((len(limits), 2))
    cdef Widths *out = <Widths *>doubles(widths.ravel(), widths.size)
    cdef int status
    with nogil:
        status = layer_widths(pattern, longest.shape[0], &longest[0], &monitor.meter, out)
    monitor.check()
    enough(status < 0)
    return None if status else widths.tolist()


def dense_degree(graph):
    return dense_above(as_graph(graph))


def greedy(graph, limits, Metered monitor not None, const signed char[::1] late=None):
    cdef Limits most = Limits(limits.scans, limits.entries, limits.operations)
    cdef const char *marks = NULL
    if late is not None:
        marks = <const char *>&late[0]
    cdef Graph g = as_graph(graph)
    order = np.empty(g.n, np.int32)
    cdef int *out = ints(order)
    cdef int status
    with nogil:
        status = greedy_order_within(g, marks, most, &monitor.meter, out)
    monitor.check()
    enough(status < 0)
    return None if status else order


def separators(graph, int levels, Metered monitor not None):
    cdef Graph g = as_graph(graph)
    found = np.empty(g.n + 1, np.int8)
    cdef signed char[::1] marks = found
    cdef int status
    with nogil:
        status = dissect(g, levels, &monitor.meter, <char *>&marks[0])
    monitor.check()
    enough(status < 0)
    return None if status else found[:g.n]


def eliminate(graph, pivots):
    cdef Graph g = as_graph(graph)
    arrays = np.array(pivots, np.int32), np.empty(g.n, np.int32), np.empty(g.n, np.int32)
    cdef int *order = ints(arrays[0])
    cdef int *parent = ints(arrays[1])
    cdef int *count = ints(arrays[2])
    cdef double entries = 0, operations = 0
    cdef int j
    with nogil:
        enough(count_columns(g, order, parent, count))
        for j in range(g.n):
            entries += count[j]
            operations += <double>count[j] * count[j]
    return *arrays, entries, operations


def system_graph(A, rows, kept, int64_t limit, Metered monitor not None):
    cdef Lines by_column = as_lines(A), by_row = as_lines(rows)
    cdef int size = by_row.count + len(kept)
    nodes, starts = np.empty(by_column.count, np.int32), np.empty(size + 1, np.int32)
    cdef int *node = ints(nodes)
    cdef int *kept_columns = ints(kept)
    cdef int v
    memset(node, -1, by_column.count * sizeof(int))
    for v in range(by_row.count, size):
        node[kept_columns[v - by_row.count]] = v
    cdef int *start = ints(starts)
    cdef int *index
    with nogil:
        index = saddle_graph(by_column, by_row, node, size, limit, &monitor.meter, start)
    try:
        monitor.check()
        if index == NULL:
            return None
        neighbours = np.empty(start[size], np.int32)
        memcpy(ints(neighbours), index, start[size] * sizeof(int))
    finally:
        free(index)
    return starts, neighbours


cdef int factor_natively(void *factor, const double *matrix, int single) noexcept nogil:
    return simplicial_factor(<Simplicial *>factor, matrix, single)


cdef void solve_natively(void *factor, double *x) noexcept nogil:
    simplicial_solve(<Simplicial *>factor, x)


cdef int factor_by_binding(void *owner, const double *matrix, int single) noexcept with gil:
    cdef System system = <System>owner
    try:
        return system.binding.factor(system.matrix)
    except BaseException as error:
        system.failure = error
        return -1


cdef void solve_by_binding(void *owner, double *x) noexcept with gil:
    cdef System system = <System>owner
    try:
        vector = np.asarray(<double[:system.core.size]>x)
        vector[:] = system.binding.solve(vector)
    except BaseException as error:
        system.failure = error


cdef class System:
    def __init__(
        self, A, rows, kept, graph, tree, Metered monitor not None, prices, int threads, bint share_vectors,
        binding=None, int bits=512, bint lean=False,
    ):
        cdef Graph g = as_graph(graph)
        cdef Saddle *core = &self.core
        self.start, self.index = np.empty(g.n + 1, np.int32), np.empty(g.n + len(graph[1]) // 2, np.int32)
        self.matrix = np.zeros(len(self.index))
        self.borrowed = A.indptr, A.indices, A.data, rows, kept, tree.order
        core.columns, core.rows, core.size = as_lines(A), as_lines(rows), g.n
        core.kept, core.order, core.start, core.index = ints(kept), ints(tree.order), ints(self.start), ints(self.index)
        core.matrix = doubles(self.matrix, len(self.index))
        self.monitor, core.meter = monitor, &monitor.meter
        core.prices = Prices(prices.factor, prices.single_factor, prices.solve, prices.product)
        core.lean = lean
        core.pool = pool_new(threads)
        core.vector_pool = core.pool if share_vectors else NULL
        cdef int *parent = ints(tree.parent)
        cdef int *count = ints(tree.heights)
        with nogil:
            enough(lower_triangle(g, core.order, <int *>core.start, <int *>core.index))
            enough(saddle_prepare(core))
        if binding is not None:
            self.binding = binding(self.start, self.index)
            core.cholesky = Cholesky(<void *>self, factor_by_binding, solve_by_binding)
            return
        with nogil:
            self.simplicial = simplicial_analyse(g.n, core.start, core.index, parent, count, core.pool, core.meter)
            enough(self.simplicial == NULL)
        ldl_choose_kernels((<Simplicial *>self.simplicial).rest, bits)
        core.cholesky = Cholesky(self.simplicial, factor_natively, solve_natively)

    def __dealloc__(self):
        simplicial_free(<Simplicial *>self.simplicial)
        saddle_release(&self.core)
        pool_free(self.core.pool)

    cdef int check(self) except -1:
        """Raise what a binding or the monitor raised beneath C code."""
        self.monitor.check()
        failure, self.failure = self.failure, None
        if failure is not None:
            raise failure
        return 0

    @property
    def solves(self):
        return self.core.solves

    @property
    def mode(self):
        return self.core.mode

    def use(self, int mode, int budget):
        self.core.mode, self.core.budget = <Mode>mode, budget

    def allow(self, int threads):
        pool_allow(self.core.pool, threads)

    def factor(self, theta, double delta):
        self.theta = np.array(theta, np.float64)
        cdef const double *weights = doubles(self.theta, self.core.columns.count)
        cdef int dropped
        with nogil:
            dropped = self.core.factor(&self.core, weights, delta)
        self.check()
        return dropped

    def solve(self, f, g, double goal=INFINITY):
        cdef int m = self.core.rows.count, n = self.core.columns.count
        if self.theta is None:
            raise ValueError("factor must come before solve")
        dx, dy = np.empty(n), np.empty(m)
        cdef double *vectors[4]
        vectors[:] = [doubles(f, n), doubles(g, m), doubles(dx, n), doubles(dy, m)]
        with nogil:
            self.core.solve(&self.core, vectors[0], vectors[1], vectors[2], vectors[3])
            if goal < INFINITY:
                self.core.refine(&self.core, vectors[0], vectors[1], vectors[2], vectors[3], goal)
        self.check()
        return dx, dy
