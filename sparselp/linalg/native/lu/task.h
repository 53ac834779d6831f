/* The memory and the work of one computation.
 *
 * When memory runs out or the meter says to stop, control jumps to `escape`. Whoever set that up calls
 * task_end, which frees every block. So no function in between has an error path. */
#ifndef SPARSELP_LU_TASK_H
#define SPARSELP_LU_TASK_H

#include <setjmp.h>
#include <stddef.h>

#include "sparselp/core/native/meter.h"

enum { TASK_DONE, TASK_STOPPED, TASK_NO_MEMORY };

typedef struct TaskBlock {
    struct TaskBlock *previous, *next;
    struct Task *task;
    size_t bytes;
} TaskBlock;

typedef struct {
    double bytes;       /* of all blocks together */
    double factor_work; /* of one factorization */
    int threads;        /* for dense elimination; no result depends on them */
} Limits;

/* The least that a task would have needed. It is zero if the system refused, and not a limit. */
typedef struct {
    double bytes, work;
    int dense_rows; /* of the block that its factor fills in to, or 0 */
} Need;

typedef struct Task {
    jmp_buf escape;
    Meter *meter;
    int64_t work; /* this task's part of the meter's, so that other work cannot change its decisions */
    int ending;
    TaskBlock blocks;
    size_t bytes;
    Limits limits; /* none, and one thread, unless they are set after task_begin */
    Need need;
} Task;

void task_begin(Task *task, Meter *meter);
void task_end(Task *task);
_Noreturn void task_abandon(Task *task, int ending);
_Noreturn void task_refuse(Task *task, Need need); /* ends it with TASK_NO_MEMORY */

static inline void task_spend(Task *task, int64_t work) {
    task->work += work;
    if (meter_spend(task->meter, work))
        task_abandon(task, TASK_STOPPED);
}

void *task_resize(Task *task, void *old, size_t bytes);
void *task_zeros(Task *task, size_t bytes);
void task_free(void *memory);

#define TASK_NEW(task, type, count) ((type *)task_resize(task, NULL, sizeof(type) * (size_t)(count)))
#define TASK_ZEROS(task, type, count) ((type *)task_zeros(task, sizeof(type) * (size_t)(count)))

#endif
