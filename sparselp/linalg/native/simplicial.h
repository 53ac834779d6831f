/* L D Lᵀ in two stages: simplicial, one entry at a time, and then supernodal, by panels (ldl.h).
 *
 * The simplicial part is the subtrees in which every column is short. Most columns of a modern LP's factor are there,
 * and for them a panel's bookkeeping costs many times its arithmetic. So the place of every product is worked out
 * beforehand, and a solve is a run through a list of entries, with no branch to mispredict.
 *
 * The simplicial part is always in double precision. As in ldl.h, no result depends on the number of threads. */
#ifndef SPARSELP_SIMPLICIAL_H
#define SPARSELP_SIMPLICIAL_H

#include "ldl.h"

enum { MOST_PARTS = 8 };
enum { SPARE_SOURCES = 8 }; /* at the end of their list, for fetching ahead */

/* An entry of a simplicial column, as an update of the column of its row. */
typedef struct {
    int at;
    short above, below; /* the entries before it in its column, and those from it on */
} Source;

typedef struct {
    int row, column; /* a row in the rest is counted there */
    double value;
} Link;

typedef struct Simplicial {
    int n, size;              /* of the matrix, and of the simplicial part, which may be empty */
    const int *start, *index; /* the matrix, as in ldl.h */
    int *nodes;               /* the columns of the simplicial part, and then the rest; what follows is in this order */
    int *first;               /* each one's place in `values`, where it starts with its diagonal */
    double *values;           /* L, with D on its diagonal; then the rest's matrix */
    int *home;                /* the place in `values` of each entry of the matrix */
    int *source_start, *target_start;
    Source *sources;
    int *targets;    /* the place of each product */
    double *sizes;   /* of the terms of each pivot, with the sign that it should have */
    double *inverse; /* of D */

    /* The work is cut into parts: of the simplicial part between subtrees, and of the rest anywhere. */
    int parts, cuts[2 * MOST_PARTS + 1];
    Link *links; /* L by blocks; block (c, r) joins part c of the simplicial part to part r of the rest, or r = parts */
    int block_start[MOST_PARTS * (MOST_PARTS + 1) + 1];
    int *link_of; /* each entry of L */

    int *rest_start, *rest_index;
    double *rest_x, *x;
    const double *matrix;
    atomic_int dropped;
    Pool *pool;
    Ldl *rest;
} Simplicial;

static inline int block_of(const Simplicial *f, int c, int r) { return c * (f->parts + 1) + r; }

/* These do what their namesakes in ldl.h do. */
Simplicial *simplicial_analyse(int n, const int *start, const int *index, const int *parent, const int *count, Pool *pool,
                       Meter *meter);
void simplicial_free(Simplicial *f);
int simplicial_factor(Simplicial *f, const double *matrix, int single);
void simplicial_solve(Simplicial *f, double *x);

#endif
