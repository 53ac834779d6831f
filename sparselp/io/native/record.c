/* What a data line says.
 *
 * Nothing in a file tells fixed format from free, and a stream cannot be read twice. So each line is cut into
 * the six MPS fields by blanks (free) or by position (fixed), and the first cut whose names are declared and
 * whose numbers parse is taken. Free goes first until the file has shown a name with a space in it.
 */
#include "mps.h"

enum { TYPE, NAME, TARGET_1, VALUE_1, TARGET_2, VALUE_2, FIELD_COUNT };

typedef enum {
    CUT_FREE,
    CUT_FIXED_BYTES,
    CUT_FIXED_CHARACTERS, /* as an editor shows the line: UTF-8 letters count once, tabs stop every 8 */
    CUT_COUNT,
} Cut;

typedef struct {
    const char *format;
    Span text;
} Error;

static BoundType bound_type(Span word) {
    static const char *const words[] = {"UP", "LO", "FX", "LI", "UI", "FR", "MI", "PL", "BV"};
    int type = 0;
    while (type < BOUND_UNKNOWN && !span_is(word, words[type]))
        type++;
    return (BoundType)type;
}

static const Names *targets(const MpsParser *p) {
    return p->section == SECTION_BOUNDS ? &p->column_names : &p->row_names;
}

/* A declared name that starts with $ is still a name. */
static bool starts_comment(const MpsParser *p, Span word) {
    return word.start[0] == '$' && (p->section == SECTION_ROWS || names_find(targets(p), word) < 0);
}

/* Is "FR a b" a set and a column, rather than a column and a needless value? */
static bool names_bound_set(const MpsParser *p, const Line *line) {
    double value;
    Span a = line->words[1];
    Span b = line->words[2];
    if (!parse_number(b, &value) || names_find(&p->column_names, a) < 0)
        return true;
    if (names_find(&p->column_names, b) < 0 || a.start - line->text.start >= 14)
        return false;
    const SetChoice *set = &p->sets[SECTION_BOUNDS - SECTION_RHS];
    return !set->chosen || set->name.size > 0;
}

static bool omits_set_name(const MpsParser *p, const Line *line, int count) {
    if (p->section == SECTION_RHS || p->section == SECTION_RANGES)
        return count % 2 == 0;
    if (p->section != SECTION_BOUNDS || count != 3)
        return p->section == SECTION_BOUNDS && count == 2;
    if (bound_type(line->words[0]) >= BOUND_FR)
        return !names_bound_set(p, line);
    return names_find(&p->column_names, line->words[1]) >= 0 || /* else it is the value that is missing */
           names_find(&p->column_names, line->words[2]) < 0;
}

static bool cut_free(const MpsParser *p, const Line *line, Span *fields) {
    int field = p->section == SECTION_ROWS || p->section == SECTION_BOUNDS ? TYPE : NAME;
    int count = 0;
    while (count < line->count && (field + count <= NAME || !starts_comment(p, line->words[count])))
        count++;
    bool no_set = omits_set_name(p, line, count);
    for (int k = 0; k < count; k++) {
        field += field == NAME && no_set;
        if (field == FIELD_COUNT)
            return false;
        fields[field++] = line->words[k];
    }
    return true;
}

static size_t advance(size_t column, const char *from, const char *to, Cut cut) {
    if (cut == CUT_FIXED_BYTES)
        return column + (size_t)(to - from);
    for (; from < to; from++)
        column += *from == '\t' ? 8 - column % 8 : (*from & 0xC0) != 0x80;
    return column;
}

/* Names must lie within their columns. Numbers may spill over, as many writers let them. */
static bool cut_fixed(const MpsParser *p, const Line *line, Cut cut, Span *fields) {
    static const size_t starts[] = {1, 4, 14, 22, 39, 47};
    static const size_t ends[] = {3, 12, 22, SIZE_MAX, 47, SIZE_MAX};
    const char *at = line->text.start;
    size_t end = 0;
    for (int k = 0; k < line->count; k++) {
        Span word = line->words[k];
        size_t start = advance(end, at, word.start, cut);
        at = word.start + word.length;
        end = advance(start, word.start, at, cut);
        int field = VALUE_2;
        while (field > TYPE && start < starts[field])
            field--;
        bool is_value = field == VALUE_1 || field == VALUE_2;
        bool within = start >= starts[field] && end <= ends[field] && start < ends[field];
        if (start >= starts[TARGET_1] - 2 && starts_comment(p, word) &&
            (is_value || !within || fields[field].length == 0))
            return true;
        if (!within || (fields[field].length && is_value))
            return false;
        const char *first = fields[field].length ? fields[field].start : word.start;
        fields[field] = (Span){first, (size_t)(at - first)};
    }
    return line->count < MAX_WORDS;
}

/* Are the fields that this section needs there, and no others? */
static bool well_shaped(Section section, const Span *fields) {
    unsigned present = 0;
    for (int field = 0; field < FIELD_COUNT; field++)
        present |= (unsigned)(fields[field].length > 0) << field;
    const unsigned pair_1 = 1 << TARGET_1 | 1 << VALUE_1;
    const unsigned pair_2 = 1 << TARGET_2 | 1 << VALUE_2;
    if (section == SECTION_ROWS)
        return present == (1 << TYPE | 1 << NAME);
    present &= ~(1u << NAME);
    if (section == SECTION_BOUNDS)
        return (present | 1 << VALUE_1) == (1 << TYPE | pair_1);
    return present == pair_1 || present == pair_2 || present == (pair_1 | pair_2);
}

static bool refuse(Error *error, const char *format, Span text) {
    *error = (Error){format, text};
    return false;
}

static bool resolve_entry(const MpsParser *p, Span name, Span text, Record *record, Error *error) {
    int32_t target = names_find(targets(p), name);
    if (target < 0 && p->section == SECTION_BOUNDS)
        return refuse(error, "column %s in BOUNDS is not declared in COLUMNS", name);
    if (target < 0)
        return refuse(error, "row %s is not declared in ROWS", name);
    double value = 0;
    if (text.length && !parse_number(text, &value))
        return refuse(error, memchr(text.start, ',', text.length)
                                 ? "%s is not a number: write a decimal point and no commas"
                                 : "%s is not a number",
                      text);
    record->entries[record->count].target = target;
    record->entries[record->count].value = value;
    record->entries[record->count++].text = text;
    return true;
}

static bool resolve_type(const MpsParser *p, const Span *fields, Record *record, Error *error) {
    Span type = fields[TYPE];
    if (p->section == SECTION_ROWS) {
        record->row_type = (char)(type.start[0] & ~0x20); /* upper case */
        return span_is(type, "N") || span_is(type, "L") || span_is(type, "G") || span_is(type, "E") ||
               refuse(error, "row type %s is not N, L, G or E", type);
    }
    record->bound_type = bound_type(type);
    if (span_is(type, "SC") || span_is(type, "SI"))
        return refuse(error, "bound type %s (semi-continuous) is not supported", type);
    if (record->bound_type == BOUND_UNKNOWN)
        return refuse(error, "bound type %s is not UP, LO, FX, FR, MI, PL, BV, LI or UI", type);
    return record->bound_type >= BOUND_FR || fields[VALUE_1].length ||
           refuse(error, "bound type %s needs a column and a value", type);
}

static bool resolve(const MpsParser *p, const Span *fields, Record *record, Error *error) {
    record->name = fields[NAME];
    record->count = 0;
    if (fields[TYPE].length && !resolve_type(p, fields, record, error))
        return false;
    for (int field = TARGET_1; field < FIELD_COUNT; field += 2)
        if (fields[field].length && !resolve_entry(p, fields[field], fields[field + 1], record, error))
            return false;
    return true;
}

static const char *expectation(Section section) {
    switch (section) {
    case SECTION_ROWS:
        return "expected a row type and a name, but found: %s";
    case SECTION_COLUMNS:
        return "expected a column and one or two pairs of row and value, but found: %s";
    case SECTION_BOUNDS:
        return "expected a bound type, a set name, a column and a value, but found: %s";
    default:
        return "expected a set name and one or two pairs of row and value, but found: %s";
    }
}

bool mps_read_record(MpsParser *p, const Line *line, Record *record) {
    Error first = {NULL, NO_TEXT};
    bool fixed_first = p->spaced_names || (p->section == SECTION_ROWS && line->count > 2); /* "COST $" */
    for (int k = 0; k < CUT_COUNT; k++) {
        Cut cut = (Cut)((k + fixed_first) % CUT_COUNT);
        Span fields[FIELD_COUNT] = {{0}};
        bool fits = cut == CUT_FREE ? cut_free(p, line, fields) : cut_fixed(p, line, cut, fields);
        if (!fits || !well_shaped(p->section, fields))
            continue;
        Error error;
        if (resolve(p, fields, record, &error)) {
            Span name = record->name;
            if (cut != CUT_FREE && name.length && memchr(name.start, ' ', name.length))
                p->spaced_names = true;
            return true;
        }
        if (!first.format)
            first = error;
    }
    if (first.format)
        return mps_fail(p, first.format, first.text, NO_TEXT);
    bool has_entries = p->section != SECTION_ROWS && p->section != SECTION_BOUNDS;
    if (has_entries && line->count > 1 && starts_comment(p, line->words[1])) { /* a name, then a comment */
        *record = (Record){.name = line->words[0]};
        return true;
    }
    const char *start = line->words[0].start;
    Span text = {start, line->text.length - (size_t)(start - line->text.start)};
    return mps_fail(p, expectation(p->section), text, NO_TEXT);
}
