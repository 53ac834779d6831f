/* A radix sort, several times faster than qsort on a long queue. */
#ifndef SPARSELP_CROSSOVER_SORT_H
#define SPARSELP_CROSSOVER_SORT_H

#include "crossover.h"

/* Positive floats are in the order of their bits. */
static inline int digit_of(Keyed item, int place) {
    union { float value; uint32_t bits; } key = {(float)item.key};
    return ~key.bits >> 8 * place & 255;
}

/* By positive keys, to single precision. Ties keep their order. */
static inline void sort_largest_first(Task *task, Keyed *items, int count) {
    if (count < 2)
        return;
    Keyed *spare = TASK_NEW(task, Keyed, count), *from = items, *to = spare;
    for (int place = 0; place < 4; place++) { /* an even number, so the result ends up in `items` */
        int next[257] = {0};
        for (int q = 0; q < count; q++)
            next[digit_of(from[q], place) + 1]++;
        for (int digit = 0; digit < 256; digit++)
            next[digit + 1] += next[digit];
        for (int q = 0; q < count; q++)
            to[next[digit_of(from[q], place)]++] = from[q];
        Keyed *sorted = to;
        to = from, from = sorted;
    }
    task_free(spare);
}

#endif
