/* The rows or the columns of a sparse matrix, each of which can grow. */
#ifndef SPARSELP_LU_LINES_H
#define SPARSELP_LU_LINES_H

#include "task.h"

typedef struct {
    int start, length, room;
    int fresh; /* in a factor: the length before any update */
} Line;

typedef struct {
    Line *line;
    int *index;
    double *value; /* NULL in a pattern */
    int used, capacity;
} Lines;

void lines_create(Task *task, Lines *lines, int count, int capacity, int with_values);
void lines_destroy(Lines *lines);

/* Make line k an empty one at the end of the storage. This and lines_widen may move `index` and `value`. */
void lines_open(Task *task, Lines *lines, int k, int room);
void lines_widen(Task *task, Lines *lines, int k, int room);

/* Fill the first `count` lines of `to` with the transpose of those of `from`. Its indices come out sorted. */
void lines_transpose(Task *task, const Lines *from, Lines *to, int count);

/* Add an entry to a line that has room for it. */
static inline void lines_put(Lines *lines, int k, int index, double value) {
    int p = lines->line[k].start + lines->line[k].length++;
    lines->index[p] = index;
    lines->value[p] = value;
}

static inline void lines_append(Task *task, Lines *lines, int k, int index, double value) {
    Line *line = &lines->line[k];
    if (line->length == line->room)
        lines_widen(task, lines, k, line->length + line->length / 2 + 4);
    int p = line->start + line->length++;
    lines->index[p] = index;
    if (lines->value)
        lines->value[p] = value;
}

/* The position of an entry that line k is known to hold. */
static inline int lines_find(const Lines *lines, int k, int index) {
    int p = lines->line[k].start;
    while (lines->index[p] != index)
        p++;
    return p;
}

/* Remove the entry at position p of line k; the last one takes its place. */
static inline void lines_remove(Lines *lines, int k, int p) {
    int last = lines->line[k].start + --lines->line[k].length;
    lines->index[p] = lines->index[last];
    if (lines->value)
        lines->value[p] = lines->value[last];
}

#define FOR_LINE(p, lines, k) \
    for (int p = (lines)->line[k].start, p##_end = p + (lines)->line[k].length; p < p##_end; p++)

#endif
