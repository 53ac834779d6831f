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
} TaskBlock;

typedef struct {
    jmp_buf escape;
    Meter *meter;
    int64_t work; /* this task's part of the meter's, so that other work cannot change its decisions */
    int ending;
    TaskBlock blocks;
} Task;

void task_begin(Task *task, Meter *meter);
void task_end(Task *task);
_Noreturn void task_abandon(Task *task, int ending);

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
