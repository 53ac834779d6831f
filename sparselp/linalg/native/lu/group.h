/* Solves for a group of dense vectors at once, which reads the factor once for all. It must have no updates. */
#ifndef SPARSELP_LU_GROUP_H
#define SPARSELP_LU_GROUP_H

#include "lu.h"

enum { GROUP = 16 };

typedef struct {
    double of[GROUP];
} Entries; /* one from each vector */

/* In place, with both sides indexed by slot. */
void lu_solve_group(const LU *lu, Entries *x, int transposed);

/* The product of column j of the matrix with each vector. */
Entries lu_price_group(const LU *lu, int j, const Entries *y);

#endif
