/* A set of indices that can be read in order, at a cost that hardly depends on how large they are. */
#ifndef SPARSELP_LU_MARKS_H
#define SPARSELP_LU_MARKS_H

#include <stdbool.h>
#include <string.h>

#include "task.h"

#define STRETCH 16 /* words */

typedef struct {
    uint64_t *word; /* a bit for each index */
    bool *stretch;  /* false where all of a stretch's words are blank */
} Marks;

static inline Marks marks_create(Task *task, int size) {
    return (Marks){TASK_ZEROS(task, uint64_t, size / 64 + 1), TASK_ZEROS(task, bool, size / (64 * STRETCH) + 1)};
}

static inline void mark(Marks marks, int k) {
    marks.word[k >> 6] |= (uint64_t)1 << (k & 63);
    marks.stretch[(unsigned)k / (64 * STRETCH)] = true;
}

static inline bool are_blank(const bool *stretches) { /* eight of them */
    uint64_t flags;
    memcpy(&flags, stretches, sizeof flags);
    return !flags;
}

/* The first word from w on, up (step 1) or down (step −1), that is not blank; or `end`. The caller has blanked
 * the words before w, so a stretch that the search leaves is blank. */
static inline __attribute__((always_inline)) int next_marked(Marks marks, int w, int end, int step) {
    while (step * (end - w) > 0) {
        int s = (unsigned)w / STRETCH, beyond = step > 0 ? (s + 1) * STRETCH : s * STRETCH - 1;
        if (marks.stretch[s]) {
            for (; w != beyond; w += step)
                if (w == end || marks.word[w])
                    return w;
            marks.stretch[s] = false;
        }
        for (w = beyond; step * (end - w) > 8 * STRETCH; w += step * 8 * STRETCH)
            if (!are_blank(marks.stretch + (unsigned)w / STRETCH - (step > 0 ? 0 : 7)))
                break;
    }
    return end;
}

/* The work of finding so many indices among so many words. */
static inline int search_work(int found, int words) {
    int64_t sparse = 4 * (int64_t)found + words / 256 + 8;
    return sparse < words / 4 ? (int)sparse : words / 4;
}

#endif
