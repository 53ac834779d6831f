/* Constraints that other constraints imply, found by propagating bounds. The same code serves both LPs.
 *
 *            constraints                          variables
 *   primal   rows: lower ≤ aᵢᵀx ≤ upper           x within its bounds
 *   dual     columns: aⱼᵀy ≤ cⱼ if xⱼ can grow    yᵢ ≥ 0 if row i has no upper bound
 *            without limit, ≥ if it can shrink    and yᵢ ≤ 0 if it has no lower one
 *
 * The implied bounds never enter the LP. A constraint that gave one is a witness, and stays.
 */
#include <string.h>

#include "problem.h"

enum { OWN, IMPLIED };

typedef struct {
    double bound[2][2]; /* by origin, then side */
    int witness[2]; /* the constraint that implies each bound, or -1 */
} Range;

typedef struct {
    bool dual;
    int begin, end;  /* the lines that are constraints */
    int first;       /* the first line that is a variable */
    Range *ranges;   /* of the variables, from 0 */
    bool *witnesses; /* by line, for the constraints */
} System;

static inline double limit_of(const Problem *p, const System *system, int constraint, int side) {
    const Line *line = &p->lines[constraint];
    if (!system->dual)
        return line->bound[side].value;
    return has_bound(line, side) ? outward(side) * INFINITY : p->cost[constraint].value;
}

static inline double own_bound(const System *system, const Line *variable, int side) {
    if (!system->dual)
        return variable->bound[side].value;
    return has_bound(variable, !side) ? outward(side) * INFINITY : 0;
}

static inline double term_of(const System *system, int origin, Entry entry, int side) {
    return entry.value * system->ranges[entry.line - system->first].bound[origin][through(side, entry.value)];
}

/* Gives up once more than `allowed` terms are infinite. */
static inline Activity extreme(Problem *p, const System *system, int origin, const Line *line, int side,
                               int allowed) {
    Activity activity = {0};
    int k = 0;
    for (; k < line->size && activity.infinite <= allowed; k++)
        accumulate(&activity, term_of(system, origin, line->entries[k], side), 1);
    p->work += k;
    return activity;
}

/* aₖvₖ ≤ limit − (the least that the other terms can be), and likewise from below. */
static void tighten_ranges(Problem *p, System *system, int constraint, int side) {
    const Line *line = &p->lines[constraint];
    double limit = limit_of(p, system, constraint, side);
    if (isinf(limit) || (!system->dual && p->activity[constraint - p->n][!side].infinite > 1))
        return;
    Activity all = extreme(p, system, OWN, line, !side, 1);
    for (int k = 0; k < line->size && all.infinite <= 1; k++) {
        Entry entry = line->entries[k];
        double own = term_of(system, OWN, entry, !side);
        if (all.infinite && !isinf(own))
            continue;
        double room = limit - (all.infinite ? all.sum : all.sum - own);
        if (all.size * NOISE > ROUNDING * fabs(room)) /* cancellation: err on the safe side */
            room += outward(side) * NOISE * all.size;
        int end = through(side, entry.value);
        Range *range = &system->ranges[entry.line - system->first];
        double bound = room / entry.value;
        if (outward(end) * (range->bound[IMPLIED][end] - bound) > ROUNDING * fabs(bound)) {
            range->bound[IMPLIED][end] = bound;
            range->witness[end] = constraint;
        }
    }
}

static System propagate(Problem *p, bool dual) {
    int lines = p->n + p->m, variables = dual ? p->m : p->n;
    System system = dual ? (System){.dual = true, .begin = 0, .end = p->n, .first = p->n}
                         : (System){.dual = false, .begin = p->n, .end = lines, .first = 0};
    system.ranges = scratch(p, variables * sizeof(Range) + lines * sizeof(bool));
    system.witnesses = memset(system.ranges + variables, 0, lines * sizeof(bool));
    for (int v = 0; v < variables; v++) {
        const Line *line = &p->lines[system.first + v];
        double lower = own_bound(&system, line, LOW), upper = own_bound(&system, line, HIGH);
        system.ranges[v] = (Range){{{lower, upper}, {lower, upper}}, {-1, -1}};
    }
    for (int k = system.begin; k < system.end; k++)
        for (int side = LOW; side <= HIGH && p->lines[k].size && !must_halt(p); side++)
            tighten_ranges(p, &system, k, side);
    for (int v = 0; v < variables; v++)
        for (int side = LOW; side <= HIGH; side++)
            if (system.ranges[v].witness[side] >= 0)
                system.witnesses[system.ranges[v].witness[side]] = true;
    return system;
}

/* Whether the ranges keep the constraint's sum from passing `limit` on `side`. */
static bool stays_within(Problem *p, const System *system, int constraint, int side, double limit) {
    Activity activity = extreme(p, system, IMPLIED, &p->lines[constraint], side, 0);
    return !activity.infinite && excess(activity, 0, limit, side) <= 0;
}

void drop_implied_rows(Problem *p) {
    const Line *rows = p->lines + p->n;
    int equations = 0;
    while (equations < p->m && (rows[equations].gone || is_fixed(&rows[equations])))
        equations++;
    if (equations == p->m)
        return;
    System system = propagate(p, false);
    for (int row = system.begin; row < system.end && !must_halt(p); row++) {
        const Line *line = &p->lines[row];
        if (line->gone || system.witnesses[row] || is_fixed(line))
            continue;
        bool implied = true;
        for (int side = LOW; side <= HIGH && implied; side++)
            implied = !has_bound(line, side) || stays_within(p, &system, row, side, line->bound[side].value);
        if (implied)
            drop_row(p, row, NEITHER);
    }
}

/* If aⱼᵀy ≤ cⱼ for every y that the other columns allow, column j can stay at its lower bound. */
void fix_dominated_columns(Problem *p) {
    System system = propagate(p, true);
    for (int column = system.begin; column < system.end && !must_halt(p); column++) {
        const Line *line = &p->lines[column];
        double cost = p->cost[column].value;
        for (int side = LOW; side <= HIGH && !line->gone && !system.witnesses[column]; side++)
            if (has_near_bound(line, side) && stays_within(p, &system, column, !side, cost))
                fix_column(p, column, side);
    }
}
