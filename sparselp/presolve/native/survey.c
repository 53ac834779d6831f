/* How many rows and columns the rules could start on, found in two passes with no copy of the matrix.
 *
 * Each test here is the first condition of a rule, without its guards against rounding. What one reduction makes
 * possible for the next is not seen. */
#include <stdlib.h>

#include "problem.h"
#include "sparselp/platform/native/pages.h"

#define SURVEY_WORK 5 /* for each entry and line, in one pass */

/* It fills one cache line. */
typedef struct {
    double sum[2];     /* of the finite terms of the least and the greatest activity */
    double implied[2]; /* those activities within the bounds that the rows imply */
    double unit;       /* for its hash */
    uint64_t hash;
    int infinite[2], size;
    bool has_bound[2], is_equation, is_source;
} Row;

typedef struct {
    const Model *model;
    Row *rows;
    Meter *meter;
} Survey;

static inline double column_bound(const Model *model, int j, int side) {
    return side == LOW ? model->lower[j] : model->upper[j];
}

static inline double row_bound(const Model *model, int i, int side) {
    return side == LOW ? model->row_lower[i] : model->row_upper[i];
}

/* The row of entry k. */
static inline Row *row_at(const Survey *s, int k) {
    if (k + AHEAD < s->model->start[s->model->n])
        PREFETCH(&s->rows[s->model->index[k + AHEAD]]);
    return &s->rows[s->model->index[k]];
}

static inline bool must_stop(const Survey *s, int j) {
    return meter_spend(s->meter, SURVEY_WORK * (1 + (int64_t)s->model->start[j + 1] - s->model->start[j]));
}

/* Adds column j to its rows, and returns its hash. */
static uint64_t add_column(const Survey *s, int j) {
    const Model *model = s->model;
    uint64_t hash = 0;
    double unit = model->start[j] < model->start[j + 1] ? HASH_UNIT / model->value[model->start[j]] : 0;
    for (int k = model->start[j]; k < model->start[j + 1]; k++) {
        Row *row = row_at(s, k);
        double a = model->value[k];
        if (!row->size++)
            row->unit = HASH_UNIT / a;
        row->hash += hash_entry(j, a * row->unit);
        hash += hash_entry(model->index[k], a * unit);
        for (int side = LOW; side <= HIGH; side++) {
            double term = a * column_bound(model, j, through(side, a));
            row->infinite[side] += isinf(term) != 0;
            row->sum[side] += isinf(term) ? 0 : term;
        }
    }
    return hash;
}

/* The bound on `side` that the row of entry k gives its column j; infinite if it gives none. */
static inline double implied_bound(const Survey *s, const Row *row, int j, int k, int side) {
    double a = s->model->value[k], own = a * column_bound(s->model, j, !side);
    int row_side = through(side, a);
    if (!row->has_bound[row_side] || row->infinite[!row_side] > (isinf(own) != 0))
        return outward(side) * INFINITY;
    return (row_bound(s->model, s->model->index[k], row_side) - row->sum[!row_side] + (isinf(own) ? 0 : own)) / a;
}

/* Whether a rule may remove column j. It also adds the column's implied bounds to its rows. */
static bool survey_column(const Survey *s, int j) {
    const Model *model = s->model;
    int first = model->start[j], size = model->start[j + 1] - first, blocking[2] = {0};
    double bound[2] = {model->lower[j], model->upper[j]};
    bool is_implied[2] = {isinf(bound[LOW]), isinf(bound[HIGH])}, has_pivot = false, is_slack = false;
    Row *source[2] = {NULL, NULL};
    for (int k = first; k < first + size; k++) {
        Row *row = row_at(s, k);
        int64_t fill = (int64_t)(size - 1) * (row->size - 1 - row->is_equation) - row->size;
        has_pivot |= fill <= MAX_FILL;
        is_slack = size == 1 && (row->is_equation || model->c[j] == 0);
        for (int side = LOW; side <= HIGH; side++) {
            double implied = implied_bound(s, row, j, k, side);
            blocking[side] += row->has_bound[through(side, model->value[k])];
            is_implied[side] |= outward(side) * (column_bound(model, j, side) - implied) >= 0;
            if (outward(side) * (bound[side] - implied) > 0)
                bound[side] = implied, source[side] = row;
        }
    }
    for (int k = first; k < first + size; k++)
        for (int side = LOW; side <= HIGH; side++)
            s->rows[model->index[k]].implied[side] += model->value[k] * bound[through(side, model->value[k])];
    bool may_go = model->lower[j] >= model->upper[j] || is_slack || (is_implied[LOW] && is_implied[HIGH] && has_pivot);
    for (int side = LOW; side <= HIGH; side++) {
        if (source[side])
            source[side]->is_source = true;
        if (outward(side) * model->c[j] <= 0) /* dual fixing, or one blocking row */
            may_go |= !blocking[side] || (blocking[side] == 1 && is_implied[side] && isinf(column_bound(model, j, side)));
    }
    return may_go;
}

/* Whether a rule may remove row i. */
static bool survey_row(const Survey *s, int i, bool *forces) {
    const Row *row = &s->rows[i];
    bool is_redundant = true;
    *forces = false;
    for (int side = LOW; side <= HIGH; side++) {
        if (!row->has_bound[side])
            continue;
        double limit = row_bound(s->model, i, side), own = row->infinite[side] ? outward(side) * INFINITY : row->sum[side];
        is_redundant &= outward(side) * ((row->is_source ? own : row->implied[side]) - limit) <= 0;
        *forces |= !row->infinite[!side] && outward(side) * (row->sum[!side] - limit) >= 0;
    }
    return is_redundant || *forces || row->size <= 1 + row->is_equation;
}

Candidates presolve_survey(const Model *model, Meter *meter, uint64_t *hashes) {
    Survey s = {model, pages_allocate((model->m + (size_t)1) * sizeof(Row)), meter};
    Candidates found = {0};
    if (!s.rows)
        return found;
    for (int i = 0; i < model->m; i++) {
        double lower = model->row_lower[i], upper = model->row_upper[i];
        s.rows[i] = (Row){.has_bound = {!isinf(lower), !isinf(upper)}, .is_equation = lower == upper};
    }
    for (int j = 0; j < model->n && !must_stop(&s, j); j++)
        hashes[j] = add_column(&s, j);
    for (int j = 0; j < model->n && !must_stop(&s, j); j++)
        if (survey_column(&s, j))
            found.columns++, found.entries += model->start[j + 1] - model->start[j];
    for (int i = 0; i < model->m && !meter_spend(meter, SURVEY_WORK); i++) {
        bool forces;
        hashes[model->n + i] = s.rows[i].hash;
        if (survey_row(&s, i, &forces))
            found.rows++, found.entries += s.rows[i].size, found.columns += forces * s.rows[i].size;
    }
    pages_free(s.rows);
    return found;
}
