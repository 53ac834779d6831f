/* The objective and the rows of the LP format, a token at a time:
 *
 *     objective   [label:] terms
 *     row         [label:] terms <= limit  |  [label:] limit <= terms [<= limit]
 */
#include "lp_statement.h"

static const Number ONE = {1, 1, "1"}, MINUS_ONE = {-1, 1, "1"};

static Span text_of(const Number *number) {
    return (Span){number->text, number->length};
}

bool lp_begin_statement(LpParser *p, Span label) {
    if (p->needs_label && label.length == 0)
        return lp_fail(p, "the row above has only numbers; join this line to it, or give this row a label",
                       NO_TEXT, NO_TEXT);
    begin(p);
    p->needs_label = false;
    p->now.labelled = label.length > 0;
    if (lp_in_objective(p))
        return buffer_append(&p->objective_name, label.start, label.length) || lp_no_memory(p);
    return lp_add_row(p, label);
}

/* Did what was taken for a name open a comment of another language? */
static bool is_comment(Span name) {
    return span_is(name, "#") || span_is(name, "/") || span_is(name, "//");
}

bool lp_unexpected(LpParser *p, const Token *token, const char *expected) {
    char symbol = token->kind == TOKEN_OTHER ? token->text.start[0] : 0;
    if (token->kind == TOKEN_BAD_NUMBER)
        return lp_fail(p, "%s is not a number", token->text, NO_TEXT);
    if (token->kind == TOKEN_ARROW)
        return lp_fail(p, "indicator constraints are not supported", NO_TEXT, NO_TEXT);
    if (p->now.step != STEP_START && p->now.column >= 0 && is_comment(names_get(&p->column_names, p->now.column)))
        return lp_fail(p, "a comment starts with a backslash in this format", NO_TEXT, NO_TEXT);
    bool is_product = token->kind == TOKEN_TIMES && p->now.after_term;
    if (p->section <= LP_ROWS && (symbol == '[' || symbol == '^' || is_product))
        return lp_fail(p, "quadratic terms and other products (%s) are not supported", token->text, NO_TEXT);
    if (symbol == ';')
        return lp_fail(p, "a semicolon belongs to lp_solve's LP format, not to CPLEX's", NO_TEXT, NO_TEXT);
    return lp_fail(p, "expected %s, but found %s", span_of(expected), token->text);
}

/* A number that no name follows is a constant. */
static bool settle_number(LpParser *p) {
    Statement *now = &p->now;
    if (now->has_times)
        return lp_fail(p, "no column follows %s *", text_of(&now->number), NO_TEXT);
    if (!now->has_number)
        return true;
    now->has_number = false;
    now->has_terms = true;
    return lp_add_constant(p, &now->number);
}

static bool settle_terms(LpParser *p, Span next) {
    if (p->now.bracket == BRACKET_OPEN || p->now.bracket == BRACKET_SLASH)
        return lp_fail(p, "the quadratic part is not complete before %s", next, NO_TEXT);
    if (p->now.sign)
        return lp_fail(p, "a sign has no term after it, before %s", next, NO_TEXT);
    return settle_number(p);
}

static bool close_row(LpParser *p) {
    Statement *now = &p->now;
    if (now->has_left && !lp_limit_row(p, (Comparison)-now->left_comparison, &now->left))
        return false;
    p->row_start_line = now->line;
    reset(now, STEP_START);
    return true;
}

/* "1_a + 2_a" is 3 times the column _a, though a program that checks no names means two columns by it. */
static void check_leading_digits(LpParser *p, const Token *token) {
    Statement *now = &p->now;
    Span name = token->text;
    bool joined = now->has_number && !token->starts_line && is_digit(name.start[-1]);
    now->all_joined &= joined;
    if (joined && (name.start[0] == '_' || (now->all_joined && lp_has_term(p, now->column))))
        remark(&p->warnings[LP_WARN_LEADING_DIGITS],
               (Span){name.start - now->number.length, now->number.length + name.length});
}

static bool take_name(LpParser *p, const Token *token) {
    Statement *now = &p->now;
    Span name = token->text;
    if (now->after_term && is_comment(names_get(&p->column_names, now->column)))
        return lp_unexpected(p, token, "");
    if (now->after_term)
        return lp_fail(p, "there is no sign between %s and %s", names_get(&p->column_names, now->column), name);
    const Number *coefficient = now->has_number ? &now->number : now->sign < 0 ? &MINUS_ONE : &ONE;
    if (!lp_find_column(p, name, &now->column))
        return false;
    check_leading_digits(p, token);
    if (!lp_add_term(p, now->column, coefficient))
        return false;
    reset(now, now->step);
    now->after_term = now->has_terms = true;
    return true;
}

static bool take_number(LpParser *p, const Token *token) {
    Statement *now = &p->now;
    if (now->after_term || now->has_number) {
        Span last = now->has_number ? text_of(&now->number) : names_get(&p->column_names, now->column);
        return lp_fail(p, "there is no sign between %s and %s", last, token->text);
    }
    now->has_number = hold_limit(now, &now->number, token);
    return true;
}

static bool take_comparison(LpParser *p, const Token *token) {
    Statement *now = &p->now;
    Comparison comparison = (Comparison)token->value;
    if (lp_in_objective(p))
        return lp_fail(p, "the objective holds %s; is Subject To missing?", token->text, NO_TEXT);
    if (now->step == STEP_LEFT && now->has_number && !now->has_terms && !now->has_times) {
        now->left = now->number;
        now->has_left = true;
        now->left_comparison = comparison;
        reset(now, STEP_MIDDLE);
        return true;
    }
    if (!settle_terms(p, token->text))
        return false;
    if (now->has_left && (comparison == EQUAL || comparison != now->left_comparison))
        return lp_fail(p, "the two comparisons of a range must both be <= or both be >=", NO_TEXT, NO_TEXT);
    now->comparison = comparison;
    reset(now, STEP_RIGHT);
    return true;
}

static bool take_right_side(LpParser *p, const Token *token) {
    Statement *now = &p->now;
    if (token->kind == TOKEN_SIGN) {
        take_sign(now, token);
        return true;
    }
    if (!hold_limit(now, &now->number, token))
        return lp_unexpected(p, token, "a number on the right-hand side, where no column may stand");
    p->row_end_line = p->line;
    return lp_limit_row(p, now->comparison, &now->number) && close_row(p);
}

/* In "x >= 2 y" and "x >= 2 + y", the y would otherwise begin the next row. */
static bool refuse_after_right_side(LpParser *p, const Token *token) {
    p->now.step = STEP_RIGHT;
    p->now.line = p->row_start_line;
    return lp_unexpected(p, token, "the row to end after one number on its right-hand side");
}

/* The "-inf" of "-inf <= x + y <= 3". Elsewhere among terms the word is a name. */
static bool is_left_infinity(const LpParser *p, const Token *token) {
    const Statement *now = &p->now;
    bool bare = !now->has_terms && !now->has_number && p->section == LP_ROWS && lp_is_infinity(token->text);
    return bare && names_find(&p->column_names, token->text) < 0;
}

/* A token inside "[ ] / 2", or an operand straight after it. */
static bool take_bracket_token(LpParser *p, const Token *token) {
    Bracket *bracket = &p->now.bracket;
    if (*bracket == BRACKET_OPEN && lp_is_symbol(token, ']'))
        *bracket = BRACKET_CLOSED;
    else if (*bracket == BRACKET_CLOSED && span_is(token->text, "/"))
        *bracket = BRACKET_SLASH;
    else if (*bracket != BRACKET_OPEN && span_is(token->text, *bracket == BRACKET_CLOSED ? "/2" : "2"))
        *bracket = BRACKET_HALVED;
    else if (*bracket == BRACKET_OPEN)
        return lp_unexpected(p, &(Token){.kind = TOKEN_OTHER, .text = span_of("[")}, "");
    else
        return lp_unexpected(p, token, "a sign or / 2 after [ ]");
    return true;
}

bool lp_take_term_token(LpParser *p, const Token *token) {
    Statement *now = &p->now;
    bool is_operand = token->kind == TOKEN_NAME || token->kind == TOKEN_NUMBER;
    if (now->step == STEP_MIDDLE && now->after_term && is_operand && token->starts_line && !close_row(p))
        return false;
    if (now->step == STEP_START && p->row_end_line == p->line)
        return refuse_after_right_side(p, token);
    if (now->step == STEP_START && !lp_begin_statement(p, NO_TEXT))
        return false;
    if (now->step == STEP_RIGHT)
        return take_right_side(p, token);
    if (now->bracket == BRACKET_OPEN || now->bracket == BRACKET_SLASH || (now->bracket && is_operand))
        return take_bracket_token(p, token);
    now->bracket = BRACKET_NONE;
    if (lp_is_symbol(token, '[') && !now->has_number) {
        reset(now, now->step);
        now->bracket = BRACKET_OPEN;
        now->has_terms = true;
        return true;
    }
    switch (token->kind) {
    case TOKEN_NAME:
        return is_left_infinity(p, token) ? take_number(p, token) : take_name(p, token);
    case TOKEN_NUMBER:
        return take_number(p, token);
    case TOKEN_COMPARISON:
        return take_comparison(p, token);
    case TOKEN_SIGN:
        take_sign(now, token);
        now->after_term = false;
        return settle_number(p);
    default:
        if (token->kind != TOKEN_TIMES || !now->has_number || now->has_times)
            return lp_unexpected(p, token, "a term");
        now->has_times = true;
        return true;
    }
}

/* Most of a large file is read here. Each look-up of a name misses the cache, so they are made in batches whose
 * waits overlap. The outcome is that of taking the same text a token at a time. */
bool lp_take_terms(LpParser *p, Cursor *cursor) {
    Statement *now = &p->now;
    bool row_is_empty = p->section == LP_ROWS && now->step == STEP_LEFT && !now->has_terms;
    if (!now->after_term && !(row_is_empty && !now->sign && !now->has_number))
        return true;
    Term terms[32];
    int32_t columns[COUNT(terms)];
    size_t count = 0;
    for (; count < COUNT(terms) && lp_plain_term(cursor, &terms[count]); count++)
        names_prefetch(&p->column_names, terms[count].name);
    for (size_t k = 0; k < count; k++) {
        if (!lp_find_column(p, terms[k].name, &columns[k]))
            return false;
        PREFETCH(&lp_column(p, columns[k])->last_entry);
    }
    for (size_t k = 0; k < count; k++) {
        hold(now, &now->number, terms[k].value, terms[k].number);
        if (!lp_add_term(p, now->column = columns[k], &now->number))
            return false;
        now->after_term = now->has_terms = true;
        now->all_joined = false;
    }
    return true;
}

/* "0 >= 1" is a whole row, with no column, if its line ends there. */
bool lp_end_line(LpParser *p) {
    Statement *now = &p->now;
    if (p->section != LP_ROWS || now->step != STEP_MIDDLE || !now->has_number || now->has_terms ||
        now->has_times)
        return true;
    now->has_left = false;
    p->needs_label = now->labelled;
    return lp_add_constant(p, &now->left) && lp_limit_row(p, now->left_comparison, &now->number) &&
           close_row(p);
}

bool lp_end_statement(LpParser *p, Span next) {
    Statement *now = &p->now;
    if (now->step == STEP_START)
        return true;
    int64_t line = p->line;
    p->line = p->token_line; /* what is missing belongs after the last token */
    if (p->section == LP_BOUNDS) {
        if (now->step != STEP_AFTER_NAME || !now->has_left)
            return lp_fail(p, "the bound is not complete before %s", next, NO_TEXT);
    } else if (now->step == STEP_RIGHT || (now->step == STEP_MIDDLE && !now->has_terms && !now->has_number)) {
        return lp_fail(p, "the row has no right-hand side before %s", next, NO_TEXT);
    } else if (p->section == LP_ROWS && now->step == STEP_LEFT) {
        return lp_fail(p, "the row has no comparison before %s", next, NO_TEXT);
    } else if (!settle_terms(p, next) || (p->section == LP_ROWS && !close_row(p))) {
        return false;
    }
    p->line = line;
    reset(now, STEP_START);
    return true;
}
