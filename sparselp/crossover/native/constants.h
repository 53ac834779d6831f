/* The constants of crossover. They apply to the scaled LP, whose entries and costs are near 1. */
#ifndef SPARSELP_CROSSOVER_CONSTANTS_H
#define SPARSELP_CROSSOVER_CONSTANTS_H

#include "sparselp/simplex/native/constants.h"

/* Purification. */
#define AT_BOUND 1e-11 /* a distance that is zero whatever the multiplier */
#define FREE_WEIGHT 10 /* of a variable with no bound near, which must be basic if it can; others weigh up to 1 */

/* Single pushes. For a longer step or a smaller pivot, the opposite direction is tried too. */
#define LONG_STEP 1e7 /* beside a value of this size, the feasibility tolerance is rounding error */
#define GOOD_PIVOT 1e-3

/* The joint push. It takes 6% off the set of large LPs, and two thirds off one with a very wide face. */
#define OVERSHOOT (0.5 * FEASIBILITY_TOLERANCE) /* how far a variable passes its bound before it blocks */
#define JOINT_TURNS 4    /* that it gets, between which single pushes show their pace */
#define FIRST_REVIEW 20  /* pivots, after which its pace is compared with theirs, */
#define REVIEW 0.01      /* and again after each such share of the superbasics */
#define HOPELESS 10      /* times their work, at which it ends between reviews */
#define MOST_PIVOTS 0.5  /* for each superbasic, since a pivot of the joint push costs two solves and more */
#define SINGLE_GROWTH 2.5 /* single pushes get dearer as they go on, by about this factor */

/* Its partial pricing, without which that gain is lost. */
#define UNCANCELLED 0.7 /* the share of one term that a pivot is expected to keep */
#define FAIR_PIVOT 0.01 /* beside the largest entry in the row of B⁻¹ */

#endif
