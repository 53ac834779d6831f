/* The simplex pivots that put a wrong guess at the face right.
 *
 * The pushes end at a basis that is optimal for a slightly different b and c. On the true ones, dual pivots
 * remove the violated bounds, and then primal pivots the wrong signs. Each kind overlooks the other's errors,
 * as if a cost or a bound were shifted, so it may take a few rounds. */
#include <float.h>
#include <string.h>

#include "tableau.h"

#define ROUNDS 8
#define CLEAN 1e-13 /* an error that leaves the check nothing to refine */

/* A point that needs more than this was not near the optimum, and a full simplex code does better. */
#define FEWEST_PIVOTS 200
#define ROWS_PER_PIVOT 20

typedef struct {
    Crossover *s;
    int dual;       /* the kind of pivot */
    double *weight; /* each variable's squared edge length, as far as it is known */
    int clean;      /* whether the aim is CLEAN rather than FEASIBLE */
    double aim;
    int *suspects, count; /* every variable with such an error is among them */
    char *suspected;
    int budget, begun;
} Simplex;

static inline double error_of(const Crossover *s, int j, int dual) {
    return is_basic(s, j) != dual ? 0 : dual ? -clearance(s, j) : wrong_sign(s, j);
}

static inline void suspect(Simplex *simplex, int j) {
    if (!simplex->suspected[j] && error_of(simplex->s, j, simplex->dual) > 0.5 * simplex->aim) {
        simplex->suspected[j] = 1;
        simplex->suspects[simplex->count++] = j;
    }
}

/* After a pivot, in which `partner` and the variables of `changed` have moved. */
static void suspect_all(Simplex *simplex, int partner, const Sparse *changed) {
    suspect(simplex, partner);
    for (int p = 0; p < changed->count; p++)
        suspect(simplex, changed->index[p]);
}

/* The variable with the steepest edge, or −1. */
static int price(Simplex *simplex) {
    int best = -1, kept = 0;
    double steepest = 0;
    for (int p = 0; p < simplex->count; p++) {
        int j = simplex->suspects[p];
        double error = error_of(simplex->s, j, simplex->dual);
        if (!(simplex->suspected[j] = error > 0.5 * simplex->aim))
            continue;
        simplex->suspects[kept++] = j;
        if (error * error > steepest * simplex->weight[j]) {
            steepest = error * error / simplex->weight[j];
            best = j;
        }
    }
    task_spend(simplex->s->task, simplex->count);
    simplex->count = kept;
    return best;
}

/* Record the true length of j's edge. Returns whether the estimate that chose j was near enough. */
static int confirm_weight(Simplex *simplex, int j, const Sparse *edge) {
    double estimate = simplex->weight[j], weight = !simplex->dual;
    for (int p = 0; p < edge->count; p++)
        weight += edge->value[p] * edge->value[p];
    simplex->weight[j] = weight;
    return !(weight > 100 * estimate);
}

/* Devex: when `partner` takes j's place, each other edge gains a multiple of j's. */
static void update_weights(Simplex *simplex, int j, int partner, double pivot, const Sparse *across) {
    double *weight = simplex->weight, own = weight[j] / (pivot * pivot);
    for (int p = 0; p < across->count; p++) {
        double gained = across->value[p] * across->value[p] * own;
        weight[across->index[p]] = gained > weight[across->index[p]] ? gained : weight[across->index[p]];
    }
    weight[partner] = own;
}

/* Basic xⱼ leaves at the bound that it violates. This and the next return whether they got anywhere. */
static int dual_pivot(Simplex *simplex, int j) {
    Crossover *s = simplex->s;
    find_row(s, j);
    if (!confirm_weight(simplex, j, &s->inverse_row))
        return 1;
    double bound = resting_place(s, j), excess = s->x[j] - bound;
    Move move = dual_ratio_test(s, excess * INFINITY);
    int k = move.blocker;
    if (k < 0)
        return 0;
    lu_column(&s->lu, k, &s->column);
    if (!lu_replace(&s->lu, j, k, move.pivot))
        return 0;
    subtract(s->z, move.step, &s->row);
    subtract(s->x, excess / move.pivot, &s->column);
    s->x[k] += excess / move.pivot, s->z[k] = 0;
    s->x[j] = bound, s->z[j] = -move.step;
    update_weights(simplex, j, k, move.pivot, &s->column);
    suspect_all(simplex, k, &s->column);
    s->job->pushes++, simplex->budget--;
    return 1;
}

/* Nonbasic xⱼ moves downhill, to its other bound or into the basis. */
static int primal_pivot(Simplex *simplex, int j) {
    Crossover *s = simplex->s;
    lu_column(&s->lu, j, &s->column);
    if (!confirm_weight(simplex, j, &s->column))
        return 1;
    double z = s->z[j], target = z < 0 ? s->upper[j] : s->lower[j];
    Move move = primal_ratio_test(s, target - s->x[j]);
    int k = move.blocker;
    if (!isfinite(move.step))
        return 0;
    if (k >= 0) {
        find_row(s, k);
        if (!lu_replace(&s->lu, k, j, move.pivot))
            return 0;
        subtract(s->z, z / move.pivot, &s->row);
        s->z[j] = 0, s->z[k] = -z / move.pivot;
        update_weights(simplex, j, k, move.pivot, &s->row);
    }
    subtract(s->x, move.step, &s->column);
    s->x[j] = k < 0 ? target : s->x[j] + move.step;
    if (k >= 0) {
        s->x[k] = resting_place(s, k);
        suspect_all(simplex, k, &s->row);
    }
    s->job->pushes++, simplex->budget--;
    return 1;
}

static void gather_movable(Crossover *s) {
    Keyed *movable = TASK_NEW(s->task, Keyed, s->total);
    int count = 0;
    for (int j = 0; j < s->total; j++)
        if (s->lower[j] < s->upper[j])
            movable[count++].j = j;
    gather_rows(s, movable, count);
    task_free(movable);
}

/* Rounding error grows with the largest value. x is refined in extended precision; z is a plain sum. */
static double clean_aim(const Crossover *s, int dual) {
    const double *values = dual ? s->x : s->z;
    double largest = 0;
    for (int j = 0; j < s->total; j++)
        largest = fabs(values[j]) > largest ? fabs(values[j]) : largest;
    return fmin(fmax(CLEAN, 5 * largest * (dual ? LDBL_EPSILON : DBL_EPSILON)), FEASIBLE);
}

/* Returns whether there was any error of this kind. */
static int run_phase(Simplex *simplex, int dual) {
    Crossover *s = simplex->s;
    simplex->aim = simplex->clean ? clean_aim(s, dual) : FEASIBLE;
    int j = 0;
    while (j < s->total && !(error_of(s, j, dual) > simplex->aim))
        j++;
    if (j == s->total || simplex->budget <= 0)
        return 0;
    if (!simplex->begun)
        gather_movable(s);
    simplex->begun = 1, simplex->dual = dual, simplex->count = 0;
    for (j = 0; j < s->total; j++) {
        simplex->weight[j] = 1, simplex->suspected[j] = 0;
        suspect(simplex, j);
    }
    while (simplex->budget > 0 && (j = price(simplex)) >= 0)
        if (!(dual ? dual_pivot(simplex, j) : primal_pivot(simplex, j))) {
            simplex->weight[j] = INFINITY; /* passed over until the next round */
            simplex->budget--;
        }
    settle_on_vertex(s);
    return 1;
}

static void run_rounds(Simplex *simplex) {
    simplex->budget = FEWEST_PIVOTS + simplex->s->m / ROWS_PER_PIVOT;
    for (int round = 0, busy = 1; round < ROUNDS && busy; round++) {
        busy = run_phase(simplex, 1);
        busy |= run_phase(simplex, 0);
    }
}

int is_optimal(const Crossover *s) {
    for (int j = 0; j < s->total; j++)
        if (!(error_of(s, j, is_basic(s, j)) <= FEASIBLE))
            return 0;
    return 1;
}

/* Go on from an optimal vertex to a clean one, or else come back. */
static void clean(Simplex *simplex) {
    Crossover *s = simplex->s;
    double *x = memcpy(TASK_NEW(s->task, double, s->total), s->x, s->total * sizeof(double));
    int *basis = TASK_NEW(s->task, int, s->m), count = lu_list_basis(&s->lu, basis), pushes = s->job->pushes;
    simplex->clean = 1, s->slack = 0.1 * CLEAN;
    run_rounds(simplex);
    if (s->job->pushes > pushes && !is_optimal(s)) {
        memcpy(s->x, x, s->total * sizeof(double));
        lu_restore(&s->lu, basis, count);
        settle_on_vertex(s);
    }
    task_free(x);
    task_free(basis);
}

void correct(Crossover *s) {
    Simplex simplex = {s, 0, TASK_NEW(s->task, double, s->total)};
    simplex.suspects = TASK_NEW(s->task, int, s->total);
    simplex.suspected = TASK_NEW(s->task, char, s->total);
    run_rounds(&simplex);
    if (is_optimal(s))
        clean(&simplex);
    task_free(simplex.weight);
    task_free(simplex.suspects);
    task_free(simplex.suspected);
}
