/* The lines of a solution or basis file that name a model's rows or columns in the model's own order. */
#ifndef SPARSELP_IO_VALUES_H
#define SPARSELP_IO_VALUES_H

#include "text.h"

/* If `text` starts with the line "name value", for a finite value, gives the line's size. Otherwise 0. */
static inline size_t named_value(Span text, Span name, double *value) {
    if (text.length <= name.length || memcmp(text.start, name.start, name.length) != 0 ||
        text.start[name.length] != ' ')
        return 0;
    const char *start = text.start + name.length + 1;
    const char *feed = memchr(start, '\n', text.length - name.length - 1);
    if (!feed || !parse_number((Span){start, (size_t)(feed - start)}, value) || !isfinite(*value))
        return 0;
    return (size_t)(feed + 1 - text.start);
}

#endif
