/* The matrix product that holds nearly all the work of a dense elimination. */
#ifndef SPARSELP_LU_PRODUCT_H
#define SPARSELP_LU_PRODUCT_H

#define OVERHANG 24 /* entries past `to`, which each row must own; they keep their values */

/* rows[i][j] −= Σₖ rows[i][k] · pivots[k][j], for first ≤ k < last and from ≤ j < to. */
typedef struct {
    double *const *rows, *const *pivots;
    int count; /* of rows */
    int first, last, from, to;
} Product;

void subtract_product(Product product);

#endif
