#include "lines.h"

#include <limits.h>
#include <string.h>

void lines_create(Task *task, Lines *lines, int count, int capacity, int with_values) {
    lines->line = TASK_ZEROS(task, Line, count);
    lines->index = TASK_NEW(task, int, capacity);
    lines->value = with_values ? TASK_NEW(task, double, capacity) : NULL;
    lines->used = 0;
    lines->capacity = capacity;
}

void lines_destroy(Lines *lines) {
    task_free(lines->line);
    task_free(lines->index);
    task_free(lines->value);
    *lines = (Lines){0};
}

void lines_open(Task *task, Lines *lines, int k, int room) {
    int64_t needed = (int64_t)lines->used + room;
    if (needed > lines->capacity) {
        if (needed > INT_MAX)
            task_abandon(task, TASK_NO_MEMORY);
        size_t capacity = needed + needed / 2 > INT_MAX ? INT_MAX : needed + needed / 2;
        lines->index = task_resize(task, lines->index, capacity * sizeof(int));
        if (lines->value)
            lines->value = task_resize(task, lines->value, capacity * sizeof(double));
        lines->capacity = (int)capacity;
    }
    lines->line[k] = (Line){lines->used, 0, room, 0};
    lines->used += room;
}

void lines_widen(Task *task, Lines *lines, int k, int room) {
    Line old = lines->line[k], *line = &lines->line[k];
    lines_open(task, lines, k, room);
    line->length = old.length;
    line->fresh = old.fresh;
    memcpy(lines->index + line->start, lines->index + old.start, old.length * sizeof(int));
    if (lines->value)
        memcpy(lines->value + line->start, lines->value + old.start, old.length * sizeof(double));
}

void lines_transpose(Task *task, const Lines *from, Lines *to, int count) {
    for (int k = 0; k < count; k++)
        to->line[k].length = 0;
    for (int k = 0; k < count; k++)
        FOR_LINE(p, from, k)
            to->line[from->index[p]].length++;
    to->used = 0;
    for (int k = 0; k < count; k++)
        lines_open(task, to, k, to->line[k].length);
    for (int k = 0; k < count; k++)
        FOR_LINE(p, from, k)
            lines_put(to, from->index[p], k, from->value[p]);
    task_spend(task, count + 2 * (int64_t)to->used);
}
