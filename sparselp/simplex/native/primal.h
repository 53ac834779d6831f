/* The primal simplex method, with Devex pricing and Harris's ratio test.
 *
 * It has no phase 1. A basic variable that starts outside its bounds blocks at once, as if its bound were shifted. */
#ifndef SPARSELP_SIMPLEX_PRIMAL_H
#define SPARSELP_SIMPLEX_PRIMAL_H

#include "tableau.h"

typedef struct {
    Simplex *s;
    double tolerance;       /* on the sign of a reduced cost */
    double *weight;         /* of each nonbasic variable: the squared length of its edge, as far as it is known */
    int *candidates, count; /* every variable with a wrong sign is among them */
    char *listed;
    int entering; /* the last choice */
} Primal;

void primal_create(Primal *primal, Simplex *s, double tolerance); /* from a basic solution */
void primal_destroy(Primal *primal);
Step primal_iterate(Primal *primal);

#endif
