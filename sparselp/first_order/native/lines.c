#include "lines.h"

#include "pack.h"

static inline int length_of(Compressed A, int line) { return A.start[line + 1] - A.start[line]; }
static inline int class_of(Compressed A, int line) { return length_of(A, line) < LONG_LINE ? length_of(A, line) : LONG_LINE; }

static int end_of_chunk(Compressed A, int from) {
    int room = CHUNK - from % CHUNK, last = A.count - from < room ? A.count : from + room, to = from;
    while (to < last && (to % LANES || A.start[to] - A.start[from] < CHUNK_ENTRIES)) to++;
    return to;
}

/* A counting sort, shortest first. Returns how many lines share slices. */
static int sort_lines(Compressed A, int from, int to, uint16_t *order) {
    int next[LONG_LINE + 2] = {0};
    for (int line = from; line < to; line++) next[class_of(A, line) + 1]++;
    for (int length = 0; length < LONG_LINE; length++) next[length + 1] += next[length];
    int shared = next[LONG_LINE] / LANES * LANES;
    for (int line = from; line < to; line++) order[next[class_of(A, line)]++] = (uint16_t)(line - from);
    return shared;
}

static int fit_in_floats(const double *value, int from, int to) {
    while (from < to && (float)value[from] == value[from]) from++;
    return from == to;
}

void lines_plan(Lines *lines, Compressed A) {
    int slices = 0;
    lines->count = A.count, lines->chunks = 0, lines->entries = lines->value_bytes = 0;
    for (int from = 0, to; from < A.count; from = to) {
        to = end_of_chunk(A, from);
        uint16_t *order = lines->order + from;
        int shared = sort_lines(A, from, to, order), is_single = fit_in_floats(A.value, A.start[from], A.start[to]);
        lines->chunk[lines->chunks++] = (Chunk){from, to, shared, is_single, slices, lines->entries, lines->value_bytes};
        int64_t width = 0;
        for (int k = LANES - 1; k < shared; k += LANES) width += lines->width[slices++] = length_of(A, from + order[k]);
        for (int k = shared; k < to - from; k++)
            width += lines->width[slices++] = (length_of(A, from + order[k]) + LANES - 1) / LANES;
        lines->entries += LANES * width;
        lines->value_bytes += LANES * width * (is_single ? sizeof(float) : sizeof(double));
    }
}

typedef struct {
    Lines *lines;
    Compressed A;
} Filling;

/* Copies a line to every stride-th of `room` places, and fills the rest with zeros. */
static void place(const Filling *f, const Chunk *part, int line, int64_t at, int stride, int room) {
    int *index = f->lines->index + part->index_at, first = f->A.start[line], length = length_of(f->A, line);
    char *values = f->lines->value + part->value_at;
    for (int t = 0; t < room; t++, at += stride) {
        double value = t < length ? f->A.value[first + t] : 0;
        index[at] = t < length ? f->A.index[first + t] : 0;
        if (part->is_single) ((float *)values)[at] = (float)value;
        else ((double *)values)[at] = value;
    }
}

static void fill_chunk(void *context, int chunk, int thread) {
    const Filling *f = context;
    const Chunk *part = &f->lines->chunk[chunk];
    const uint16_t *order = f->lines->order + part->from;
    const int *width = f->lines->width + part->first_slice;
    int64_t at = 0;
    for (int k = 0; k < part->shared; k += LANES, at += LANES * *width++)
        for (int lane = 0; lane < LANES; lane++) place(f, part, part->from + order[k + lane], at + lane, LANES, *width);
    for (int k = part->shared; k < part->to - part->from; k++, at += LANES * *width++)
        place(f, part, part->from + order[k], at, 1, LANES * *width);
}

void lines_fill(Lines *lines, Compressed A, Pool *pool) {
    pool_sweep(pool, lines->chunks, fill_chunk, &(Filling){lines, A});
}

typedef float Singles __attribute__((vector_size(4 * LANES), aligned(4), may_alias));

/* Where the next slice of a chunk begins. */
typedef struct {
    const int *index;
    const char *value;
} Cursor;

INLINE void slice_product(Cursor *at, int width, int is_single, Product kind, const double *v, Pack *result) {
    Pack sum = ZERO;
    for (; width > 0; width--, at->index += LANES, at->value += is_single ? sizeof(Singles) : sizeof(Pack)) {
        const Singles *s = (const Singles *)at->value;
        Pack a = is_single ? (Pack){(*s)[0], (*s)[1], (*s)[2], (*s)[3]} : *(const Pack *)at->value;
        Pack term = a * (Pack){v[at->index[0]], v[at->index[1]], v[at->index[2]], v[at->index[3]]};
        if (kind == SQUARES) term *= a;
        if (kind >= ABSOLUTE) term = MAGNITUDE(term);
        if (kind == INVERSE) term = CHOOSE(term > 0, 1 / term, ZERO);
        if (kind >= LARGEST) sum = CHOOSE(term > sum, term, sum);
        else sum += term;
    }
    *result = sum;
}

INLINE double larger(double a, double b) { return a > b ? a : b; }

INLINE void chunk_product(const Lines *lines, Chunk part, int is_single, Product kind, const double *v, double *out) {
    Cursor at = {lines->index + part.index_at, lines->value + part.value_at};
    const uint16_t *order = lines->order + part.from;
    const int *width = lines->width + part.first_slice;
    Pack p;
    for (int k = 0; k < part.shared; k += LANES) {
        slice_product(&at, *width++, is_single, kind, v, &p);
        out[order[k]] = p[0], out[order[k + 1]] = p[1], out[order[k + 2]] = p[2], out[order[k + 3]] = p[3];
    }
    for (int k = part.shared; k < part.to - part.from; k++) {
        slice_product(&at, *width++, is_single, kind, v, &p);
        out[order[k]] = kind >= LARGEST ? larger(larger(p[0], p[1]), larger(p[2], p[3])) : TOTAL(p);
    }
}

/* Constant arguments give the plain product, which is nearly all of the work, loops of its own. */
WIDE static void any_product(const Lines *lines, int chunk, Product kind, const double *v, double *out) {
    Chunk part = lines->chunk[chunk];
    if (kind != PLAIN) chunk_product(lines, part, part.is_single, kind, v, out);
    else if (part.is_single) chunk_product(lines, part, 1, PLAIN, v, out);
    else chunk_product(lines, part, 0, PLAIN, v, out);
}

void lines_product(const Lines *lines, int chunk, Product kind, const double *v, double *out) {
    any_product(lines, chunk, kind, v, out);
}
