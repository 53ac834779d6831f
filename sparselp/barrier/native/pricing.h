/* Which columns and rows the Newton steps can do without.
 *
 * A column is fixed at a bound when its reduced cost has settled away from zero. A column with one entry is
 * basic when its value has settled away from its bounds: its row then holds whatever the other columns do, and
 * the row's y is known. The distance from zero, or from the bounds, is the column's margin. It has settled when
 * it exceeds the drift, which is how far the latest steps suggest that it has still to move. */
#ifndef SPARSELP_PRICING_H
#define SPARSELP_PRICING_H

#include "form.h"

enum { WORKING, AT_LOWER, AT_UPPER, BASIC };

typedef struct {
    const Form *form;
    const signed char *role; /* of each column, now */
    signed char *proposal;   /* and the one that suits it */
    double *reduced, *drift; /* c − Aᵀy */
    double *room, *room_drift; /* of each column with one entry, the distance to its nearer bound */
    double *residual;        /* for each row */
    signed char *row_taken;

    double primal_share, dual_share; /* of the last step, at which the first margin vanished; 1 if none did */
    int fixed, basic;                /* how many columns are proposed as each */
} Pricing;

/* Looks at the point after a step, and gives the basic columns their values in x. Earlier drift is multiplied
 * by `decay`, and the step's own change by `gain`. `reduced` is c − Aᵀy, or null if that is not known. */
void price_step(Pricing *w, double *x, const double *y, const double *reduced, double mu, double decay, double gain);

#endif
