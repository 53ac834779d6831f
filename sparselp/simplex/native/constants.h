/* The constants of the simplex method. They apply to the scaled LP, whose entries and costs are near 1. */
#ifndef SPARSELP_SIMPLEX_CONSTANTS_H
#define SPARSELP_SIMPLEX_CONSTANTS_H

/* Tolerances. The first is that of the final check, and the others follow from it. */
#define FEASIBILITY_TOLERANCE 1e-9 /* what a vertex may violate and be called optimal */
#define HARRIS_TOLERANCE 1e-10     /* what one ratio test may violate for the sake of a larger pivot */
#define TIGHT_TOLERANCE 1e-13      /* an error that leaves the final check nothing to refine */
#define REFINED_EPSILON 1e-19      /* the relative error of a value after iterative refinement */
#define DROP_TOLERANCE 1e-13       /* a smaller entry of the tableau is rounding error */
#define PIVOT_TOLERANCE 1e-7       /* a smaller one blocks nothing in Harris's test, */
#define DUAL_PIVOT_TOLERANCE 1e-9  /* or in the dual method's test, which can step back from a small pivot */

/* Pricing. A variable whose true weight exceeds its estimate by more than this is not taken, but priced again. */
#define STEEPEST_EDGE_ERROR 4
#define DEVEX_ERROR 100   /* Devex weights are only rough */
#define LEAST_WEIGHT 1e-4 /* as in Forrest and Goldfarb */
/* The primal method's first pivots. Steepest edge halves its work on Netlib, but would double that of short runs. */
#define DEVEX_PIVOTS 100

/* Either method. */
#define REFRESH_INTERVAL 200 /* work between fresh solves for x and z, in passes over A; they cost about 3% */
#define MOST_REFUSALS 50     /* of pivots by the factor, after which the basis is too ill-conditioned to go on */
#define MOST_RUNS 8          /* of one method or the other, before the clean-up */
#define SLIGHT_ERROR 1e-7    /* what a run may leave to the clean-up, or drift by before it goes back to phase 1 */

/* A start from a basis is not perturbed until so many pivots in a row have had no step. */
#define STALL 20
#define LONG_STALL 1000 /* the same where a bound on the optimum is wanted, which perturbed costs would spoil */
#define STALL_PERTURBATION 1e-6 /* of a cost or a bound, plus 1 */

/* The dual method. */
#define PERTURBATION 1e-5     /* of a cost plus the mean cost; less leaves long stalls on networks */
#define FREE_BOX 1000         /* the bounds of a free variable in phase 1, so that it becomes basic early */
#define ACCEPTABLE_PIVOT 0.1  /* of the largest pivot that a step passes, or of 1 */
#define FEW_BREAKPOINTS 12    /* are taken group by group; more are first bisected */

/* The clean-up. A basis that needs more than this was not near the optimum. */
#define CLEANUP_ROUNDS 8 /* of dual and then primal pivots */
#define CLEANUP_PIVOTS 200
#define CLEANUP_ROWS_PER_PIVOT 20 /* so many rows allow one more */
#define PERTURBED_EFFORT 5        /* times those pivots after the dual method, whose costs were perturbed */

#endif
