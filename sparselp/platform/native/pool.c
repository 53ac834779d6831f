#include "pool.h"

#include <stdint.h>

#include "threads.h"

enum { TURNS_BEFORE_YIELD = 2000, TURNS_BEFORE_SLEEP = 4000, MOST_SHARES = 32 };

struct Pool {
    int threads; /* the caller included */
    Wakeup wakeup;
    PoolTask run;
    void *context;
    int count;
    atomic_int allowed; /* threads with this number or a higher one sleep */
    atomic_int unclaimed, unfinished, sleepers, started, closing;
    Thread workers[];
};

void pool_pause(int turn) {
    if (turn > TURNS_BEFORE_YIELD) thread_yield();
    else thread_relax();
}

static void take_tasks(Pool *pool, int thread) {
    int left = atomic_load(&pool->unclaimed);
    while (left > 0) {
        if (!atomic_compare_exchange_weak(&pool->unclaimed, &left, left - 1)) continue;
        pool->run(pool->context, pool->count - left, thread);
        atomic_fetch_sub(&pool->unfinished, 1);
        left = atomic_load(&pool->unclaimed);
    }
}

static int is_allowed(Pool *pool, int thread) { return thread < atomic_load(&pool->allowed); }

static int is_needed(Pool *pool, int thread) {
    return atomic_load(&pool->closing) || (atomic_load(&pool->unclaimed) && is_allowed(pool, thread));
}

static THREAD_MAIN(serve, argument) {
    Pool *pool = argument;
    int thread = atomic_fetch_add(&pool->started, 1) + 1;
    while (!atomic_load(&pool->closing)) {
        for (int turn = 0; turn < TURNS_BEFORE_SLEEP && is_allowed(pool, thread) && !is_needed(pool, thread); turn++)
            pool_pause(turn);
        if (!is_needed(pool, thread)) {
            wakeup_lock(&pool->wakeup);
            atomic_fetch_add(&pool->sleepers, 1);
            if (!is_needed(pool, thread)) wakeup_wait(&pool->wakeup);
            atomic_fetch_sub(&pool->sleepers, 1);
            wakeup_unlock(&pool->wakeup);
        }
        if (is_allowed(pool, thread)) take_tasks(pool, thread);
    }
    return 0;
}

static void wake_sleepers(Pool *pool) {
    wakeup_lock(&pool->wakeup);
    wakeup_all(&pool->wakeup);
    wakeup_unlock(&pool->wakeup);
}

Pool *pool_new(int threads) {
    Pool *pool = threads > 1 ? calloc(1, sizeof(Pool) + threads * sizeof(Thread)) : NULL;
    if (!pool) return NULL;
    wakeup_init(&pool->wakeup);
    pool->threads = 1, pool->allowed = threads;
    while (pool->threads < threads && thread_start(&pool->workers[pool->threads], serve, pool)) pool->threads++;
    return pool;
}

void pool_free(Pool *pool) {
    if (!pool) return;
    atomic_store(&pool->closing, 1);
    wake_sleepers(pool);
    for (int t = 1; t < pool->threads; t++) thread_join(pool->workers[t]);
    wakeup_destroy(&pool->wakeup);
    free(pool);
}

int pool_threads(const Pool *pool) { return pool ? pool->threads : 1; }

void pool_allow(Pool *pool, int threads) {
    if (pool) atomic_store(&pool->allowed, threads);
}

void pool_run(Pool *pool, int count, PoolTask run, void *context) {
    if (!pool || count < 2 || atomic_load(&pool->allowed) < 2) {
        for (int task = 0; task < count; task++) run(context, task, 0);
        return;
    }
    pool->run = run, pool->context = context, pool->count = count;
    atomic_store(&pool->unfinished, count);
    atomic_store(&pool->unclaimed, count);
    if (atomic_load(&pool->sleepers)) wake_sleepers(pool);
    take_tasks(pool, 0);
    for (int turn = 0; atomic_load(&pool->unfinished); turn++) pool_pause(turn);
}

typedef struct {
    PoolTask run;
    void *context;
    int shares;
    struct {
        _Alignas(128) atomic_int next;
        int end;
    } share[MOST_SHARES];
} Sweep;

static void take_shares(void *context, int task, int thread) {
    Sweep *sweep = context;
    for (int turn = 0; turn < sweep->shares; turn++) {
        int own = (thread + turn) % sweep->shares, end = sweep->share[own].end;
        for (int k; (k = atomic_fetch_add(&sweep->share[own].next, 1)) < end;) sweep->run(sweep->context, k, thread);
    }
}

void pool_sweep(Pool *pool, int count, PoolTask run, void *context) {
    int shares = pool && count > 1 ? atomic_load(&pool->allowed) : 1;
    if (shares < 2) return pool_run(NULL, count, run, context);
    Sweep sweep;
    sweep.run = run, sweep.context = context, sweep.shares = shares = shares < MOST_SHARES ? shares : MOST_SHARES;
    for (int k = 0; k < shares; k++) {
        atomic_init(&sweep.share[k].next, (int)((int64_t)count * k / shares));
        sweep.share[k].end = (int)((int64_t)count * (k + 1) / shares);
    }
    pool_run(pool, shares, take_shares, &sweep);
}
