/* The order of single dual pushes, which puts off those whose rows have grown.
 *
 * A pivot adds its row of the tableau to those of the entering column's other superbasics. On a network, that
 * joins two trees, and a large tree that is pushed again and again costs the square of its size. Pushing the
 * small ones first costs little more than its size. The sizes are estimates, which take no solve. */
#ifndef SPARSELP_CROSSOVER_GROWTH_H
#define SPARSELP_CROSSOVER_GROWTH_H

#include "heap.h"

#define HARMLESS_SIZE 32 /* entries */
#define REGROWTH 1.5     /* after which a push that waits goes to the back again */

typedef struct {
    const Keyed *next, *end;
    Heap waiting; /* keyed by minus the size */
    double *size; /* what has been added to each row's line */
    int *heir;    /* for each row of A, a step towards the superbasic whose row of B⁻¹ holds it */
} Growth;

static inline Growth growth_begin(const Crossover *s, const Keyed *queue, int count) {
    Growth growth = {queue, queue + count, {TASK_NEW(s->task, Keyed, count)}, TASK_ZEROS(s->task, double, s->m),
                     TASK_NEW(s->task, int, s->m)};
    for (int i = 0; i < s->m; i++)
        growth.heir[i] = i;
    return growth;
}

static inline void growth_end(Growth *growth) {
    task_free(growth->waiting.item);
    task_free(growth->size);
    task_free(growth->heir);
}

/* Each of the queue comes up once. */
static inline int growth_next(Growth *growth, const Crossover *s) {
    for (;;) {
        int is_new = growth->next < growth->end;
        Keyed item = is_new ? (Keyed){-HARMLESS_SIZE, growth->next++->j} : heap_take(&growth->waiting);
        double size = growth->size[item.j - s->n];
        if (size <= REGROWTH * -item.key)
            return item.j;
        heap_add(&growth->waiting, (Keyed){-size, item.j});
    }
}

static inline int last_heir(Growth *growth, int i) {
    while (growth->heir[i] != i)
        i = growth->heir[i] = growth->heir[growth->heir[i]];
    return i;
}

static inline int awaits_push(const Crossover *s, int i) {
    return s->z[s->n + i] != 0 && is_basic(s, s->n + i);
}

/* After a push that has brought k into the basis. */
static inline void growth_note(Growth *growth, const Crossover *s, int k) {
    int heir = -1;
    FOR_COLUMN(p, s->A, k) {
        int i = last_heir(growth, s->A.index[p]);
        if (awaits_push(s, i))
            growth->size[heir = i] += s->row.count + s->inverse_row.count;
    }
    for (int p = 0; heir >= 0 && p < s->inverse_row.count; p++)
        if (!awaits_push(s, s->inverse_row.index[p])) /* so `heir` stays the last, and no cycle forms */
            growth->heir[s->inverse_row.index[p]] = heir;
}

#endif
