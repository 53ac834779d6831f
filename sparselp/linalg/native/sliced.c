#include "sliced.h"

#include "arrays.h"

static inline int length_of(Lines lines, int k) { return lines.start[k + 1] - lines.start[k]; }

static inline int class_of(Lines lines, int k) {
    return length_of(lines, k) < LONG_LINE ? length_of(lines, k) : LONG_LINE;
}

/* Orders the lines of a chunk, shortest first. Returns the entries of its slices. */
static size_t sort_chunk(Sliced *A, Chunk *part) {
    int next[LONG_LINE + 2] = {part->from};
    for (int k = part->from; k < part->to; k++) next[class_of(A->lines, k) + 1]++;
    for (int length = 0; length < LONG_LINE; length++) next[length + 1] += next[length];
    part->slices = (next[LONG_LINE] - part->from) / SLICE;
    for (int k = part->from; k < part->to; k++) A->order[next[class_of(A->lines, k)]++] = k;
    size_t entries = 0;
    for (int k = part->from; k < part->from + SLICE * part->slices; k += SLICE)
        entries += SLICE * (A->width[k] = length_of(A->lines, A->order[k + SLICE - 1]));
    return entries;
}

/* A line that is shorter than its slice is filled with zeros. */
static void fill_chunk(Sliced *A, Chunk part) {
    int *index = A->index + part.at;
    double *value = A->value + part.at;
    for (int k = part.from; k < part.from + SLICE * part.slices; k += SLICE) {
        int width = A->width[k];
        for (int lane = 0; lane < SLICE; lane++) {
            int line = A->order[k + lane], from = A->lines.start[line], length = length_of(A->lines, line), t = 0;
            for (; t < length; t++)
                index[SLICE * t + lane] = A->lines.index[from + t], value[SLICE * t + lane] = A->lines.value[from + t];
            for (; t < width; t++) index[SLICE * t + lane] = 0, value[SLICE * t + lane] = 0;
        }
        index += SLICE * width, value += SLICE * width;
    }
}

int sliced_make(Sliced *A, Lines lines, const int *cuts, int chunk_count, int lean) {
    *A = (Sliced){lines, chunk_count, new_array(chunk_count, sizeof(Chunk))};
    if (!cuts || !A->chunks) return -1;
    for (int chunk = 0; chunk < chunk_count; chunk++) A->chunks[chunk] = (Chunk){cuts[chunk], cuts[chunk + 1]};
    if (lean) return 0;
    A->order = new_array(lines.count, sizeof(int)), A->width = new_array(lines.count, 1);
    if (!A->order || !A->width) return -1;
    size_t entries = 0;
    for (int chunk = 0; chunk < chunk_count; chunk++) {
        A->chunks[chunk].at = entries;
        entries += sort_chunk(A, &A->chunks[chunk]);
    }
    A->index = new_array(entries, sizeof(int)), A->value = new_array(entries + 1, sizeof(double));
    if (!A->index || !A->value) return -1;
    for (int chunk = 0; chunk < chunk_count; chunk++) fill_chunk(A, A->chunks[chunk]);
    return 0;
}

void sliced_free(Sliced *A) { free(A->chunks), free(A->order), free(A->width), free(A->index), free(A->value); }
