/* The local rules for a column: fixed, empty, dual fixing, blocked by one row, and slack. */
#include "problem.h"

/* A slack's cost is spread over its row only if its entry has this share of the row's largest. */
#define SLACK_PIVOT 1e-3

/* How many rows, up to two, can stop the column's move towards `side`; `blocking` gets the last. */
static int count_blocking_rows(Problem *p, int column, int side, const Entry **blocking) {
    const Line *line = &p->lines[column];
    int count = 0, k = 0;
    for (; k < line->size && count < 2; k++) {
        const Entry *entry = &line->entries[k];
        if (has_bound(&p->lines[entry->line], through(side, entry->value))) {
            *blocking = entry;
            count++;
        }
    }
    p->work += k;
    return count;
}

/* Dual fixing: a column goes to its bound on `side` if neither its cost nor a row opposes that. */
static bool fix_by_duality(Problem *p, int column, int side) {
    const Line *line = &p->lines[column];
    Number cost = p->cost[column];
    const Entry *blocking;
    if (outward(side) * cost.value > 0 || count_blocking_rows(p, column, side, &blocking))
        return false;
    bool gains = fabs(cost.value) > VIOLATION * cost.size;
    if (gains && !has_bound(line, side))
        conclude(p, NO_OPTIMUM);
    if (!gains && !has_near_bound(line, side))
        return false;
    fix_column(p, column, side);
    return true;
}

/* A column with one entry joins its row's range, once an equation has taken over its cost. */
static void absorb_slack(Problem *p, int column) {
    Entry entry = p->lines[column].entries[0];
    const Line *row = &p->lines[entry.line];
    if (nearest_bound_of_sum(row, &p->lines[column], -entry.value) == DISTANT)
        return;
    Number multiple = times(1 / entry.value, p->cost[column]);
    if (multiple.value != 0) {
        if (!is_fixed(row) || !is_large_in_row(p, &entry, SLACK_PIVOT) ||
            spreads_penalty(p, entry.line, multiple.value))
            return;
        precise_add_product(&p->offset, multiple.value, row->bound[LOW].value);
        subtract_from_costs(p, entry.line, multiple);
    }
    merge_column(p, entry.line, column, -entry.value, multiple.value);
}

void reduce_column(Problem *p, int column) {
    const Line *line = &p->lines[column];
    Number cost = p->cost[column];
    if (is_fixed(line) || (line->size == 0 && fabs(cost.value) <= VIOLATION * cost.size)) {
        fix_column(p, column, resting_side(line->bound[LOW].value, line->bound[HIGH].value));
        return;
    }
    if (fix_by_duality(p, column, LOW) || fix_by_duality(p, column, HIGH))
        return;
    if (line->size == 1 && !substitute_free_column(p, column))
        absorb_slack(p, column);
}

/* If only one row stops a column from moving at no loss, then some optimum has that row at its bound. */
void tighten_blocking_row(Problem *p, int column) {
    const Line *line = &p->lines[column];
    for (int side = LOW; side <= HIGH; side++) {
        const Entry *entry;
        if (outward(side) * p->cost[column].value > 0 || count_blocking_rows(p, column, side, &entry) != 1)
            continue;
        int row = entry->line, row_side = through(side, entry->value);
        Number bound = p->lines[row].bound[row_side];
        if (is_fixed(&p->lines[row]) || !has_near_bound(&p->lines[row], row_side))
            continue;
        if (has_bound(line, side)) {
            /* The column keeps one bound, so that it has somewhere to rest when it is nonbasic. */
            if (!has_near_bound(line, !side) || !implies_bound(p, column, entry, side))
                continue;
            relax_bound(p, column, side);
        }
        record(p, TIGHTEN, row)->side = row_side;
        set_bounds(p, row, bound, bound);
        return;
    }
}
