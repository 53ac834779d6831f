#include "cleanup.h"

#include <float.h>
#include <string.h>

static void set_limits(Cleanup *c, int effort) {
    c->runs = 2 * CLEANUP_ROUNDS;
    c->budget = effort * (CLEANUP_PIVOTS + c->s->m / CLEANUP_ROWS_PER_PIVOT);
}

void cleanup_begin_solved(Cleanup *c, Simplex *s, int effort) {
    *c = (Cleanup){s, NEITHER};
    set_limits(c, effort);
}

void cleanup_begin(Cleanup *c, Simplex *s, int effort) {
    compute_basic_solution(s);
    cleanup_begin_solved(c, s, effort);
}

/* Rounding error grows with the largest value. */
static double tolerance(const Cleanup *c, const double *values, double epsilon, double loose) {
    if (!c->tight)
        return loose;
    double largest = 0;
    for (int j = 0; j < c->s->total; j++)
        largest = fabs(values[j]) > largest ? fabs(values[j]) : largest;
    return fmin(fmax(TIGHT_TOLERANCE, 5 * largest * epsilon), loose);
}

static void save_optimum(Cleanup *c) {
    Simplex *s = c->s;
    c->optimal_x = memcpy(TASK_NEW(s->task, double, s->total), s->x, s->total * sizeof(double));
    c->optimal_basis = TASK_NEW(s->task, int, s->m);
    lu_list_basis(&s->lu, c->optimal_basis);
}

static void restore_optimum(Cleanup *c) {
    Simplex *s = c->s;
    memcpy(s->x, c->optimal_x, s->total * sizeof(double));
    lu_restore(&s->lu, c->optimal_basis, s->m);
    compute_basic_solution(s);
}

/* Start the method that has errors to remove; if both have, the one that did not run last. Returns 0 if neither
 * starts. Each aims at half the tolerance, which leaves room for the rounding of a fresh solve. */
static int begin_run(Cleanup *c, int last) {
    Simplex *s = c->s;
    double primal_tolerance = tolerance(c, s->x, REFINED_EPSILON, s->primal_tolerance);
    double dual_tolerance = tolerance(c, s->z, DBL_EPSILON, FEASIBILITY_TOLERANCE); /* z is a plain sum */
    int violated = primal_infeasibility(s) > primal_tolerance, wrong = dual_infeasibility(s) > dual_tolerance;
    if (!(violated || wrong) || c->budget <= 0 || c->runs-- <= 0)
        return 0;
    if (c->tight && !c->optimal_x)
        save_optimum(c);
    c->running = violated && !(wrong && last == DUAL) ? DUAL : PRIMAL;
    if (c->running == PRIMAL) {
        primal_create(&c->primal, s, 0.5 * dual_tolerance);
    } else {
        dual_create(&c->dual, s, 0.5 * primal_tolerance, s->harris_tolerance);
        dual_start_shifted(&c->dual);
    }
    return 1;
}

/* Returns whether the run goes on. A variable that cannot be pivoted on is passed over until the next run. */
static int continue_run(Cleanup *c) {
    int dual = c->running == DUAL;
    Step step = dual ? dual_iterate(&c->dual) : primal_iterate(&c->primal);
    if (step == STEP_RAY || step == STEP_REFUSED)
        *(dual ? c->dual.weight + c->dual.leaving : c->primal.weight + c->primal.entering) = INFINITY;
    if (step != STEP_REPRICE && step != STEP_OPTIMAL)
        c->budget--;
    return step != STEP_OPTIMAL && c->budget > 0 && !(dual && c->dual.refusals > MOST_REFUSALS);
}

static void end_run(Cleanup *c) {
    if (c->running == DUAL)
        dual_destroy(&c->dual);
    else if (c->running == PRIMAL)
        primal_destroy(&c->primal);
    c->running = NEITHER;
}

void cleanup_abandon(Cleanup *c) {
    end_run(c);
    task_free(c->optimal_x);
    task_free(c->optimal_basis);
}

int cleanup_iterate(Cleanup *c) {
    Simplex *s = c->s;
    int last = c->running;
    if (last != NEITHER) {
        if (continue_run(c))
            return 1;
        end_run(c);
        compute_basic_solution(s);
    }
    if (begin_run(c, last))
        return 1;
    if (!c->tight && is_optimal(s)) {
        c->tight = 1, s->harris_tolerance = 0.1 * TIGHT_TOLERANCE;
        set_limits(c, 1);
        return 1;
    }
    if (c->optimal_x && !is_optimal(s))
        restore_optimum(c);
    cleanup_abandon(c);
    return 0;
}
