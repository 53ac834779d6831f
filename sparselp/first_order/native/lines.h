/* The rows or the columns of a sparse matrix, laid out for products with a vector.
 *
 * A loop over one short line mispredicts its end, and waits for each addition. So the lines are cut into chunks,
 * and within a chunk they are sorted by length and stored in slices of four, with their entries interleaved (the
 * SELL-C-σ format of Kreutzer and others). A long line has a slice to itself. A chunk's products fit in the
 * first-level cache, so whatever uses them next costs no second trip to memory.
 *
 * Chunks depend on the matrix alone. Sums that are taken by chunk and added in order are therefore the same on
 * any number of threads. */
#ifndef SPARSELP_LINES_H
#define SPARSELP_LINES_H

#include <stdint.h>

#include "sparselp/platform/native/pool.h"

enum {
    LANES = 4,
    LONG_LINE = 64,        /* entries */
    CHUNK = 512,           /* the most lines in a chunk; none straddles a multiple of this */
    CHUNK_ENTRIES = 16384, /* past so many, a chunk ends at the next multiple of LANES */
};

/* Compressed lines, as SciPy stores them. */
typedef struct {
    int count;
    const int *start, *index;
    const double *value;
} Compressed;

typedef struct {
    int from, to;               /* its lines */
    int shared;                 /* the first so many, in sorted order, share their slices */
    int is_single;              /* whether its values are stored as floats, which loses nothing */
    int first_slice;            /* in `width` */
    int64_t index_at, value_at; /* in entries, and in bytes */
} Chunk;

typedef struct {
    int count, chunks;
    int64_t entries, value_bytes; /* with the zeros that fill up the slices */
    Chunk *chunk;
    uint16_t *order; /* of each chunk's lines, counted from its first */
    int *width;      /* of each slice */
    int *index;
    char *value;
} Lines;

/* What is made of the entries a of a line and the entries v of the vector. */
typedef enum Product {
    PLAIN,    /* Σ a v */
    SQUARES,  /* Σ a² v */
    ABSOLUTE, /* Σ |a v| */
    LARGEST,  /* max |a v| */
    INVERSE,  /* max 1/|a v|, over the nonzero terms */
} Product;

static inline int lines_most_chunks(Compressed A) { return A.count / CHUNK + A.start[A.count] / CHUNK_ENTRIES + 1; }

/* Sets all but `index` and `value`, whose sizes it finds. `chunk`, `order` and `width` must have room. */
void lines_plan(Lines *lines, Compressed A);
void lines_fill(Lines *lines, Compressed A, Pool *pool);

/* out[k] is the product of the chunk's k-th line with v. */
void lines_product(const Lines *lines, int chunk, Product kind, const double *v, double *out);

#endif
