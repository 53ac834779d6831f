#define _DEFAULT_SOURCE /* for madvise and posix_memalign */
#include "pages.h"

#include <stdint.h>
#include <stdlib.h>

#if defined(_WIN32)
#include <malloc.h>
#elif defined(__linux__)
#include <sys/mman.h>
#include <unistd.h>
#endif

enum { CACHE_LINE = 64, HUGE_PAGE = 1 << 21 };

void pages_prefer_huge(void *data, size_t bytes) {
#if defined(MADV_HUGEPAGE)
    if (bytes < 2 * HUGE_PAGE) return;
    size_t into_page = (uintptr_t)data % sysconf(_SC_PAGESIZE);
    madvise((void *)((uintptr_t)data - into_page), bytes + into_page, MADV_HUGEPAGE);
#endif
}

#if defined(_WIN32)
void *pages_allocate(size_t bytes) { return _aligned_malloc(bytes ? bytes : 1, CACHE_LINE); }
void pages_free(void *data) { _aligned_free(data); }
#else
void *pages_allocate(size_t bytes) {
    void *data;
    int large = bytes >= 8 * HUGE_PAGE; /* a fresh huge page may take milliseconds */
    if (posix_memalign(&data, large ? HUGE_PAGE : CACHE_LINE, bytes ? bytes : 1)) return NULL;
    if (large) pages_prefer_huge(data, bytes);
    return data;
}
void pages_free(void *data) { free(data); }
#endif
