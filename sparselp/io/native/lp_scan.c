/* Tokens, keywords and labels of the LP format. */
#include "lp.h"

/* A keyword comes before any that begins it. */
static const Keyword KEYWORDS[] = {
    {"minimize", LP_MINIMIZE, NULL}, {"minimise", LP_MINIMIZE, NULL},
    {"minimum", LP_MINIMIZE, NULL},  {"min", LP_MINIMIZE, NULL},
    {"maximize", LP_MAXIMIZE, NULL}, {"maximise", LP_MAXIMIZE, NULL},
    {"maximum", LP_MAXIMIZE, NULL},  {"max", LP_MAXIMIZE, NULL},
    {"subject to", LP_ROWS, NULL},   {"such that", LP_ROWS, NULL},
    {"subjectto", LP_ROWS, NULL},    {"suchthat", LP_ROWS, NULL},
    {"s.t.", LP_ROWS, NULL},         {"s.t", LP_ROWS, NULL},
    {"st.", LP_ROWS, NULL},          {"st", LP_ROWS, NULL},
    {"bounds", LP_BOUNDS, NULL},     {"bound", LP_BOUNDS, NULL},
    {"general constraints", LP_UNSUPPORTED, "general constraints"},
    {"general constraint", LP_UNSUPPORTED, "general constraints"},
    {"gencons", LP_UNSUPPORTED, "general constraints"},
    {"g.c.", LP_UNSUPPORTED, "general constraints"},
    {"nonlinear constraints", LP_UNSUPPORTED, "nonlinear constraints"},
    {"cones", LP_UNSUPPORTED, "conic constraints"},
    {"gens", LP_GENERAL, NULL},      {"ints", LP_GENERAL, NULL},
    {"generals", LP_GENERAL, NULL},  {"general", LP_GENERAL, NULL},
    {"gen", LP_GENERAL, NULL},       {"integers", LP_GENERAL, NULL},
    {"integer", LP_GENERAL, NULL},   {"int", LP_GENERAL, NULL},
    {"binaries", LP_BINARY, NULL},   {"binary", LP_BINARY, NULL},
    {"bins", LP_BINARY, NULL},       {"bin", LP_BINARY, NULL},
    {"end", LP_END, NULL},
    {"scenario", LP_SCENARIO, "scenarios (Gurobi's Scenario sections)"},
    {"scenarios", LP_SCENARIO, "scenarios (Gurobi's Scenario sections)"},
    {"semi-continuous", LP_UNSUPPORTED, "semi-continuous columns"},
    {"semi continuous", LP_UNSUPPORTED, "semi-continuous columns"},
    {"semicontinuous", LP_UNSUPPORTED, "semi-continuous columns"},
    {"s.c.", LP_UNSUPPORTED, "semi-continuous columns (s.c.)"},
    {"semi-integers", LP_UNSUPPORTED, "semi-integer columns"},
    {"semi-integer", LP_UNSUPPORTED, "semi-integer columns"},
    {"semi integers", LP_UNSUPPORTED, "semi-integer columns"},
    {"semi integer", LP_UNSUPPORTED, "semi-integer columns"},
    {"s.i.", LP_UNSUPPORTED, "semi-integer columns (s.i.)"},
    {"partial integers", LP_UNSUPPORTED, "partial integer columns"},
    {"partial integer", LP_UNSUPPORTED, "partial integer columns"},
    {"p.i.", LP_UNSUPPORTED, "partial integer columns (p.i.)"},
    {"semis", LP_UNSUPPORTED, "semi-continuous columns"},
    {"semi", LP_UNSUPPORTED, "semi-continuous columns"},
    {"sos", LP_UNSUPPORTED, "special ordered sets (SOS)"},
    {"sos1", LP_UNSUPPORTED, "special ordered sets (SOS)"},
    {"sos2", LP_UNSUPPORTED, "special ordered sets (SOS)"},
    {"lazy constraints", LP_UNSUPPORTED, "lazy constraints"},
    {"delayed rows", LP_UNSUPPORTED, "lazy constraints (delayed rows)"},
    {"user cuts", LP_UNSUPPORTED, "user cuts"},
    {"model cuts", LP_UNSUPPORTED, "model cuts"},
    {"pwlobj", LP_UNSUPPORTED, "piecewise-linear objectives"},
    {"pwl", LP_UNSUPPORTED, "piecewise-linear constraints"},
};

/* The operators beyond + - < > and =. Those in UTF-8 are what word processors make of <=, >=, - and *. */
static const struct {
    const char *text;
    TokenKind kind;
    int value;
} OPERATORS[] = {
    {"<=", TOKEN_COMPARISON, AT_MOST},
    {">=", TOKEN_COMPARISON, AT_LEAST},
    {"=<", TOKEN_COMPARISON, AT_MOST},
    {"=>", TOKEN_COMPARISON, AT_LEAST},
    {"==", TOKEN_COMPARISON, EQUAL},
    {"->", TOKEN_ARROW, 0},
    {"<->", TOKEN_ARROW, 0},
    {"*", TOKEN_TIMES, 0},
    {"\xE2\x89\xA4", TOKEN_COMPARISON, AT_MOST},
    {"\xE2\x89\xA5", TOKEN_COMPARISON, AT_LEAST},
    {"\xE2\x88\x92", TOKEN_SIGN, -1},
    {"\xE2\x80\x93", TOKEN_SIGN, -1},
    {"\xC3\x97", TOKEN_TIMES, 0},
    {"\xC2\xB7", TOKEN_TIMES, 0},
    {"\xE2\x8B\x85", TOKEN_TIMES, 0},
};

#define NO_BREAK_SPACE "\xC2\xA0"

enum { LONGEST_SUBSCRIPT = 255 };

/* What a byte does inside a name, if it is above the space. */
enum { LETTER, STOP, OPENING, WIDE };
static const unsigned char ROLE[256] = {
    ['+'] = STOP, ['-'] = STOP,  ['*'] = STOP,  ['^'] = STOP,    ['<'] = STOP,    ['>'] = STOP,  ['='] = STOP,
    [':'] = STOP, ['\\'] = STOP, [0x7F] = STOP, ['('] = OPENING, ['['] = OPENING, [0xC2] = WIDE, [0xE2] = WIDE,
};

static bool starts_with(const char *at, const char *end, const char *text) {
    for (; *text; text++, at++)
        if (at == end || *at != *text)
            return false;
    return true;
}

static bool stops_name(const char *at, const char *end) {
    if (at == end || (unsigned char)*at <= ' ')
        return true;
    if (ROLE[(unsigned char)*at] != WIDE)
        return ROLE[(unsigned char)*at] == STOP;
    return starts_with(at, end, NO_BREAK_SPACE) || starts_with(at, end, "\xE2\x89\xA4") ||
           starts_with(at, end, "\xE2\x89\xA5") || starts_with(at, end, "\xE2\x88\x92");
}

/* The bracket that closes the one at `at`, or `at` if a blank or a comparison comes first. */
static const char *closing_bracket(const char *at, const char *end) {
    char closing = *at == '(' ? ')' : ']';
    for (const char *c = at + 1; c < end && c - at <= LONGEST_SUBSCRIPT; c++) {
        if (*c == closing)
            return c;
        if ((unsigned char)*c <= ' ' || *c == *at || *c == '<' || *c == '>' || *c == '=' || *c == '\\')
            break;
    }
    return at;
}

/* In a subscript, as in flow[a-b] or x(-1), signs and colons are letters. */
static const char *name_end(const char *start, const char *end) {
    const char *at = start;
    for (; !stops_name(at, end); at++)
        if (ROLE[(unsigned char)*at] == OPENING && at > start)
            at = closing_bracket(at, end);
    return at;
}

static const char *digits_end(const char *at, const char *end) {
    while (at < end && is_digit(*at))
        at++;
    return at;
}

/* An e belongs to the number only if digits follow it: 2e1x is 20 x, and 3eggs is 3 eggs. */
static const char *number_end(const char *at, const char *end) {
    at = digits_end(at, end);
    if (at < end && *at == '.')
        at = digits_end(at + 1, end);
    if (at + 1 < end && (*at == 'e' || *at == 'E')) {
        const char *digits = at + 1 + (at[1] == '+' || at[1] == '-');
        if (digits < end && is_digit(*digits))
            return digits_end(digits, end);
    }
    return at;
}

/* Does what follows a number make it a slip, such as 2,5 or 1.2.3 or 1/2 or 1_000 or 5%, and not a term? */
static bool spoils_number(const char *at, const char *end) {
    if (at == end)
        return false;
    bool digit_follows = at + 1 < end && is_digit(at[1]);
    return *at == ',' || *at == '.' || *at == '/' || *at == '%' || ((*at == '_' || *at == '\'') && digit_follows);
}

static Token scan_number(const char *start, const char *end) {
    const char *stop = number_end(start, end);
    Token token = {.kind = TOKEN_NUMBER, .text = {start, (size_t)(stop - start)}};
    if (spoils_number(stop, end) || !parse_number(token.text, &token.value)) {
        token.kind = TOKEN_BAD_NUMBER;
        token.text.length = (size_t)(name_end(stop, end) - start);
    }
    return token;
}

static Token scan_operator(const char *at, const char *end) {
    if (*at == '+' || (*at == '-' && !starts_with(at, end, "->")))
        return (Token){.kind = TOKEN_SIGN, .text = {at, 1}, .value = *at == '+' ? 1 : -1};
    for (size_t k = 0; k < COUNT(OPERATORS); k++)
        if (starts_with(at, end, OPERATORS[k].text))
            return (Token){.kind = OPERATORS[k].kind,
                           .text = {at, strlen(OPERATORS[k].text)},
                           .value = OPERATORS[k].value};
    if (*at == '<' || *at == '>' || *at == '=')
        return (Token){.kind = TOKEN_COMPARISON, .text = {at, 1}, .value = (*at == '>') - (*at == '<')};
    return (Token){.kind = TOKEN_OTHER, .text = {at, 1}};
}

static Token scan(const char *at, const char *end) {
    if (at == end || *at == '\\')
        return (Token){.kind = TOKEN_NONE, .text = {at, 0}};
    if (is_digit(*at) || (*at == '.' && at + 1 < end && is_digit(at[1])))
        return scan_number(at, end);
    if (stops_name(at, end) || *at == '[' || *at == ']' || *at == ',' || (*at == ';' && stops_name(at + 1, end)))
        return scan_operator(at, end);
    if ((unsigned char)*at >= 0x80 && scan_operator(at, end).kind != TOKEN_OTHER)
        return scan_operator(at, end);
    return (Token){.kind = TOKEN_NAME, .text = {at, (size_t)(name_end(at, end) - at)}};
}

void lp_skip_blanks(Cursor *cursor) {
    for (;;) {
        if (cursor->at < cursor->end && is_blank(*cursor->at))
            cursor->at++;
        else if (starts_with(cursor->at, cursor->end, NO_BREAK_SPACE))
            cursor->at += 2;
        else
            return;
    }
}

Token lp_token(Cursor *cursor) {
    lp_skip_blanks(cursor);
    Token token = scan(cursor->at, cursor->end);
    cursor->at += token.text.length;
    return token;
}

static const char *spaces_end(const char *at, const char *end) {
    while (at < end && *at == ' ')
        at++;
    return at;
}

bool lp_plain_term(Cursor *cursor, Term *term) {
    const char *end = cursor->end, *at = spaces_end(cursor->at, end);
    if (at == end || (*at != '+' && *at != '-'))
        return false;
    *term = (Term){.value = *at == '+' ? 1 : -1, .number = {"1", 1}};
    at = spaces_end(at + 1, end);
    if (at < end && is_digit(*at)) {
        Token number = scan_number(at, end);
        if (number.kind != TOKEN_NUMBER)
            return false;
        term->value = term->value * number.value + 0.0;
        term->number = number.text;
        at = spaces_end(at + number.text.length, end);
    }
    if (at == end || !(*at == '_' || ((*at | 0x20) >= 'a' && (*at | 0x20) <= 'z')))
        return false;
    const char *stop = name_end(at, end);
    term->name = (Span){at, (size_t)(stop - at)};
    if (is_digit(at[-1]) || ((*at | 0x20) == 'i' && lp_is_infinity(term->name)))
        return false;
    cursor->at = stop;
    return true;
}

static char lower_case(char c) {
    return c >= 'A' && c <= 'Z' ? (char)(c - 'A' + 'a') : c;
}

static bool take_keyword(Cursor *cursor, const char *text) {
    Cursor c = *cursor;
    for (; *text; text++) {
        const char *before = c.at;
        if (*text == ' ')
            lp_skip_blanks(&c);
        else if (c.at < c.end && lower_case(*c.at) == *text)
            c.at++;
        if (c.at == before)
            return false;
    }
    if (!stops_name(c.at, c.end))
        return false;
    *cursor = c;
    return true;
}

const Keyword *lp_keyword(Cursor *cursor) {
    char first = lower_case(*cursor->at);
    if (first < 'b' || first > 'u')
        return NULL;
    for (const Keyword *keyword = KEYWORDS; keyword < KEYWORDS + COUNT(KEYWORDS); keyword++)
        if (keyword->text[0] == first && take_keyword(cursor, keyword->text))
            return keyword;
    return NULL;
}

/* The colon marks a label, so it may also start with a digit and hold hyphens. */
Span lp_label(Cursor *cursor) {
    const char *stop = name_end(cursor->at, cursor->end);
    if (stop == cursor->at)
        return NO_TEXT;
    while (stop < cursor->end && *stop == '-')
        stop = name_end(stop + 1, cursor->end);
    Cursor after = {stop, cursor->end};
    lp_skip_blanks(&after);
    if (!starts_with(after.at, after.end, ":") || starts_with(after.at, after.end, "::"))
        return NO_TEXT;
    Span label = {cursor->at, (size_t)(stop - cursor->at)};
    cursor->at = after.at + 1;
    return label;
}

/* PuLP lets a label hold any mark, as in "cap_<=_4:" and "at_08:00:". It is the line's first word, and a blank
 * follows its colon. A label that lp_label reads whole is left to that, since it may be a section's keyword. */
Span lp_odd_label(Cursor *cursor) {
    const char *stop = cursor->at;
    while (stop < cursor->end && (unsigned char)*stop > ' ' && *stop != '\\')
        stop++;
    if (stop - cursor->at < 2 || stop[-1] != ':')
        return NO_TEXT;
    Span label = {cursor->at, (size_t)(stop - 1 - cursor->at)};
    bool opens_sos = span_is(label, "S1:") || span_is(label, "S2:");
    if (opens_sos || name_end(cursor->at, cursor->end) == stop - 1)
        return NO_TEXT;
    cursor->at = stop;
    return label;
}
