/* Adding records to the model. */
#include <math.h>
#include <stdio.h>

#include "mps.h"

static size_t entry_count(const MpsParser *p) {
    return p->values.size / sizeof(double);
}

static bool check_room(MpsParser *p) {
    if (entry_count(p) + (size_t)p->row_names.count + (size_t)p->column_names.count < p->most_entries)
        return true;
    return mps_fail(p, TOO_MANY_ENTRIES, NO_TEXT, NO_TEXT);
}

/* Keeps the text of a number that went to `array` at `index`, for exact arithmetic. */
static bool keep_decimal(MpsParser *p, const char *array, size_t index, Span text) {
    if (!p->exact)
        return true;
    char place[48];
    int length = snprintf(place, sizeof place, "%s %zu ", array, index);
    return (buffer_append(&p->decimals, place, (size_t)length) &&
            buffer_append(&p->decimals, text.start, text.length) && buffer_append(&p->decimals, "\n", 1)) ||
           mps_no_memory(p);
}

static bool store_row(MpsParser *p, const Record *record) {
    if (names_find(&p->row_names, record->name) >= 0)
        return mps_fail(p, "row %s is declared twice", record->name, NO_TEXT);
    if (!check_room(p))
        return false;
    MpsRow row = {.type = record->row_type, .index = -1, .last_column = -1};
    if (row.type != 'N')
        row.index = p->constraint_count++;
    else if (p->objective < 0)
        p->objective = p->row_names.count;
    return (buffer_append(&p->rows, &row, sizeof row) && names_add(&p->row_names, record->name)) ||
           mps_no_memory(p);
}

/* Makes `name` the last column, unless it is that already. */
static bool enter_column(MpsParser *p, Span name) {
    int32_t count = p->column_names.count;
    if (count > 0 && (name.length == 0 || span_equal(name, names_get(&p->column_names, count - 1))))
        return true;
    if (name.length == 0)
        return mps_fail(p, "the first line of COLUMNS has no column name", NO_TEXT, NO_TEXT);
    if (names_find(&p->column_names, name) >= 0)
        return mps_fail(p, "column %s appears again after another column; its entries must be consecutive",
                        name, NO_TEXT);
    if (!check_room(p))
        return false;
    MpsColumn column = {.upper = INFINITY, .start = (int32_t)entry_count(p), .integer = p->in_integer_block};
    return (buffer_append(&p->columns, &column, sizeof column) && names_add(&p->column_names, name)) ||
           mps_no_memory(p);
}

static bool store_coefficient(MpsParser *p, int32_t i, double value, Span text) {
    int32_t j = p->column_names.count - 1;
    MpsRow *row = mps_row(p, i);
    if (row->last_column == j)
        return mps_fail(p, "duplicate entry for column %s in row %s", names_get(&p->column_names, j),
                        names_get(&p->row_names, i));
    row->last_column = j;
    if (isinf(value))
        return mps_fail(p, "the coefficient %s of column %s is not finite", text,
                        names_get(&p->column_names, j));
    if (i == p->objective) {
        mps_column(p, j)->cost = value;
        return keep_decimal(p, "cost", (size_t)j, text);
    }
    if (row->index < 0 || value == 0)
        return true;
    if (!check_room(p))
        return false;
    if (!buffer_append(&p->indices, &row->index, sizeof row->index) ||
        !buffer_append(&p->values, &value, sizeof value))
        return mps_no_memory(p);
    return keep_decimal(p, "value", entry_count(p) - 1, text);
}

/* An infinite right-hand side may only lift a limit: +inf on an L row, -inf on a G row. */
static bool check_row_limits(MpsParser *p, int32_t i) {
    const MpsRow *row = mps_row(p, i);
    if (!isinf(row->rhs))
        return true;
    Span name = names_get(&p->row_names, i);
    if (i == p->objective)
        return mps_fail(p, "the objective constant, the RHS of row %s, is not finite", name, NO_TEXT);
    if (row->type == 'N')
        return true;
    if (row->type != (row->rhs > 0 ? 'L' : 'G'))
        return mps_fail(p, "row %s has an infinite right-hand side that nothing can meet", name, NO_TEXT);
    if (row->has_range && !isinf(row->range))
        return mps_fail(p, "row %s has a finite range on an infinite right-hand side", name, NO_TEXT);
    return true;
}

static bool store_row_limit(MpsParser *p, int32_t i, double value, Span text) {
    MpsRow *row = mps_row(p, i);
    bool is_range = p->section == SECTION_RANGES;
    bool *given = is_range ? &row->has_range : &row->has_rhs;
    if (*given)
        return mps_fail(p, "duplicate %s entry for row %s", span_of(is_range ? "RANGES" : "RHS"),
                        names_get(&p->row_names, i));
    *given = true;
    if (is_range && row->type == 'N')
        mps_warn(p, WARN_RANGE_ON_N_ROW, names_get(&p->row_names, i));
    if (is_range)
        row->range = as_limit(value);
    else
        row->rhs = row->type == 'N' ? value : as_limit(value);
    return check_row_limits(p, i) && keep_decimal(p, is_range ? "range" : "rhs", (size_t)i, text);
}

static bool set_bound(MpsParser *p, int32_t j, bool is_upper, double value, Span text) {
    MpsColumn *column = mps_column(p, j);
    double *bound = is_upper ? &column->upper : &column->lower;
    bool *given = is_upper ? &column->has_upper : &column->has_lower;
    if (value == (is_upper ? -INFINITY : INFINITY))
        return mps_fail(p, "column %s has the infinite bound %s, which nothing can meet",
                        names_get(&p->column_names, j), text);
    if (*given && *bound != value)
        mps_warn(p, WARN_REPEATED_BOUND, names_get(&p->column_names, j));
    *bound = value;
    *given = true;
    return keep_decimal(p, is_upper ? "upper" : "lower", (size_t)j, text);
}

static bool store_bound(MpsParser *p, BoundType type, int32_t j, double value, Span text) {
    const bool lower = false;
    const bool upper = true;
    if (type == BOUND_LI || type == BOUND_UI || type == BOUND_BV)
        mps_column(p, j)->integer = true;
    switch (type) {
    case BOUND_UP:
    case BOUND_UI:
        return set_bound(p, j, upper, value, text);
    case BOUND_LO:
    case BOUND_LI:
        return set_bound(p, j, lower, value, text);
    case BOUND_FX:
        return set_bound(p, j, lower, value, text) && set_bound(p, j, upper, value, text);
    case BOUND_MI:
        return set_bound(p, j, lower, -INFINITY, span_of("-inf"));
    case BOUND_PL:
        return set_bound(p, j, upper, INFINITY, span_of("inf"));
    case BOUND_FR:
        return store_bound(p, BOUND_MI, j, 0, text) && store_bound(p, BOUND_PL, j, 0, text);
    default:
        return set_bound(p, j, lower, 0, span_of("0")) && set_bound(p, j, upper, 1, span_of("1"));
    }
}

/* Notes whether a line is of the section's first set. A line with no set name follows the one before. */
static bool enter_set(MpsParser *p, SetChoice *set, Span name) {
    if (!set->chosen) {
        set->chosen = true;
        return buffer_append(&set->name, name.start, name.length) || mps_no_memory(p);
    }
    if (name.length)
        set->skipping = !span_equal(name, buffer_span(&set->name));
    if (set->skipping)
        mps_warn(p, (WarningKind)(WARN_OTHER_RHS + (set - p->sets)), name);
    return true;
}

bool mps_store_record(MpsParser *p, const Record *record) {
    if (p->section == SECTION_ROWS)
        return store_row(p, record);
    if (p->section == SECTION_COLUMNS) {
        if (!enter_column(p, record->name))
            return false;
    } else if (record->count > 0) {
        SetChoice *set = &p->sets[p->section - SECTION_RHS];
        if (!enter_set(p, set, record->name))
            return false;
        if (set->skipping)
            return true;
    }
    bool stored = true;
    for (int k = 0; stored && k < record->count; k++) {
        int32_t target = record->entries[k].target;
        double value = record->entries[k].value;
        Span text = record->entries[k].text;
        if (p->section == SECTION_COLUMNS)
            stored = store_coefficient(p, target, value, text);
        else if (p->section == SECTION_BOUNDS)
            stored = store_bound(p, record->bound_type, target, as_limit(value), text);
        else
            stored = store_row_limit(p, target, value, text);
    }
    return stored;
}

/* The defaults that depend on which bounds were never given. */
bool mps_settle_columns(MpsParser *p) {
    bool stored = true;
    for (int32_t j = 0; stored && j < p->column_names.count; j++) {
        const MpsColumn *column = mps_column(p, j);
        Span name = names_get(&p->column_names, j);
        if (column->integer)
            mps_warn(p, WARN_INTEGER, name);
        if (column->integer && !column->has_lower && !column->has_upper) {
            mps_warn(p, WARN_BINARY_DEFAULT, name);
            stored = store_bound(p, BOUND_BV, j, 0, NO_TEXT);
        } else if (column->upper < 0 && !column->has_lower) {
            mps_warn(p, WARN_NEGATIVE_UPPER, name);
            stored = store_bound(p, BOUND_MI, j, 0, NO_TEXT);
        }
    }
    return stored;
}
