/* The order of the pushes. */
#include <stdlib.h>

#include "tableau.h"

#define RELEASE_INTERVAL 100 /* work between searches for dependent rows, in passes over A */

static int larger_first(const void *left, const void *right) {
    const Keyed *a = left, *b = right;
    return a->key != b->key ? (a->key < b->key) - (a->key > b->key) : a->j - b->j;
}

/* List the primal superbasics that are at least `least` from their bounds, keyed by that distance. */
static int list_primals(const Crossover *s, Keyed *queue, double least) {
    int count = 0;
    for (int j = 0; j < s->total; j++) {
        double distance = is_basic(s, j) ? 0 : fabs(s->x[j] - resting_place(s, j));
        if (distance > least)
            queue[count++] = (Keyed){distance, j};
    }
    return count;
}

/* Short columns first: a long one in the basis would lengthen every later solve. */
static void push_singly(Crossover *s, Keyed *queue, double least) {
    int count = list_primals(s, queue, least);
    for (int q = 0; q < count; q++)
        queue[q].key = -length_of(s, queue[q].j);
    qsort(queue, count, sizeof(Keyed), larger_first);
    for (int q = 0; q < count; q++)
        push(s, queue[q].j);
}

static void push_primals(Crossover *s, Keyed *queue) {
    if (s->job->has_duals) {
        push_singly(s, queue, FAR); /* these would swamp the others' digits */
        int count = list_primals(s, queue, 0);
        qsort(queue, count, sizeof(Keyed), larger_first);
        if (count > 1)
            push_jointly(s, queue, count);
    }
    push_singly(s, queue, 0);
    push_singly(s, queue, 0); /* any that a new factor found dependent, and took out of the basis */
}

/* The tableau's row of a dependent equation is zero, so nothing can block its push. One solve with a random
 * blend of the columns finds all such rows. */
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
    solve_dense(s, sums);
    const Sparse *blend = &s->column;
    for (int p = 0; p < blend->count; p++)
        if (blend->index[p] >= s->n)
            sums[blend->index[p] - s->n] = blend->value[p];
    for (int i = 0, j = s->n; i < s->m; i++, j++)
        if (is_basic(s, j) && fabs(sums[i]) < FEASIBLE)
            s->z[j] = 0;
    s->job->pushes++;
    task_free(sums);
}

/* Short rows first, for the same reason as short columns. */
static void push_duals(Crossover *s, Keyed *queue, const Keyed *blocking, int blockers) {
    int count = 0;
    for (int j = s->n; j < s->total; j++) /* the basis took nothing but logicals from outside the face */
        if (is_basic(s, j) && s->z[j] != 0)
            queue[count++] = (Keyed){0, j};
    if (!count)
        return;
    gather_rows(s, blocking, blockers);
    for (int q = 0; q < count; q++)
        queue[q].key = -s->rows.line[queue[q].j - s->n].length;
    qsort(queue, count, sizeof(Keyed), larger_first);
    int64_t interval = RELEASE_INTERVAL * (int64_t)s->A.start[s->total], due = s->task->work + interval;
    for (int q = 0; q < count; q++) {
        if (s->task->work > due) {
            release_dependent_rows(s);
            due = s->task->work + interval;
        }
        if (is_basic(s, queue[q].j) && s->z[queue[q].j] != 0)
            push(s, queue[q].j);
    }
}

void push_all(Crossover *s) {
    Keyed *queue = TASK_NEW(s->task, Keyed, s->total);
    /* The basis spans the face, so the face's columns have no entry in the row of a dual superbasic. */
    Keyed *blocking = TASK_NEW(s->task, Keyed, s->total);
    int blockers = 0;
    for (int j = 0; j < s->total; j++)
        if (s->lower[j] < s->upper[j] && clearance(s, j) <= 0)
            blocking[blockers++].j = j;
    push_primals(s, queue);
    if (s->job->has_duals)
        push_duals(s, queue, blocking, blockers);
    task_free(queue);
    task_free(blocking);
}
