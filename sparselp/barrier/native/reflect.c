/* Steps that go past a few bounds.
 *
 * Among a hundred thousand sides, a handful cut each step short, above all after a warm start. A step may cross
 * their bounds instead, and they are reflected back inside. That leaves a residual, which later steps remove like
 * any other. An overshoot is priced at its partner: a slack at its multiplier, and a multiplier at its slack. */
#include <math.h>
#include <string.h>

#include "passes.h"

WIDE void newton_tally_sizes(const Newton *k, int chunk) {
    const double *s = k->s, *z = k->z;
    double s_roots = 0, z_roots = 0;
    Sides sides = sides_of(k, chunk, 0); /* an upper side may be as far away as the user likes */
#pragma omp simd reduction(+ : s_roots, z_roots)
    for (int i = sides.from; i < sides.to; i++) s_roots += sqrt(s[i]), z_roots += sqrt(z[i]);
    k->overshoots[chunk].roots[0] = z_roots, k->overshoots[chunk].roots[1] = s_roots;
}

/* Residuals that are worth as much as the gap must not grow: the gap would close before them, and jam the steps. */
void set_allowance(Newton *k) {
    double lag = k->measures.worth / (LAG * k->measures.gap);
    k->allowance = ALLOWANCE * k->measures.gap / (1 + lag * lag);
    for (int dual = 0; dual < 2; dual++) {
        double root = 0; /* a mean that a few large values do not dominate */
        for (int chunk = 0; chunk < chunk_count(k->n); chunk++) root += k->overshoots[chunk].roots[dual] / k->bounded;
        k->least_price[dual] = LEAST_PRICE * root * root;
    }
}

/* A side that falls by the factor f crosses its bound at the length 1/f. From there its overshoot costs
 * value × (length × f − 1), so each stretch of lengths needs only the sums of value and of value × f. */
void tally_overshoots(const Newton *k, int chunk) {
    for (int dual = 0; dual < 2; dual++) {
        const double *own = dual ? k->z : k->s, *change = dual ? k->direction.q : k->direction.p;
        const double *partner = dual ? k->s : k->z, *partner_change = dual ? k->direction.p : k->direction.q;
        Stretch *stretches = memset(k->overshoots[chunk].stretches[dual], 0, STRETCHES * sizeof(Stretch));
        if (!((dual ? k->tallies[chunk].dual_fall : k->tallies[chunk].primal_fall) > 1)) continue;
        for (int upper = 0; upper < 2; upper++) {
            Sides sides = sides_of(k, chunk, upper);
            for (int i = sides.from; i < sides.to; i++) {
                double fall = -change[i];
                if (!(fall > 1 / LONGEST)) continue;
                double price = larger(k->least_price[dual], partner[i] * larger(1, 1 + GROWTH * partner_change[i]));
                Stretch *stretch = stretches + (int)(STRETCHES / fall);
                stretch->value += own[i] * price, stretch->slope += own[i] * price * fall;
            }
        }
    }
}

/* The length at which the overshoots use up the allowance. Their cost is convex, so a chord errs on the safe side. */
double reach_of(const Newton *k, int dual) {
    double length = dual ? k->dual_step : k->primal_step, value = 0, slope = 0, cost = 0;
    if (length >= LONGEST) return length;
    for (int t = 0; t < STRETCHES && length < LONGEST; t++) {
        for (int chunk = 0; chunk < chunk_count(k->n); chunk++) {
            Stretch stretch = k->overshoots[chunk].stretches[dual][t];
            value += stretch.value, slope += stretch.slope;
        }
        double end = (t + 1.0) / STRETCHES, end_cost = end * slope - value;
        if (end <= length) continue;
        if (!(end_cost <= k->allowance))
            return smaller(LONGEST, length + (end - length) * larger((k->allowance - cost) / (end_cost - cost), 0));
        length = end, cost = end_cost;
    }
    return LONGEST;
}

/* Bends the direction, so that the step leaves every side inside its bound, with at least `least_product`. */
void reflect(const Newton *k, int chunk) {
    Direction d = k->direction;
    double primal = k->primal_step, dual = k->dual_step;
    for (int upper = 0; upper < 2; upper++) {
        Sides sides = sides_of(k, chunk, upper);
        for (int i = sides.from; i < sides.to; i++) {
            double f = 1 + primal * d.p[i], g = 1 + dual * d.q[i]; /* s and z grow by these factors */
            if (f > 0 && f * g * k->s[i] * k->z[i] >= k->least_product) continue;
            double least = k->least_product / (k->s[i] * k->z[i]);
            f = larger(f, -REFLECTION * f), g = larger(g, -REFLECTION * g);
            if (f * g < least) { /* the one that fell further gives way first; neither gets past where it was */
                double high = larger(larger(f, g), smaller(sqrt(least), 1));
                double low = larger(smaller(f, g), smaller(least / high, 1));
                if (f > g) f = high, g = low;
                else f = low, g = high;
            }
            d.p[i] = (larger(f, LEAST_FACTOR) - 1) / primal, d.q[i] = (larger(g, LEAST_FACTOR) - 1) / dual;
            if (!upper) d.dx[i] = d.p[i] * k->s[i];
        }
    }
}
