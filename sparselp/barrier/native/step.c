/* The step: a predictor, Mehrotra's corrector and Gondzio's centring correctors, all on one factor.
 *
 * A corrector joins the direction with whichever primal and dual weights allow the longest steps (Colombo and
 * Gondzio). A reflecting step may go on past a few bounds; see reflect.c. */
#include <math.h>
#include <string.h>

#include "passes.h"

static void pass(Newton *k, PoolTask task) {
    meter_spend(k->system->meter, k->pass_work);
    over_columns(k->system, task, k);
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

/* Whether a solution must be given up, for a more accurate mode or because the run is being stopped. */
static int is_useless(const Newton *k, int steps) {
    return (steps < 0 && k->system->mode != DOUBLE) || meter_stopped(k->system->meter);
}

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
    double least = larger(k->primal_step * k->dual_step, needed ? LEAST_NEEDED_WEIGHT : LEAST_WEIGHT);
    for (int w = 0; w < WEIGHTS; w++) k->weights[w] = 1 - (1 - least) * w / (WEIGHTS - 1);
    pass(k, newton_try_weights);
    Tally trial = add_tallies(k);
    k->primal_weight = best_weight(k, trial.primal_trial, needed ? 0 : k->primal_step);
    k->dual_weight = best_weight(k, trial.dual_trial, needed ? 0 : k->dual_step);
    if (!k->primal_weight && !k->dual_weight && !k->reflecting) return 1; /* a reflecting step needs the blend's tally */
    for (int i = 0; i < k->m; i++) k->direction.dy[i] += k->dual_weight * k->corrector.dy[i];
    settle_direction(k, newton_blend);
    return 1;
}

/* Gondzio's correctors, for as long as they lengthen the steps. */
static void centre(Newton *k, double goal) {
    for (int round = 0; round < k->correctors && smaller(k->primal_step, k->dual_step) < LONG_ENOUGH; round++) {
        double before = k->primal_step + k->dual_step;
        k->primal_trial = smaller(1, STRETCH * k->primal_step + REACH);
        k->dual_trial = smaller(1, STRETCH * k->dual_step + REACH);
        correct(k, newton_aim_at_band, goal, 0);
        if (k->primal_step + k->dual_step < LEAST_LENGTHENING * before) break;
    }
}

/* The same for a step that may cross bounds. The side that blocks it then says nothing of a corrector's use. */
static void centre_reflecting(Newton *k, double goal) {
    for (int round = 0; round < k->correctors && smaller(k->primal_step, k->dual_step) < LONG_ENOUGH; round++) {
        k->primal_trial = smaller(1, REFLECTING_STRETCH * reach_of(k, 0) + REFLECTING_REACH);
        k->dual_trial = smaller(1, REFLECTING_STRETCH * reach_of(k, 1) + REFLECTING_REACH);
        pass(k, newton_aim_at_band);
        if (is_useless(k, solve(k, k->corrector, goal))) break;
        k->primal_weight = k->dual_weight = REFLECTING_WEIGHT;
        for (int i = 0; i < k->m; i++) k->direction.dy[i] += k->dual_weight * k->corrector.dy[i];
        settle_direction(k, newton_blend_untried);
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
            if (partner > 0) left = KEPT_PRODUCT * mean / (k->s[i] * k->z[i] * partner);
        }
    }
    return smaller(1, (1 - larger(smaller(left, MOST_HELD_BACK), LEAST_HELD_BACK)) / fall);
}

/* From the lengths that reach the boundary to those that are taken. */
static void choose_lengths(Newton *k, int sides) {
    double mean = sides ? gap_reached(k) / sides : 0;
    double primal = shortened(k, 0, mean), dual = shortened(k, 1, mean);
    int primal_over = k->reflecting && k->primal_step < LONG_ENOUGH;
    int dual_over = k->reflecting && k->dual_step < LONG_ENOUGH;
    k->primal_step = primal_over ? reach_of(k, 0) : primal;
    k->dual_step = dual_over ? reach_of(k, 1) : dual;
    k->reflected = primal_over || dual_over;
    if (k->reflected) k->least_product = REFLECTING_PRODUCT * larger(gap_reached(k) / sides, k->target);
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
    k->reflecting = k->reflecting && sides;
    pass(k, newton_linearise);
    if (k->reflecting) set_allowance(k);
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
    settle_direction(k, newton_complete_predictor);

    if (sides) {
        memset(k->g, 0, k->m * sizeof(double));
        double sigma = pow(smaller(1, gap_reached(k) / k->measures.gap), k->reflecting ? REFLECTING_CUT : CUT);
        double least = larger(k->least_mu, k->reflecting ? LEAST_GAP * k->measures.worth / sides : 0);
        k->target = larger(k->mu * larger(sigma, LEAST_SIGMA), smaller(least, 0.5 * k->mu)); /* σμ */
        if (!correct(k, newton_aim_at_path, goal, 1)) return TOO_ROUGH;
    }
    if (k->reflecting) centre_reflecting(k, goal);
    else centre(k, goal);

    double check = k->total.primal_gain + k->total.dual_gain + k->total.cross;
    for (int i = 0; i < k->m; i++) check += k->direction.dy[i];
    if (!isfinite(check)) return k->system->mode == DOUBLE ? FAILED : TOO_ROUGH;
    choose_lengths(k, sides);
    pass(k, newton_advance);
    for (int i = 0; i < k->m; i++) k->y[i] += k->dual_step * k->direction.dy[i];
    return MOVED;
}
