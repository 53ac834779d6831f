/* A small thread pool. pool_run hands out numbered tasks in rising order and returns when all are done.
 * The caller works too, so a null pool, or one whose threads get no core, is only slower. */
#ifndef SPARSELP_POOL_H
#define SPARSELP_POOL_H

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>

typedef void (*PoolTask)(void *context, int task, int thread);

typedef struct Pool {
    int threads; /* the caller included; it is thread 0 */
    pthread_t *workers;
    pthread_mutex_t lock;
    pthread_cond_t wake;
    PoolTask run;
    void *context;
    int count;
    atomic_int allowed; /* threads with this number or a higher one sleep */
    atomic_int unclaimed, unfinished, sleepers, started, closing;
} Pool;

/* One turn of a busy wait; after a while it lets other threads have the core. */
static inline void pool_pause(int turn) {
    if (turn > 2000) sched_yield();
#if defined(__x86_64__)
    else __builtin_ia32_pause();
#endif
}

static inline void pool_drain(Pool *pool, int thread) {
    int left = atomic_load(&pool->unclaimed);
    while (left > 0) {
        if (!atomic_compare_exchange_weak(&pool->unclaimed, &left, left - 1)) continue;
        pool->run(pool->context, pool->count - left, thread);
        atomic_fetch_sub(&pool->unfinished, 1);
        left = atomic_load(&pool->unclaimed);
    }
}

static inline int pool_calls(Pool *pool, int thread) {
    return atomic_load(&pool->closing) || (atomic_load(&pool->unclaimed) && thread < atomic_load(&pool->allowed));
}

static inline void *pool_serve(void *argument) {
    Pool *pool = argument;
    int thread = atomic_fetch_add(&pool->started, 1) + 1;
    while (!atomic_load(&pool->closing)) {
        for (int turn = 0; turn < 4000 && thread < atomic_load(&pool->allowed) && !pool_calls(pool, thread); turn++)
            pool_pause(turn);
        if (!pool_calls(pool, thread)) {
            pthread_mutex_lock(&pool->lock);
            atomic_fetch_add(&pool->sleepers, 1);
            if (!pool_calls(pool, thread)) pthread_cond_wait(&pool->wake, &pool->lock);
            atomic_fetch_sub(&pool->sleepers, 1);
            pthread_mutex_unlock(&pool->lock);
        }
        if (thread < atomic_load(&pool->allowed)) pool_drain(pool, thread);
    }
    return NULL;
}

static inline void pool_wake(Pool *pool) {
    pthread_mutex_lock(&pool->lock);
    pthread_cond_broadcast(&pool->wake);
    pthread_mutex_unlock(&pool->lock);
}

/* Null for one thread, or without memory. */
static inline Pool *pool_new(int threads) {
    Pool *pool = threads > 1 ? calloc(1, sizeof(Pool) + threads * sizeof(pthread_t)) : NULL;
    if (!pool) return NULL;
    pool->workers = (pthread_t *)(pool + 1);
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->wake, NULL);
    pool->threads = 1, pool->allowed = threads;
    while (pool->threads < threads && !pthread_create(&pool->workers[pool->threads], NULL, pool_serve, pool))
        pool->threads++;
    return pool;
}

static inline void pool_free(Pool *pool) {
    if (!pool) return;
    atomic_store(&pool->closing, 1);
    pool_wake(pool);
    for (int t = 1; t < pool->threads; t++) pthread_join(pool->workers[t], NULL);
    pthread_mutex_destroy(&pool->lock);
    pthread_cond_destroy(&pool->wake);
    free(pool);
}

static inline int pool_threads(const Pool *pool) { return pool ? pool->threads : 1; }

/* Lends the cores of all but `threads` to other work, or takes them back. */
static inline void pool_allow(Pool *pool, int threads) {
    if (pool) atomic_store(&pool->allowed, threads);
}

static inline void pool_run(Pool *pool, int count, PoolTask run, void *context) {
    if (!pool || count < 2 || atomic_load(&pool->allowed) < 2) {
        for (int task = 0; task < count; task++) run(context, task, 0);
        return;
    }
    pool->run = run, pool->context = context, pool->count = count;
    atomic_store(&pool->unfinished, count);
    atomic_store(&pool->unclaimed, count);
    if (atomic_load(&pool->sleepers)) pool_wake(pool);
    pool_drain(pool, 0);
    for (int turn = 0; atomic_load(&pool->unfinished); turn++) pool_pause(turn);
}

enum { MOST_SHARES = 32 };

typedef struct {
    PoolTask run;
    void *context;
    int shares;
    struct {
        _Alignas(128) atomic_int next;
        int end;
    } share[MOST_SHARES];
} Sweep;

static inline void pool_take_shares(void *context, int task, int thread) {
    Sweep *sweep = context;
    for (int turn = 0; turn < sweep->shares; turn++) {
        int own = (thread + turn) % sweep->shares, end = sweep->share[own].end;
        for (int k; (k = atomic_fetch_add(&sweep->share[own].next, 1)) < end;) sweep->run(sweep->context, k, thread);
    }
}

/* For short tasks in any order. A thread starts on the same share of them each time, which its cache may still
 * hold, and then helps with the others. */
static inline void pool_sweep(Pool *pool, int count, PoolTask run, void *context) {
    int shares = pool && count > 1 ? atomic_load(&pool->allowed) : 1;
    if (shares < 2) return pool_run(NULL, count, run, context);
    Sweep sweep;
    sweep.run = run, sweep.context = context, sweep.shares = shares = shares < MOST_SHARES ? shares : MOST_SHARES;
    for (int k = 0; k < shares; k++) {
        atomic_init(&sweep.share[k].next, (int)((long long)count * k / shares));
        sweep.share[k].end = (int)((long long)count * (k + 1) / shares);
    }
    pool_run(pool, shares, pool_take_shares, &sweep);
}

#endif
