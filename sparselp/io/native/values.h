/* The lines of a solution or basis file: a name, which may hold blanks, and a value. */
#ifndef SPARSELP_IO_VALUES_H
#define SPARSELP_IO_VALUES_H

#include "text.h"

/* The size of the first line of `text` with its line feed; or 0, unless it is a name and a finite value. */
static inline size_t named_value(Span text, Span *name, double *value) {
    const char *feed = memchr(text.start, '\n', text.length);
    if (!feed)
        return 0;
    const char *start = text.start, *end = feed;
    while (start < end && is_blank(*start))
        start++;
    while (end > start && is_blank(end[-1]))
        end--;
    const char *cut = end;
    while (cut > start && !is_blank(cut[-1]))
        cut--;
    if (cut == start || !parse_number((Span){cut, (size_t)(end - cut)}, value) || !isfinite(*value))
        return 0;
    while (is_blank(cut[-1]))
        cut--;
    *name = (Span){start, (size_t)(cut - start)};
    return (size_t)(feed + 1 - text.start);
}

#endif
