/* A point x that is nearest, in the feasible set, to a point w. The pair is kept as x and the multipliers
 * of w - x = sum of multipliers[k] a_k over the held constraints, each with the sign of its side. */
#ifndef SPARSELP_NEAREST_H
#define SPARSELP_NEAREST_H

#include "face.h"

typedef enum {
    MOVED,   /* the face has changed, and there is more to do */
    ARRIVED, /* x is feasible (restoring), or is the nearest feasible point to the line (following) */
    EMPTY,   /* `rates` combines the constraints into a contradiction */
    RAY,     /* `direction` is feasible for ever, and improves the objective */
} Event;

typedef struct {
    Face *face;
    double *x, *multipliers;   /* long */
    double *direction, *rates; /* long: how x and the multipliers move */
    double *allowed;           /* long: the violation that each constraint is allowed */
    int entering, side;        /* restoring: the constraint being approached, or -1 */
    const double *cost, *line; /* following: the objective, to be minimised, and the direction s of w */
    double slope;              /* following: (w - x).s */
    double speed, gap;         /* following: |s|, and |w - x| at the start of the line */
    double slack;              /* following: for Harris's test */
    uint64_t random;
} Nearest;

/* Keep w, and take one step of Goldfarb and Idnani's dual method towards a feasible x. */
Event nearest_restore(Nearest *pair);

/* Move w along its line, and x with it, to the next breakpoint. At first direction = s and rates = 0. */
Event nearest_follow(Nearest *pair);

#endif
