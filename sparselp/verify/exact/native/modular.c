#include "modular.h"

#include <stdlib.h>
#include <string.h>

typedef unsigned __int128 Wide;
typedef __int128 SignedWide;

enum { ROWS, COLUMNS };
enum { CANDIDATES = 4 }; /* lines that Markowitz's search looks at */

typedef struct {
    int index;
    uint64_t value;
} Entry;

typedef struct {
    Entry *entries;
    int64_t size, room;
} List;

/* The rows or the columns. A row lists exactly its active entries. A column lists every row that ever had
 * an entry in it, without values. Active lines are chained by their number of entries. */
typedef struct {
    int size;
    List *lines;
    int *count; /* -1 once pivoted */
    int *head, *next, *previous;
    int *pivot;     /* the line of each pivot */
    List factor;    /* the negated multipliers: L's columns for ROWS, U's rows for COLUMNS */
    int64_t *start; /* of each pivot's part of `factor` */
} Side;

struct Modular {
    uint64_t prime;
    int rank, longest;
    Side side[2];
    uint64_t *inverse; /* of each pivot */
    int *place;        /* of each column in the row being updated, or -1 */
};

static int append(List *list, int index, uint64_t value) {
    if (list->size == list->room) {
        int64_t room = 2 * list->room + 4;
        Entry *grown = realloc(list->entries, room * sizeof(Entry));
        if (!grown)
            return 0;
        list->entries = grown;
        list->room = room;
    }
    list->entries[list->size++] = (Entry){index, value};
    return 1;
}

static uint64_t times(uint64_t a, uint64_t b, uint64_t prime) {
    return (uint64_t)((Wide)a * b % prime);
}

/* a^(prime - 2), by Fermat's little theorem. */
static uint64_t invert(uint64_t a, uint64_t prime) {
    uint64_t result = 1;
    for (uint64_t exponent = prime - 2; exponent; exponent >>= 1) {
        if (exponent & 1)
            result = times(result, a, prime);
        a = times(a, a, prime);
    }
    return result;
}

static void chain(Side *side, int line) {
    int first = side->head[side->count[line]];
    side->next[line] = first;
    side->previous[line] = -1;
    if (first >= 0)
        side->previous[first] = line;
    side->head[side->count[line]] = line;
}

static void unchain(Side *side, int line) {
    int next = side->next[line], previous = side->previous[line];
    if (next >= 0)
        side->previous[next] = previous;
    if (previous >= 0)
        side->next[previous] = next;
    else
        side->head[side->count[line]] = next;
}

static int allocate(Side *side, int size, int longest) {
    side->size = size;
    side->lines = calloc(size + 1, sizeof(List));
    side->count = calloc(size + 1, sizeof(int));
    side->next = calloc(size + 1, sizeof(int));
    side->previous = calloc(size + 1, sizeof(int));
    side->pivot = calloc(size + 1, sizeof(int));
    side->start = calloc(size + 1, sizeof(int64_t));
    side->head = malloc((longest + 1) * sizeof(int));
    if (!side->head)
        return 0;
    memset(side->head, -1, (longest + 1) * sizeof(int));
    return side->lines && side->count && side->next && side->previous && side->pivot && side->start;
}

void modular_free(Modular *lu) {
    if (!lu)
        return;
    for (Side *side = lu->side; side < lu->side + 2; side++) {
        for (int line = 0; side->lines && line < side->size; line++)
            free(side->lines[line].entries);
        free(side->lines);
        free(side->count);
        free(side->head);
        free(side->next);
        free(side->previous);
        free(side->pivot);
        free(side->factor.entries);
        free(side->start);
    }
    free(lu->inverse);
    free(lu->place);
    free(lu);
}

static int insert(Modular *lu, int i, int j, uint64_t value) {
    lu->side[ROWS].count[i]++;
    lu->side[COLUMNS].count[j]++;
    return append(&lu->side[ROWS].lines[i], j, value) && append(&lu->side[COLUMNS].lines[j], i, 0);
}

Modular *modular_new(int rows, int columns, const int64_t *start, const int64_t *index, const int64_t *value,
                     int64_t prime) {
    Modular *lu = calloc(1, sizeof(Modular));
    if (!lu)
        return NULL;
    lu->prime = prime;
    lu->longest = rows > columns ? rows : columns;
    lu->inverse = malloc((rows + 1) * sizeof(uint64_t));
    lu->place = malloc((columns + 1) * sizeof(int));
    int ok = lu->inverse && lu->place && allocate(&lu->side[ROWS], rows, lu->longest) &&
             allocate(&lu->side[COLUMNS], columns, lu->longest);
    for (int i = 0; ok && i < rows; i++)
        for (int64_t k = start[i]; ok && k < start[i + 1]; k++)
            ok = !value[k] || insert(lu, i, (int)index[k], value[k]);
    if (!ok) {
        modular_free(lu);
        return NULL;
    }
    memset(lu->place, -1, columns * sizeof(int));
    for (Side *side = lu->side; side < lu->side + 2; side++)
        for (int line = 0; line < side->size; line++)
            chain(side, line);
    return lu;
}

/* Where an active row has column j, or -1. */
static int find(const Side *rows, int i, int j) {
    const List *row = &rows->lines[i];
    for (int k = 0; rows->count[i] > 0 && k < row->size; k++)
        if (row->entries[k].index == j)
            return k;
    return -1;
}

/* Markowitz's rule: the least (row count - 1)(column count - 1) in a few of the shortest lines. */
static int choose(const Modular *lu, int chosen[2]) {
    int64_t best = INT64_MAX;
    int seen = 0;
    for (int count = 1; count <= lu->longest; count++) {
        for (int which = COLUMNS; which >= ROWS; which--) {
            const Side *side = &lu->side[which], *other = &lu->side[!which];
            for (int line = side->head[count]; line >= 0; line = side->next[line]) {
                for (int k = 0; k < side->lines[line].size; k++) {
                    int across = side->lines[line].entries[k].index;
                    int64_t cost = (int64_t)(count - 1) * (other->count[across] - 1);
                    if (cost < best && (which == ROWS || find(other, across, line) >= 0)) {
                        best = cost;
                        chosen[which] = line;
                        chosen[!which] = across;
                    }
                }
                if (best == 0 || ++seen == CANDIDATES)
                    return 1;
            }
        }
    }
    return seen > 0;
}

/* Take entry k out of row i, and return its value. */
static uint64_t extract(Modular *lu, int i, int k) {
    List *row = &lu->side[ROWS].lines[i];
    Entry entry = row->entries[k];
    row->entries[k] = row->entries[--row->size];
    lu->side[ROWS].count[i]--;
    lu->side[COLUMNS].count[entry.index]--;
    return entry.value;
}

/* Row i += factor * source, dropping what cancels. The columns of `source` are out of their chains. */
static int update(Modular *lu, int i, uint64_t factor, const List *source) {
    List *row = &lu->side[ROWS].lines[i];
    uint64_t prime = lu->prime;
    uint64_t ratio = (uint64_t)(((Wide)factor << 64) / prime); /* Shoup's product needs no other division */
    int ok = 1;
    for (int k = 0; k < row->size; k++)
        lu->place[row->entries[k].index] = k;
    for (int k = 0; ok && k < source->size; k++) {
        Entry entry = source->entries[k];
        uint64_t product = factor * entry.value - (uint64_t)((Wide)ratio * entry.value >> 64) * prime;
        product -= product >= prime ? prime : 0;
        if (lu->place[entry.index] < 0) {
            ok = insert(lu, i, entry.index, product);
        } else {
            uint64_t *value = &row->entries[lu->place[entry.index]].value;
            *value += product;
            *value -= *value >= prime ? prime : 0;
        }
    }
    for (int k = (int)row->size - 1; k >= 0; k--) {
        lu->place[row->entries[k].index] = -1;
        if (!row->entries[k].value)
            extract(lu, i, k);
    }
    return ok;
}

/* Returns the work done, or -1 if memory runs out. */
static int64_t pivot(Modular *lu, const int chosen[2]) {
    Side *rows = &lu->side[ROWS], *columns = &lu->side[COLUMNS];
    int r = chosen[ROWS], c = chosen[COLUMNS];
    const List *row = &rows->lines[r], *column = &columns->lines[c];
    uint64_t prime = lu->prime;
    int64_t work = 100;
    unchain(rows, r);
    unchain(columns, c);
    uint64_t inverse = invert(extract(lu, r, find(rows, r, c)), prime);
    rows->count[r] = -1;
    for (int k = 0; k < row->size; k++) {
        Entry entry = row->entries[k];
        unchain(columns, entry.index);
        columns->count[entry.index]--;
        if (!append(&columns->factor, entry.index, prime - times(entry.value, inverse, prime)))
            return -1;
    }
    for (int k = 0; k < column->size; k++) {
        int i = column->entries[k].index, at = find(rows, i, c);
        if (at < 0)
            continue;
        unchain(rows, i);
        uint64_t factor = prime - times(extract(lu, i, at), inverse, prime);
        if (!append(&rows->factor, i, factor) || (row->size && !update(lu, i, factor, row)))
            return -1;
        chain(rows, i);
        work += row->size + rows->count[i];
    }
    for (int k = 0; k < row->size; k++)
        chain(columns, row->entries[k].index);
    columns->count[c] = -1;
    lu->inverse[lu->rank] = inverse;
    for (int which = ROWS; which <= COLUMNS; which++) {
        lu->side[which].pivot[lu->rank] = chosen[which];
        lu->side[which].start[lu->rank + 1] = lu->side[which].factor.size;
    }
    lu->rank++;
    return work;
}

int modular_eliminate(Modular *lu, int64_t work) {
    int chosen[2];
    while (work > 0) {
        if (!choose(lu, chosen))
            return 1;
        int64_t done = pivot(lu, chosen);
        if (done < 0)
            return -1;
        work -= done;
    }
    return 0;
}

int modular_pivots(const Modular *lu, int64_t *rows, int64_t *columns) {
    for (int k = 0; k < lu->rank; k++) {
        rows[k] = lu->side[ROWS].pivot[k];
        columns[k] = lu->side[COLUMNS].pivot[k];
    }
    return lu->rank;
}

/* Solve L D U x = b modulo the prime, overwriting b. For the transpose, the two sides change places. */
static void solve(const Modular *lu, int transposed, Wide *b, int64_t *x) {
    const Side *first = &lu->side[transposed ? COLUMNS : ROWS];
    const Side *second = &lu->side[transposed ? ROWS : COLUMNS];
    for (int k = 0; k < lu->rank; k++) {
        uint64_t value = (uint64_t)(b[first->pivot[k]] % lu->prime);
        b[first->pivot[k]] = value;
        for (int64_t e = first->start[k]; value && e < first->start[k + 1]; e++)
            b[first->factor.entries[e].index] += (Wide)first->factor.entries[e].value * value;
    }
    for (int k = lu->rank - 1; k >= 0; k--) {
        Wide sum = (Wide)(uint64_t)b[first->pivot[k]] * lu->inverse[k];
        for (int64_t e = second->start[k]; e < second->start[k + 1]; e++)
            sum += (Wide)second->factor.entries[e].value * (uint64_t)x[second->factor.entries[e].index];
        x[second->pivot[k]] = (int64_t)(sum % lu->prime);
    }
}

int modular_lift(const Modular *lu, int transposed, const Terms *terms, const int64_t *right,
                 int64_t right_digits, int64_t *digits, int64_t first, int64_t last, void *carry) {
    int64_t n = lu->rank, prime = lu->prime, lowest = 0;
    SignedWide *residual = malloc((2 * n + 1) * sizeof(SignedWide));
    if (!residual)
        return -1;
    Wide *reduced = (Wide *)residual + n;
    memcpy(residual, carry, n * sizeof(SignedWide));
    while (lowest < terms->count && terms->power[lowest] == 0)
        lowest++;
    for (int64_t step = first; step < last; step++) {
        int64_t *digit = digits + step * n;
        /* What earlier digits leave at this power of the prime. The terms come in order of power. */
        for (int64_t t = lowest; t < terms->count && terms->power[t] <= step; t++) {
            int64_t earlier = digits[(step - terms->power[t]) * n + terms->column[t]];
            residual[terms->row[t]] -= (SignedWide)terms->value[t] * earlier;
        }
        for (int64_t i = 0; i < n; i++) {
            residual[i] += step < right_digits ? right[step * n + i] : 0;
            reduced[i] = (Wide)(residual[i] % prime + prime);
        }
        solve(lu, transposed, reduced, digit);
        for (int64_t t = 0; t < lowest; t++)
            residual[terms->row[t]] -= (SignedWide)terms->value[t] * digit[terms->column[t]];
        for (int64_t i = 0; i < n; i++)
            residual[i] /= prime; /* exactly */
    }
    memcpy(carry, residual, n * sizeof(SignedWide));
    free(residual);
    return 0;
}
