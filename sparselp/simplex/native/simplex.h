/* The state that the primal method, the dual method and crossover share: a basis, its factor and a point.
 *
 * The LP is min cᵀx, [A −I]x = 0, lower ≤ x ≤ upper. The last m variables are the logicals: their values are the
 * rows' activities, and their reduced costs are the row duals y. */
#ifndef SPARSELP_SIMPLEX_H
#define SPARSELP_SIMPLEX_H

#include <math.h>

#include "constants.h"
#include "sparselp/linalg/native/lu/lu.h"
#include "sparselp/platform/native/precise.h"

enum { AT_LOWER, BASIC, AT_UPPER, AT_ZERO }; /* the statuses of core/result.py */

/* The caller's arrays. Each vector has n + m entries. */
typedef struct {
    Matrix A;
    const double *cost, *lower, *upper;
    double *x, *z; /* the values and the reduced costs */
    signed char *status;
} Problem;

typedef struct {
    Task *task;
    Problem problem;
    int m, n, total;
    Matrix A;                           /* with its logicals */
    const double *cost, *lower, *upper; /* the problem's, unless an algorithm has put its own in their place */
    double *x, *z;
    double primal_tolerance, harris_tolerance;
    int pivots; /* moves of the point, with an exchange or without */
    int stalls; /* of the latest pivots, those in a row that had no step */

    LU lu;
    Sparse column, inverse_row, row; /* B⁻¹aⱼ, a row of B⁻¹, and that row times [A −I] */
    Lines rows;                      /* a copy of some columns by rows; see gather_rows */
    char *priced;                    /* whether each variable is priced; NULL unless that copy has them all */
    Precise *residual;               /* scratch for the rows */
    double *sums;                    /* scratch, zero between uses */
    Marks touched;                   /* the same, with a bit for each variable */
    int *list;                       /* scratch for variables */
} Simplex;

/* What came of one iteration of either method. */
typedef enum {
    STEP_MADE,
    STEP_REPRICE, /* the chosen variable's weight was wrong, and has been corrected */
    STEP_REFUSED, /* the factor disagreed about the pivot */
    STEP_RAY,     /* nothing blocks: `column` is a primal ray, or `inverse_row` a dual one */
    STEP_OPTIMAL, /* no variable is left to choose */
} Step;

void simplex_create(Simplex *s, Task *task, Problem problem); /* with no basis yet */

/* Factor the problem's statuses, unless that is the factor at hand. Returns whether they were a basis as they stood. */
int load_basis(Simplex *s);
void store_basis(Simplex *s); /* the reverse */

/* Restore [A −I]x = 0 by moving the basic x, or z = c − Aᵀy by moving y with the basic z as they are. */
void fit_primal(Simplex *s);
void fit_dual(Simplex *s);

/* Solve afresh for the basic x or for z. Each pass after the first is a step of iterative refinement. */
void solve_for_x(Simplex *s, int passes);
void solve_for_z(Simplex *s, int passes);

void compute_basic_solution(Simplex *s);      /* both, refined, with each nonbasic variable at its nearer bound */
double primal_infeasibility(const Simplex *s); /* the largest of a basic solution; ∞ if any is not a number */
double dual_infeasibility(const Simplex *s);
int is_optimal(const Simplex *s);

static inline int is_basic(const Simplex *s, int j) {
    return s->lu.column_slot[j] >= 0;
}

static inline int is_free(const Simplex *s, int j) {
    return s->lower[j] == -INFINITY && s->upper[j] == INFINITY;
}

static inline int is_fixed(const Simplex *s, int j) {
    return s->lower[j] == s->upper[j];
}

static inline int length_of(const Simplex *s, int j) {
    return s->A.start[j + 1] - s->A.start[j];
}

/* How far xⱼ is inside its bounds; negative outside them. */
static inline double clearance(const Simplex *s, int j) {
    double below = s->x[j] - s->lower[j], above = s->upper[j] - s->x[j];
    return below < above ? below : above;
}

/* Zero for a free variable. */
static inline double nearer_bound(const Simplex *s, int j) {
    double bound = s->x[j] - s->lower[j] <= s->upper[j] - s->x[j] ? s->lower[j] : s->upper[j];
    return isinf(bound) ? 0 : bound;
}

/* By how much nonbasic zⱼ has a sign that the place of xⱼ does not admit. */
static inline double wrong_sign(const Simplex *s, int j) {
    double z = s->z[j];
    return (z > 0 ? s->x[j] > s->lower[j] : s->x[j] < s->upper[j]) || z != z ? fabs(z) : 0;
}

#define FOR_COLUMN(p, A, j) for (int p = (A).start[j], p##_end = (A).start[(j) + 1]; p < p##_end; p++)

static inline double reduced_cost(const Simplex *s, int j) {
    const double *y = s->z + s->n;
    double z = s->cost[j];
    FOR_COLUMN(p, s->A, j)
        z -= s->A.value[p] * y[s->A.index[p]];
    return z;
}

/* A fixed pseudo-random number in [0, 1) for each variable. */
static inline double uniform(uint32_t j) {
    j = (j ^ j >> 16) * 0x45d9f3bu, j = (j ^ j >> 16) * 0x45d9f3bu;
    return (j ^ j >> 16) / 4294967296.0;
}

/* Whether x and z, which were last solved afresh at that work, are due to be again. */
static inline int is_stale(const Simplex *s, int64_t refreshed) {
    return s->task->work - refreshed > REFRESH_INTERVAL * (int64_t)s->A.start[s->total];
}

/* Count so many loops over the variables. */
static inline void spend_passes(const Simplex *s, int passes) {
    task_spend(s->task, passes * (int64_t)s->total);
}

#endif
