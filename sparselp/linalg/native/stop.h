/* A stop signal that one thread looks at now and then, for all of them. */
#ifndef SPARSELP_STOP_H
#define SPARSELP_STOP_H

#include <stdatomic.h>
#include <time.h>

typedef struct {
    int (*stopped)(void *context); /* null if nothing stops the work */
    void *context;
    double next; /* the time of the next look */
    atomic_int raised;
} Poll;

static inline int poll_raised(Poll *poll) { return atomic_load_explicit(&poll->raised, memory_order_relaxed); }

/* Only the thread that called into C may look. */
static inline int poll_look(Poll *poll) {
    struct timespec clock;
    if (!poll->stopped || poll_raised(poll) || clock_gettime(CLOCK_MONOTONIC, &clock)) return poll_raised(poll);
    double now = clock.tv_sec + 1e-9 * clock.tv_nsec;
    if (now < poll->next) return 0;
    poll->next = now + 0.005;
    atomic_store(&poll->raised, poll->stopped(poll->context));
    return poll_raised(poll);
}

#endif
