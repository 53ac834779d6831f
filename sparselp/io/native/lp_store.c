/* Adding the LP format's terms, limits and bounds to the model. */
#include <float.h>
#include <stdio.h>

#include "lp.h"

static size_t entry_count(const LpParser *p) {
    return p->values.size / sizeof(double);
}

static size_t row_count(const LpParser *p) {
    return p->rows.size / sizeof(LpRow);
}

static LpRow *last_row(const LpParser *p) {
    return (LpRow *)p->rows.data + row_count(p) - 1;
}

static bool check_room(LpParser *p) {
    if (entry_count(p) + row_count(p) + (size_t)p->column_names.count < p->most_entries)
        return true;
    return lp_fail(p, TOO_MANY_ENTRIES, NO_TEXT, NO_TEXT);
}

/* Keeps the text of a number that went to `array` at `index`, for exact arithmetic. */
static bool keep_decimal(LpParser *p, const char *array, size_t index, const Number *number) {
    if (!p->exact)
        return true;
    char line[LONGEST_NUMBER + 48];
    int length = snprintf(line, sizeof line, "%s %zu %s%.*s\n", array, index, number->value < 0 ? "-" : "",
                          (int)number->length, number->text);
    return buffer_append(&p->decimals, line, (size_t)length) || lp_no_memory(p);
}

/* A sum that is all rounding error, as that of 0.1 x + 0.2 x - 0.3 x, is zero. */
static bool accumulate(LpParser *p, double *sum, const Number *term) {
    *sum += term->value;
    if (!isfinite(*sum))
        return lp_fail(p, "the coefficient or constant %s is not finite, or makes a sum that is not",
                       (Span){term->text, term->length}, NO_TEXT);
    if (fabs(*sum) <= DBL_EPSILON * fabs(term->value))
        *sum = 0;
    return true;
}

bool lp_find_column(LpParser *p, Span name, int32_t *j) {
    *j = names_find(&p->column_names, name);
    if (*j >= 0)
        return true;
    if (name.start[0] == '(' && !memchr(name.start, ')', name.length))
        return lp_fail(p, "parentheses do not group terms in this format; multiply out %s", name, NO_TEXT);
    *j = p->column_names.count;
    Suspect suspect = {*j, p->line};
    if (name.start[name.length - 1] == ';' && !buffer_append(&p->suspects, &suspect, sizeof suspect))
        return lp_no_memory(p);
    LpColumn column = {.upper = INFINITY, .last_entry = -1};
    return check_room(p) &&
           ((buffer_append(&p->columns, &column, sizeof column) && names_add(&p->column_names, name)) ||
            lp_no_memory(p));
}

bool lp_add_row(LpParser *p, Span label) {
    LpRow row = {.lower = -INFINITY, .upper = INFINITY, .start = (int32_t)entry_count(p)};
    return check_room(p) && ((buffer_append(&p->rows, &row, sizeof row) &&
                              buffer_append(&p->row_names, label.start, label.length) &&
                              buffer_append(&p->row_names, "\n", 1)) ||
                             lp_no_memory(p));
}

bool lp_has_term(const LpParser *p, int32_t j) {
    return lp_in_objective(p) ? lp_column(p, j)->cost != 0 : lp_column(p, j)->last_entry >= last_row(p)->start;
}

bool lp_add_term(LpParser *p, int32_t j, const Number *coefficient) {
    LpColumn *column = lp_column(p, j);
    if (lp_in_objective(p))
        return accumulate(p, &column->cost, coefficient) && keep_decimal(p, "cost", (size_t)j, coefficient);
    if (column->last_entry < last_row(p)->start) {
        const double zero = 0;
        if (!check_room(p))
            return false;
        column->last_entry = (int32_t)entry_count(p);
        if (!buffer_append(&p->indices, &j, sizeof j) || !buffer_append(&p->values, &zero, sizeof zero))
            return lp_no_memory(p);
    }
    return accumulate(p, (double *)p->values.data + column->last_entry, coefficient) &&
           keep_decimal(p, "value", (size_t)column->last_entry, coefficient);
}

bool lp_add_constant(LpParser *p, const Number *constant) {
    if (lp_in_objective(p))
        return accumulate(p, &p->offset, constant) && keep_decimal(p, "offset", 0, constant);
    return accumulate(p, &p->now.constant, constant) && keep_decimal(p, "constant", row_count(p) - 1, constant);
}

/* An infinite limit may only lift a limit: +inf after <=, -inf after >=. */
static bool can_be_met(Comparison comparison, double limit) {
    return !isinf(limit) || comparison == (limit > 0 ? AT_MOST : AT_LEAST);
}

bool lp_limit_row(LpParser *p, Comparison comparison, const Number *limit) {
    double value = as_limit(as_limit(limit->value) - p->now.constant);
    if (!can_be_met(comparison, value))
        return lp_fail(p, "the row has an infinite limit that nothing can meet", NO_TEXT, NO_TEXT);
    if (comparison != AT_MOST)
        last_row(p)->lower = value;
    if (comparison != AT_LEAST)
        last_row(p)->upper = value;
    return (comparison == AT_MOST || keep_decimal(p, "row_lower", row_count(p) - 1, limit)) &&
           (comparison == AT_LEAST || keep_decimal(p, "row_upper", row_count(p) - 1, limit));
}

static bool set_bound(LpParser *p, int32_t j, bool is_upper, const Number *number) {
    LpColumn *column = lp_column(p, j);
    double *bound = is_upper ? &column->upper : &column->lower;
    bool *given = is_upper ? &column->has_upper : &column->has_lower;
    double value = as_limit(number->value);
    if (*given && isfinite(*bound) && *bound != value)
        remark(&p->warnings[LP_WARN_REPEATED_BOUND], names_get(&p->column_names, j));
    *bound = value;
    *given = true;
    return keep_decimal(p, is_upper ? "upper" : "lower", (size_t)j, number);
}

bool lp_bound_column(LpParser *p, int32_t j, Comparison comparison, const Number *bound) {
    if (!can_be_met(comparison, as_limit(bound->value)))
        return lp_fail(p, "column %s has an infinite bound that nothing can meet",
                       names_get(&p->column_names, j), NO_TEXT);
    return (comparison == AT_MOST || set_bound(p, j, false, bound)) &&
           (comparison == AT_LEAST || set_bound(p, j, true, bound));
}

/* The format allows the name "y;". But if it is used just once, beside a column y, the semicolon was a slip. */
static bool check_semicolon(LpParser *p, Suspect suspect) {
    const LpColumn *column = lp_column(p, suspect.column);
    Span stem = names_get(&p->column_names, suspect.column);
    stem.length--;
    bool used_again = column->last_entry >= 0 || (column->cost != 0 && (column->has_lower || column->has_upper));
    if (used_again || names_find(&p->column_names, stem) < 0)
        return true;
    p->line = suspect.line;
    return lp_fail(p, "the semicolon after %s belongs to lp_solve's LP format, not to CPLEX's", stem, NO_TEXT);
}

/* A binary column keeps what its own bounds leave of [0, 1], in whichever order the sections come. */
static void settle_binary(LpParser *p, LpColumn *column, Span name) {
    if (column->lower < 0 || (column->has_upper && column->upper > 1))
        remark(&p->warnings[LP_WARN_BINARY_BOUNDS], name);
    column->lower = column->lower < 0 ? 0 : column->lower;
    column->upper = column->upper > 1 ? 1 : column->upper;
}

bool lp_settle_columns(LpParser *p) {
    for (size_t k = 0; k < p->suspects.size / sizeof(Suspect); k++)
        if (!check_semicolon(p, ((const Suspect *)p->suspects.data)[k]))
            return false;
    for (int32_t j = 0; j < p->column_names.count; j++) {
        LpColumn *column = lp_column(p, j);
        Span name = names_get(&p->column_names, j);
        if (column->integer)
            remark(&p->warnings[LP_WARN_INTEGER], name);
        if (column->upper < 0 && !column->has_lower)
            remark(&p->warnings[LP_WARN_NEGATIVE_UPPER], name);
        if (column->binary)
            settle_binary(p, column, name);
    }
    return true;
}
