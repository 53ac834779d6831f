/* The bounds of the LP format, a token at a time:
 *
 *     name <= limit  |  limit <= name [<= limit]  |  name free
 */
#include "lp_statement.h"

static const Number NO_LOWER = {-INFINITY, 3, "inf"}, NO_UPPER = {INFINITY, 3, "inf"};

/* Programs write the bounds in the order of the columns, which saves a search. */
static bool find_bounded_column(LpParser *p, Span name) {
    int32_t j = p->next_bounded;
    bool in_order = j < p->column_names.count && span_equal(names_get(&p->column_names, j), name);
    if (!in_order && !lp_find_column(p, name, &j))
        return false;
    p->now.column = j;
    p->next_bounded = j + 1;
    return true;
}

static bool take_bound_start(LpParser *p, const Token *token) {
    Statement *now = &p->now;
    if (now->has_number) {
        if (token->kind != TOKEN_COMPARISON)
            return lp_unexpected(p, token, "a comparison, since a bound is on one column with no coefficient");
        now->left_comparison = (Comparison)token->value;
        now->has_left = true;
        reset(now, STEP_MIDDLE);
    } else if (token->kind == TOKEN_SIGN) {
        take_sign(now, token);
    } else if (token->kind == TOKEN_NAME && !now->sign &&
               (!lp_is_infinity(token->text) || names_find(&p->column_names, token->text) >= 0)) {
        now->step = STEP_AFTER_NAME;
        return find_bounded_column(p, token->text);
    } else if (!(now->has_number = hold_limit(now, &now->left, token))) {
        return lp_unexpected(p, token, now->sign ? "a number" : "a column or a number");
    }
    return true;
}

static bool take_after_bounded_name(LpParser *p, const Token *token) {
    Statement *now = &p->now;
    if (token->kind == TOKEN_COMPARISON) {
        now->comparison = (Comparison)token->value;
        now->step = STEP_RIGHT;
        if (now->has_left && (now->comparison == EQUAL || now->comparison != now->left_comparison))
            return lp_fail(p, "the two comparisons of a bound must both be <= or both be >=", NO_TEXT, NO_TEXT);
        return true;
    }
    if (!span_is(token->text, "FREE"))
        return lp_unexpected(p, token, "a comparison or free, since a bound is on one column");
    now->step = STEP_START;
    return lp_bound_column(p, now->column, AT_LEAST, &NO_LOWER) &&
           lp_bound_column(p, now->column, AT_MOST, &NO_UPPER);
}

bool lp_take_bound_token(LpParser *p, const Token *token) {
    Statement *now = &p->now;
    bool complete = now->step == STEP_AFTER_NAME && now->has_left && token->kind != TOKEN_COMPARISON;
    if (complete && !token->starts_line && token->kind == TOKEN_SIGN)
        return lp_unexpected(p, token, "a comparison, since a bound is on one column");
    if (complete || now->step == STEP_START)
        begin(p);
    if (now->step == STEP_LEFT)
        return take_bound_start(p, token);
    if (now->step == STEP_AFTER_NAME)
        return take_after_bounded_name(p, token);
    if (now->step == STEP_MIDDLE) {
        if (token->kind != TOKEN_NAME)
            return lp_unexpected(p, token, "a column with no coefficient");
        now->step = STEP_AFTER_NAME;
        return find_bounded_column(p, token->text) &&
               lp_bound_column(p, now->column, (Comparison)-now->left_comparison, &now->left);
    }
    if (token->kind == TOKEN_SIGN) {
        take_sign(now, token);
        return true;
    }
    if (!hold_limit(now, &now->number, token))
        return lp_unexpected(p, token, "a number");
    now->step = STEP_START;
    return lp_bound_column(p, now->column, now->comparison, &now->number);
}
