/* The constants of a Newton step. Those that steer the steps, and the gain of each feature, are in ../constants.py. */
#ifndef SPARSELP_BARRIER_CONSTANTS_H
#define SPARSELP_BARRIER_CONSTANTS_H

/* The start. Mehrotra's shift of 1.5, with no reflection, takes 7% more steps on Netlib. */
static const double SHIFT = 0.2, LEAST_SHIFT = 1e-2; /* the first is a share of the most negative entry */
static const double REMOTE = 1e3;                    /* a slack this many times the largest x must not set the scale */
static const double START_DELTA = 1e-8;
static const double START_RESIDUALS[] = {1e-2, 1e-3}; /* relative; by conjugate gradients, and in single precision */

/* The step. Each value was tuned for the fewest steps on the Netlib and Kennington LPs. */
static const double CUT = 4; /* σ is the share of the gap that the predictor leaves, to this power */
static const double LEAST_SIGMA = 1e-6;
static const double STRETCH = 1.5, REACH = 0.3; /* a centring corrector aims at STRETCH × the step + REACH */
static const double BAND = 5;                   /* it leaves the products within this factor of σμ alone */
static const double LEAST_LENGTHENING = 1.02;   /* of the steps by one, for another to be tried */
static const double LEAST_WEIGHT = 0.1, LEAST_NEEDED_WEIGHT = 0.7; /* of Gondzio's correctors, and of Mehrotra's */
static const double LONG_ENOUGH = 0.9;   /* a step that needs no more centring, and crosses no bound */
static const double KEPT_PRODUCT = 0.02; /* the share of the mean product that a blocking side keeps */
static const double MOST_HELD_BACK = 0.1, LEAST_HELD_BACK = 1e-6; /* of the step to the boundary */
static const double FREE_DAMPING = 1e-3;                          /* the least Θ⁻¹, as a share of μ / (1 + x²) */

/* Reflecting steps. Tuned together for the least work after changes of 1% and 10% to 26 LPs; the optimum is flat. */
static const double REFLECTING_CUT = 7, REFLECTING_STRETCH = 1.15, REFLECTING_REACH = 0.45, REFLECTING_BAND = 3.3;
static const double REFLECTING_PRODUCT = 0.25; /* the share of the mean product that every side keeps */
static const double REFLECTING_WEIGHT = 0.9;   /* of a centring corrector */
static const double LEAST_GAP = 0.02;          /* that a step aims at, as a share of the residuals' worth */
static const double MOST_LIFT = 6;      /* of τ; the few sides that ask for more would swamp a corrector */
static const double ALLOWANCE = 0.05;   /* the share of the gap that the overshoots of each kind may be worth */
static const double LAG = 3;            /* the worth of the residuals, in gaps, at which that share is halved */
static const double LEAST_PRICE = 0.25; /* times the usual partner, for a small one may yet grow */
static const double GROWTH = 0.6;       /* the length of step at which a growing partner is priced */
static const double REFLECTION = 0.4;   /* the share of its overshoot at which a side comes to rest inside */
static const double LONGEST = 0.94;     /* of a step that crosses bounds */
static const double LEAST_FACTOR = 1e-12; /* for a side; rounding would make a far smaller one zero */

/* Sifting. */
static const double SETTLED_COST = 1, SETTLED_ROOM = 0.5; /* the most drift of a settled margin, as a share of it */
static const double OFF_CENTRE = 100; /* a fixed column's slack × reduced cost is at most this times μ */

#endif
