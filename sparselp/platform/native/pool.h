/* A small thread pool. The caller works too, so a null pool, or one whose threads get no core, is only slower. */
#ifndef SPARSELP_POOL_H
#define SPARSELP_POOL_H

#include <stdatomic.h>
#include <stdlib.h>

typedef struct Pool Pool;
typedef void (*PoolTask)(void *context, int task, int thread); /* the caller is thread 0 */

/* Null for one thread, or without memory. */
Pool *pool_new(int threads);
void pool_free(Pool *pool);

/* The caller included. */
int pool_threads(const Pool *pool);

/* Lends the cores of all but `threads` to other work, or takes them back. */
void pool_allow(Pool *pool, int threads);

/* Hands out numbered tasks in rising order, and returns when all are done. */
void pool_run(Pool *pool, int count, PoolTask run, void *context);

/* For short tasks in any order. A thread starts on the same share of them each time, which its cache may still
 * hold, and then helps with the others. */
void pool_sweep(Pool *pool, int count, PoolTask run, void *context);

/* One turn of a busy wait; after a while it lets other threads have the core. */
void pool_pause(int turn);

#endif
