/* Supernodal left-looking L D Lᵀ of a quasi-definite matrix, in a given order and with no pivoting.
 *
 * A supernode is cut into panels of at most PANEL columns. A panel is stored in tiles of 8 rows: entry (r, k)
 * of a panel of width w lies at (r / 8) · 8w + 8k + r % 8. That is the layout that a matrix-product kernel
 * wants, so the factor is never repacked. The unit diagonal and what lies above it are stored as zeros.
 *
 * Each panel takes its updates in a fixed order, so no result depends on the number of threads. */
#ifndef SPARSELP_LDL_H
#define SPARSELP_LDL_H

#include <math.h>
#include <stdint.h>

#include "sparselp/platform/native/pool.h"
#include "sparselp/core/native/meter.h"

enum { TILE = 8, PANEL = 128 };

typedef struct {
    int first, width, height;
    const int *rows;  /* sorted; the first `width` are its own columns */
    const int *sinks; /* where the forward solve subtracts for each row: the row itself, or a debt to it */
    int64_t at;       /* where its entries start in the storage */
    int parent, above; /* the panel of its first row below, or −1; whether it lies above the subtrees */
} Panel;

/* Rows from..to of panel `source` are columns of the panel that is updated. */
typedef struct {
    int source, from, to;
} Update;

typedef struct {
    int from, to;
} Span;

typedef struct {
    int *place;     /* for each row of the matrix, its offset in the panel being formed */
    int *offset;    /* the same for each row of the source panel */
    void *packed;   /* the source's rows that are target columns, times D */
} Scratch;

typedef struct Ldl {
    int n, panel_count, subtree_count, task_count;
    const int *start, *index; /* the matrix's lower triangle, each column with its diagonal first */
    Panel *panels;
    int64_t *update_start;
    Update *updates;
    int64_t *above_start, entries;
    Update *above; /* for each panel above the subtrees, the updates from others there */
    Span *tasks;   /* runs of panels: whole subtrees first, then the panels above them one by one */
    int *rows, *sinks;
    int debts, *creditors; /* what a subtree owes to a row above it waits at x[n + k], for row creditors[k] */
    double *x;
    void *storage; /* room for doubles, of which a factor in single precision uses the first half */
    int single;
    double guard; /* the share of its terms that is added to a pivot, in double precision */
    double *d, *inverse;
    double *terms;        /* for each pivot, the sum of the sizes of its terms */
    atomic_int *finished; /* for each panel, the last round that finished it */
    int round;
    Pool *pool;
    Meter *meter;
    Scratch *scratch;
    const double *matrix, *sizes;
    atomic_int dropped;
    const struct Kernels *kernels[2]; /* for double and for single precision */
} Ldl;

static inline int64_t tile_offset(int row, int width) {
    return (int64_t)(row & -TILE) * width + (row & (TILE - 1));
}

/* Rounding leaves noise in proportion to the terms that were summed into a pivot, so a little more than that is
 * added. `terms` has their total size, and the sign that the pivot should have. Returns 0 if it is lost. */
static inline double guarded_pivot(double pivot, double terms, double share) {
    double sign = copysign(1, terms), guard = share * fabs(terms), size = sign * pivot + guard;
    return size > 0.1 * guard ? sign * size : 0;
}

/* `parent` and `count` come from count_columns. The pattern, the pool and the meter are borrowed. Null without
 * memory. */
Ldl *ldl_analyse(int n, const int *start, const int *index, const int *parent, const int *count, Pool *pool,
                 Meter *meter);
void ldl_free(Ldl *ldl);

/* Each pivot must have the sign of its diagonal entry. One that rounding has destroyed in spite of its guard
 * is made infinite, which drops its equation; returns how many were, or −1 if it was stopped. For a matrix that
 * is itself a sum, `sizes` replaces the diagonal as a measure of signs and rounding. */
int ldl_factor(Ldl *ldl, const double *matrix, const double *sizes, int single);
void ldl_solve(Ldl *ldl, double *x);

/* Chooses the widest vector instructions that the processor has, up to `bits`. */
void ldl_choose_kernels(Ldl *ldl, int bits);

#endif
