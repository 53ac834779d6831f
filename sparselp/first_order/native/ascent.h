/* Simultaneous projections, accelerated by conjugate gradients: an ascent of the concave function
 *
 *     φ(y) = min over the box of  cᵀx − yᵀ(Ax − b) + ‖x − anchor‖²/2t − δ‖y − π‖²/2,
 *
 * where each column has its own t, and each row its own δ.
 * The minimiser is x = clip(v) with v = anchor − t(c − Aᵀy), and the gradient is g = b − Ax − δ(y − π).
 * A step along Wg, with Wᵢ about 1/(t‖aᵢ‖²), moves v by the sum of x's projections onto the rows.
 */
#ifndef SPARSELP_ASCENT_H
#define SPARSELP_ASCENT_H

#include "lines.h"
#include "sparselp/core/native/meter.h"

enum { ASCENT_SUMS = 8 }; /* a cache line for each chunk */

/* Every vector is padded to whole slices: t and δ with ones, the others with zeros. */
typedef struct {
    const Lines *columns, *rows; /* the same matrix, twice */
    int64_t step_work;
    Pool *pool;
    double *c, *lower, *upper, *t, *anchor, *v, *x, *w; /* by column; w = Aᵀd */
    double *b, *delta, *pi, *y, *g, *d, *weight;        /* by row; d is the direction, and weight is W */
    double idle;             /* how much a column that is at a bound counts in ‖aᵢ‖² */
    double gap;              /* ‖g‖²/2δ: by how much x and y fall short of the closest point and its normal */
    double moved_x, moved_y; /* ‖x − anchor‖²/t and δ‖y − π‖² */
    double step, beta, g_weighted;
    double (*sums)[ASCENT_SUMS]; /* by chunk */
} Ascent;

/* Compute x, g and W from y, and forget the last direction. */
void ascent_restart(Ascent *a, Meter *meter);

/* Step until gap ≤ x_share·moved_x + y_share·moved_y, at most `budget` times. Gives the number of steps. */
int ascent_run(Ascent *a, double x_share, double y_share, int budget, Meter *meter);

#endif
