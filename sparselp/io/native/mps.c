/* Lines, section headers and messages. */
#include "mps.h"

#include <stdio.h>
#include <stdlib.h>

static const struct {
    const char *word;
    Section section;
} HEADERS[] = {
    {"NAME", SECTION_NAME},       {"OBJSENSE", SECTION_OBJSENSE}, {"OBJSENS", SECTION_OBJSENSE},
    {"OBJNAME", SECTION_OBJNAME}, {"ROWS", SECTION_ROWS},         {"COLUMNS", SECTION_COLUMNS},
    {"RHS", SECTION_RHS},         {"RANGES", SECTION_RANGES},     {"BOUNDS", SECTION_BOUNDS},
    {"ENDATA", SECTION_ENDATA},
};

static const char *const UNSUPPORTED[][2] = {
    {"QUADOBJ", "quadratic objective"},      {"QMATRIX", "quadratic objective"},
    {"QSECTION", "quadratic terms"},         {"QCMATRIX", "quadratic constraints"},
    {"CSECTION", "conic constraints"},       {"SOS", "special ordered sets"},
    {"SETS", "special ordered sets"},        {"INDICATORS", "indicator constraints"},
    {"GENCONS", "general constraints"},      {"PWLOBJ", "piecewise-linear objective"},
    {"LAZYCONS", "lazy constraints"},        {"USERCUTS", "user cuts"},
    {"DELAYEDROWS", "lazy constraints"},     {"MODELCUTS", "user cuts"},
    {"PWLNAM", "piecewise-linear terms"},    {"PWLCON", "piecewise-linear terms"},
    {"SCENARIOS", "multiple scenarios"},
};

bool mps_fail(MpsParser *p, const char *format, Span first, Span second) {
    char quoted[2][QUOTE_SIZE];
    span_quote(quoted[0], first);
    span_quote(quoted[1], second);
    snprintf(p->message, sizeof p->message, format, quoted[0], quoted[1]);
    return false;
}

bool mps_no_memory(MpsParser *p) {
    p->out_of_memory = true;
    return mps_fail(p, "the model does not fit in memory", NO_TEXT, NO_TEXT);
}

void mps_warn(MpsParser *p, WarningKind kind, Span name) {
    remark(&p->warnings[kind], name);
}

static void split_words(Span text, Line *line) {
    const char *at = text.start;
    const char *end = at + text.length;
    while (end > at && is_blank(end[-1]))
        end--;
    line->text = (Span){at, (size_t)(end - at)};
    line->count = 0;
    while (at < end && line->count < MAX_WORDS) {
        while (is_blank(*at))
            at++;
        const char *start = at;
        while (at < end && ((unsigned char)*at > ' ' || !is_blank(*at)))
            at++;
        line->words[line->count++] = (Span){start, (size_t)(at - start)};
    }
}

/* The number of words before a $ comment, which is looked for from word `first` on. */
static int words_before_comment(const Line *line, int first) {
    for (int k = first; k < line->count; k++)
        if (line->words[k].start[0] == '$')
            return k;
    return line->count;
}

/* Word `first` and those after it, up to a $ comment. */
static Span words_from(const Line *line, int first) {
    if (first >= line->count)
        return NO_TEXT;
    Span last = line->words[words_before_comment(line, first + 1) - 1];
    return (Span){line->words[first].start, (size_t)(last.start - line->words[first].start) + last.length};
}

static bool seen(const MpsParser *p, Section section) {
    return p->sections_seen >> section & 1;
}

static int sense_of(Span word) {
    if (span_is(word, "MAX") || span_is(word, "MAXIMIZE") || span_is(word, "MAXIMISE"))
        return -1;
    return span_is(word, "MIN") || span_is(word, "MINIMIZE") || span_is(word, "MINIMISE");
}

/* PuLP records the sense as "*SENSE:Maximize". */
static void read_comment(MpsParser *p, const Line *line) {
    Span first = line->words[0];
    size_t prefix = strlen("*SENSE:");
    if (seen(p, SECTION_ROWS) || first.length < prefix || !span_is((Span){first.start, prefix}, "*SENSE:"))
        return;
    Span word = {first.start + prefix, first.length - prefix};
    p->maximize_comment = sense_of(word.length ? word : words_from(line, 1)) < 0;
}

static bool read_sense(MpsParser *p, Span word) {
    int sense = sense_of(word);
    if (sense == 0)
        return mps_fail(p, "OBJSENSE must be MAX or MIN, not %s", word, NO_TEXT);
    if (p->sense == -sense)
        return mps_fail(p, "OBJSENSE is given as both MAX and MIN", NO_TEXT, NO_TEXT);
    p->sense = sense;
    return true;
}

static bool read_objective_name(MpsParser *p, const Line *line, int first) {
    Span name = words_from(line, first);
    if (first == 0 && name.start - line->text.start == 4 && line->text.length <= 12)
        name.length = line->text.length - 4; /* a $ within field 2 is part of the name */
    if (p->objective_name.size)
        return mps_fail(p, "OBJNAME names a second row, %s", name, NO_TEXT);
    if (seen(p, SECTION_COLUMNS) && (p->objective < 0 || names_find(&p->row_names, name) != p->objective))
        return mps_fail(p, "OBJNAME must come before COLUMNS", NO_TEXT, NO_TEXT);
    p->objective_name_line = p->line;
    return buffer_append(&p->objective_name, name.start, name.length) || mps_no_memory(p);
}

/* OBJNAME replaces the first N row. */
static bool choose_objective(MpsParser *p) {
    if (p->objective_name.size == 0)
        return true;
    Span name = buffer_span(&p->objective_name);
    p->objective = names_find(&p->row_names, name);
    if (p->objective >= 0 && mps_row(p, p->objective)->type == 'N')
        return true;
    p->line = p->objective_name_line;
    return mps_fail(p, "OBJNAME names %s, which is not an N row in ROWS", name, NO_TEXT);
}

static bool check_order(MpsParser *p, Section next, Span word) {
    if (p->section == SECTION_OBJSENSE && p->sense == 0)
        return mps_fail(p, "OBJSENSE has no MAX or MIN before %s", word, NO_TEXT);
    if (p->section == SECTION_OBJNAME && p->objective_name.size == 0)
        return mps_fail(p, "OBJNAME has no row name before %s", word, NO_TEXT);
    if (next > SECTION_ROWS && !seen(p, SECTION_ROWS))
        return mps_fail(p, "%s comes before any ROWS section", word, NO_TEXT);
    if (next > SECTION_COLUMNS && !seen(p, SECTION_COLUMNS))
        return mps_fail(p, "%s comes before any COLUMNS section", word, NO_TEXT);
    if ((next == SECTION_ROWS || next == SECTION_COLUMNS) && seen(p, next))
        return mps_fail(p, "there is a second %s section", word, NO_TEXT);
    return true;
}

static bool open_section(MpsParser *p, Section section, const Line *line) {
    if (!check_order(p, section, line->words[0]))
        return false;
    p->section = section;
    p->sections_seen |= 1u << section;
    Span rest = words_from(line, 1);
    if (section == SECTION_NAME) {
        p->name.size = 0;
        return buffer_append(&p->name, rest.start, rest.length) || mps_no_memory(p);
    }
    if (words_before_comment(line, 1) == 1)
        return section != SECTION_COLUMNS || choose_objective(p);
    if (section == SECTION_OBJSENSE)
        return read_sense(p, rest);
    if (section == SECTION_OBJNAME)
        return read_objective_name(p, line, 1);
    return mps_fail(p, "unexpected text after %s: %s", line->words[0], rest);
}

static bool is_marker_word(Span word, const char *keyword) {
    if (word.length > 2 && (word.start[0] == '\'' || word.start[0] == '"') &&
        word.start[word.length - 1] == word.start[0])
        word = (Span){word.start + 1, word.length - 2};
    return span_is(word, keyword);
}

/* The word after 'MARKER', or nothing if this is not a marker line. */
static Span marker_kind(const MpsParser *p, const Line *line) {
    int count = words_before_comment(line, 1);
    if (count >= 2 && is_marker_word(line->words[count - 2], "MARKER") &&
        names_find(&p->row_names, line->words[count - 2]) < 0) {
        double number;
        if (!parse_number(line->words[count - 1], &number))
            return line->words[count - 1];
    }
    return NO_TEXT;
}

static bool read_marker(MpsParser *p, Span kind) {
    if (is_marker_word(kind, "SOSORG"))
        return mps_fail(p, "marker %s (special ordered sets) is not supported", kind, NO_TEXT);
    p->in_integer_block = is_marker_word(kind, "INTORG");
    if (p->in_integer_block || is_marker_word(kind, "INTEND"))
        return true;
    return mps_fail(p, "marker %s is neither 'INTORG' nor 'INTEND'", kind, NO_TEXT);
}

/* CPLEX and Gurobi follow each objective's name with its priority, its weight and two tolerances. */
static bool is_one_of_many_objectives(const Line *line) {
    double number;
    bool is_objective = words_before_comment(line, 2) == 6 && span_is(line->words[0], "N");
    for (int k = 2; is_objective && k < 6; k++)
        is_objective = parse_number(line->words[k], &number);
    return is_objective;
}

static bool read_data(MpsParser *p, const Line *line) {
    Span first = line->words[0];
    if (first.start[0] == '$' && (line->count == 1 || first.start - line->text.start >= 14) &&
        names_find(&p->row_names, first) < 0 && names_find(&p->column_names, first) < 0)
        return true; /* nothing but a comment in field 3 or 5 */
    if (p->section == SECTION_OBJSENSE)
        return read_sense(p, words_from(line, 0));
    if (p->section == SECTION_OBJNAME)
        return read_objective_name(p, line, 0);
    if (p->section < SECTION_ROWS)
        return mps_fail(p, "expected a section such as NAME or ROWS, starting in column 1, but found %s",
                        words_from(line, 0), NO_TEXT);
    if (p->section == SECTION_ROWS && is_one_of_many_objectives(line))
        return mps_fail(p, "multiple objectives are not supported: row %s has the priority and weight of a "
                           "multi-objective file", line->words[1], NO_TEXT);
    Span marker = p->section == SECTION_COLUMNS ? marker_kind(p, line) : NO_TEXT;
    if (marker.length)
        return read_marker(p, marker);
    Record record;
    return mps_read_record(p, line, &record) && mps_store_record(p, &record);
}

/* A line that starts in column 1 is a header, or else data that was not indented. */
static bool read_unindented(MpsParser *p, const Line *line) {
    Span word = line->words[0];
    int count = words_before_comment(line, 1);
    if (p->section >= SECTION_COLUMNS && count >= 3)
        return read_data(p, line);
    for (size_t k = 0; k < COUNT(HEADERS); k++)
        if (span_is(word, HEADERS[k].word))
            return open_section(p, HEADERS[k].section, line);
    if (p->section >= SECTION_ROWS && count == 1)
        return mps_fail(p, "%s is not an MPS section", word, NO_TEXT);
    return read_data(p, line);
}

static bool check_supported(MpsParser *p, Span word) {
    for (size_t k = 0; k < COUNT(UNSUPPORTED); k++)
        if (span_is(word, UNSUPPORTED[k][0]))
            return mps_fail(p, "%s (%s) is not supported", word, span_of(UNSUPPORTED[k][1]));
    return true;
}

static bool read_line(MpsParser *p, const Line *line) {
    if (line->count == 0)
        return true;
    if (line->text.start[0] == '*') {
        read_comment(p, line);
        return true;
    }
    bool indented = is_blank(line->text.start[0]);
    if (!indented && !check_supported(p, line->words[0])) /* some writers put quadratic terms after ENDATA */
        return false;
    if (p->section == SECTION_ENDATA) {
        mps_warn(p, WARN_AFTER_ENDATA, words_from(line, 0));
        return true;
    }
    return indented ? read_data(p, line) : read_unindented(p, line);
}

MpsParser *mps_new(bool exact, uint64_t seed) {
    MpsParser *p = calloc(1, sizeof *p);
    if (p) {
        p->exact = exact;
        p->most_entries = INT32_MAX;
        p->objective = -1;
        p->row_names.seed = seed;
        p->column_names.seed = seed;
    }
    return p;
}

/* In a large model every look-up of a name misses the cache. Asking ahead for a batch overlaps the waits. */
static void prefetch_names(const MpsParser *p, const Line *lines, int count) {
    if (p->section != SECTION_COLUMNS)
        return;
    for (const Line *line = lines; line < lines + count; line++) {
        if (line->count > 0)
            names_prefetch(&p->column_names, line->words[0]);
        for (int k = 1; k < line->count; k += 2)
            names_prefetch(&p->row_names, line->words[k]);
    }
    for (const Line *line = lines; line < lines + count; line++) {
        for (int k = 1; k < line->count; k += 2) {
            int32_t i = names_find(&p->row_names, line->words[k]);
            if (i >= 0)
                PREFETCH(&mps_row(p, i)->last_column);
        }
    }
}

bool mps_feed(MpsParser *p, const char *text, size_t size) {
    const char *end = text + size;
    while (text < end) {
        Line lines[16];
        int count = 0;
        while (text < end && count < (int)COUNT(lines)) {
            const char *feed = memchr(text, '\n', (size_t)(end - text));
            split_words((Span){text, (size_t)((feed ? feed : end) - text)}, &lines[count++]);
            text = feed ? feed + 1 : end;
        }
        prefetch_names(p, lines, count);
        for (int k = 0; k < count; k++) {
            p->line++;
            if (!read_line(p, &lines[k]))
                return false;
        }
    }
    return true;
}

bool mps_finish(MpsParser *p) {
    if (p->section == SECTION_NONE)
        return mps_fail(p, "the file is empty but for comments and blank lines", NO_TEXT, NO_TEXT);
    if (p->section != SECTION_ENDATA)
        return mps_fail(p, "the file ends without ENDATA and may be cut short", NO_TEXT, NO_TEXT);
    return mps_settle_columns(p);
}

void mps_free(MpsParser *p) {
    if (!p)
        return;
    Buffer *buffers[] = {&p->name, &p->rows, &p->columns, &p->indices, &p->values, &p->decimals,
                         &p->objective_name, &p->sets[0].name, &p->sets[1].name, &p->sets[2].name};
    for (size_t k = 0; k < COUNT(buffers); k++)
        buffer_free(buffers[k]);
    names_free(&p->row_names);
    names_free(&p->column_names);
    free(p);
}
