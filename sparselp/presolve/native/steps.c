/* The steps that several rules share. trail.h says what each records. */
#include "problem.h"

/* `side` is NEITHER for a free column, which is fixed at zero. */
void fix_column(Problem *p, int column, int side) {
    const Line *line = &p->lines[column];
    Number x = side == NEITHER ? exactly(0) : line->bound[side];
    Step *step = record(p, FIX, column);
    step->side = side;
    step->number = x.value;
    step->factor = p->cost[column].value;
    record_entries(p, column);
    precise_add_product(&p->offset, p->cost[column].value, x.value);
    for (int k = 0; x.size != 0 && k < line->size; k++) {
        Number *bound = p->lines[line->entries[k].line].bound;
        bool equation = bound[LOW].value == bound[HIGH].value;
        bound[LOW] = plus(bound[LOW], -line->entries[k].value, x);
        bound[HIGH] = equation ? bound[LOW] : plus(bound[HIGH], -line->entries[k].value, x);
        if (bound[LOW].value > bound[HIGH].value) /* one of them was rounded to zero */
            bound[LOW] = bound[HIGH];
    }
    remove_line(p, column);
}

void drop_row(Problem *p, int row, int forcing_side) {
    record(p, DROP, row)->side = forcing_side;
    record_entries(p, row);
    remove_line(p, row);
}

void relax_bound(Problem *p, int line, int side) {
    record(p, RELAX, line);
    set_bound(p, line, side, exactly(outward(side) * INFINITY));
}

/* Whether a lies beyond b on `side`, by more than rounding. */
static bool beyond(double a, double b, int side) {
    if (isinf(a) || isinf(b))
        return outward(side) * a > outward(side) * b;
    return outward(side) * (a - b) > ROUNDING * fabs(b);
}

/* Gives `line` the bounds of `other` = factor · `line` + constant. They must not contradict its own. */
void transfer_bounds(Problem *p, int line, int other, double factor, Number constant) {
    Step *step = record(p, TRANSFER, line);
    step->other = other;
    step->factor = factor;
    const Number *own = p->lines[line].bound, *theirs = p->lines[other].bound;
    Number bound[2] = {own[LOW], own[HIGH]};
    for (int side = LOW; side <= HIGH; side++) {
        step->bounds[1][side] = theirs[side].value;
        Number implied = plus(theirs[through(side, factor)], -1, constant);
        implied = (Number){implied.value / factor, implied.size / fabs(factor)};
        if (beyond(own[side].value, implied.value, side)) {
            step->taken[side] = true;
            bound[side] = beyond(implied.value, bound[!side].value, side) ? implied : bound[!side];
        }
    }
    step->fixed = bound[LOW].value == bound[HIGH].value;
    set_bounds(p, line, bound[LOW], bound[HIGH]);
}

/* Where `line` + factor · `column` would rest. Far away, it would lose the digits of the parts. */
Distance nearest_bound_of_sum(const Line *line, const Line *column, double factor) {
    Distance distance = NOWHERE;
    for (int side = LOW; side <= HIGH; side++) {
        if (has_near_bound(line, side) && has_near_bound(column, through(side, factor)))
            return NEARBY;
        if (has_bound(line, side) && has_bound(column, through(side, factor)))
            distance = DISTANT;
    }
    return distance;
}

/* Lets `line` stand for `line` + factor · `column`. */
void merge_column(Problem *p, int line, int column, double factor, double row_multiple) {
    Step *step = record(p, MERGE, line);
    step->other = column;
    step->factor = factor;
    step->number = row_multiple;
    const Number *own = p->lines[line].bound, *theirs = p->lines[column].bound;
    Number bound[2];
    for (int side = LOW; side <= HIGH; side++) {
        step->bounds[0][side] = own[side].value;
        step->bounds[1][side] = theirs[side].value;
        bound[side] = plus(own[side], factor, theirs[through(side, factor)]);
    }
    if (bound[LOW].value > bound[HIGH].value)
        bound[LOW] = bound[HIGH];
    remove_line(p, column);
    set_bounds(p, line, bound[LOW], bound[HIGH]);
}

/* Whether c − multiple · row would bury an ordinary cost under a penalty. */
bool spreads_penalty(Problem *p, int row, double multiple) {
    const Line *line = &p->lines[row];
    if (multiple == 0 || isinf(p->penalty))
        return false;
    p->work += line->size;
    for (const Entry *entry = line->entries; entry < line->entries + line->size; entry++)
        if (fabs(multiple * entry->value) > larger(p->penalty, PENALTY_RATIO * p->cost[entry->line].size))
            return true;
    return false;
}

/* c ← c − multiple · row */
void subtract_from_costs(Problem *p, int row, Number multiple) {
    const Line *line = &p->lines[row];
    if (multiple.size == 0)
        return;
    for (int k = 0; k < line->size; k++) {
        Entry entry = line->entries[k];
        p->cost[entry.line] = plus(p->cost[entry.line], -entry.value, multiple);
    }
    touch_crossing(p, row);
}
