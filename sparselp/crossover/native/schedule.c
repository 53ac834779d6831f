/* The order of the pushes. */
#include <stdlib.h>

#include "crossover.h"

#define RELEASE_INTERVAL 100 /* work between searches for dependent rows, in passes over A */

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
 * blend of the columns finds all such rows, whose pushes change no other reduced cost that matters. */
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

void push_all(Crossover *s) {
    push_primals(s);
    push_primals(s); /* any that a new factor found dependent, and took out of the basis */
    if (s->job->has_duals)
        push_duals(s);
}
