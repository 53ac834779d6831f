/* The order of the pushes. */
#include <stdlib.h>

#include "crossover.h"

#define RELEASE_INTERVAL 100 /* work between searches for dependent rows, in passes over A */

/* Limits on the pushes of variables in doubt, which degeneracy can make cycle. The polish does the rest. */
#define MOST_TURNS 200
#define TURNS_PER_ROW 4
#define ROUNDS 3

typedef struct {
    double size;
    int j;
} Superbasic;

static int larger_first(const void *left, const void *right) {
    const Superbasic *a = left, *b = right;
    return a->size != b->size ? (a->size < b->size) - (a->size > b->size) : a->j - b->j;
}

/* How far a variable is from being pushed: 0 if it is no superbasic. */
static inline double excess(const Crossover *s, int j) {
    return fabs(is_basic(s, j) ? s->z[j] : s->x[j] - resting_place(s, j));
}

/* Largest first: the small ones then mostly reach their bounds unblocked. */
static void push_primals(Crossover *s) {
    Superbasic *queue = TASK_NEW(s->task, Superbasic, s->total);
    int count = 0;
    for (int j = 0; j < s->total; j++)
        if (!is_basic(s, j) && excess(s, j) > 0)
            queue[count++] = (Superbasic){excess(s, j), j};
    qsort(queue, count, sizeof(Superbasic), larger_first);
    for (int q = 0; q < count; q++)
        push(s, queue[q].j);
    task_free(queue);
}

/* The tableau's row of a dependent equation is zero, so nothing can block its push. One solve with a random
 * blend of the columns finds all such rows, and the next fit_dual does their pushes together. */
static void release_dependent_rows(Crossover *s) {
    double *sums = TASK_ZEROS(s->task, double, s->m);
    uint32_t state = 1;
    for (int j = 0; j < s->total; j++) {
        if (is_basic(s, j) || s->lower[j] == s->upper[j])
            continue;
        state = state * 1664525 + 1013904223;
        FOR_COLUMN(p, s->A, j)
            sums[s->A.index[p]] += (1 + state * 0x1p-32) * s->A.value[p];
    }
    Sparse *blend = &s->column;
    blend->count = 0;
    for (int i = 0; i < s->m; i++) {
        sparse_put(blend, i, sums[i]);
        sums[i] = 0;
    }
    lu_solve(&s->lu, blend);
    for (int p = 0; p < blend->count; p++)
        if (blend->index[p] >= s->n)
            sums[blend->index[p] - s->n] = blend->value[p];
    for (int i = 0, j = s->n; i < s->m; i++, j++)
        if (is_basic(s, j) && fabs(sums[i]) < FEASIBLE && s->z[j] != 0) {
            s->z[j] = 0;
            s->job->pushes++;
        }
    task_free(sums);
}

/* In the model's order, in which neighbours touch the same part of the factor. */
static void push_duals(Crossover *s) {
    int64_t interval = RELEASE_INTERVAL * (int64_t)s->A.start[s->total], due = s->task->work + interval;
    for (int j = 0; j < s->total; j++) {
        if (s->task->work > due) {
            release_dependent_rows(s);
            due = s->task->work + interval;
        }
        if (is_basic(s, j) && excess(s, j) > 0)
            push(s, j);
    }
}

/* Once begun, the pushes also go on if they leave xⱼ at the bound that zⱼ points away from. */
static inline int is_undecided(const Crossover *s, int j, int begun) {
    if (excess(s, j) > 0)
        return 1;
    double bound = s->z[j] > 0 ? s->lower[j] : s->upper[j];
    return begun && fabs(s->z[j]) > FEASIBLE && s->x[j] != bound;
}

/* A variable that is off its bound and also has a multiplier stays superbasic when a push is blocked: it only
 * changes sides. Push it on, by turns, until one of the two is gone. Taking such variables one at a
 * time matters, for they would undo each other's progress. */
static int64_t push_to_the_end(Crossover *s, int64_t budget) {
    int64_t spent = 0;
    for (int j = 0; j < s->total; j++) {
        for (int turn = 0; turn < MOST_TURNS && spent < budget; turn++, spent++)
            if (!is_undecided(s, j, turn > 0) || !push(s, j))
                break;
    }
    return spent;
}

void push_all(Crossover *s) {
    push_primals(s);
    if (s->job->has_duals && s->job->rough) {
        push_duals(s);
        return;
    }
    if (s->job->has_duals) { /* each fit removes the drift that would otherwise pass for superbasics */
        fit_primal(s);
        push_duals(s);
        fit_dual(s);
    }
    int64_t budget = 100 + TURNS_PER_ROW * (int64_t)s->m, spent = 1;
    for (int round = 0; round < ROUNDS && spent; round++) {
        spent = push_to_the_end(s, budget);
        budget -= spent;
    }
}
