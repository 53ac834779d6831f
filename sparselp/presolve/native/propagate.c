/* Rows that other rows imply, found by propagating bounds.
 *
 * The implied bounds never enter the LP. A row that is the source of one stays.
 */
#include <string.h>

#include "problem.h"

enum { OWN, IMPLIED };

/* Of a column. */
typedef struct {
    double bound[2][2]; /* by origin, then side */
    int source[2];      /* the row that implies each bound, or -1 */
} Range;

static inline double term_of(const Range *ranges, int origin, Entry entry, int side) {
    return entry.value * ranges[entry.line].bound[origin][through(side, entry.value)];
}

/* Gives up once more than `allowed` terms are infinite. */
static inline Activity extreme(Problem *p, const Range *ranges, int origin, const Line *row, int side,
                               int allowed) {
    Activity activity = {0};
    int k = 0;
    for (; k < row->size && activity.infinite <= allowed; k++)
        accumulate(&activity, term_of(ranges, origin, row->entries[k], side), 1);
    p->work += k;
    return activity;
}

/* aₖxₖ ≤ limit − (the least that the other terms can be), and likewise from below. */
static void tighten_ranges(Problem *p, Range *ranges, int row, int side) {
    const Line *line = &p->lines[row];
    double limit = line->bound[side].value;
    if (isinf(limit) || p->activity[row - p->n][!side].infinite > 1)
        return;
    Activity all = extreme(p, ranges, OWN, line, !side, 1);
    for (int k = 0; k < line->size && all.infinite <= 1; k++) {
        Entry entry = line->entries[k];
        double own = term_of(ranges, OWN, entry, !side);
        if (all.infinite && !isinf(own))
            continue;
        double room = limit - (all.infinite ? all.sum : all.sum - own);
        if (all.size * CANCELLATION > ROUNDING * fabs(room)) /* err on the safe side */
            room += outward(side) * CANCELLATION * all.size;
        int end = through(side, entry.value);
        Range *range = &ranges[entry.line];
        double bound = room / entry.value;
        if (outward(end) * (range->bound[IMPLIED][end] - bound) > ROUNDING * fabs(bound)) {
            range->bound[IMPLIED][end] = bound;
            range->source[end] = row;
        }
    }
}

/* Fills `ranges`, and marks the rows that are sources. */
static void propagate(Problem *p, Range *ranges, bool *is_source) {
    for (int column = 0; column < p->n; column++) {
        double lower = p->lines[column].bound[LOW].value, upper = p->lines[column].bound[HIGH].value;
        ranges[column] = (Range){{{lower, upper}, {lower, upper}}, {-1, -1}};
    }
    for (int row = p->n; row < p->n + p->m; row++)
        for (int side = LOW; side <= HIGH && p->lines[row].size && !must_halt(p); side++)
            tighten_ranges(p, ranges, row, side);
    for (int column = 0; column < p->n; column++)
        for (int side = LOW; side <= HIGH; side++)
            if (ranges[column].source[side] >= 0)
                is_source[ranges[column].source[side] - p->n] = true;
}

/* Whether the ranges keep the row from passing its bound on `side`. */
static bool stays_within(Problem *p, const Range *ranges, const Line *row, int side) {
    if (!has_bound(row, side))
        return true;
    Activity activity = extreme(p, ranges, IMPLIED, row, side, 0);
    return !activity.infinite && excess(activity, 0, row->bound[side].value, side) <= 0;
}

void drop_implied_rows(Problem *p) {
    const Line *rows = p->lines + p->n;
    int equations = 0;
    while (equations < p->m && (rows[equations].gone || is_fixed(&rows[equations])))
        equations++;
    if (equations == p->m)
        return;
    Range *ranges = scratch(p, p->n * sizeof(Range) + p->m * sizeof(bool));
    bool *is_source = memset(ranges + p->n, 0, p->m * sizeof(bool));
    propagate(p, ranges, is_source);
    for (int i = 0; i < p->m && !must_halt(p); i++) {
        const Line *row = &rows[i];
        if (row->gone || is_source[i] || is_fixed(row))
            continue;
        if (stays_within(p, ranges, row, LOW) && stays_within(p, ranges, row, HIGH))
            drop_row(p, p->n + i, NEITHER);
    }
}
