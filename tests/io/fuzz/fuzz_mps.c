/* libFuzzer entry point for the MPS parser; run.sh builds and runs it.
 *
 * Beyond the sanitizers' checks, an accepted model must be well formed, a refusal must name a line and a
 * cause, and every number must equal what the C library makes of the same text.
 */
#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "mps.h"

static void check_number(const char *text, size_t size) {
    double value;
    if (!parse_number((Span){text, size}, &value))
        return;
    char *copy = calloc(size + 1, 1);
    for (size_t k = 0; k < size; k++)
        copy[k] = text[k] == 'd' || text[k] == 'D' ? 'e' : text[k];
    char *end;
    double expected = strtod(copy, &end);
    assert(value == expected && end == copy + size);
    free(copy);
}

static void check_model(const MpsParser *p) {
    size_t entries = p->values.size / sizeof(double);
    assert(p->indices.size == entries * sizeof(int32_t));
    assert(p->rows.size == p->row_names.count * sizeof(MpsRow));
    assert(p->columns.size == p->column_names.count * sizeof(MpsColumn));
    assert(p->objective == -1 || mps_row(p, p->objective)->type == 'N');
    for (size_t k = 0; k < entries; k++) {
        int32_t row = ((const int32_t *)p->indices.data)[k];
        double value = ((const double *)p->values.data)[k];
        assert(row >= 0 && row < p->constraint_count && isfinite(value) && value != 0);
    }
    for (int32_t j = 0; j < p->column_names.count; j++) {
        const MpsColumn *column = mps_column(p, j);
        assert(column->start >= (j ? column[-1].start : 0) && (size_t)column->start <= entries);
        assert(isfinite(column->cost) && column->lower < INFINITY && column->upper > -INFINITY);
        assert(names_find(&p->column_names, names_get(&p->column_names, j)) == j);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (memchr(data, 0, size)) /* source.py refuses these as binary */
        return -1;
    MpsParser *p = mps_new(size % 2, 1);
    bool accepted = true;
    for (size_t start = 0, end = 0; accepted && start < size; start = end) {
        for (size_t lines = 1 + size % 20; lines > 0 && end < size; end++)
            lines -= data[end] == '\n';
        char *block = malloc(end - start); /* a copy, so that a read past it or after it is caught */
        memcpy(block, data + start, end - start);
        accepted = mps_feed(p, block, end - start);
        check_number(block, end - start - (block[end - start - 1] == '\n'));
        free(block);
    }
    if (accepted && mps_finish(p))
        check_model(p);
    else
        assert(p->message[0] && (p->line > 0 || size == 0));
    mps_free(p);
    return 0;
}
