#include "task.h"

#include <math.h>
#include <stdlib.h>

void task_begin(Task *task, Meter *meter) {
    task->meter = meter;
    task->work = 0;
    task->ending = TASK_DONE;
    task->bytes = 0;
    task->limits = (Limits){INFINITY, INFINITY, 1};
    task->need = (Need){0};
    task->blocks.previous = task->blocks.next = &task->blocks;
}

void task_end(Task *task) {
    while (task->blocks.next != &task->blocks)
        task_free(task->blocks.next + 1);
}

void task_abandon(Task *task, int ending) {
    task->ending = ending;
    longjmp(task->escape, 1);
}

void task_refuse(Task *task, Need need) {
    task->need = need;
    task_abandon(task, TASK_NO_MEMORY);
}

static void *allocate(Task *task, TaskBlock *old, size_t bytes, int zeroed) {
    size_t total = task->bytes + bytes - (old ? old->bytes : 0);
    if (total > task->limits.bytes)
        task_refuse(task, (Need){total});
    TaskBlock *block = zeroed ? calloc(1, sizeof(TaskBlock) + bytes) : realloc(old, sizeof(TaskBlock) + bytes);
    if (!block)
        task_abandon(task, TASK_NO_MEMORY);
    if (!old)
        *block = (TaskBlock){&task->blocks, task->blocks.next, task};
    block->previous->next = block->next->previous = block;
    block->bytes = bytes, task->bytes = total;
    return block + 1;
}

void *task_resize(Task *task, void *old, size_t bytes) {
    return allocate(task, old ? (TaskBlock *)old - 1 : NULL, bytes, 0);
}

void *task_zeros(Task *task, size_t bytes) {
    return allocate(task, NULL, bytes, 1);
}

void task_free(void *memory) {
    if (!memory)
        return;
    TaskBlock *block = (TaskBlock *)memory - 1;
    block->previous->next = block->next;
    block->next->previous = block->previous;
    block->task->bytes -= block->bytes;
    free(block);
}
