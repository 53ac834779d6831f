/* The dense work on panels; see ldl_tasks.h. */

#define FITS (BITS / 8 / (int)sizeof(Real))
#define LANES (FITS < TILE ? FITS : TILE)
#define PARTS (TILE / LANES)
#define Lanes NAMED(Lanes)
#define AT(pointer) (*(Lanes *)(pointer))
#define INLINE static inline __attribute__((always_inline)) TARGET
#define UNROLLED _Pragma("GCC unroll 8")

typedef Real Lanes __attribute__((vector_size(LANES * sizeof(Real)), aligned(sizeof(Real)), may_alias));

/* Where one register holds a tile's column, one instruction picks lanes from two of them. Clang has no such builtin. */
#define Picks NAMED(Picks)
typedef __typeof__(_Generic((Real)0, float: (int32_t)0, double: (int64_t)0)) Picks
    __attribute__((vector_size(sizeof(Lanes))));
#if defined(__clang__)
#define SHUFFLES 0
#define PICKED(first, second, picks) ((void)(picks), (first) + (second))
#else
#define SHUFFLES (LANES == TILE)
#define PICKED(first, second, picks) __builtin_shuffle(first, second, picks)
#endif

/* The solves work on vectors of SUMS doubles. */
#define SUMS (BITS / 64)
#define Sums NAMED(Sums)
#define SUM_AT(pointer) (*(Sums *)(pointer))
#define WIDENED(pointer) NAMED(widened)(pointer)

typedef double Sums __attribute__((vector_size(BITS / 8), aligned(8), may_alias));

INLINE Sums NAMED(widened)(const Real *entries) {
    Sums wide;
    UNROLLED for (int v = 0; v < SUMS; v++) wide[v] = entries[v];
    return wide;
}

/* out[t][c] = Σₖ a[t][k] · b[k][c], for `tiles` tiles of a that lie `stride` apart. */
INLINE void NAMED(multiply_fixed)(int tiles, int columns, int depth, const Real *a, int64_t stride,
                                  const Real *b, Real *out) {
    Lanes sum[TILES * PARTS][COLUMNS];
    UNROLLED for (int v = 0; v < tiles * PARTS; v++) UNROLLED
        for (int c = 0; c < columns; c++) sum[v][c] = (Lanes){0};
    for (int k = 0; k < depth; k++, a += TILE, b += COLUMNS) {
        Lanes left[TILES * PARTS];
        __builtin_prefetch(a + tiles * stride);
        UNROLLED for (int v = 0; v < tiles * PARTS; v++)
            left[v] = AT(a + v / PARTS * stride + v % PARTS * LANES);
        UNROLLED for (int c = 0; c < columns; c++) UNROLLED
            for (int v = 0; v < tiles * PARTS; v++) sum[v][c] = multiply_add(left[v], b[c], sum[v][c]);
    }
    UNROLLED for (int v = 0; v < tiles * PARTS; v++) UNROLLED
        for (int c = 0; c < columns; c++)
            AT(out + (v / PARTS * COLUMNS + c) * TILE + v % PARTS * LANES) = sum[v][c];
}

#ifdef PAIRED
/* The same for an even number of tiles of floats, two to a register. */
INLINE void NAMED(multiply_pairs)(int tiles, int columns, int depth, const Real *a, int64_t stride,
                                  const Real *b, Real *out) {
    Floats16 sum[TILES / 2][COLUMNS];
    UNROLLED for (int v = 0; v < tiles / 2; v++) UNROLLED
        for (int c = 0; c < columns; c++) sum[v][c] = (Floats16){0};
    for (int k = 0; k < depth; k++, a += TILE, b += COLUMNS) {
        Floats16 left[TILES / 2];
        __builtin_prefetch(a + tiles * stride);
        UNROLLED for (int v = 0; v < tiles / 2; v++)
            left[v] = joined_halves(AT(a + 2 * v * stride), AT(a + (2 * v + 1) * stride));
        UNROLLED for (int c = 0; c < columns; c++) UNROLLED
            for (int v = 0; v < tiles / 2; v++) sum[v][c] = multiply_add(left[v], b[c], sum[v][c]);
    }
    UNROLLED for (int v = 0; v < tiles / 2; v++) UNROLLED
        for (int c = 0; c < columns; c++) {
            AT(out + (2 * v * COLUMNS + c) * TILE) = low_half(sum[v][c]);
            AT(out + ((2 * v + 1) * COLUMNS + c) * TILE) = high_half(sum[v][c]);
        }
}
#endif

INLINE void NAMED(multiply_tiles)(int tiles, int columns, int depth, const Real *a, int64_t stride,
                                  const Real *b, Real *out) {
#ifdef PAIRED
    if (tiles == TILES) return NAMED(multiply_pairs)(TILES, columns, depth, a, stride, b, out);
    for (; tiles > 1; tiles -= 2, a += 2 * stride, out += 2 * COLUMNS * TILE)
        NAMED(multiply_pairs)(2, columns, depth, a, stride, b, out);
#else
    if (tiles == TILES) return NAMED(multiply_fixed)(TILES, columns, depth, a, stride, b, out);
#endif
    for (; tiles > 0; tiles--, a += stride, out += COLUMNS * TILE)
        NAMED(multiply_fixed)(1, columns, depth, a, stride, b, out);
}

#ifdef CRAMPED
__attribute__((noinline))
#endif
static TARGET void NAMED(multiply)(int tiles, int columns, int depth, const Real *a, int64_t stride,
                                   const Real *b, Real *out) {
    if (columns <= COLUMNS / 2) NAMED(multiply_tiles)(tiles, COLUMNS / 2, depth, a, stride, b, out);
    else NAMED(multiply_tiles)(tiles, COLUMNS, depth, a, stride, b, out);
}

/* Packs L[from:to, :depth] · D in blocks of COLUMNS rows, and notes the terms that it adds to their pivots. */
INLINE void NAMED(pack)(const Ldl *f, const Panel *source, int from, int to, int depth, Real *packed) {
    Real d[PANEL];
    int by_tiles = SHUFFLES && COLUMNS == TILE;
    for (int k = 0; k < depth; k++) d[k] = f->d[source->first + k];
    for (int top = from & -TILE; top < to; top += TILE) {
        const Real *tile = VALUES(source) + (int64_t)top * source->width;
        Lanes sum[PARTS] = {0};
        Real terms[TILE];
        for (int k = 0; k < depth; k++)
            UNROLLED for (int v = 0; v < PARTS; v++) {
                Lanes entry = AT(tile + k * TILE + v * LANES);
                sum[v] += entry * entry * (Real)fabs(d[k]);
            }
        UNROLLED for (int v = 0; v < PARTS; v++) AT(terms + v * LANES) = sum[v];
        for (int r = top < from ? from : top; r < least(to, top + TILE); r++) {
            Real *out = packed + (r - from) / COLUMNS * COLUMNS * depth + (r - from) % COLUMNS;
            for (int k = 0; !by_tiles && k < depth; k++) out[k * COLUMNS] = tile[k * TILE + r - top] * d[k];
            f->terms[source->rows[r]] += terms[r - top];
        }
    }
    for (int r = from; by_tiles && r < to; r += TILE) { /* a block's rows lie in two tiles */
        const Real *tile = VALUES(source) + (int64_t)(r & -TILE) * source->width;
        const Real *next = (r | (TILE - 1)) + 1 < to ? tile + TILE * source->width : tile;
        Picks picks;
        UNROLLED for (int i = 0; i < LANES; i++) picks[i] = r % TILE + least(i, to - 1 - r);
        for (int k = 0; k < depth; k++)
            AT(packed + (r - from) * depth + k * TILE) = PICKED(AT(tile + k * TILE), AT(next + k * TILE), picks) * d[k];
    }
    for (int c = to - from; !by_tiles && c % COLUMNS; c++)
        for (int k = 0; k < depth; k++) packed[(c / COLUMNS * depth + k) * COLUMNS + c % COLUMNS] = 0;
}

/* Where the rows of one tile of a product go: to `count` tiles of the target, or one by one if that is 0. */
#define Route NAMED(Route)
typedef struct {
    int count, adjacent; /* whether they fill one tile */
    int at[MOST_ROUTES];
    Picks picks[MOST_ROUTES]; /* for each row of that tile, the product's, or TILE for none */
} Route;

INLINE void NAMED(find_route)(const int *offset, int first, int end, int shuffles, Route *route) {
    route->adjacent = end - first == TILE && offset[TILE - 1] == offset[0] + TILE - 1;
    route->count = 0;
    if (route->adjacent || !shuffles) return;
    for (int i = first, last = -1; i < end; i++) {
        if ((offset[i] & -TILE) != last) {
            if (route->count == MOST_ROUTES) return (void)(route->count = 0);
            route->at[route->count] = last = offset[i] & -TILE;
            route->picks[route->count++] = (Picks){0} + TILE;
        }
        route->picks[route->count - 1][offset[i] & (TILE - 1)] = i;
    }
}

/* Subtracts rows first .. end of one tile of a product from the columns of the target that start at `starts`. */
INLINE void NAMED(deliver)(const Real *product, int columns, const int *offset, int first, int end,
                           const Route *route, Real *target, const int *starts) {
    if (route->adjacent) {
        for (int c = 0; c < columns; c++) UNROLLED
            for (int v = 0; v < TILE; v += LANES) AT(target + offset[0] + starts[c] + v) -= AT(product + c * TILE + v);
    } else if (route->count) {
        for (int u = 0; u < route->count; u++) {
            Real *tile = target + route->at[u];
            Picks picks = route->picks[u];
            for (int c = 0; c < columns; c++) AT(tile + starts[c]) -= PICKED(AT(product + c * TILE), (Lanes){0}, picks);
        }
    } else if (end - first == TILE) {
        int64_t place[TILE];
        UNROLLED for (int i = 0; i < TILE; i++) place[i] = offset[i];
        for (int c = 0; c < columns; c++) UNROLLED
            for (int i = 0; i < TILE; i++) target[starts[c] + place[i]] -= product[c * TILE + i];
    } else {
        for (int i = first; i < end; i++)
            for (int c = 0; c < columns; c++) target[offset[i] + starts[c]] -= product[c * TILE + i];
    }
}

/* target −= L[from:, :depth] · D · L[from:to, :depth]ᵀ for the source panel L, whose row r goes to offset[r]. */
static TARGET void NAMED(subtract_product)(const Panel *source, int from, int to, int depth, const Ldl *f,
                                           const Panel *target, const Scratch *s) {
    int width = source->width, height = source->height, starts[PANEL];
    int shuffles = SHUFFLES && to - from >= TILE && target->width > 1; /* which repay their routes */
    NAMED(pack)(f, source, from, to, depth, s->packed);
    for (int c = 0; c < to - from; c++) starts[c] = (source->rows[from + c] - target->first) * TILE;

    Real block[TILES * COLUMNS * TILE] __attribute__((aligned(64)));
    Route routes[TILES];
    for (int top = from & -TILE; top < height; top += TILES * TILE) {
        int tiles = least(TILES, (height - top + TILE - 1) / TILE),
            reach = least(to, top + tiles * TILE) - from;
        const Real *left = VALUES(source) + (int64_t)top * width;
        for (int t = 0, r = top; t < tiles; t++, r += TILE)
            NAMED(find_route)(s->offset + r, r < from ? from - r : 0, least(TILE, height - r), shuffles, routes + t);
        for (int c0 = 0; c0 < reach; c0 += COLUMNS) {
            int columns = least(COLUMNS, reach - c0);
            NAMED(multiply)(tiles, columns, depth, left, (int64_t)TILE * width, (Real *)s->packed + c0 * depth,
                            block);
            for (int t = 0, r = top; t < tiles; t++, r += TILE)
                NAMED(deliver)(block + t * COLUMNS * TILE, columns, s->offset + r, r < from ? from - r : 0,
                               least(TILE, height - r), routes + t, VALUES(target), starts + c0);
        }
    }
}

/* Factors columns k0 .. k0 + 8 of a panel that has all its updates from earlier columns. */
static TARGET void NAMED(factor_strip)(Ldl *f, const Panel *p, int k0) {
    int count = least(TILE, p->width - k0);
    Real *corner = VALUES(p) + tile_offset(k0, p->width) + k0 * TILE, scaled[TILE][TILE], inverse[TILE];
    for (int k = 0; k < count; k++) {
        Real *column = corner + k * TILE;
        inverse[k] = take_pivot(f, p->first + k0 + k, column[k]);
        for (int i = 0; i <= k; i++) column[i] = 0;
        for (int i = 0; i < TILE; i++) scaled[k][i] = inverse[k] ? column[i] : 0, column[i] *= inverse[k];
        for (int j = k + 1; j < count; j++) f->terms[p->first + k0 + j] += fabs(column[j] * scaled[k][j]);
        for (int j = k + 1; j < count; j++) UNROLLED
            for (int v = 0; v < TILE; v += LANES) AT(corner + j * TILE + v) -= AT(column + v) * scaled[k][j];
    }
    for (int r = k0 + TILE; r < p->height; r += TILE) {
        Real *tile = corner + (int64_t)(r - k0) * p->width;
        for (int v = 0; v < TILE; v += LANES)
            for (int j = 0; j < count; j++) { /* lᵢⱼ = (aᵢⱼ − Σₖ lᵢₖ dₖ lⱼₖ) / dⱼ */
                Lanes entry = AT(tile + j * TILE + v);
                for (int k = 0; k < j; k++) entry = multiply_add(AT(tile + k * TILE + v), -scaled[k][j], entry);
                AT(tile + j * TILE + v) = entry * inverse[j];
            }
    }
}

/* x[rows] −= L x[own columns], for rows from .. to; these are all of its own, or none. */
static TARGET void NAMED(forward_panel)(const Ldl *f, const Panel *p, int from, int to, double *x) {
    const double *own = x + p->first;
    for (int r = from & -TILE; r < to; r += TILE) {
        const Real *tile = VALUES(p) + (int64_t)r * p->width;
        int known = least(r, p->width), count = least(TILE, to - r), k = 0;
        double sum[TILE];
        Sums even[TILE / SUMS] = {0}, odd[TILE / SUMS] = {0};
        for (; k + 1 < known; k += 2) UNROLLED
            for (int v = 0; v < TILE / SUMS; v++) {
                __builtin_prefetch((char *)(tile + k * TILE) + FETCH_AHEAD);
                even[v] += WIDENED(tile + k * TILE + v * SUMS) * own[k];
                odd[v] += WIDENED(tile + (k + 1) * TILE + v * SUMS) * own[k + 1];
            }
        if (k < known) UNROLLED
            for (int v = 0; v < TILE / SUMS; v++) even[v] += WIDENED(tile + k * TILE + v * SUMS) * own[k];
        UNROLLED for (int v = 0; v < TILE / SUMS; v++)
            SUM_AT(sum + v * SUMS) = even[v] + odd[v];
        int solved = r < p->width ? least(TILE, p->width - r) : 0;
        for (int i = 0; i < solved; i++) { /* the triangle on the diagonal */
            double value = from ? own[r + i] : (x[p->first + r + i] -= sum[i]);
            UNROLLED for (int v = 0; v < TILE; v += SUMS)
                SUM_AT(sum + v) += WIDENED(tile + (r + i) * TILE + v) * value;
        }
        for (int i = from - r > solved ? from - r : solved; i < count; i++) x[p->sinks[r + i]] -= sum[i];
    }
}

/* x[own columns] = D⁻¹ x[own columns] − Lᵀ x[rows]. It waits for the parent only on reaching its rows. */
static TARGET void NAMED(backward_panel)(const Ldl *f, const Panel *p, double *x) {
    const double *inverse = f->inverse;
    int ready = p->above && p->parent >= 0 ? f->panels[p->parent].first + f->panels[p->parent].width : 0;
    int ahead = (1 + FETCH_AHEAD / (TILE * p->width * (int)sizeof(Real))) * TILE * p->width; /* whole tiles */
    Sums sum[PANEL];
    for (int k = 0; k < p->width; k++) sum[k] = (Sums){0};
    for (int r = (p->height - 1) & -TILE; r >= 0; r -= TILE) {
        const Real *tile = VALUES(p) + (int64_t)r * p->width;
        int count = least(TILE, p->height - r);
        double known[TILE];
        if (p->rows[r] < ready) await(f, p->parent), ready = 0;
        if (count == TILE) UNROLLED
            for (int i = 0; i < TILE; i++) known[i] = x[p->rows[r + i]];
        else UNROLLED
            for (int i = 0; i < TILE; i++) known[i] = i < count ? x[p->rows[r + i]] : 0;
        for (int i = least(TILE, p->width - r) - 1; i >= 0; i--) { /* the triangle on the diagonal */
            double value = known[i] * inverse[p->first + r + i], lanes = 0;
            UNROLLED for (int v = 0; v < SUMS; v++)
                lanes += sum[r + i][v];
            value -= lanes;
            for (int j = count - 1; j > i; j--) value -= tile[(r + i) * TILE + j] * known[j];
            x[p->first + r + i] = known[i] = value;
        }
        for (int k = 0; k < least(r, p->width); k++) {
            __builtin_prefetch(tile + k * TILE - ahead); /* the processor does not foresee a walk backwards */
            UNROLLED for (int v = 0; v < TILE; v += SUMS)
                sum[k] += WIDENED(tile + k * TILE + v) * SUM_AT(known + v);
        }
    }
}
