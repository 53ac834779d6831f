/* The local rules for a row: empty, redundant, forcing, singleton, and doubleton equation. */
#include "problem.h"

/* Ends the run unless rounding can explain why the row's best activity misses its bound by `miss`. */
static void check_violation(Problem *p, int row, int side, double miss) {
    const Line *line = &p->lines[row];
    double size = 1 + line->bound[side].size;
    for (int k = 0; k < line->size; k++) {
        Entry entry = line->entries[k];
        size += fabs(entry.value) * p->lines[entry.line].bound[through(!side, entry.value)].size;
    }
    if (miss > VIOLATION * size)
        conclude(p, INFEASIBLE);
}

/* The row meets its bound on `side` only with every column at the bound that helps most. */
static void force(Problem *p, int row, int side) {
    size_t first = p->trail->term_count, count = p->lines[row].size;
    drop_row(p, row, side);
    for (size_t k = first; k < first + count; k++) {
        Term term = p->trail->terms[k];
        fix_column(p, term.line, through(!side, term.value));
    }
}

void reduce_row(Problem *p, int row) {
    const Line *line = &p->lines[row];
    Activity activity[2] = {row_activity(p, row, LOW), row_activity(p, row, HIGH)};
    bool redundant[2];
    int forcing = NEITHER;
    for (int side = LOW; side <= HIGH; side++) {
        double bound = line->bound[side].value;
        redundant[side] = isinf(bound);
        if (redundant[side])
            continue;
        redundant[side] = !activity[side].infinite && excess(activity[side], 0, bound, side) <= 0;
        double miss = activity[!side].infinite ? -INFINITY : excess(activity[!side], 0, bound, side);
        if (miss > 0)
            check_violation(p, row, side, miss);
        if (miss >= 0)
            forcing = side;
    }
    if (redundant[LOW] && redundant[HIGH]) {
        drop_row(p, row, NEITHER);
    } else if (forcing != NEITHER) {
        force(p, row, forcing);
    } else if (line->size == 1) {
        transfer_bounds(p, line->entries[0].line, row, line->entries[0].value, exactly(0));
        drop_row(p, row, NEITHER);
    } else if (is_fixed(line) && line->size == 2) {
        substitute_doubleton(p, row);
    }
}
