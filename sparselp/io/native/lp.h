/* A streaming parser of the CPLEX LP format; docs/reference/lp-format.md describes the dialect.
 *
 * lp_scan.c cuts a line into tokens, and lp.c follows the sections. A token at a time, lp_statement.c reads the
 * objective and the rows, lp_bounds.c the bounds, and lp_integers.c the lists of integer columns. lp_store.c adds
 * all of that to the model. No token spans lines; a statement may.
 * Functions that return bool return false after an error, which `message` and `line` then describe.
 */
#ifndef SPARSELP_IO_LP_H
#define SPARSELP_IO_LP_H

#include "text.h"

typedef enum {
    LP_NO_SECTION,
    LP_MINIMIZE,
    LP_MAXIMIZE,
    LP_ROWS,
    LP_BOUNDS,
    LP_GENERAL,
    LP_BINARY,
    LP_UNSUPPORTED, /* refused unless it is empty */
    LP_SCENARIO,    /* always refused: the sections after it would change the model */
    LP_END,
} LpSection;

typedef struct {
    const char *text; /* in lower case; a space stands for any blanks */
    LpSection section;
    const char *content; /* of an unsupported section */
} Keyword;

/* In the order of WARNINGS in lp_reader.py. */
typedef enum {
    LP_WARN_INTEGER,
    LP_WARN_NEGATIVE_UPPER,
    LP_WARN_REPEATED_BOUND,
    LP_WARN_NO_END,
    LP_WARN_AFTER_END,
    LP_WARN_CONSTANT_COMMENT,
    LP_WARN_AFTER_COMMENT,
    LP_WARN_UNKNOWN_INTEGER,
    LP_WARN_KEYWORD_OR_COLUMN,
    LP_WARN_BINARY_BOUNDS,
    LP_WARN_LEADING_DIGITS,
    LP_WARNING_KINDS,
} LpWarning;

typedef enum { AT_MOST = -1, EQUAL = 0, AT_LEAST = 1 } Comparison;

typedef enum {
    TOKEN_NONE, /* the end of the line, or a comment */
    TOKEN_NAME,
    TOKEN_NUMBER,
    TOKEN_SIGN,
    TOKEN_COMPARISON,
    TOKEN_BAD_NUMBER,
    TOKEN_ARROW,
    TOKEN_TIMES,
    TOKEN_OTHER, /* one character */
} TokenKind;

typedef struct {
    TokenKind kind;
    Span text;
    double value; /* a number; a sign as 1 or -1; a Comparison */
    bool starts_line;
    bool like_header; /* set in the lists of integers: alone on its line, and no deeper than their keyword */
} Token;

/* What is left of a line. */
typedef struct {
    const char *at;
    const char *end;
} Cursor;

typedef struct {
    double value; /* with its sign */
    Span number;
    Span name;
} Term;

/* A signed number that waits to learn what it is: a coefficient, a constant or a limit. */
typedef struct {
    double value;
    size_t length;
    char text[LONGEST_NUMBER]; /* unsigned */
} Number;

typedef enum {
    STEP_START,      /* between statements */
    STEP_LEFT,       /* before the first comparison */
    STEP_MIDDLE,     /* after "limit <=" */
    STEP_AFTER_NAME, /* of a bound */
    STEP_RIGHT,      /* before the last number */
} Step;

/* How much has been read of "[ ] / 2", the quadratic part that some writers add even when it is empty. */
typedef enum { BRACKET_NONE, BRACKET_OPEN, BRACKET_CLOSED, BRACKET_SLASH, BRACKET_HALVED } Bracket;

/* The objective, row or bound that is being read. */
typedef struct {
    Step step;
    int64_t line;   /* where it began */
    int sign;       /* the product of the signs since the last term; 0 if there are none */
    bool has_number; /* `number` is read and not yet used */
    bool has_times; /* a * follows it */
    bool after_term;
    bool has_terms; /* since the start or the last comparison */
    bool all_joined; /* so far each column has touched its number, as in 1a + 2b */
    Bracket bracket;
    bool labelled;
    bool has_left;  /* it began with `left` and `left_comparison` */
    Comparison left_comparison, comparison;
    int32_t column;  /* the latest */
    double constant; /* the sum of a row's terms without a column */
    Number number, left;
} Statement;

/* The layouts of LpRow and LpColumn are repeated as NumPy types in lp_reader.py. */
typedef struct {
    double lower;
    double upper;
    int32_t start; /* of its entries */
} LpRow;

typedef struct {
    double cost;
    double lower;
    double upper;
    int32_t last_entry; /* where it last appeared in `values`, or -1 */
    bool integer;
    bool binary;
    bool has_lower;
    bool has_upper;
} LpColumn;

/* A column whose name ends in a semicolon, and where it first appeared. */
typedef struct {
    int32_t column;
    int64_t line;
} Suspect;

typedef struct {
    /* The model. */
    Buffer objective_name;
    Buffer row_names; /* a line for each row, empty if it has no label */
    Names column_names;
    Buffer rows;     /* LpRow */
    Buffer columns;  /* LpColumn */
    Buffer indices;  /* int32_t: the columns of each row in turn */
    Buffer values;   /* double; zero where terms cancel */
    Buffer decimals; /* if `exact`, a line "array index text" for each number stored */
    Buffer notes;    /* the comments that start with "sparselp:", a line each */
    double offset;
    bool maximize;
    Remark warnings[LP_WARNING_KINDS];

    /* The state of the parse. */
    bool exact;
    size_t most_entries; /* rows, columns and nonzeros together */
    int64_t line;
    int64_t token_line; /* of the latest token */
    LpSection section;
    const Keyword *header;
    int64_t header_line;
    size_t header_indent;
    bool header_capitalised;
    bool names_indented, names_flush; /* how this list of integers has begun its lines */
    bool past_objective;
    int32_t next_bounded;   /* the column after that of the latest bound */
    int64_t row_end_line;   /* where the latest row ended, while nothing has followed it */
    int64_t row_start_line; /* and where it began */
    bool needs_label;       /* it was "label: 0 >= 1", which a row without a label would seem to continue */
    Buffer suspects;        /* Suspect */
    Statement now;
    bool out_of_memory;
    char message[5 * QUOTE_SIZE];
} LpParser;

LpParser *lp_new(bool exact, uint64_t seed);
bool lp_feed(LpParser *p, const char *text, size_t size); /* whole lines, ended by line feeds */
bool lp_finish(LpParser *p);
void lp_free(LpParser *p);

/* The rest is shared by the parser's own files. */

void lp_skip_blanks(Cursor *cursor);
Token lp_token(Cursor *cursor);
const Keyword *lp_keyword(Cursor *cursor); /* these move the cursor only if they find one */
Span lp_label(Cursor *cursor);
Span lp_odd_label(Cursor *cursor);
bool lp_plain_term(Cursor *cursor, Term *term); /* likewise: a sign, perhaps a number, and a name */

bool lp_begin_statement(LpParser *p, Span label);
bool lp_take_term_token(LpParser *p, const Token *token);
bool lp_take_bound_token(LpParser *p, const Token *token);
bool lp_take_terms(LpParser *p, Cursor *cursor); /* the plain ones that come next on the line, if any */
bool lp_end_line(LpParser *p);
bool lp_end_statement(LpParser *p, Span next); /* `next` is the label or keyword that ends it, if any */
bool lp_unexpected(LpParser *p, const Token *token, const char *expected);

bool lp_ends_integers(LpParser *p, const Keyword *keyword, Span word, bool deeper);
bool lp_take_integer(LpParser *p, const Token *token);

bool lp_find_column(LpParser *p, Span name, int32_t *j); /* adds it if it is new */
bool lp_add_row(LpParser *p, Span label);
bool lp_add_term(LpParser *p, int32_t j, const Number *coefficient);
bool lp_has_term(const LpParser *p, int32_t j); /* in the objective or row that is being read */
bool lp_add_constant(LpParser *p, const Number *constant);
bool lp_limit_row(LpParser *p, Comparison comparison, const Number *limit);
bool lp_bound_column(LpParser *p, int32_t j, Comparison comparison, const Number *bound);
bool lp_settle_columns(LpParser *p);

/* `format` has a %s for each of the spans that it uses. */
bool lp_fail(LpParser *p, const char *format, Span first, Span second);
bool lp_no_memory(LpParser *p);

static inline bool lp_in_objective(const LpParser *p) {
    return p->section == LP_MINIMIZE || p->section == LP_MAXIMIZE;
}

static inline bool lp_is_capitalised(Span word) {
    return word.start[0] >= 'A' && word.start[0] <= 'Z';
}

static inline bool lp_is_symbol(const Token *token, char symbol) {
    return token->kind == TOKEN_OTHER && token->text.start[0] == symbol;
}

static inline bool lp_is_infinity(Span word) {
    return span_is(word, "INF") || span_is(word, "INFINITY");
}

static inline LpColumn *lp_column(const LpParser *p, int32_t j) {
    return (LpColumn *)p->columns.data + j;
}

#endif
