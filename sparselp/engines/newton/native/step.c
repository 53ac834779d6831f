/* The step: a predictor, Mehrotra's corrector and Gondzio's centring correctors, all on one factor.
 *
 * To first order, a side's product s z changes by the factor 1 + p + q. Asking for p + q = τ on each side
 * turns the conditions of newton.h into the system of saddle.h, with
 *
 *     Θ⁻¹ = zₗ/sₗ + zᵤ/sᵤ + ρ,     f = dual residual − τₗ zₗ + τᵤ zᵤ − zᵤ (u − x − sᵤ)/sᵤ.
 *
 * The predictor has τ = −1. A corrector has no residuals, and joins the direction with whichever primal and
 * dual weights allow the longest steps (Colombo and Gondzio). A bold step may go on past a few bounds; see
 * overstep.c. */
#include <math.h>
#include <string.h>

#include "sides.h"

/* Each value was tuned for the fewest steps on the Netlib and Kennington LPs. */
static const double FREE_DAMPING = 1e-3; /* the least Θ⁻¹, as a share of μ / (1 + x²) */
static const double BAND = 5;            /* products within this factor of σμ are left alone */
static const double REACH = 0.3;         /* how much further than its step a centring corrector aims */
static const double KEPT_PRODUCT = 0.02; /* the share of the mean product that a blocking side keeps */
static const double MOST_HELD_BACK = 0.1, LEAST_HELD_BACK = 1e-6; /* of the step to the boundary */
static const double LONG_ENOUGH = 0.9; /* a step that needs no more centring, and crosses no bound */

/* For bold steps; they were tuned with those of overstep.c. */
static const double MOST_LIFT = 6;       /* of τ; the few sides that ask for more would swamp a corrector */
static const double BOLD_BAND = 3.3;     /* as BAND */
static const double BOLD_REACH = 0.45;   /* as REACH */
static const double BOLD_WEIGHT = 0.9;   /* of a centring corrector */
static const double BOLD_PRODUCT = 0.25; /* as KEPT_PRODUCT */
static const double LEAST_GAP = 0.02;    /* that a step aims at, as a share of the residuals' worth */

static void pass(Newton *k, PoolTask task) { over_columns(k->system, task, k); }

static inline double upper_residual(const Newton *k, int j) {
    double residual = k->upper[j] - k->x[j] - k->s[k->bounded + j];
    return fabs(residual) > 4e-16 * fabs(k->upper[j]) ? residual : 0; /* rounding would swamp a tiny slack */
}

/* Θ, and f for the predictor. */
WIDE static void linearise(void *context, int chunk, int thread) {
    const Newton *k = context;
    double *restrict theta = k->theta, *restrict f = k->f, *restrict inverse_s = k->inverse_s;
    const double *s = k->s, *z = k->z, *x = k->x;
    double rho = k->rho, floor = k->least_curvature, damping = FREE_DAMPING * k->mu;
    int bounded = k->bounded;
    for (int upper = 0; upper < 2; upper++) {
        Sides sides = sides_of(k, chunk, upper);
        for (int i = sides.from; i < sides.to; i++) {
            k->inverse_product[i] = 1 / (s[i] * z[i]);
            inverse_s[i] = k->inverse_product[i] * z[i];
        }
    }
    EACH(j, chunk, k->n) f[j] = k->reduced_costs[j] + rho * (x[j] - k->centre[j]);
    EACH(j, chunk, k->bounded) theta[j] = z[j] * inverse_s[j];
    EACH(j, chunk, k->boxed) {
        int i = k->bounded + j;
        theta[j] += z[i] * inverse_s[i];
        f[j] -= z[i] * upper_residual(k, j) * inverse_s[i];
    }
    /* A column far from any bound is damped as if it had one. That changes the step, and not its goal. */
    EACH(j, chunk, k->n) {
        double curvature = larger(j < bounded ? theta[j] : 0, damping / (1 + x[j] * x[j]));
        theta[j] = 1 / (curvature + rho + floor);
    }
    if (k->bold) tally_sizes(k, chunk);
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

WIDE static void complete_predictor(void *context, int chunk, int thread) {
    const Newton *k = context;
    Direction d = k->direction;
    EACH(j, chunk, k->bounded) {
        d.p[j] = d.dx[j] * k->inverse_s[j];
        d.q[j] = -1 - d.p[j];
    }
    EACH(j, chunk, k->boxed) {
        int i = k->bounded + j;
        d.p[i] = (upper_residual(k, j) - d.dx[j]) * k->inverse_s[i];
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

WIDE static void aim_at_path(void *context, int chunk, int thread) { /* τ = σμ/sz − p q */
    const Newton *k = context;
    const double *p = k->direction.p, *q = k->direction.q, *inverse = k->inverse_product;
    double *restrict tau = k->corrector.q, target = k->target, most = k->bold ? MOST_LIFT : INFINITY;
    for (int upper = 0; upper < 2; upper++) {
        Sides sides = sides_of(k, chunk, upper);
        for (int i = sides.from; i < sides.to; i++)
            tau[i] = target * inverse[i] - larger(smaller(p[i] * q[i], most), -most);
    }
    gather_targets(k, chunk);
}

/* Brings the products of a trial point, further out than is allowed, back into a band around σμ. */
WIDE static void aim_at_band(void *context, int chunk, int thread) {
    const Newton *k = context;
    const double *p = k->direction.p, *q = k->direction.q, *inverse = k->inverse_product;
    double *restrict tau = k->corrector.q, band = k->bold ? BOLD_BAND : BAND;
    double low = k->target / band, high = k->target * band;
    double primal = k->primal_trial, dual = k->dual_trial, lift = k->bold ? MOST_LIFT : INFINITY;
    for (int upper = 0; upper < 2; upper++) {
        Sides sides = sides_of(k, chunk, upper);
        for (int i = sides.from; i < sides.to; i++) {
            double factor = (1 + primal * p[i]) * (1 + dual * q[i]), most = high * inverse[i];
            double wanted = smaller(larger(factor, low * inverse[i]), most) - factor;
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
            e.p[i] = sign * e.dx[i - first] * k->inverse_s[i];
            e.q[i] -= e.p[i];
        }
    }
}

WIDE static void try_weights(void *context, int chunk, int thread) {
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

WIDE static void blend(void *context, int chunk, int thread) {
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
    if (k->bold) tally_overshoots(k, chunk);
}

static void blend_untried(void *context, int chunk, int thread) {
    complete_corrector(context, chunk);
    blend(context, chunk, thread);
}

WIDE static void advance(void *context, int chunk, int thread) {
    const Newton *k = context;
    Direction d = k->direction;
    double *restrict x = k->x, *restrict s = k->s, *restrict z = k->z;
    double primal = k->primal_step, dual = k->dual_step;
    if (k->overstepped) reflect(k, chunk);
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

static Tally add_tallies(const Newton *k) {
    Tally all = {0};
    for (const Tally *part = k->tallies; part < k->tallies + chunk_count(k->n); part++) {
        for (int w = 0; w < WEIGHTS; w++) {
            all.primal_trial[w] = larger(all.primal_trial[w], part->primal_trial[w]);
            all.dual_trial[w] = larger(all.dual_trial[w], part->dual_trial[w]);
        }
        all.primal_fall = larger(all.primal_fall, part->primal_fall);
        all.dual_fall = larger(all.dual_fall, part->dual_fall);
        all.primal_gain += part->primal_gain;
        all.dual_gain += part->dual_gain;
        all.cross += part->cross;
    }
    return all;
}

static double longest(double fall) { return 1 / larger(fall, 1); }

static void settle_direction(Newton *k, PoolTask task) {
    pass(k, task);
    k->total = add_tallies(k);
    k->primal_step = longest(k->total.primal_fall);
    k->dual_step = longest(k->total.dual_fall);
}

/* Σ s z at the end of the longest steps. */
static double gap_reached(const Newton *k) {
    double primal = k->primal_step, dual = k->dual_step;
    Tally t = k->total;
    return larger(0, k->measures.gap + primal * t.primal_gain + dual * t.dual_gain + primal * dual * t.cross);
}

/* Returns what `refine` does. */
static int solve(Newton *k, Direction d, double goal) {
    Saddle *system = k->system;
    system->solve(system, k->f, k->g, d.dx, d.dy);
    int steps = goal < INFINITY ? system->refine(system, k->f, k->g, d.dx, d.dy, goal) : 0;
    k->effort += steps < 0 ? ~steps : steps;
    return steps;
}

/* Whether a solution must be given up, for a more accurate mode. */
static int is_useless(const Newton *k, int steps) { return steps < 0 && k->system->mode != DOUBLE; }

/* The largest weight that gives the longest step, or 0 if that is no longer than `step`. */
static double best_weight(const Newton *k, const double *fall, double step) {
    double weight = 0;
    for (int w = 0; w < WEIGHTS; w++)
        if (longest(fall[w]) > step * (weight ? 1.01 : 0.9999)) {
            weight = k->weights[w];
            step = longest(fall[w]);
        }
    return weight;
}

/* Adds a corrector to the direction. One that is `needed` joins even if it shortens the step.
 * Returns whether it could be found. */
static int correct(Newton *k, PoolTask aim, double goal, int needed) {
    pass(k, aim);
    if (is_useless(k, solve(k, k->corrector, goal))) return 0;
    double least = larger(k->primal_step * k->dual_step, needed ? 0.7 : 0.1);
    for (int w = 0; w < WEIGHTS; w++) k->weights[w] = 1 - (1 - least) * w / (WEIGHTS - 1);
    pass(k, try_weights);
    Tally trial = add_tallies(k);
    k->primal_weight = best_weight(k, trial.primal_trial, needed ? 0 : k->primal_step);
    k->dual_weight = best_weight(k, trial.dual_trial, needed ? 0 : k->dual_step);
    if (!k->primal_weight && !k->dual_weight && !k->bold) return 1; /* a bold step needs the blend's tally */
    for (int i = 0; i < k->m; i++) k->direction.dy[i] += k->dual_weight * k->corrector.dy[i];
    settle_direction(k, blend);
    return 1;
}

/* Gondzio's correctors, for as long as they lengthen the steps. */
static void centre(Newton *k, double goal) {
    for (int round = 0; round < k->correctors && smaller(k->primal_step, k->dual_step) < LONG_ENOUGH; round++) {
        double before = k->primal_step + k->dual_step;
        k->primal_trial = smaller(1, 1.5 * k->primal_step + REACH);
        k->dual_trial = smaller(1, 1.5 * k->dual_step + REACH);
        correct(k, aim_at_band, goal, 0);
        if (k->primal_step + k->dual_step < 1.02 * before) break;
    }
}

/* The same for a step that may cross bounds. The side that blocks it then says nothing of a corrector's use. */
static void centre_boldly(Newton *k, double goal) {
    for (int round = 0; round < k->correctors && smaller(k->primal_step, k->dual_step) < LONG_ENOUGH; round++) {
        k->primal_trial = smaller(1, 1.15 * reach_of(k, 0) + BOLD_REACH);
        k->dual_trial = smaller(1, 1.15 * reach_of(k, 1) + BOLD_REACH);
        pass(k, aim_at_band);
        if (is_useless(k, solve(k, k->corrector, goal))) break;
        k->primal_weight = k->dual_weight = BOLD_WEIGHT;
        for (int i = 0; i < k->m; i++) k->direction.dy[i] += k->dual_weight * k->corrector.dy[i];
        settle_direction(k, blend_untried);
    }
}

/* Mehrotra's rule: stop where the side that blocks the step keeps a share of the mean product. */
static double shortened(const Newton *k, int dual, double mean) {
    const double *own = dual ? k->direction.q : k->direction.p,
                 *other = dual ? k->direction.p : k->direction.q;
    double fall = dual ? k->total.dual_fall : k->total.primal_fall, left = MOST_HELD_BACK;
    if (fall <= 0) return 1;
    int chunk = 0;
    while ((dual ? k->tallies[chunk].dual_fall : k->tallies[chunk].primal_fall) != fall) chunk++;
    for (int upper = 0; upper < 2; upper++) {
        Sides sides = sides_of(k, chunk, upper);
        for (int i = sides.from; i < sides.to; i++) {
            if (-own[i] != fall) continue;
            double partner = 1 + (dual ? k->primal_step : k->dual_step) * other[i];
            if (partner > 0) left = KEPT_PRODUCT * mean * k->inverse_product[i] / partner;
        }
    }
    return smaller(1, (1 - larger(smaller(left, MOST_HELD_BACK), LEAST_HELD_BACK)) / fall);
}

/* From the lengths that reach the boundary to those that are taken. */
static void choose_lengths(Newton *k, int sides) {
    double mean = sides ? gap_reached(k) / sides : 0;
    double primal = shortened(k, 0, mean), dual = shortened(k, 1, mean);
    int primal_over = k->bold && k->primal_step < LONG_ENOUGH, dual_over = k->bold && k->dual_step < LONG_ENOUGH;
    k->primal_step = primal_over ? reach_of(k, 0) : primal;
    k->dual_step = dual_over ? reach_of(k, 1) : dual;
    k->overstepped = primal_over || dual_over;
    if (k->overstepped) k->least_product = BOLD_PRODUCT * larger(gap_reached(k) / sides, k->target);
}

/* What a solve may leave: a share of the residual that the step is to remove, or so little beside μ that later
 * steps remove it on the way. The cheap modes serve only early steps, and can leave more. */
static double harmless_residual(const Newton *k, double worst) {
    double goal = larger(smaller(1e-3 * k->mu, 1e-7), k->accuracy) * (1 + 1e-3 * k->measures.primal_ray);
    if (k->system->mode == DOUBLE) return larger(1e-2 * worst, goal);
    double rough = k->mu / larger(1, k->measures.y_size / 300); /* y times the residual enters the gap */
    return larger(larger(0.1 * worst, goal), smaller(rough, 1e-2));
}

int newton_step(Newton *k) {
    int sides = k->bounded + k->boxed;
    k->mu = sides ? k->measures.gap / sides : 1e-10;
    k->bold = k->bold && sides;
    pass(k, linearise);
    if (k->bold) set_allowance(k);
    if (k->system->factor(k->system, k->theta, k->delta) < 0) return FAILED;

    double worst = 0;
    for (int i = 0; i < k->m; i++) {
        k->g[i] = k->primal_residual[i] - k->delta * (k->y[i] - k->pi[i]);
        worst = larger(worst, fabs(k->g[i]));
    }
    double goal = harmless_residual(k, worst);
    k->effort = 0;
    int steps = solve(k, k->direction, goal);
    if (is_useless(k, steps)) return TOO_ROUGH;
    if (!steps && k->system->mode != ITERATIVE) goal = INFINITY; /* this factor is accurate enough */
    settle_direction(k, complete_predictor);

    if (sides) {
        memset(k->g, 0, k->m * sizeof(double));
        double ratio = smaller(1, gap_reached(k) / k->measures.gap);
        k->target = larger(k->mu * larger(pow(ratio, k->bold ? 7 : 4), 1e-6), smaller(k->least_mu, 0.5 * k->mu)); /* σμ */
        if (k->bold) k->target = larger(k->target, smaller(LEAST_GAP * k->measures.worth / sides, 0.5 * k->mu));
        if (!correct(k, aim_at_path, goal, 1)) return TOO_ROUGH;
    }
    (k->bold ? centre_boldly : centre)(k, goal);

    double check = k->total.primal_gain + k->total.dual_gain + k->total.cross;
    for (int i = 0; i < k->m; i++) check += k->direction.dy[i];
    if (!isfinite(check)) return k->system->mode == DOUBLE ? FAILED : TOO_ROUGH;
    choose_lengths(k, sides);
    pass(k, advance);
    for (int i = 0; i < k->m; i++) k->y[i] += k->dual_step * k->direction.dy[i];
    return MOVED;
}
