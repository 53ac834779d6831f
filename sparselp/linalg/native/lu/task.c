#include "task.h"

#include <stdlib.h>
#include <string.h>

void task_begin(Task *task, Meter *meter) {
    task->meter = meter;
    task->work = 0;
    task->ending = TASK_DONE;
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

void *task_resize(Task *task, void *old, size_t bytes) {
    TaskBlock *block = realloc(old ? (TaskBlock *)old - 1 : NULL, sizeof(TaskBlock) + bytes);
    if (!block)
        task_abandon(task, TASK_NO_MEMORY);
    if (!old) {
        block->previous = &task->blocks;
        block->next = task->blocks.next;
    }
    block->previous->next = block->next->previous = block;
    return block + 1;
}

void *task_zeros(Task *task, size_t bytes) {
    return memset(task_resize(task, NULL, bytes), 0, bytes);
}

void task_free(void *memory) {
    if (!memory)
        return;
    TaskBlock *block = (TaskBlock *)memory - 1;
    block->previous->next = block->next;
    block->next->previous = block->previous;
    free(block);
}
