#include "ascent.h"

#include <math.h>

#include "sparselp/platform/native/wide.h"

/* Only static functions pass a Pack, so the calling convention that the compiler warns about binds no one. */
#pragma GCC diagnostic ignored "-Wpsabi"

enum { SEARCH_LIMIT = 30 };
static const double SEARCH_TOLERANCE = 0.05; /* of the first slope */

/* One slice of a vector. */
typedef double Pack __attribute__((vector_size(8 * ASCENT_LANES), aligned(8)));
typedef long long Mask __attribute__((vector_size(8 * ASCENT_LANES)));

#define AT(vector, slice) (((Pack *)(vector))[slice])
#define CHOOSE(mask, yes, no) ((Pack)(((Mask)(yes) & (Mask)(mask)) | ((Mask)(no) & ~(Mask)(mask))))
#define TOTAL(pack) (((pack)[0] + (pack)[1]) + ((pack)[2] + (pack)[3]))
#define EACH_SLICE(s, lines) for (int s = (lines).cut[block], end = (lines).cut[block + 1]; s < end; s++)
#define INLINE static inline __attribute__((always_inline))

static const Pack ZERO = {0};

/* The products of a slice's lines, or of their squares, with a vector. */
INLINE void multiply(const Lines *lines, int slice, const double *vector, int squares, Pack *products) {
    const int *index = lines->index + lines->start[slice], *end = lines->index + lines->start[slice + 1];
    const Pack *value = (const Pack *)(lines->value + lines->start[slice]);
    Pack sum = ZERO;
    for (; index < end; index += ASCENT_LANES, value++) {
        Pack entries = {vector[index[0]], vector[index[1]], vector[index[2]], vector[index[3]]};
        sum += (squares ? *value * *value : *value) * entries;
    }
    *products = sum;
}

/* Run a pass on every block, and give the totals of its first `count` sums. */
static const double *sweep(Ascent *a, PoolTask pass, int count) {
    pool_run(a->pool, a->blocks, pass, a);
    for (int k = 1; k < a->blocks; k++)
        for (int s = 0; s < count; s++) a->sums[0][s] += a->sums[k][s];
    return a->sums[0];
}

/* v ← anchor − t(c − Aᵀy), and w ← how much each column counts in the lengths of the rows. */
WIDE static void aim(void *context, int block, int thread) {
    Ascent *a = context;
    EACH_SLICE(s, a->columns) {
        Pack priced, t = AT(a->t, s);
        multiply(&a->columns, s, a->y, 0, &priced);
        Pack v = AT(a->v, s) = AT(a->anchor, s) - t * (AT(a->c, s) - priced);
        AT(a->w, s) = CHOOSE((v >= AT(a->lower, s)) & (v <= AT(a->upper, s)), t, a->idle * t);
    }
}

/* W ← the inverse of the diagonal of φ's curvature. */
WIDE static void weigh(void *context, int block, int thread) {
    Ascent *a = context;
    EACH_SLICE(s, a->rows) {
        Pack length;
        multiply(&a->rows, s, a->w, 1, &length);
        AT(a->weight, s) = 1 / (AT(a->delta, s) + length);
        AT(a->d, s) = ZERO;
    }
}

/* d ← Wg + βd: the projections onto all rows at once, made conjugate to the last direction.
 * Sums gᵀd and δ‖d‖². */
WIDE static void turn(void *context, int block, int thread) {
    Ascent *a = context;
    Pack slope = ZERO, length = ZERO;
    double beta = a->beta;
    EACH_SLICE(s, a->rows) {
        Pack g = AT(a->g, s), d = AT(a->weight, s) * g + beta * AT(a->d, s);
        slope += g * d;
        length += AT(a->delta, s) * d * d;
        AT(a->d, s) = d;
    }
    a->sums[block][0] = TOTAL(slope);
    a->sums[block][1] = TOTAL(length);
}

/* w ← Aᵀd, and the sum of tw² over the columns that are off their bounds. */
WIDE static void spread(void *context, int block, int thread) {
    Ascent *a = context;
    Pack curvature = ZERO;
    EACH_SLICE(s, a->columns) {
        Pack w;
        multiply(&a->columns, s, a->d, 0, &w);
        curvature += CHOOSE(AT(a->x, s) == AT(a->v, s), AT(a->t, s) * w * w, ZERO);
        AT(a->w, s) = w;
    }
    a->sums[block][0] = TOTAL(curvature);
}

/* v ← v + step·tw and x ← clip(v), with wᵀΔx, the curvature there and ‖x − anchor‖²/t. */
WIDE static void advance(void *context, int block, int thread) {
    Ascent *a = context;
    Pack drop = ZERO, curvature = ZERO, moved = ZERO;
    double step = a->step;
    EACH_SLICE(s, a->columns) {
        Pack t = AT(a->t, s), w = AT(a->w, s), rate = t * w;
        Pack v = AT(a->v, s) + step * rate, lower = AT(a->lower, s), upper = AT(a->upper, s);
        Pack x = CHOOSE(v < lower, lower, CHOOSE(v > upper, upper, v)), shift = x - AT(a->anchor, s);
        drop += w * (x - AT(a->x, s));
        curvature += CHOOSE(x == v, rate * w, ZERO);
        moved += shift * shift / t;
        AT(a->v, s) = v;
        AT(a->x, s) = x;
    }
    a->sums[block][0] = TOTAL(drop);
    a->sums[block][1] = TOTAL(curvature);
    a->sums[block][2] = TOTAL(moved);
}

/* y ← y + step·d and g ← b − Ax − δ(y − π), with gᵀWg, gᵀWg_old, ‖g‖²/δ and δ‖y − π‖². */
WIDE static void gather(void *context, int block, int thread) {
    Ascent *a = context;
    Pack weighted = ZERO, overlap = ZERO, plain = ZERO, moved = ZERO;
    double step = a->step;
    EACH_SLICE(s, a->rows) {
        Pack activity, delta = AT(a->delta, s);
        Pack y = AT(a->y, s) + step * AT(a->d, s), shift = y - AT(a->pi, s);
        multiply(&a->rows, s, a->x, 0, &activity);
        Pack g = AT(a->b, s) - activity - delta * shift, scaled = AT(a->weight, s) * g;
        weighted += scaled * g;
        overlap += scaled * AT(a->g, s);
        plain += g * g / delta;
        moved += delta * shift * shift;
        AT(a->y, s) = y;
        AT(a->g, s) = g;
    }
    a->sums[block][0] = TOTAL(weighted);
    a->sums[block][1] = TOTAL(overlap);
    a->sums[block][2] = TOTAL(plain);
    a->sums[block][3] = TOTAL(moved);
}

/* Newton's method, kept inside a bracket, on the piecewise linear slope of φ along d. It moves v and x. */
static double search(Ascent *a, double slope, double length) {
    double curvature = sweep(a, spread, 1)[0], step = 0, low = 0, high = INFINITY;
    double enough = SEARCH_TOLERANCE * slope;
    for (int trial = 0; trial < SEARCH_LIMIT && fabs(slope) > enough; trial++) {
        *(slope > 0 ? &low : &high) = step;
        double next = step + slope / (curvature + length);
        if (!(low < next && next < high)) next = (low + high) / 2;
        if (!isfinite(next)) break;
        a->step = next - step;
        const double *sums = sweep(a, advance, 3);
        slope -= sums[0] + a->step * length;
        curvature = sums[1];
        a->moved_x = sums[2];
        step = next;
    }
    return step;
}

static void measure(Ascent *a, double step) {
    a->step = step;
    const double *sums = sweep(a, gather, 4);
    a->beta = fmax(0, (sums[0] - sums[1]) / a->g_weighted); /* Polak and Ribière */
    a->g_weighted = sums[0];
    a->gap = sums[2] / 2;
    a->moved_y = sums[3];
}

void ascent_restart(Ascent *a, Meter *meter) {
    meter->work += a->step_work;
    sweep(a, aim, 0);
    sweep(a, weigh, 0);
    a->step = 0;
    a->moved_x = sweep(a, advance, 3)[2];
    measure(a, 0);
    a->beta = 0;
}

int ascent_run(Ascent *a, double x_share, double y_share, int budget, Meter *meter) {
    int steps = 0;
    for (; steps < budget && a->gap > x_share * a->moved_x + y_share * a->moved_y; steps++) {
        if (meter_spend(meter, a->step_work)) break;
        const double *sums = sweep(a, turn, 2);
        if (sums[0] <= 0) { /* an inexact search has left a direction that does not rise */
            a->beta = 0;
            sums = sweep(a, turn, 2);
        }
        measure(a, search(a, sums[0], sums[1]));
    }
    return steps;
}
