/* A sparse matrix that is laid out for products with a vector.
 *
 * A loop over one short line mispredicts its end, and waits for each addition. So within a chunk of lines, the
 * short ones are sorted by length and taken four at a time, with their entries interleaved (the SELL-C-σ format
 * of Kreutzer and others). Each line still adds its terms in their own order. */
#ifndef SPARSELP_SLICED_H
#define SPARSELP_SLICED_H

#include <stddef.h>

enum { SLICE = 4, LONG_LINE = 32 }; /* lines; entries */

/* Compressed lines: columns of A, or rows. */
typedef struct {
    int count;
    const int *start, *index;
    const double *value;
} Lines;

/* Lines from..to are one task. Of those in `order`, the first `slices` fours are short, and the rest are not
 * sliced. */
typedef struct {
    int from, to, slices;
    size_t at; /* where its entries start */
} Chunk;

typedef struct {
    Lines lines; /* borrowed */
    int chunk_count;
    Chunk *chunks;
    int *order, *index;
    unsigned char *width; /* of the slice that starts at each place in `order` */
    double *value;
} Sliced;

/* The chunks begin at cuts[0], cuts[1], ...; returns 0, or −1 without memory. A `lean` one slices no line, and so
 * copies nothing. */
int sliced_make(Sliced *A, Lines lines, const int *cuts, int chunk_count, int lean);
void sliced_free(Sliced *A);

static inline double line_dot(Lines lines, int k, const double *v) {
    double sum = 0, more[3] = {0};
    int t = lines.start[k], end = lines.start[k + 1];
    if (end - t >= 16) { /* one sum would wait for each addition */
        for (; t + 4 <= end; t += 4) {
            sum += lines.value[t] * v[lines.index[t]];
            for (int u = 1; u < 4; u++) more[u - 1] += lines.value[t + u] * v[lines.index[t + u]];
        }
        sum = (sum + more[0]) + (more[1] + more[2]);
    }
    for (; t < end; t++) sum += lines.value[t] * v[lines.index[t]];
    return sum;
}

/* out[k] = line k · v, for the lines of one chunk. */
static inline void sliced_product(const Sliced *A, int chunk, const double *restrict v, double *restrict out) {
    typedef double Pair __attribute__((vector_size(16), aligned(8), may_alias));
    Chunk part = A->chunks[chunk];
    if (!A->order) {
        for (int k = part.from; k < part.to; k++) out[k] = line_dot(A->lines, k, v);
        return;
    }
    const int *index = A->index + part.at, *order = A->order;
    const Pair *value = (const Pair *)(A->value + part.at);
    int k = part.from;
    for (int end = k + SLICE * part.slices; k < end; k += SLICE) {
        Pair first = {0}, second = {0};
        for (int t = A->width[k]; t > 0; t--, index += SLICE, value += 2) {
            first += value[0] * (Pair){v[index[0]], v[index[1]]};
            second += value[1] * (Pair){v[index[2]], v[index[3]]};
        }
        out[order[k]] = first[0], out[order[k + 1]] = first[1];
        out[order[k + 2]] = second[0], out[order[k + 3]] = second[1];
    }
    for (; k < part.to; k++) out[order[k]] = line_dot(A->lines, order[k], v);
}

#endif
