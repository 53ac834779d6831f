/* libFuzzer entry point for the LP parser, and for a solution file's lines; run.sh builds and runs it.
 *
 * Beyond the sanitizers' checks, an accepted model must be well formed, and a refusal must name a line and a
 * cause.
 */
#include <assert.h>
#include <stdlib.h>

#include "lp.h"
#include "values.h"

static void check_value(Span text) {
    Span name;
    double value;
    size_t size = named_value(text, &name, &value);
    assert(size == 0 || (size <= text.length && name.length > 0 && name.length < size && isfinite(value)));
}

static void check_model(const LpParser *p) {
    const LpRow *rows = (const LpRow *)p->rows.data;
    size_t m = p->rows.size / sizeof *rows, entries = p->values.size / sizeof(double), labels = 0;
    int32_t n = p->column_names.count;
    assert(p->indices.size == entries * sizeof(int32_t) && p->columns.size == n * sizeof(LpColumn));
    for (size_t k = 0; k < p->row_names.size; k++)
        labels += p->row_names.data[k] == '\n';
    assert(labels == m && isfinite(p->offset));
    for (size_t i = 0; i < m; i++) {
        size_t start = (size_t)rows[i].start, end = i + 1 < m ? (size_t)rows[i + 1].start : entries;
        assert(start <= end && rows[i].lower < INFINITY && rows[i].upper > -INFINITY);
        for (size_t k = start; k < end; k++) {
            const int32_t *columns = (const int32_t *)p->indices.data;
            assert(columns[k] >= 0 && columns[k] < n && isfinite(((const double *)p->values.data)[k]));
            for (size_t earlier = start; earlier < k; earlier++)
                assert(columns[earlier] != columns[k]);
        }
    }
    for (int32_t j = 0; j < n; j++) {
        const LpColumn *column = lp_column(p, j);
        assert(isfinite(column->cost) && column->lower < INFINITY && column->upper > -INFINITY);
        assert(names_find(&p->column_names, names_get(&p->column_names, j)) == j);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (memchr(data, 0, size)) /* source.py refuses these as binary */
        return -1;
    LpParser *p = lp_new(size % 2, 1);
    bool accepted = true;
    for (size_t start = 0, end = 0; accepted && start < size; start = end) {
        for (size_t lines = 1 + size % 20; lines > 0 && end < size; end++)
            lines -= data[end] == '\n';
        char *block = malloc(end - start); /* a copy, so that a read past it or after it is caught */
        memcpy(block, data + start, end - start);
        accepted = lp_feed(p, block, end - start);
        check_value((Span){block, end - start});
        free(block);
    }
    if (accepted && lp_finish(p))
        check_model(p);
    else
        assert(p->message[0] && (p->line > 0 || size == 0));
    lp_free(p);
    return 0;
}
