/* A step's passes over the columns and their sides.
 *
 * To first order, a side's product s z changes by the factor 1 + p + q. Asking for p + q = τ on each side
 * turns the conditions of newton.h into the system of saddle.h, with
 *
 *     Θ⁻¹ = zₗ/sₗ + zᵤ/sᵤ + ρ,     f = dual residual − τₗ zₗ + τᵤ zᵤ − zᵤ (u − x − sᵤ)/sᵤ.
 *
 * The predictor has τ = −1. A corrector has no residuals. */
#include "passes.h"

#include <math.h>
#include <string.h>

static inline double upper_residual(const Newton *k, int j) {
    double residual = k->upper[j] - k->x[j] - k->s[k->bounded + j];
    return fabs(residual) > 4e-16 * fabs(k->upper[j]) ? residual : 0; /* rounding would swamp a tiny slack */
}

/* Θ, and f for the predictor. */
WIDE void newton_linearise(void *context, int chunk, int thread) {
    const Newton *k = context;
    double *restrict theta = k->theta, *restrict f = k->f;
    const double *s = k->s, *z = k->z, *x = k->x;
    double rho = k->rho, floor = k->least_curvature, damping = FREE_DAMPING * k->mu;
    int bounded = k->bounded;
    EACH(j, chunk, k->n) f[j] = k->reduced_costs[j] + rho * (x[j] - k->centre[j]);
    EACH(j, chunk, k->bounded) theta[j] = z[j] / s[j];
    EACH(j, chunk, k->boxed) {
        int i = k->bounded + j;
        theta[j] += z[i] / s[i];
        f[j] -= z[i] / s[i] * upper_residual(k, j);
    }
    /* A column far from any bound is damped as if it had one. That changes the step, and not its goal. */
    EACH(j, chunk, k->n) {
        double curvature = larger(j < bounded ? theta[j] : 0, damping / (1 + x[j] * x[j]));
        theta[j] = 1 / (curvature + rho + floor);
    }
    if (k->reflecting) newton_tally_sizes(k, chunk);
}

/* How fast the sides of a chunk fall along the direction, and how their products change. */
WIDE static void tally_direction(const Newton *k, int chunk) {
    const double *p = k->direction.p, *q = k->direction.q, *s = k->s, *z = k->z;
    double primal_fall = 0, dual_fall = 0, primal_gain = 0, dual_gain = 0, cross = 0;
    for (int upper = 0; upper < 2; upper++) {
        Sides sides = sides_of(k, chunk, upper);
#pragma omp simd reduction(max : primal_fall, dual_fall) reduction(+ : primal_gain, dual_gain, cross)
        for (int i = sides.from; i < sides.to; i++) {
            double product = s[i] * z[i];
            primal_fall = larger(primal_fall, -p[i]);
            dual_fall = larger(dual_fall, -q[i]);
            primal_gain += product * p[i];
            dual_gain += product * q[i];
            cross += product * p[i] * q[i];
        }
    }
    k->tallies[chunk] = (Tally){.primal_fall = primal_fall,
                                .dual_fall = dual_fall,
                                .primal_gain = primal_gain,
                                .dual_gain = dual_gain,
                                .cross = cross};
}

WIDE void newton_complete_predictor(void *context, int chunk, int thread) {
    const Newton *k = context;
    Direction d = k->direction;
    EACH(j, chunk, k->bounded) {
        d.p[j] = d.dx[j] / k->s[j];
        d.q[j] = -1 - d.p[j];
    }
    EACH(j, chunk, k->boxed) {
        int i = k->bounded + j;
        d.p[i] = (upper_residual(k, j) - d.dx[j]) / k->s[i];
        d.q[i] = -1 - d.p[i];
    }
    tally_direction(k, chunk);
}

/* f for a corrector, whose τ waits in its q. */
WIDE static void gather_targets(const Newton *k, int chunk) {
    const double *tau = k->corrector.q, *z = k->z;
    double *restrict f = k->f;
    int bounded = k->bounded;
    EACH(j, chunk, k->n) f[j] = 0;
    EACH(j, chunk, bounded) f[j] = -tau[j] * z[j];
    EACH(j, chunk, k->boxed) f[j] += tau[bounded + j] * z[bounded + j];
}

WIDE void newton_aim_at_path(void *context, int chunk, int thread) { /* τ = σμ/sz − p q */
    const Newton *k = context;
    const double *p = k->direction.p, *q = k->direction.q, *s = k->s, *z = k->z;
    double *restrict tau = k->corrector.q, target = k->target, most = k->reflecting ? MOST_LIFT : INFINITY;
    for (int upper = 0; upper < 2; upper++) {
        Sides sides = sides_of(k, chunk, upper);
        for (int i = sides.from; i < sides.to; i++)
            tau[i] = target / (s[i] * z[i]) - larger(smaller(p[i] * q[i], most), -most);
    }
    gather_targets(k, chunk);
}

/* Brings the products of a trial point, further out than is allowed, back into a band around σμ. */
WIDE void newton_aim_at_band(void *context, int chunk, int thread) {
    const Newton *k = context;
    const double *p = k->direction.p, *q = k->direction.q, *s = k->s, *z = k->z;
    double *restrict tau = k->corrector.q, band = k->reflecting ? REFLECTING_BAND : BAND;
    double low = k->target / band, high = k->target * band;
    double primal = k->primal_trial, dual = k->dual_trial, lift = k->reflecting ? MOST_LIFT : INFINITY;
    for (int upper = 0; upper < 2; upper++) {
        Sides sides = sides_of(k, chunk, upper);
        for (int i = sides.from; i < sides.to; i++) {
            double factor = (1 + primal * p[i]) * (1 + dual * q[i]);
            double inverse = 1 / (s[i] * z[i]), most = high * inverse;
            double wanted = smaller(larger(factor, low * inverse), most) - factor;
            tau[i] = smaller(larger(wanted, -most), most + lift);
        }
    }
    gather_targets(k, chunk);
}

/* The largest of −(base + w · change), for each weight w. */
WIDE static void fall_by_weight(const Newton *k, Sides sides, const double *base, const double *change,
                                double *fall) {
    double w0 = k->weights[0], w1 = k->weights[1], w2 = k->weights[2], w3 = k->weights[3];
    double f0 = fall[0], f1 = fall[1], f2 = fall[2], f3 = fall[3];
#pragma omp simd reduction(max : f0, f1, f2, f3)
    for (int i = sides.from; i < sides.to; i++) {
        f0 = larger(f0, -base[i] - w0 * change[i]);
        f1 = larger(f1, -base[i] - w1 * change[i]);
        f2 = larger(f2, -base[i] - w2 * change[i]);
        f3 = larger(f3, -base[i] - w3 * change[i]);
    }
    memcpy(fall, (double[]){f0, f1, f2, f3}, WEIGHTS * sizeof(double));
}

WIDE static void complete_corrector(const Newton *k, int chunk) {
    Direction e = k->corrector;
    for (int upper = 0; upper < 2; upper++) {
        Sides sides = sides_of(k, chunk, upper);
        int first = upper ? k->bounded : 0;
        double sign = upper ? -1 : 1;
#pragma omp simd
        for (int i = sides.from; i < sides.to; i++) {
            e.p[i] = sign * e.dx[i - first] / k->s[i];
            e.q[i] -= e.p[i];
        }
    }
}

WIDE void newton_try_weights(void *context, int chunk, int thread) {
    const Newton *k = context;
    Direction e = k->corrector;
    Tally *tally = &k->tallies[chunk];
    complete_corrector(k, chunk);
    for (int w = 0; w < WEIGHTS; w++) tally->primal_trial[w] = tally->dual_trial[w] = 0;
    for (int upper = 0; upper < 2; upper++) {
        Sides sides = sides_of(k, chunk, upper);
        fall_by_weight(k, sides, k->direction.p, e.p, tally->primal_trial);
        fall_by_weight(k, sides, k->direction.q, e.q, tally->dual_trial);
    }
}

WIDE void newton_blend(void *context, int chunk, int thread) {
    const Newton *k = context;
    Direction d = k->direction, e = k->corrector;
    double primal = k->primal_weight, dual = k->dual_weight;
    EACH(j, chunk, k->n) d.dx[j] += primal * e.dx[j];
    for (int upper = 0; upper < 2; upper++) {
        Sides sides = sides_of(k, chunk, upper);
#pragma omp simd
        for (int i = sides.from; i < sides.to; i++) {
            d.p[i] += primal * e.p[i];
            d.q[i] += dual * e.q[i];
        }
    }
    tally_direction(k, chunk);
    if (k->reflecting) tally_overshoots(k, chunk);
}

void newton_blend_untried(void *context, int chunk, int thread) {
    complete_corrector(context, chunk);
    newton_blend(context, chunk, thread);
}

WIDE void newton_advance(void *context, int chunk, int thread) {
    const Newton *k = context;
    Direction d = k->direction;
    double *restrict x = k->x, *restrict s = k->s, *restrict z = k->z;
    double primal = k->primal_step, dual = k->dual_step;
    if (k->reflected) reflect(k, chunk);
    EACH(j, chunk, k->n) x[j] += primal * d.dx[j];
    for (int upper = 0; upper < 2; upper++) {
        Sides sides = sides_of(k, chunk, upper);
        for (int i = sides.from; i < sides.to; i++) {
            s[i] *= 1 + primal * d.p[i];
            z[i] *= 1 + dual * d.q[i];
        }
    }
    EACH(j, chunk, k->bounded) { /* x = l + s must not drift; the smaller of x and s has the better digits */
        double l = k->lower[j];
        int near = s[j] <= 2 * fabs(x[j]) || x[j] - l < 0.5 * s[j];
        x[j] = near ? l + s[j] : x[j];
        s[j] = near ? s[j] : x[j] - l;
    }
}
