/* A sparse LDL' factor of BB' that follows B as its rows and columns come and go.
 *
 * Each row of B has a position. A new row takes the next one and a deleted row leaves a hole, so the owner
 * starts afresh, in a better order, from time to time. Columns are added by square-root-free Givens
 * rotations: BB' is never formed, and the factor is as accurate as the R of a QR factorization. */
#ifndef SPARSELP_UPDATED_H
#define SPARSELP_UPDATED_H

#include <stdint.h>

typedef struct {
    int length, room;
    int *index; /* ascending; may name holes */
    double *value;
} FactorColumn;

typedef struct {
    int size, capacity; /* positions in use, holes included, and their limit */
    int out_of_memory;  /* once set, the factor is wrong but safe to use and to free */
    int64_t entries;    /* of L */
    int64_t operations; /* entries rewritten since the last reset */
    FactorColumn *column;
    double *pivot; /* D: 0 where no column has reached the row yet, infinite in a hole */
    double *work, *tail;
    int *pattern, *merged;
} Updated;

/* Gives 0, or -1 without memory. Call updated_free in either case. */
int updated_init(Updated *factor, int capacity);
void updated_free(Updated *factor);

/* Start again, from a B with `size` rows and no column. */
void updated_reset(Updated *factor, int size);

/* v = inverse(L) v. Gives v' inverse(BB') v for the v that came in. */
double updated_forward(const Updated *factor, double *v);

/* v = inverse(L') inverse(D) v, which completes a solve. */
void updated_backward(const Updated *factor, double *v);

/* B gains a column, given by distinct positions in any order. */
void updated_add_column(Updated *factor, int count, const int *index, const double *value);

/* B loses a column b. `forward` is inverse(L) b, and `remainder` is 1 - b' inverse(BB') b > 0, which the
 * caller may know better than that formula does. */
void updated_delete_column(Updated *factor, int count, const int *index, const double *value,
                           const double *forward, double remainder);

/* B gains a row a, at the position returned; size must be below capacity. `forward` is inverse(L) B a, and
 * `pivot` is the squared distance of a from the span of the other rows. */
int updated_add_row(Updated *factor, const double *forward, double pivot);

void updated_delete_row(Updated *factor, int position);

#endif
