/* The linear system of every Newton step,
 *
 *     −Θ⁻¹ dx + Aᵀ dy = f
 *       A dx +  δ dy = g.
 *
 * Eliminating dx leaves the normal equations A Θ Aᵀ + δI. A column that would fill them in is kept instead,
 * as an unknown with the diagonal entry −1/θⱼ. The matrix K that is factored has a node for each row of A
 * and for each kept column, and is quasi-definite. */
#ifndef SPARSELP_SADDLE_H
#define SPARSELP_SADDLE_H

#include <stdint.h>

#include "sparselp/platform/native/pool.h"
#include "sliced.h"
#include "sparselp/core/native/meter.h"

enum { CHUNK = 1024 }; /* columns in one task */

/* The seam to a factorization of K. `factor` returns the number of pivots that it dropped, or −1. */
typedef struct {
    void *self;
    int (*factor)(void *self, const double *matrix, int single);
    void (*solve)(void *self, double *x);
} Cholesky;

/* How the system is solved, from the cheapest to the most accurate. */
typedef enum { ITERATIVE, SINGLE, DOUBLE } Mode;

/* A term of K's column: aᵢⱼ θⱼ times the entries from..to of the reordered column j. */
typedef struct {
    int column, from, to;
} Term;

/* The work of each operation; linalg/work.py has the formulas. */
typedef struct {
    double factor, single_factor;
    double solve;   /* with the factor */
    double product; /* with both A and Aᵀ, and the sums of vectors that go with it */
} Prices;

typedef struct Saddle {
    Lines columns, rows;
    int size;                 /* of K */
    const int *kept;          /* the columns of nodes m, m + 1, ..., in rising order */
    const int *order;         /* the node at each place of K */
    const int *start, *index; /* K's lower triangle */
    double *matrix;
    Cholesky cholesky;
    Meter *meter;
    Prices prices;
    int lean;                 /* whether to work from `columns` and `rows` alone, and copy A no further */
    Pool *pool, *vector_pool; /* the second is null where a pass over A is too short to share */
    Sliced by_column, by_row; /* A again; the chunks of columns are those of `chunk_end` */
    Sliced eliminated;        /* by row, without the kept columns; made only if they hold most of A */
    int *eliminated_index;    /* its lines' storage */
    double *eliminated_value;
    int *kept_start;          /* in `kept`, of each chunk of columns */
    int *place_chunks, place_chunk_count;
    char *is_kept; /* of each column; a lean system has this in place of terms and entries */
    int *place, *entry_place, *term_start;
    double *entry_value, *accumulator, *rhs, *weighted, *refinement;
    Term *terms;
    const double *theta, *f, *g;
    double delta, *dx, *dy;
    Mode mode;         /* the caller may raise it before a factorization */
    int budget;        /* the most iterations that refining one solution may take in each of the cheaper modes */
    double *iteration; /* the workspace of the first */
    int solves; /* so far, those of refinement included */
    /* Pointers, so that other extension modules can call them. Θ must outlive the solves. */
    int (*factor)(struct Saddle *, const double *theta, double delta);
    void (*solve)(struct Saddle *, const double *f, const double *g, double *dx, double *dy);
    int (*refine)(struct Saddle *, const double *f, const double *g, double *dx, double *dy, double goal);
} Saddle;

static inline int chunk_count(int n) { return (n + CHUNK - 1) / CHUNK; }
static inline int chunk_end(int chunk, int n) { return (chunk + 1) * CHUNK < n ? (chunk + 1) * CHUNK : n; }

#define EACH_ROW(i, s, chunk) \
    for (int i = (s)->by_row.chunks[chunk].from, last_ = (s)->by_row.chunks[chunk].to; i < last_; i++)

/* The kept columns j of a chunk, and their nodes v. */
#define EACH_KEPT(v, j, s, chunk) \
    for (int k_ = (s)->kept_start[chunk], v = (s)->rows.count + k_, last_ = (s)->kept_start[(chunk) + 1], j; \
         k_ < last_ && (j = (s)->kept[k_], 1); k_++, v++)

static inline void over_columns(const Saddle *s, PoolTask task, void *context) {
    pool_sweep(s->vector_pool, s->by_column.chunk_count, task, context);
}

static inline void over_rows(const Saddle *s, PoolTask task, void *context) {
    pool_sweep(s->vector_pool, s->by_row.chunk_count, task, context);
}

/* The `count` lines that cross the given ones, sorted. */
void transpose_lines(Lines lines, int count, int *start, int *index, double *value);

/* The graph of K, where node[j] is the node of a kept column and −1 for the others. Fills `start` and returns
 * the neighbours, to be freed; null if there are more than `limit`, or memory runs out, or the meter says to stop.
 * It counts no work. */
int *saddle_graph(Lines columns, Lines rows, const int *node, int size, int64_t limit, Meter *meter, int *start);

/* Improves a solution until no residual exceeds `goal`, or progress ends. Returns the iterations that it took,
 * complemented if the goal was missed. */
int saddle_refine(Saddle *s, const double *f, const double *g, double *dx, double *dy, double goal);

/* The same with no factor, after `saddle_diagonal`, which returns 0, or −1 without memory. */
int saddle_iterate(Saddle *s, const double *g, double *dx, double *dy, double goal);
int saddle_diagonal(Saddle *s);

/* Completes a Saddle whose fields up to `vector_pool` are set; 0, or −1 without memory. */
int saddle_prepare(Saddle *s);
void saddle_release(Saddle *s);

#endif
