/* Wolfe's closest-point routine, for the polytope with the vertices v_j = (height_j, g_j).
 *
 * Wolfe factors ee' + V'V over the corral. That is W'W for the lifted vertices w_j = (v_j, 1), and the point
 * of the corral's affine hull nearest the origin has the weights u / sum(u), where u minimises |Wu - (0, 1)|.
 * The routine keeps u and that residual, and only ever corrects them. Each step so refines the last, and
 * the residual stays normal to the corral in all its digits, however near the origin it lies.
 */
#ifndef SPARSELP_WOLFE_H
#define SPARSELP_WOLFE_H

#include "sparselp/core/native/meter.h"
#include "triangle.h"

typedef enum {
    WOLFE_STOPPED,   /* by the meter */
    WOLFE_SEPARATED, /* test (2.1) holds */
    WOLFE_ARRIVED,   /* |x|^2 <= epsilon */
    WOLFE_STALLED,   /* rounding keeps every vertex that could help out of the corral */
    WOLFE_NO_MEMORY
} WolfeState;

typedef struct {
    int dimension, vertices; /* of the lifted W: its row 0 holds the heights, and its last row ones */
    const int *start, *index;
    double *value; /* W by columns, each of which stores its first and last entry */

    int size;       /* of the corral; the factor may lag behind, and then catches up */
    int *corral;    /* these and the following have `dimension` entries */
    double *weight; /* u */
    double *residual, *spread, *step, *column, *spare;
    double *price; /* by vertex: w_j' residual */
    char *barred;  /* by vertex: in the corral, or refused since the last step */
    Triangle factor;

    int unsettled; /* corrections to make before the next pricing counts */
    long long steps, factorizations;
} Wolfe;

/* Give the vertices new heights, and keep the corral and its weights. */
void wolfe_move(Wolfe *w, const double *heights);

/* Go on towards the closest point. */
WolfeState wolfe_run(Wolfe *w, double mu, double epsilon, Meter *meter);

#endif
