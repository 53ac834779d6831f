#include "ascent.h"

#include <math.h>

#include "pack.h"

enum { SEARCH_LIMIT = 30 };
static const double SEARCH_TOLERANCE = 0.05; /* of the first slope */

#define AT(vector, slice) (((Pack *)(vector))[slice])
#define FIRST(lines) ((lines)->chunk[chunk].from / LANES)
#define EACH_SLICE(s, lines) for (int s = FIRST(lines), end = ((lines)->chunk[chunk].to + LANES - 1) / LANES; s < end; s++)

/* The products of a chunk's lines with a vector, and zeros up to a whole slice. */
static void multiply(const Lines *lines, int chunk, Product kind, const double *vector, Pack *products) {
    products[(lines->chunk[chunk].to - lines->chunk[chunk].from - 1) / LANES] = ZERO;
    lines_product(lines, chunk, kind, vector, (double *)products);
}

/* Run a pass on every chunk of the lines, and give the totals of its first `count` sums. */
static const double *sweep(Ascent *a, const Lines *lines, PoolTask pass, int count) {
    pool_sweep(a->pool, lines->chunks, pass, a);
    for (int k = 1; k < lines->chunks; k++)
        for (int s = 0; s < count; s++) a->sums[0][s] += a->sums[k][s];
    return a->sums[0];
}

/* v ← anchor − t(c − Aᵀy), and w ← how much each column counts in the lengths of the rows. */
WIDE static void aim(void *context, int chunk, int thread) {
    Ascent *a = context;
    Pack products[CHUNK / LANES];
    multiply(a->columns, chunk, PLAIN, a->y, products);
    EACH_SLICE(s, a->columns) {
        Pack priced = products[s - FIRST(a->columns)], t = AT(a->t, s);
        Pack v = AT(a->v, s) = AT(a->anchor, s) - t * (AT(a->c, s) - priced);
        AT(a->w, s) = CHOOSE((v >= AT(a->lower, s)) & (v <= AT(a->upper, s)), t, a->idle * t);
    }
}

/* W ← the inverse of the diagonal of φ's curvature. */
WIDE static void weigh(void *context, int chunk, int thread) {
    Ascent *a = context;
    Pack products[CHUNK / LANES];
    multiply(a->rows, chunk, SQUARES, a->w, products);
    EACH_SLICE(s, a->rows) {
        Pack length = products[s - FIRST(a->rows)];
        AT(a->weight, s) = 1 / (AT(a->delta, s) + length);
        AT(a->d, s) = ZERO;
    }
}

/* d ← Wg + βd: the projections onto all rows at once, made conjugate to the last direction.
 * Sums gᵀd and δ‖d‖². */
WIDE static void turn(void *context, int chunk, int thread) {
    Ascent *a = context;
    Pack slope = ZERO, length = ZERO;
    double beta = a->beta;
    EACH_SLICE(s, a->rows) {
        Pack g = AT(a->g, s), d = AT(a->weight, s) * g + beta * AT(a->d, s);
        slope += g * d;
        length += AT(a->delta, s) * d * d;
        AT(a->d, s) = d;
    }
    a->sums[chunk][0] = TOTAL(slope);
    a->sums[chunk][1] = TOTAL(length);
}

/* w ← Aᵀd, and the sum of tw² over the columns that are off their bounds. */
WIDE static void spread(void *context, int chunk, int thread) {
    Ascent *a = context;
    Pack curvature = ZERO;
    Pack products[CHUNK / LANES];
    multiply(a->columns, chunk, PLAIN, a->d, products);
    EACH_SLICE(s, a->columns) {
        Pack w = products[s - FIRST(a->columns)];
        curvature += CHOOSE(AT(a->x, s) == AT(a->v, s), AT(a->t, s) * w * w, ZERO);
        AT(a->w, s) = w;
    }
    a->sums[chunk][0] = TOTAL(curvature);
}

/* v ← v + step·tw and x ← clip(v), with wᵀΔx, the curvature there and ‖x − anchor‖²/t. */
WIDE static void advance(void *context, int chunk, int thread) {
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
    a->sums[chunk][0] = TOTAL(drop);
    a->sums[chunk][1] = TOTAL(curvature);
    a->sums[chunk][2] = TOTAL(moved);
}

/* y ← y + step·d and g ← b − Ax − δ(y − π), with gᵀWg, gᵀWg_old, ‖g‖²/δ and δ‖y − π‖². */
WIDE static void gather(void *context, int chunk, int thread) {
    Ascent *a = context;
    Pack weighted = ZERO, overlap = ZERO, plain = ZERO, moved = ZERO;
    double step = a->step;
    Pack products[CHUNK / LANES];
    multiply(a->rows, chunk, PLAIN, a->x, products);
    EACH_SLICE(s, a->rows) {
        Pack activity = products[s - FIRST(a->rows)], delta = AT(a->delta, s);
        Pack y = AT(a->y, s) + step * AT(a->d, s), shift = y - AT(a->pi, s);
        Pack g = AT(a->b, s) - activity - delta * shift, scaled = AT(a->weight, s) * g;
        weighted += scaled * g;
        overlap += scaled * AT(a->g, s);
        plain += g * g / delta;
        moved += delta * shift * shift;
        AT(a->y, s) = y;
        AT(a->g, s) = g;
    }
    a->sums[chunk][0] = TOTAL(weighted);
    a->sums[chunk][1] = TOTAL(overlap);
    a->sums[chunk][2] = TOTAL(plain);
    a->sums[chunk][3] = TOTAL(moved);
}

/* Newton's method, kept inside a bracket, on the piecewise linear slope of φ along d. It moves v and x. */
static double search(Ascent *a, double slope, double length) {
    double curvature = sweep(a, a->columns, spread, 1)[0], step = 0, low = 0, high = INFINITY;
    double enough = SEARCH_TOLERANCE * slope;
    for (int trial = 0; trial < SEARCH_LIMIT && fabs(slope) > enough; trial++) {
        *(slope > 0 ? &low : &high) = step;
        double next = step + slope / (curvature + length);
        if (!(low < next && next < high)) next = (low + high) / 2;
        if (!isfinite(next)) break;
        a->step = next - step;
        const double *sums = sweep(a, a->columns, advance, 3);
        slope -= sums[0] + a->step * length;
        curvature = sums[1];
        a->moved_x = sums[2];
        step = next;
    }
    return step;
}

static void measure(Ascent *a, double step) {
    a->step = step;
    const double *sums = sweep(a, a->rows, gather, 4);
    a->beta = fmax(0, (sums[0] - sums[1]) / a->g_weighted); /* Polak and Ribière */
    a->g_weighted = sums[0];
    a->gap = sums[2] / 2;
    a->moved_y = sums[3];
}

void ascent_restart(Ascent *a, Meter *meter) {
    meter->work += a->step_work;
    sweep(a, a->columns, aim, 0);
    sweep(a, a->rows, weigh, 0);
    a->step = 0;
    a->moved_x = sweep(a, a->columns, advance, 3)[2];
    measure(a, 0);
    a->beta = 0;
}

int ascent_run(Ascent *a, double x_share, double y_share, int budget, Meter *meter) {
    int steps = 0;
    for (; steps < budget && a->gap > x_share * a->moved_x + y_share * a->moved_y; steps++) {
        if (meter_spend(meter, a->step_work)) break;
        const double *sums = sweep(a, a->rows, turn, 2);
        if (sums[0] <= 0) { /* an inexact search has left a direction that does not rise */
            a->beta = 0;
            sums = sweep(a, a->rows, turn, 2);
        }
        measure(a, search(a, sums[0], sums[1]));
    }
    return steps;
}
