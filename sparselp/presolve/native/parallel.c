/* Rows that are multiples of each other, and columns that are. They are found by hashing. */
#include <stdlib.h>
#include <string.h>

#include "problem.h"

/* A line of a class of parallel ones: `scale` times the first of them. */
typedef struct {
    int line;
    double scale;
    double cost; /* of a column, over its scale */
} Member;

typedef void (*ClassRule)(Problem *p, Member *members, int count);

/* It depends neither on the order of the entries nor on a common factor, and is never 0. */
static uint32_t hash_line(const Line *line) {
    Entry first = line->entries[0];
    for (int k = 1; k < line->size; k++)
        if (line->entries[k].line < first.line)
            first = line->entries[k];
    uint32_t hash = 0;
    double unit = HASH_UNIT / first.value;
    for (int k = 0; k < line->size; k++)
        hash += hash_entry(line->entries[k].line, line->entries[k].value * unit) >> 32;
    return hash ? hash : 1;
}

/* The factor that takes `model` to `line`, or 0. `dense` is zero before and after. */
static double ratio_of(const Line *line, const Line *model, double *dense) {
    if (line->size != model->size)
        return 0;
    for (int k = 0; k < model->size; k++)
        dense[model->entries[k].line] = model->entries[k].value;
    double below = dense[line->entries[0].line];
    double ratio = below == 0 ? 0 : line->entries[0].value / below;
    for (int k = 1; k < line->size && ratio != 0; k++) {
        Entry entry = line->entries[k];
        if (!(fabs(entry.value - ratio * dense[entry.line]) <= CANCELLATION * fabs(entry.value)))
            ratio = 0;
    }
    for (int k = 0; k < model->size; k++)
        dense[model->entries[k].line] = 0;
    return ratio;
}

/* Applies `rule` to each class of parallel lines in [begin, end), of which `alive` are left. */
static void for_each_class(Problem *p, int begin, int end, int alive, ClassRule rule) {
    size_t slots = 16, lines = (size_t)p->n + p->m;
    while (slots < 2 * (size_t)alive)
        slots *= 2;
    typedef struct {
        uint32_t hash;
        int last; /* the latest line with that hash; `earlier` links it to the others */
    } Slot;
    Slot *table = scratch(p, slots * sizeof(Slot) + alive * (sizeof(Member) + sizeof(int)) +
                                 lines * (sizeof(double) + sizeof(int)));
    double *dense = (double *)(table + slots);
    Member *members = (Member *)(dense + lines);
    int *earlier = (int *)(members + alive), *shared = earlier + lines, shared_count = 0;
    memset(table, 0, slots * sizeof(Slot));

    for (int k = begin; k < end; k++) {
        Line *line = &p->lines[k];
        if (line->size == 0)
            continue;
        if (!line->hash)
            line->hash = hash_line(line);
        size_t at = line->hash & (slots - 1);
        while (table[at].hash && table[at].hash != line->hash)
            at = (at + 1) & (slots - 1);
        earlier[k] = table[at].hash ? table[at].last : -1;
        if (earlier[k] >= 0 && earlier[earlier[k]] < 0)
            shared[shared_count++] = (int)at;
        table[at] = (Slot){line->hash, k};
    }
    p->work += end - begin;
    if (shared_count)
        memset(dense, 0, lines * sizeof(double));
    for (int s = 0; s < shared_count && !must_halt(p); s++) {
        int model = table[shared[s]].last, count = 0;
        members[count++] = (Member){model, 1, 0};
        for (int k = earlier[model]; k >= 0; k = earlier[k]) {
            double scale = ratio_of(&p->lines[k], &p->lines[model], dense);
            if (scale != 0)
                members[count++] = (Member){k, scale, 0};
            p->work += p->lines[k].size;
        }
        rule(p, members, count);
    }
}

/* The first row takes the bounds of all. */
static void merge_rows(Problem *p, Member *members, int count) {
    int kept = members[0].line;
    for (const Member *row = members + 1; row < members + count; row++) {
        for (int side = LOW; side <= HIGH; side++) {
            Number bound = p->lines[row->line].bound[side];
            Number best = times(row->scale, p->lines[kept].bound[through(!side, row->scale)]);
            double miss = outward(side) * (best.value - bound.value);
            if (miss > VIOLATION * (larger(1, fabs(row->scale)) + best.size + bound.size))
                conclude(p, INFEASIBLE);
        }
        transfer_bounds(p, kept, row->line, row->scale, exactly(0));
        drop_row(p, row->line, NEITHER);
    }
}

void merge_parallel_rows(Problem *p) {
    for_each_class(p, p->n, p->n + p->m, p->rows_left, merge_rows);
}

static int by_cost(const void *first, const void *second) {
    const Member *a = first, *b = second;
    return a->cost != b->cost ? (a->cost > b->cost) - (a->cost < b->cost) : a->line - b->line;
}

static double resting_value(const Line *line) {
    int side = resting_side(line->bound[LOW].value, line->bound[HIGH].value);
    return side == NEITHER ? 0 : line->bound[side].value;
}

/* A free sum rests at zero when it is nonbasic, so its parts must be able to rest there too. */
static bool can_merge(const Line *kept, const Line *other, double factor) {
    Distance distance = nearest_bound_of_sum(kept, other, factor);
    return distance == NEARBY || (distance == NOWHERE && resting_value(kept) + factor * resting_value(other) == 0);
}

/* In order of cost, a column that can grow without limit sends the costlier ones to their lower bounds;
 * in the opposite order, one that can shrink sends the cheaper ones up. */
static void fix_dominated_columns(Problem *p, const Member *members, int count, int side) {
    bool dominated = false;
    for (int k = 0; k < count; k++) {
        const Member *column = &members[side == HIGH ? k : count - 1 - k];
        const Line *line = &p->lines[column->line];
        if (line->gone)
            continue;
        int toward = through(side, column->scale);
        if (dominated && has_near_bound(line, !toward))
            fix_column(p, column->line, !toward);
        else if (!has_bound(line, toward))
            dominated = true;
    }
}

static void merge_columns(Problem *p, Member *members, int count) {
    for (int k = 0; k < count; k++)
        members[k].cost = p->cost[members[k].line].value / members[k].scale;
    qsort(members, count, sizeof(Member), by_cost);
    const Member *kept = members;
    for (const Member *column = members + 1; column < members + count; column++) {
        double factor = column->scale / kept->scale;
        if (plus(p->cost[column->line], -factor, p->cost[kept->line]).value == 0 &&
            can_merge(&p->lines[kept->line], &p->lines[column->line], factor))
            merge_column(p, kept->line, column->line, factor, 0);
        else
            kept = column;
    }
    fix_dominated_columns(p, members, count, HIGH);
    fix_dominated_columns(p, members, count, LOW);
}

void merge_parallel_columns(Problem *p) {
    for_each_class(p, 0, p->n, p->columns_left, merge_columns);
}
