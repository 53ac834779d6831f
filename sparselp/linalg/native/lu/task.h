/* The memory and the stop signal of one computation.
 *
 * When memory runs out or the caller asks for a stop, control jumps to `escape`. Whoever set that up calls
 * task_end, which frees every block. So no function in between has an error path. */
#ifndef SPARSELP_LU_TASK_H
#define SPARSELP_LU_TASK_H

#include <setjmp.h>
#include <stddef.h>
#include <stdint.h>

enum { TASK_DONE, TASK_STOPPED, TASK_NO_MEMORY };

typedef struct TaskBlock {
    struct TaskBlock *previous, *next;
} TaskBlock;

typedef struct {
    jmp_buf escape;
    int (*stopped)(void *context);
    void *context;
    int64_t work; /* matrix entries touched, roughly: a clock that is the same in every run */
    int64_t next_poll;
    int ending;
    TaskBlock blocks;
} Task;

void task_begin(Task *task, int (*stopped)(void *), void *context);
void task_end(Task *task);
void task_abandon(Task *task, int ending);
void task_spend(Task *task, int64_t work);

void *task_resize(Task *task, void *old, size_t bytes);
void *task_zeros(Task *task, size_t bytes);
void task_free(void *memory);

#define TASK_NEW(task, type, count) ((type *)task_resize(task, NULL, sizeof(type) * (size_t)(count)))
#define TASK_ZEROS(task, type, count) ((type *)task_zeros(task, sizeof(type) * (size_t)(count)))

#endif
