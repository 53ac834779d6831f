/* Large arrays. With small pages, most visits to one would also miss the processor's table of addresses. */
#ifndef SPARSELP_PAGES_H
#define SPARSELP_PAGES_H

#include <stddef.h>

/* Memory that starts a cache line, and is in huge pages if it is large and the system has them. Null if there is none. */
void *pages_allocate(size_t bytes);
void pages_free(void *data);

/* Asks for huge pages under memory that came from malloc. */
void pages_prefer_huge(void *data, size_t bytes);

#endif
