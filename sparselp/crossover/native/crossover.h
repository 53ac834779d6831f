/* From a point of an LP to a basis: what the steps share.
 *
 * The LP is min cᵀx, [A −I]x = 0, lower ≤ x ≤ upper: the last m variables are the rows' activities, and their
 * reduced costs are the row duals y. A superbasic is a nonbasic variable off its bounds (primal) or a basic
 * one with a reduced cost (dual). Each push removes one, and a point with none is a vertex. */
#ifndef SPARSELP_CROSSOVER_H
#define SPARSELP_CROSSOVER_H

#include <math.h>

#include "sparselp/linalg/native/lu/lu.h"

#define FEASIBLE 1e-9 /* what a vertex may violate and be called optimal */
#define SLACK 1e-10   /* what one ratio test may violate for the sake of a larger pivot */
#define FAR 1e7       /* beside a value of this size, FEASIBLE is rounding error */

#define WORTH_A_TWIN 400 /* superbasics of each kind; it costs two more factors */

enum { AT_LOWER, BASIC, AT_UPPER, AT_ZERO }; /* the statuses of result.py */

typedef struct {
    Matrix A;
    const double *cost, *lower, *upper; /* of all n + m variables */
    int has_duals;
    int rough;           /* whether the guess at the face stands, right or wrong */
    double *x, *z;       /* in: the columns' values and the row duals; out: all of the vertex's */
    signed char *status; /* out */
    int pushes;
    int optimal; /* whether the vertex is primal and dual feasible */
    double flops; /* of a Cholesky factor, or ∞; with that, Newton steps on the face may be found cheaper */
    int threads;  /* the vertex does not depend on them */
    int crowded;  /* whether Newton steps were: there is then no vertex, and x is where the pushes got to */
} Job;

typedef struct {
    double key;
    int j;
} Keyed;

typedef struct {
    Keyed *item;
    int count;
} List;

typedef struct {
    Job *job;
    Task *task;
    int m, n, total;
    Matrix A; /* with its logicals */
    const double *cost, *lower, *upper;
    double *x, *z;
    double slack; /* SLACK, until the last correction */
    LU lu;
    Sparse column, inverse_row, row; /* of the tableau, and scratch */
    Lines rows;                      /* of A, in the columns that matter; see gather_rows */
    double *sums;                    /* zero between uses */
    int *blockers;
    int entered;   /* the variable that the last dual push with a pivot made basic */
    List blocking; /* the variables off the face that can block a dual push */
} Crossover;

/* The work that the rest of a queue of pushes would take, either way. */
typedef struct {
    double singly, jointly;
} Forecast;

/* Returns TASK_DONE, TASK_STOPPED or TASK_NO_MEMORY. */
int cross_over(Job *job, Meter *meter);

void create_workspace(Crossover *s);
void purify(Crossover *s);
void fit_primal(Crossover *s);
void fit_dual(Crossover *s);
void settle_on_vertex(Crossover *s); /* solve afresh for the basis's own x and z */
void correct(Crossover *s);
void report_vertex(Crossover *s);   /* fill in the job's statuses */
int is_optimal(const Crossover *s); /* of a settled vertex */
int count_superbasics(const Crossover *s, int dual);
void push_primals(Crossover *s);
void push_duals(Crossover *s);
void push_jointly(Crossover *s, const Keyed *queue, int count, int dual, Forecast *forecast); /* or partly */
int is_tall(const Crossover *s); /* judged by the latest column of the tableau */
int push_lazily(Crossover *s, const Keyed *queue, int count, double most_work); /* returns how many are done */
int is_dense(const Crossover *s, int dual, double work); /* judged by the latest line, and the work of a push */
void push_densely(Crossover *s, const Keyed *queue, int count, int dual); /* all but the doubtful ones */
int push(Crossover *s, int j); /* 0 if even a fresh factor refuses the pivot */

static inline int is_basic(const Crossover *s, int j) {
    return s->lu.column_slot[j] >= 0;
}

static inline int is_free(const Crossover *s, int j) {
    return s->lower[j] == -INFINITY && s->upper[j] == INFINITY;
}

static inline int length_of(const Crossover *s, int j) {
    return s->A.start[j + 1] - s->A.start[j];
}

/* How far xⱼ is inside its bounds; negative outside them. */
static inline double clearance(const Crossover *s, int j) {
    double below = s->x[j] - s->lower[j], above = s->upper[j] - s->x[j];
    return below < above ? below : above;
}

/* Where xⱼ rests when it is nonbasic: its nearer bound, or zero if it has none. */
static inline double resting_place(const Crossover *s, int j) {
    double bound = s->x[j] - s->lower[j] <= s->upper[j] - s->x[j] ? s->lower[j] : s->upper[j];
    return isinf(bound) ? 0 : bound;
}

/* By how much nonbasic zⱼ has a sign that the place of xⱼ does not admit. */
static inline double wrong_sign(const Crossover *s, int j) {
    double z = s->z[j];
    return (z > 0 ? s->x[j] > s->lower[j] : s->x[j] < s->upper[j]) || z != z ? fabs(z) : 0;
}

#define FOR_COLUMN(p, A, j) for (int p = (A).start[j], p##_end = (A).start[(j) + 1]; p < p##_end; p++)

static inline double reduced_cost(const Crossover *s, int j) {
    const double *y = s->z + s->n;
    double z = s->cost[j];
    FOR_COLUMN(p, s->A, j)
        z -= s->A.value[p] * y[s->A.index[p]];
    return z;
}

#endif
