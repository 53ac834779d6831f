/* Substitution: a column whose bounds cannot bind is expressed by one of its rows, and that row goes.
 *
 * The row need not be an equation. Its activity takes the column's place, with the row's bounds.
 */
#include "problem.h"

#define PIVOT_SHARE 1e-2     /* of the largest entry in the pivot's row, or else in its column */
#define DOUBLETON_SHARE 1e-3 /* of the other entry of a doubleton equation */
#define CANCELLED 1e-11      /* an entry that shrinks by this factor is zero */
#define INACCURATE 1e-4      /* one that shrinks by less than that but more than this forbids the pivot */
#define LONG_LINE 50         /* a pivot's row and column may be longer only if the other has two entries */

static double largest_entry(Problem *p, int line) {
    const Line *owner = &p->lines[line];
    double largest = 0;
    for (int k = 0; k < owner->size; k++)
        largest = larger(largest, fabs(owner->entries[k].value));
    p->work += owner->size;
    return largest;
}

/* `entry` is a column's copy. */
bool is_large_in_row(Problem *p, const Entry *entry, double share) {
    return fabs(entry->value) >= share * largest_entry(p, entry->line);
}

/* Whether the pivot adds few entries, and robs no entry and no cost of its digits. */
static bool is_clean(Problem *p, int column, const Entry *pivot) {
    const Line *down = &p->lines[column], *across = &p->lines[pivot->line];
    if (spreads_penalty(p, pivot->line, p->cost[column].value / pivot->value))
        return false;
    int room = MAX_FILL + across->size + (is_fixed(across) ? down->size - 1 : 0);
    for (const Entry *target = down->entries; target < down->entries + down->size; target++) {
        if (target == pivot)
            continue;
        double multiple = target->value / pivot->value;
        for (const Entry *term = across->entries; term < across->entries + across->size; term++) {
            if (term->line == column)
                continue;
            const Entry *old = find_entry(p, target->line, term->line);
            if (old) {
                double left = fabs(1 - multiple * term->value / old->value);
                if (left <= CANCELLED)
                    room++;
                else if (left < INACCURATE)
                    return false;
            } else if (--room < 0) {
                return false;
            }
        }
    }
    return true;
}

/* With s the activity of the pivot's row: xⱼ = (s − Σₗ aₗxₗ) / a, and s becomes column j. */
static void substitute(Problem *p, int column, Entry pivot) {
    const Line *down = &p->lines[column], *across = &p->lines[pivot.line];
    Step *step = record(p, PIVOT, column);
    step->other = pivot.line;
    step->factor = pivot.value;
    for (int k = 0; k < across->size; k++)
        if (k != pivot.mirror)
            record_term(p, across->entries[k].line, across->entries[k].value);

    Number cost = times(1 / pivot.value, p->cost[column]);
    subtract_from_costs(p, pivot.line, cost);
    p->cost[column] = cost;
    remove_line(p, pivot.line);
    set_bounds(p, column, across->bound[LOW], across->bound[HIGH]);
    for (int k = down->size - 1; k >= 0; k--) {
        Entry target = down->entries[k];
        double multiple = target.value / pivot.value;
        set_entry(p, target.line, column, &p->lines[target.line].entries[target.mirror], multiple);
        for (int t = 0; t < step->count; t++) {
            Term term = p->trail->terms[step->first + t];
            Entry *old = find_entry(p, target.line, term.line);
            double before = old ? old->value : 0, after = before - multiple * term.value;
            bool cancels = fabs(after) <= 2 * CANCELLED * fabs(before); /* 2: never stricter than is_clean */
            set_entry(p, target.line, term.line, old, cancels ? 0 : after);
        }
    }
    if (is_fixed(down))
        fix_column(p, column, LOW);
}

/* a·x + b·y = r: x hands its bounds to y, and is then free to be substituted. */
bool substitute_doubleton(Problem *p, int row) {
    const Line *line = &p->lines[row];
    Entry x = line->entries[0], y = line->entries[1];
    int longer = p->lines[x.line].size - p->lines[y.line].size;
    bool swap = longer ? longer > 0 : fabs(x.value) < fabs(y.value);
    if (fabs(x.value) < DOUBLETON_SHARE * fabs(y.value) || fabs(y.value) < DOUBLETON_SHARE * fabs(x.value))
        swap = fabs(x.value) < fabs(y.value);
    if (swap) {
        x = line->entries[1];
        y = line->entries[0];
    }
    const Entry *pivot = &p->lines[x.line].entries[x.mirror];
    if (!is_clean(p, x.line, pivot))
        return false;
    transfer_bounds(p, y.line, x.line, -y.value / x.value, times(1 / x.value, line->bound[LOW]));
    record_term(p, row, x.value);
    substitute(p, x.line, *pivot);
    return true;
}

static bool is_implied(Problem *p, int column, int side) {
    const Line *line = &p->lines[column];
    if (!has_bound(line, side))
        return true;
    p->work += line->size;
    for (int k = 0; k < line->size; k++)
        if (implies_bound(p, column, &line->entries[k], side))
            return true;
    return false;
}

/* Substitutes a column whose bounds its rows imply, by the shortest row that gives a safe pivot. */
bool substitute_free_column(Problem *p, int column) {
    const Line *line = &p->lines[column];
    if (!is_implied(p, column, LOW) || !is_implied(p, column, HIGH))
        return false;
    double safe = PIVOT_SHARE * largest_entry(p, column);
    const Entry *best = NULL;
    int best_length = 0;
    for (const Entry *entry = line->entries; entry < line->entries + line->size; entry++) {
        const Line *row = &p->lines[entry->line];
        int length = row->size + !is_fixed(row); /* counting its slack */
        bool can_rest = is_fixed(row) || has_near_bound(row, LOW) || has_near_bound(row, HIGH);
        if (!can_rest || (best && length >= best_length))
            continue;
        if (line->size > 2 && row->size > 2 && (line->size > LONG_LINE || row->size > LONG_LINE))
            continue;
        if (fabs(entry->value) >= safe || is_large_in_row(p, entry, PIVOT_SHARE)) {
            best = entry;
            best_length = length;
        }
    }
    if (!best || !is_clean(p, column, best))
        return false;
    substitute(p, column, *best);
    return true;
}
