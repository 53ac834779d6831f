/* Edits of entries and bounds, which keep the row activities and the queues up to date. */
#include <string.h>

#include "problem.h"

#define ENTRIES_PER_CHANGE 16 /* a long column is looked at again after one change for this many entries */
#define SHRINKAGE 16          /* a sum whose terms have shrunk by this factor is made afresh */

void enqueue(Problem *p, int line) {
    if (p->lines[line].queued)
        return;
    Queue *queue = line < p->n ? &p->column_queue : &p->row_queue;
    int room = queue->capacity - queue->head;
    queue->lines[queue->count < room ? queue->head + queue->count : queue->count - room] = line;
    queue->count++;
    p->lines[line].queued = true;
}

int dequeue(Problem *p, Queue *queue) {
    int line = queue->lines[queue->head++];
    if (queue->head == queue->capacity)
        queue->head = 0;
    queue->count--;
    p->lines[line].queued = false;
    p->lines[line].changes = 0;
    return line;
}

/* Swaps the first line of a queue with one that `seed` picks. */
void shuffle_head(Queue *queue, uint64_t seed) {
    if (queue->count < 2)
        return;
    int64_t place = (queue->head + (int64_t)((mix(seed) >> 32) % queue->count)) % queue->capacity;
    int first = queue->lines[queue->head];
    queue->lines[queue->head] = queue->lines[place];
    queue->lines[place] = first;
}

void touch(Problem *p, int line) {
    Line *touched = &p->lines[line];
    touched->changed = true;
    if (line >= p->n || ++touched->changes >= touched->size / ENTRIES_PER_CHANGE)
        enqueue(p, line);
}

void touch_crossing(Problem *p, int line) {
    const Line *changed = &p->lines[line];
    for (int k = 0; k < changed->size; k++)
        touch(p, changed->entries[k].line);
    p->work += changed->size;
}

/* Adds the entry `a` to its row's activities, or takes it out. */
static inline void count_entry(Problem *p, int row, const Line *column, double a, int count) {
    Activity *activity = p->activity[row - p->n];
    accumulate(&activity[through(LOW, a)], a * column->bound[LOW].value, count);
    accumulate(&activity[through(HIGH, a)], a * column->bound[HIGH].value, count);
}

/* Removes one copy of an entry, by moving the line's last entry into its place. */
static inline void unlink_entry(Problem *p, int line, int place) {
    Line *owner = &p->lines[line];
    Entry last = owner->entries[--owner->size];
    if (place < owner->size) {
        owner->entries[place] = last;
        p->lines[last.line].entries[last.mirror].mirror = place;
    }
}

static inline void entries_changed(Problem *p, int line) {
    p->lines[line].hash = 0;
    touch(p, line);
}

static void append(Problem *p, Line *line, Entry entry) {
    if (line->size == line->capacity) {
        line->capacity += line->capacity / 2 + 4;
        Entry *moved = allocate(p, line->capacity * sizeof(Entry));
        line->entries = memcpy(moved, line->entries, line->size * sizeof(Entry));
    }
    line->entries[line->size++] = entry;
}

static inline Entry *search(Problem *p, const Line *line, int crossing) {
    int k = 0;
    while (k < line->size && line->entries[k].line != crossing)
        k++;
    p->work += 1 + k / 4;
    return k < line->size ? &line->entries[k] : NULL;
}

Entry *find_entry(Problem *p, int row, int column) {
    const Line *across = &p->lines[row], *down = &p->lines[column];
    if (across->size <= down->size)
        return search(p, across, column);
    const Entry *copy = search(p, down, row);
    return copy ? &across->entries[copy->mirror] : NULL;
}

/* `entry` is what find_entry gives. A value of 0 removes it. */
void set_entry(Problem *p, int row, int column, Entry *entry, double value) {
    Line *across = &p->lines[row], *down = &p->lines[column];
    if (entry)
        count_entry(p, row, down, entry->value, -1);
    if (value != 0)
        count_entry(p, row, down, value, 1);
    if (entry && value != 0) {
        entry->value = down->entries[entry->mirror].value = value;
    } else if (entry) {
        unlink_entry(p, column, entry->mirror);
        unlink_entry(p, row, (int)(entry - across->entries));
    } else if (value != 0) {
        append(p, across, (Entry){column, down->size, value});
        append(p, down, (Entry){row, across->size - 1, value});
    }
    entries_changed(p, row);
    entries_changed(p, column);
}

void set_bounds(Problem *p, int line, Number lower, Number upper) {
    Line *changed = &p->lines[line];
    Number bound[2] = {lower, upper};
    for (int side = LOW; side <= HIGH; side++) {
        double before = changed->bound[side].value, after = bound[side].value;
        changed->bound[side] = bound[side];
        if (before == after)
            continue;
        if (line < p->n) {
            for (int k = 0; k < changed->size; k++) {
                Entry entry = changed->entries[k];
                Activity *activity = &p->activity[entry.line - p->n][through(side, entry.value)];
                accumulate(activity, entry.value * before, -1);
                accumulate(activity, entry.value * after, 1);
            }
        }
        if (line < p->n || isinf(after)) /* a row that loses a side may no longer block its columns */
            touch_crossing(p, line);
    }
    touch(p, line);
    if (is_fixed(changed))
        enqueue(p, line);
}

void set_bound(Problem *p, int line, int side, Number bound) {
    const Number *now = p->lines[line].bound;
    set_bounds(p, line, side == LOW ? bound : now[LOW], side == HIGH ? bound : now[HIGH]);
}

void remove_line(Problem *p, int line) {
    Line *removed = &p->lines[line];
    for (int k = 0; k < removed->size; k++) {
        Entry entry = removed->entries[k];
        if (line < p->n)
            count_entry(p, entry.line, removed, entry.value, -1);
        unlink_entry(p, entry.line, entry.mirror);
        entries_changed(p, entry.line);
    }
    p->work += removed->size;
    removed->size = 0;
    removed->gone = true;
    if (line < p->n)
        p->columns_left--;
    else
        p->rows_left--;
}

/* The least or greatest activity of a row, leaving out the column `without`. */
static Activity fresh_activity(Problem *p, int row, int side, int without) {
    const Line *line = &p->lines[row];
    Activity activity = {0};
    for (int k = 0; k < line->size; k++) {
        Entry entry = line->entries[k];
        Number bound = p->lines[entry.line].bound[through(side, entry.value)];
        if (entry.line != without)
            accumulate(&activity, entry.value * bound.value, 1);
    }
    p->work += line->size;
    return activity;
}

/* Its sum is accurate relative to its present terms, unless one of them is infinite. */
Activity row_activity(Problem *p, int row, int side) {
    Activity *activity = &p->activity[row - p->n][side];
    if (!activity->infinite && activity->size * SHRINKAGE < activity->peak)
        *activity = fresh_activity(p, row, side, -1);
    return *activity;
}

/* Whether the row of `entry`, with the bounds of its other columns, keeps `column` within its bound. */
bool implies_bound(Problem *p, int column, const Entry *entry, int side) {
    int row = entry->line, row_side = through(side, entry->value);
    if (p->activity[row - p->n][!row_side].infinite > 1 || !has_bound(&p->lines[row], row_side))
        return false;
    const Number *bound = p->lines[column].bound;
    Activity rest = p->activity[row - p->n][!row_side];
    accumulate(&rest, entry->value * bound[!side].value, -1);
    if (rest.infinite)
        return false;
    /* It does if the column, at its bound, takes the row to its limit however the others help. */
    double term = entry->value * bound[side].value, limit = p->lines[row].bound[row_side].value;
    if (rest.size * SHRINKAGE < rest.peak && fabs(rest.sum + term - limit) < VIOLATION * rest.peak)
        rest = fresh_activity(p, row, !row_side, column); /* too close for a sum that has lost digits */
    return excess(rest, term, limit, row_side) >= 0;
}
