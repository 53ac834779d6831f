/* Lines, sections, comments and messages of the LP format. */
#include "lp.h"

#include <stdio.h>
#include <stdlib.h>

bool lp_fail(LpParser *p, const char *format, Span first, Span second) {
    char quoted[2][QUOTE_SIZE];
    span_quote(quoted[0], first);
    span_quote(quoted[1], second);
    size_t length = (size_t)snprintf(p->message, sizeof p->message, format, quoted[0], quoted[1]);
    const char *statement = lp_in_objective(p) ? "objective" : p->section == LP_ROWS ? "row" : "bound";
    if (p->now.step != STEP_START && p->now.line < p->line && length < sizeof p->message)
        snprintf(p->message + length, sizeof p->message - length, " (the %s starts on line %lld)", statement,
                 (long long)p->now.line);
    return false;
}

bool lp_no_memory(LpParser *p) {
    p->out_of_memory = true;
    return lp_fail(p, "the model does not fit in memory", NO_TEXT, NO_TEXT);
}

static Span rest_of(Cursor cursor) {
    return (Span){cursor.at, (size_t)(cursor.end - cursor.at)};
}

static bool has_prefix(Span text, const char *prefix) {
    return text.length >= strlen(prefix) && memcmp(text.start, prefix, strlen(prefix)) == 0;
}

/* Text after the closing star and backslash, where its writer may think that the comment has ended. */
static void check_after_comment(LpParser *p, Span comment) {
    const char *end = comment.start + comment.length, *slash = memchr(comment.start + 1, '\\', comment.length - 1);
    if (!slash || slash[-1] != '*')
        return;
    Cursor after = {slash + 1, end};
    lp_skip_blanks(&after);
    if (after.at < end && *after.at != '\\')
        remark(&p->warnings[LP_WARN_AFTER_COMMENT], rest_of(after));
}

static bool read_comment(LpParser *p, Span comment) {
    const char *note = "\\ sparselp: ";
    if (has_prefix(comment, "\\* constant term = ")) /* as GLPK writes it, and does not read it */
        remark(&p->warnings[LP_WARN_CONSTANT_COMMENT], comment);
    if (has_prefix(comment, "\\*"))
        check_after_comment(p, comment);
    if (!has_prefix(comment, note))
        return true;
    return (buffer_append(&p->notes, comment.start + strlen(note), comment.length - strlen(note)) &&
            buffer_append(&p->notes, "\n", 1)) ||
           lp_no_memory(p);
}

/* Where a word stands, and what follows it on its line. */
typedef struct {
    Span word;
    bool starts_line;
    bool deeper; /* it is not first on its line, or is indented more than its section's keyword */
    Token next, second;
} Place;

static bool is_header_before_colon(const LpParser *p, LpSection section, const Place *place) {
    if (lp_in_objective(p))
        return section == LP_ROWS && p->now.step != STEP_START;
    bool alone = place->second.kind == TOKEN_NONE;
    return p->section != LP_ROWS || (alone && !place->deeper && section > LP_ROWS && section <= LP_BINARY);
}

/* No word is reserved: a keyword is a name wherever only a name makes sense. */
static bool is_header(LpParser *p, const Keyword *keyword, const Place *place) {
    const Statement *now = &p->now;
    LpSection section = keyword->section;
    if (p->section == LP_NO_SECTION || p->section == LP_UNSUPPORTED || strpbrk(keyword->text, " -"))
        return true;
    if (lp_is_symbol(&place->next, ':'))
        return is_header_before_colon(p, section, place);
    if (now->after_term && lp_in_objective(p))
        return true;
    if (p->section >= LP_GENERAL)
        return lp_ends_integers(p, keyword, place->word, place->deeper);
    bool known = names_find(&p->column_names, place->word) >= 0;
    if (section < LP_ROWS && now->step == STEP_START && p->past_objective && !known && place->starts_line)
        return place->next.kind == TOKEN_NONE && !place->deeper; /* a second objective */
    bool name_is_due = now->has_number ? !place->starts_line : now->sign != 0;
    if (name_is_due || place->next.kind == TOKEN_COMPARISON || section < LP_ROWS)
        return false;
    if (p->section == LP_BOUNDS)
        return !span_is(place->next.text, "FREE") && (now->step != STEP_MIDDLE || !known);
    if (place->next.kind == TOKEN_SIGN) /* "st -x + y >= 2" and "bounds -5 <= x" */
        return section == (lp_in_objective(p) ? LP_ROWS : LP_BOUNDS) && !known && !place->deeper;
    if (lp_in_objective(p))
        return !place->deeper || section == LP_ROWS || section == LP_BOUNDS || section == LP_END;
    return !(known && place->deeper && now->step != STEP_START);
}

static bool open_section(LpParser *p, const Keyword *keyword, Span word, size_t indent) {
    if (!lp_end_statement(p, word))
        return false;
    if (keyword->section < LP_ROWS && p->section != LP_NO_SECTION)
        return lp_fail(p, "%s starts a second objective, or one that does not come first", word, NO_TEXT);
    if (keyword->section > LP_ROWS && p->section == LP_NO_SECTION)
        return lp_fail(p, "%s comes before Minimize or Maximize", word, NO_TEXT);
    if (keyword->section == LP_SCENARIO)
        return lp_fail(p, "%s are not supported", span_of(keyword->content), NO_TEXT);
    p->section = keyword->section;
    p->header = keyword;
    p->header_line = p->line;
    p->header_indent = indent;
    p->header_capitalised = lp_is_capitalised(word);
    p->names_indented = p->names_flush = false;
    p->maximize |= p->section == LP_MAXIMIZE;
    p->past_objective = !lp_in_objective(p);
    p->row_end_line = 0;
    return true;
}

/* Takes a section's keyword, with its colon if it has one. `indent` is that of the line. */
static bool read_header(LpParser *p, Cursor *cursor, bool starts_line, size_t indent) {
    Cursor after = *cursor;
    const Keyword *keyword = lp_keyword(&after);
    if (!keyword)
        return true;
    Cursor ahead = after;
    Place place = {.word = {cursor->at, (size_t)(after.at - cursor->at)}, .starts_line = starts_line};
    place.deeper = !starts_line || indent > p->header_indent;
    place.next = lp_token(&ahead);
    if (lp_is_symbol(&place.next, ':'))
        after = ahead;
    place.second = lp_token(&ahead);
    if (!is_header(p, keyword, &place))
        return true;
    *cursor = after;
    if (keyword->section < LP_ROWS && span_is(place.next.text, "MULTI") && place.second.kind == TOKEN_SIGN)
        return lp_fail(p, "multiple objectives are not supported", NO_TEXT, NO_TEXT);
    return open_section(p, keyword, place.word, indent);
}

static bool open_statement(LpParser *p, Span label) {
    if (label.length == 0)
        return true;
    if (lp_in_objective(p) && p->now.step != STEP_START)
        return lp_fail(p, "the label %s is inside the objective; is Subject To missing?", label, NO_TEXT);
    return lp_end_statement(p, label) && lp_begin_statement(p, label);
}

static bool read_integer(LpParser *p, Cursor *cursor, Token *token, size_t indent) {
    Cursor ahead = *cursor;
    bool flush = token->starts_line && indent <= p->header_indent;
    token->like_header = flush && lp_token(&ahead).kind == TOKEN_NONE;
    p->names_flush |= flush;
    p->names_indented |= !flush && (token->starts_line || p->line == p->header_line);
    return lp_take_integer(p, token);
}

static bool read_token(LpParser *p, Cursor *cursor, bool starts_line, size_t indent) {
    Cursor before = *cursor;
    Token token = lp_token(cursor);
    token.starts_line = starts_line;
    switch (p->section) {
    case LP_NO_SECTION:
        return lp_fail(p, "expected Minimize or Maximize, but found %s", rest_of(before), NO_TEXT);
    case LP_GENERAL:
    case LP_BINARY:
        return read_integer(p, cursor, &token, indent);
    case LP_UNSUPPORTED:
        p->line = p->header_line;
        return lp_fail(p, "%s are not supported", span_of(p->header->content), NO_TEXT);
    case LP_END:
        remark(&p->warnings[LP_WARN_AFTER_END], rest_of(before));
        cursor->at = cursor->end;
        return true;
    default:
        if (lp_is_symbol(&token, ':') && has_prefix(rest_of(*cursor), ":"))
            return lp_fail(p, "special ordered sets (SOS) are not supported", NO_TEXT, NO_TEXT);
        return p->section == LP_BOUNDS ? lp_take_bound_token(p, &token) : lp_take_term_token(p, &token);
    }
}

static bool read_line(LpParser *p, const char *start, const char *end) {
    Cursor cursor = {start, end};
    lp_skip_blanks(&cursor);
    size_t indent = (size_t)(cursor.at - start);
    for (bool first = true; cursor.at < end && *cursor.at != '\\'; first = false) {
        const char *at = cursor.at;
        const Statement *now = &p->now;
        bool between = first || now->step == STEP_START;
        bool may_be_header = between || now->after_term || (lp_in_objective(p) && !now->has_terms) ||
                             now->step == STEP_AFTER_NAME || now->bracket != BRACKET_NONE;
        bool may_be_label = between && p->section >= LP_MINIMIZE && p->section <= LP_ROWS;
        if (p->section <= LP_ROWS && !lp_take_terms(p, &cursor))
            return false;
        if (cursor.at == at && first && may_be_label && (p->section == LP_ROWS || now->step == STEP_START) &&
            !open_statement(p, lp_odd_label(&cursor)))
            return false;
        if (cursor.at == at && may_be_header && p->section != LP_END && !read_header(p, &cursor, first, indent))
            return false;
        if (cursor.at == at && may_be_label && !open_statement(p, lp_label(&cursor)))
            return false;
        if (cursor.at == at && !read_token(p, &cursor, first, indent))
            return false;
        p->token_line = p->line;
        lp_skip_blanks(&cursor);
    }
    return (cursor.at == end || read_comment(p, rest_of(cursor))) && lp_end_line(p);
}

LpParser *lp_new(bool exact, uint64_t seed) {
    LpParser *p = calloc(1, sizeof *p);
    if (p) {
        p->exact = exact;
        p->most_entries = INT32_MAX;
        p->column_names.seed = seed;
    }
    return p;
}

bool lp_feed(LpParser *p, const char *text, size_t size) {
    const char *end = text + size;
    while (text < end) {
        const char *feed = memchr(text, '\n', (size_t)(end - text));
        p->line++;
        if (!read_line(p, text, feed ? feed : end))
            return false;
        text = feed ? feed + 1 : end;
    }
    return true;
}

bool lp_finish(LpParser *p) {
    if (p->section == LP_NO_SECTION)
        return lp_fail(p, "the file is empty but for comments and blank lines", NO_TEXT, NO_TEXT);
    if (p->section != LP_END) {
        p->line = p->token_line;
        if (!p->past_objective)
            return lp_fail(p, "the file ends inside the objective and may be cut short", NO_TEXT, NO_TEXT);
        if (p->section == LP_ROWS && p->now.step != STEP_START)
            return lp_fail(p, "the file ends inside a row and may be cut short", NO_TEXT, NO_TEXT);
        if (!lp_end_statement(p, span_of("the end of the file")))
            return false;
        remark(&p->warnings[LP_WARN_NO_END], NO_TEXT);
    }
    return lp_settle_columns(p);
}

void lp_free(LpParser *p) {
    if (!p)
        return;
    Buffer *buffers[] = {&p->objective_name, &p->row_names, &p->rows,     &p->columns,
                         &p->indices,        &p->values,    &p->decimals, &p->notes,   &p->suspects};
    for (size_t k = 0; k < COUNT(buffers); k++)
        buffer_free(buffers[k]);
    names_free(&p->column_names);
    free(p);
}
