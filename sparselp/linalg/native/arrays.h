/* Arrays with one spare element, so that none is empty, and in huge pages if they are large. Free them with free. */
#ifndef SPARSELP_ARRAYS_H
#define SPARSELP_ARRAYS_H

#include <stdlib.h>

#include "sparselp/platform/native/pages.h"

static inline void *in_huge_pages(void *data, size_t bytes) {
    if (data) pages_prefer_huge(data, bytes);
    return data;
}

static inline void *new_array(size_t count, size_t size) { return in_huge_pages(malloc((count + 1) * size), count * size); }
static inline void *new_zeros(size_t count, size_t size) { return in_huge_pages(calloc(count + 1, size), count * size); }

#endif
