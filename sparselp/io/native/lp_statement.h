/* What the readers of rows and of bounds share: the signs and numbers of the statement that is being read. */
#ifndef SPARSELP_IO_LP_STATEMENT_H
#define SPARSELP_IO_LP_STATEMENT_H

#include "lp.h"

static inline void hold(Statement *now, Number *number, double value, Span text) {
    number->value = (now->sign < 0 ? -value : value) + 0.0;
    number->length = text.length;
    memcpy(number->text, text.start, text.length);
    now->sign = 0;
}

static inline void take_sign(Statement *now, const Token *token) {
    now->sign = (now->sign < 0) == (token->value < 0) ? 1 : -1;
}

/* Holds a number or a word for infinity. */
static inline bool hold_limit(Statement *now, Number *number, const Token *token) {
    if (token->kind != TOKEN_NUMBER && !(token->kind == TOKEN_NAME && lp_is_infinity(token->text)))
        return false;
    hold(now, number, token->kind == TOKEN_NUMBER ? token->value : INFINITY, token->text);
    return true;
}

static inline void reset(Statement *now, Step step) {
    now->step = step;
    now->sign = 0;
    now->bracket = BRACKET_NONE;
    now->has_number = now->has_times = now->after_term = now->has_terms = false;
}

static inline void begin(LpParser *p) {
    reset(&p->now, STEP_LEFT);
    p->now.line = p->line;
    p->now.has_left = false;
    p->now.all_joined = true;
    p->now.constant = 0;
    p->now.column = -1;
    p->row_end_line = 0;
}

#endif
