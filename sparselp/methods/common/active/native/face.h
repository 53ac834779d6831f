/* The inequality form of an LP, and a face of it: a set of independent constraints held at a bound.
 *
 * Constraint k is lower[k] <= a_k.x <= upper[k]. For k < n it is the bound of column k, so a_k is a unit
 * vector; k = n + i is row i. A "long" vector has n + m entries: x followed by Ax, or one weight for each
 * constraint. A held bound only removes its column: the factor is that of BB', where B has the held rows
 * and the other columns. */
#ifndef SPARSELP_FACE_H
#define SPARSELP_FACE_H

#include "sparselp/linalg/native/updated.h"

typedef struct {
    const int *start, *index;
    const double *value;
} Compressed;

typedef struct {
    /* Given by the owner before face_init. */
    int n, m;
    Compressed columns, rows;
    const double *lower, *upper, *norm; /* long; norm is |a_k|, or 1 for an empty row */
    signed char *side;                  /* long: -1 held at the lower bound, +1 at the upper, 0 not held */

    int size; /* how many constraints are held */
    int factorizations;
    int64_t operations; /* of the factors before this one */
    Updated factor;
    int *position, *row_at; /* between held rows and positions in the factor; -1 for none */
    int changes;            /* since the factor was fresh */
    int64_t fresh_entries;  /* of the fresh factor */
    int64_t credit;         /* the cost of a fresh factor, less what fill has cost since the last */
    int *index;             /* work: a column of B */
    double *value, *dense;  /* work: its values; a vector over positions */
    double *normal, *spare; /* work: long */
} Face;

typedef struct {
    double length; /* infinite if nothing is in the way */
    int constraint, side;
} Block;

/* Gives 0, or -1 without memory. Call face_free in either case. Later on, a lack of memory is recorded in
 * factor.out_of_memory. */
int face_init(Face *face);
void face_free(Face *face);

/* Fill the last m entries of a long vector from its first n. */
void face_extend(const Face *face, double *v);

/* v += weight a_k, on the first n entries. */
void face_accumulate(const Face *face, int k, double weight, double *v);

/* Factor afresh for the sides as they stand. With `prune`, rows that depend on others are released. */
void face_refactor(Face *face, int prune);

/* Hold constraint k. `square` is the squared length of the projection of a_k on the face, or 0 if the
 * caller does not know it. Gives 0, and changes nothing, if a_k depends on the constraints held. */
int face_add(Face *face, int k, int side, double square);
void face_drop(Face *face, int k);

/* Move v (long; only its first n entries are read) to the nearest point with a_k.v = target[k] for every
 * held k; NULL stands for zeros. What is taken from v, a combination of the held a_k, is added to the long
 * vector `weights`. A projection that is only rounding error comes out as exactly zero. */
void face_project(Face *face, double *v, const double *target, double *weights);

/* The first constraint, not held, that the long vector values + t rates meets. Bounds may be passed by
 * `slack`, in favour of a constraint that is met more squarely (Harris's test). */
Block face_ratio(const Face *face, const double *values, const double *rates, double slack);

/* The first held inequality whose multiplier, in multipliers + t rates, falls to zero. */
Block face_release(const Face *face, const double *multipliers, const double *rates);

static inline double face_end(const Face *face, int k, int side) {
    return side > 0 ? face->upper[k] : face->lower[k];
}

double dot(int count, const double *a, const double *b);
void add_multiple(int count, double weight, const double *from, double *to);

#endif
