/* A dense Cholesky factor R'R that gains and loses columns and rank-one terms. R is upper triangular and
 * stored by rows, so that every inner loop runs along memory. */
#ifndef SPARSELP_TRIANGLE_H
#define SPARSELP_TRIANGLE_H

typedef struct {
    int size, room; /* the order of R, and the length of a stored row */
    double *entries;
} Triangle;

static inline double triangle_diagonal(const Triangle *t, int i) { return t->entries[i * (t->room + 1LL)]; }

/* Make room for this order, and more, up to `limit`. Gives 0, or -1 without memory. */
int triangle_reserve(Triangle *t, int order, int limit);

/* u = inverse(R') u and v = inverse(R') v, in one pass over R. v may be null. */
void triangle_forward(const Triangle *t, double *u, double *v);

/* u = inverse(R) u. */
void triangle_backward(const Triangle *t, double *u);

void triangle_append(Triangle *t, const double *column, double diagonal);

/* Take out a column. `carried` is inverse(R') of some vector, and stays that for the vector's remainder. */
void triangle_remove(Triangle *t, int column, double *carried);

/* R'R += uu'. Overwrites u. */
void triangle_update(Triangle *t, double *u);

/* R'R -= uu'. Overwrites u and `work`. Gives -1, and leaves R as it was, if too many digits would cancel. */
int triangle_downdate(Triangle *t, double *u, double *work);

#endif
