/* Counted work, and the one way to stop a kernel.
 *
 * A unit of work is a nonzero touched in a sparse loop, which takes about 2.5 ns. The count is the same in every
 * run and on any number of threads, so decisions may read it. Only the thread that called into C uses the meter,
 * except that any thread may ask meter_stopped. */
#ifndef SPARSELP_METER_H
#define SPARSELP_METER_H

#include <stdatomic.h>
#include <stdint.h>

#define FLOPS_PER_WORK 100    /* in a dense kernel */
#define POLL_INTERVAL 2000000 /* work */

typedef struct {
    int64_t work;
    int64_t unpolled;          /* work since the last poll */
    int (*ask)(void *context); /* whether to stop; null if nothing stops the work */
    void *context;
    atomic_int stopped; /* the last answer */
} Meter;

static inline int meter_stopped(Meter *meter) {
    return atomic_load_explicit(&meter->stopped, memory_order_relaxed);
}

/* Whether to stop, after so much more work. This counts nothing: a threaded kernel counts its whole work at
 * once, and polls with the share that happens to fall to the calling thread. */
static inline int meter_poll(Meter *meter, int64_t work) {
    if ((meter->unpolled += work) >= POLL_INTERVAL && meter->ask && !meter_stopped(meter)) {
        meter->unpolled = 0;
        atomic_store(&meter->stopped, meter->ask(meter->context));
    }
    return meter_stopped(meter);
}

/* Count the work, and return whether to stop. */
static inline int meter_spend(Meter *meter, int64_t work) {
    meter->work += work;
    return meter_poll(meter, work);
}

static inline void meter_resume(Meter *meter) { atomic_store(&meter->stopped, 0); }

#endif
