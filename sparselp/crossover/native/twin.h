/* The dual pushes beside the primal ones, on a twin of the crossover.
 *
 * The first basis is one of the face, completed with logicals. Primal pushes exchange the face's columns for each
 * other, which keeps their span. Dual pushes exchange the rest, and depend on that span alone. So neither kind sees
 * the other, and the two sets of exchanges can be made apart and then put together. */
#ifndef SPARSELP_CROSSOVER_TWIN_H
#define SPARSELP_CROSSOVER_TWIN_H

#include <pthread.h>
#include <stdatomic.h>

#include "crossover.h"

typedef struct Twin {
    Task task;
    Meter meter;
    Job job;
    Crossover s;
    int *basis; /* the first one */
    pthread_t thread;
    int threaded; /* whether that has yet to be joined */
    atomic_int cancelled, done;
} Twin;

/* Copy the point and the basis. With a second core, start on the dual pushes. */
void twin_begin(Twin *twin, const Crossover *s);

/* Finish them, and make their exchanges in `s` too. If rounding has broken the independence, change nothing. */
void twin_merge(Twin *twin, Crossover *s);

/* Stop the work and free its memory. This must come before the end of the first crossover's task. */
void twin_end(Twin *twin);

#endif
