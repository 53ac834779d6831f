/* The way back. Undoing a step turns a solution of the LP after it into one of the LP before it.
 *
 * With a basis, statuses decide where a multiplier belongs, and each step that brings back a row makes one
 * more line basic. Without one, the multiplier's sign decides: that keeps the dual objective as it is, so
 * the point need not be complementary.
 */
#include <float.h>

#include "trail.h"

enum { AT_LOWER, BASIC, AT_UPPER, AT_ZERO };

#define HUGE_DUAL 1e8 /* its last digit is as large as the tolerance of a reduced cost */

static inline void set_basic(Solution s, int line) {
    if (s.dual)
        s.dual[line] = 0;
    if (s.status)
        s.status[line] = BASIC;
}

static inline void set_nonbasic(Solution s, int line, int side) {
    if (s.status)
        s.status[line] = side == LOW ? AT_LOWER : side == HIGH ? AT_UPPER : AT_ZERO;
}

static inline bool is_nonbasic(Solution s, int line) {
    return s.status && s.status[line] != BASIC;
}

static inline int side_of_status(Solution s, int line) {
    return s.status[line] == AT_LOWER ? LOW : s.status[line] == AT_UPPER ? HIGH : NEITHER;
}

static inline int side_of_dual(Solution s, int line) {
    return s.dual[line] >= 0 ? LOW : HIGH;
}

static inline double clamp(double value, const double bounds[2]) {
    return value < bounds[LOW] ? bounds[LOW] : value > bounds[HIGH] ? bounds[HIGH] : value;
}

static double dot(const Term *terms, int count, const double *vector) {
    double sum = 0;
    for (int k = 0; k < count; k++)
        sum += terms[k].value * vector[terms[k].line];
    return sum;
}

static void undo_fix(const Step *step, const Term *terms, Solution s) {
    s.value[step->line] = step->number;
    for (int k = 0; k < step->count && step->number != 0; k++)
        s.value[terms[k].line] += terms[k].value * step->number;
    if (s.dual)
        s.dual[step->line] = step->factor - dot(terms, step->count, s.dual);
    set_nonbasic(s, step->line, step->side);
}

/* A forcing row gets the smallest multiplier that gives each of its columns the right sign. */
static void undo_drop(const Step *step, const Term *terms, Solution s) {
    s.value[step->line] = dot(terms, step->count, s.value);
    set_basic(s, step->line);
    if (step->side == NEITHER || !s.dual)
        return;
    double y = 0;
    int entering = -1;
    for (int k = 0; k < step->count; k++) {
        double needed = s.dual[terms[k].line] / terms[k].value;
        if (outward(step->side) * (needed - y) < 0) {
            y = needed;
            entering = terms[k].line;
        }
    }
    if (entering < 0)
        return;
    /* A chain of such rows can multiply y at each link. Rounding must then err towards the right signs. */
    if (fabs(y) > HUGE_DUAL)
        y *= 1 + 8 * DBL_EPSILON;
    for (int k = 0; k < step->count; k++)
        s.dual[terms[k].line] -= terms[k].value * y;
    s.dual[step->line] = y;
    set_nonbasic(s, step->line, step->side);
    set_basic(s, entering);
}

/* The multiplier of a borrowed bound goes back to the bound's owner. */
static void undo_transfer(const Step *step, const Term *terms, Solution s) {
    int line = step->line, other = step->other;
    if (!s.dual || (s.status && s.status[line] == BASIC))
        return;
    int side = s.status && !step->fixed ? side_of_status(s, line) : side_of_dual(s, line);
    set_nonbasic(s, line, side);
    if (side == NEITHER || !step->taken[side])
        return;
    s.dual[other] = s.dual[line] / step->factor;
    if (step->count)
        s.dual[terms[0].line] -= s.dual[other] / terms[0].value;
    set_basic(s, line);
    set_nonbasic(s, other, through(side, step->factor));
    if (s.status)
        s.value[other] = step->bounds[1][through(side, step->factor)];
}

static void undo_pivot(const Step *step, const Term *terms, Solution s) {
    int column = step->line, row = step->other;
    s.value[row] = s.value[column];
    s.value[column] = (s.value[row] - dot(terms, step->count, s.value)) / step->factor;
    if (s.dual)
        s.dual[row] = s.dual[column];
    if (s.status)
        s.status[row] = s.status[column];
    set_basic(s, column);
}

/* One of the two lines in a merged sum. */
typedef struct {
    int line;
    double weight;
    const double *bounds;
} Part;

static inline double value_at(Part part, int side) {
    return side == NEITHER ? 0 : part.bounds[side];
}

static void put_at(Solution s, Part part, int side) {
    s.value[part.line] = value_at(part, side);
    set_nonbasic(s, part.line, side);
}

/* With no basis to respect, the second part stays as near zero as the bounds allow. */
static void split_value(Solution s, const Part parts[2], double sum) {
    double factor = parts[1].weight;
    double first = clamp(sum - factor * clamp(0, parts[1].bounds), parts[0].bounds);
    s.value[parts[1].line] = clamp((sum - first) / factor, parts[1].bounds);
    s.value[parts[0].line] = sum - factor * s.value[parts[1].line];
}

/* One part goes to a bound and the other is basic: of the four ways, the one with the least error. */
static void split_basic(Solution s, const Part parts[2], double sum) {
    int resting = 1, best_side = NEITHER;
    double least = INFINITY;
    for (int k = 0; k < 2; k++) {
        Part basic = parts[!k];
        if (k == 1 && basic.bounds[LOW] == basic.bounds[HIGH]) /* an equation may carry a multiplier */
            break;
        for (int side = LOW; side <= HIGH; side++) {
            double term = parts[k].weight * parts[k].bounds[side];
            if (isinf(term))
                continue;
            double needed = (sum - term) / basic.weight;
            double violation = basic.weight * (needed - clamp(needed, basic.bounds));
            double error = fabs(violation) + DBL_EPSILON * fabs(term);
            if (error < least) {
                least = error;
                resting = k;
                best_side = side;
            }
        }
    }
    Part basic = parts[!resting];
    put_at(s, parts[resting], best_side);
    s.value[basic.line] = (sum - parts[resting].weight * value_at(parts[resting], best_side)) / basic.weight;
    s.status[basic.line] = BASIC;
}

static void undo_merge(const Step *step, Solution s) {
    int line = step->line;
    Part parts[2] = {{line, 1, step->bounds[0]}, {step->other, step->factor, step->bounds[1]}};
    if (s.dual) {
        s.dual[step->other] = step->factor * s.dual[line];
        s.dual[line] += step->number;
    }
    if (!s.status) {
        split_value(s, parts, s.value[line]);
    } else if (s.status[line] == BASIC) {
        split_basic(s, parts, s.value[line]);
    } else {
        int side = side_of_status(s, line);
        for (int k = 0; k < 2; k++) {
            int rest = resting_side(parts[k].bounds[LOW], parts[k].bounds[HIGH]);
            put_at(s, parts[k], side == NEITHER ? rest : through(side, parts[k].weight));
        }
    }
}

static void undo(const Step *step, const Term *terms, Solution s) {
    switch ((Kind)step->kind) {
    case FIX:
        undo_fix(step, terms, s);
        break;
    case DROP:
        undo_drop(step, terms, s);
        break;
    case TRANSFER:
        undo_transfer(step, terms, s);
        break;
    case PIVOT:
        undo_pivot(step, terms, s);
        break;
    case MERGE:
        undo_merge(step, s);
        break;
    case TIGHTEN:
        if (is_nonbasic(s, step->line))
            set_nonbasic(s, step->line, step->side);
        break;
    case RELAX:
        break;
    }
}

/* Adds the reduced LP's row activities, which start at zero, and its reduced costs. */
static void complete(const Model *reduced, const int *kept, Solution s) {
    const int *rows = kept + reduced->n;
    for (int j = 0; j < reduced->n; j++) {
        double x = s.value[kept[j]], z = reduced->c[j];
        for (int k = reduced->start[j]; k < reduced->start[j + 1]; k++) {
            int row = rows[reduced->index[k]];
            s.value[row] += reduced->value[k] * x;
            if (s.dual)
                z -= reduced->value[k] * s.dual[row];
        }
        if (s.dual)
            s.dual[kept[j]] = z;
    }
}

void postsolve(const Trail *trail, const Model *original, const Model *reduced, const int *kept, Solution s) {
    complete(reduced, kept, s);
    for (size_t k = trail->step_count; k-- > 0;)
        undo(&trail->steps[k], trail->terms + trail->steps[k].first, s);
    int n = original->n;
    for (int line = 0; s.status && line < n + original->m; line++) {
        bool fixed = line < n ? original->lower[line] == original->upper[line]
                              : original->row_lower[line - n] == original->row_upper[line - n];
        if (fixed && is_nonbasic(s, line))
            set_nonbasic(s, line, side_of_dual(s, line));
    }
}

void presolve_point(const Trail *trail, Solution s) {
    for (const Step *step = trail->steps; step < trail->steps + trail->step_count; step++) {
        const Term *terms = trail->terms + step->first;
        int line = step->line;
        bool is_row = line >= trail->n;
        if (step->kind == PIVOT)
            s.value[line] = step->factor * s.value[line] + dot(terms, step->count, s.value);
        else if (step->kind == MERGE && !is_row)
            s.value[line] += step->factor * s.value[step->other];
        else if (step->kind == MERGE && s.dual)
            s.dual[line] -= step->number;
        else if (step->kind == TRANSFER && is_row && s.dual)
            s.dual[line] += step->factor * s.dual[step->other];
    }
}
