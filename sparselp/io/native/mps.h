/* A streaming MPS parser; docs/reference/mps.md describes the dialect.
 *
 * mps.c follows the sections, record.c works out what a data line says, and store.c adds that to the model.
 * Functions that return bool return false after an error, which `message` and `line` then describe.
 */
#ifndef SPARSELP_IO_MPS_H
#define SPARSELP_IO_MPS_H

#include "text.h"

typedef enum {
    SECTION_NONE,
    SECTION_NAME,
    SECTION_OBJSENSE,
    SECTION_OBJNAME,
    SECTION_ROWS,
    SECTION_COLUMNS,
    SECTION_RHS,
    SECTION_RANGES,
    SECTION_BOUNDS,
    SECTION_ENDATA,
} Section;

typedef enum {
    BOUND_UP,
    BOUND_LO,
    BOUND_FX,
    BOUND_LI,
    BOUND_UI,
    BOUND_FR, /* from here on, no value is needed */
    BOUND_MI,
    BOUND_PL,
    BOUND_BV,
    BOUND_UNKNOWN,
} BoundType;

/* In the order of WARNINGS in mps_reader.py. */
typedef enum {
    WARN_INTEGER,
    WARN_BINARY_DEFAULT,
    WARN_NEGATIVE_UPPER,
    WARN_OTHER_RHS,
    WARN_OTHER_RANGES,
    WARN_OTHER_BOUNDS,
    WARN_REPEATED_BOUND,
    WARN_RANGE_ON_N_ROW,
    WARN_AFTER_ENDATA,
    WARNING_KINDS,
} WarningKind;

/* The layouts of MpsRow and MpsColumn are repeated as NumPy types in mps_reader.py. */
typedef struct {
    double rhs;
    double range;
    int32_t index;       /* among the constraints; -1 for an N row */
    int32_t last_column; /* of its latest entry */
    char type;           /* N, L, G or E */
    bool has_rhs;
    bool has_range;
} MpsRow;

typedef struct {
    double cost;
    double lower;
    double upper;
    int32_t start; /* of its entries */
    bool integer;
    bool has_lower;
    bool has_upper;
} MpsColumn;

/* Of several named RHS, RANGES or BOUNDS sets, the first is used. */
typedef struct {
    Buffer name;
    bool chosen;
    bool skipping; /* the latest line was of another set */
} SetChoice;

typedef struct {
    /* The model. */
    Buffer name;
    Names row_names;
    Names column_names;
    Buffer rows;     /* MpsRow, N rows included */
    Buffer columns;  /* MpsColumn */
    Buffer indices;  /* int32_t, in the file's order within a column */
    Buffer values;   /* double, none of them zero */
    Buffer decimals; /* if `exact`, a line "array index text" for each number stored */
    int32_t constraint_count;
    int32_t objective; /* a row, or -1 */
    int sense;         /* from OBJSENSE: 1 minimise, -1 maximise, 0 not given */
    bool maximize_comment;
    Remark warnings[WARNING_KINDS];

    /* The state of the parse. */
    bool exact;
    size_t most_entries; /* rows, columns and nonzeros together */
    int64_t line;
    Section section;
    unsigned sections_seen; /* a bit for each */
    Buffer objective_name;
    int64_t objective_name_line;
    SetChoice sets[3]; /* RHS, RANGES, BOUNDS */
    bool in_integer_block;
    bool spaced_names; /* a name with a space was met, so fixed format is tried first */
    bool out_of_memory;
    char message[4 * QUOTE_SIZE];
} MpsParser;

MpsParser *mps_new(bool exact, uint64_t seed);
bool mps_feed(MpsParser *p, const char *text, size_t size); /* whole lines, ended by line feeds */
bool mps_finish(MpsParser *p);
void mps_free(MpsParser *p);

/* The rest is shared by the parser's own files. */

enum { MAX_WORDS = 24 }; /* more than the six fixed fields can hold */

typedef struct {
    Span text;
    Span words[MAX_WORDS];
    int count;
} Line;

/* A data line whose names are looked up and whose numbers are parsed. */
typedef struct {
    char row_type;
    BoundType bound_type;
    Span name; /* the row, column or set in field 2; empty continues the previous one */
    int count;
    struct {
        int32_t target; /* a row; in BOUNDS a column */
        double value;
        Span text;
    } entries[2];
} Record;

bool mps_read_record(MpsParser *p, const Line *line, Record *record);
bool mps_store_record(MpsParser *p, const Record *record);
bool mps_settle_columns(MpsParser *p);

/* `format` has a %s for each of the spans that it uses. */
bool mps_fail(MpsParser *p, const char *format, Span first, Span second);
bool mps_no_memory(MpsParser *p);
void mps_warn(MpsParser *p, WarningKind kind, Span name);

static inline MpsRow *mps_row(const MpsParser *p, int32_t i) {
    return (MpsRow *)p->rows.data + i;
}

static inline MpsColumn *mps_column(const MpsParser *p, int32_t j) {
    return (MpsColumn *)p->columns.data + j;
}

#endif
