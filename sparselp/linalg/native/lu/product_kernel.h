/* subtract_product for one width of vector: product.c defines NAME, TARGET, LANES and HEIGHT.
 *
 * A tile of HEIGHT rows by three vectors stays in registers while it passes over a packed strip of the pivot rows. */

#define WIDTH (3 * LANES)
#define UNROLLED _Pragma("GCC unroll 8")

static TARGET void NAME(Product p) {
    typedef double Lanes __attribute__((vector_size(8 * LANES), aligned(8), may_alias));
    _Alignas(64) double strip[MOST_DEPTH][WIDTH];
    int depth = p.last - p.first;
    for (int left = p.from; left < p.to; left += WIDTH) {
        for (int k = 0; k < depth; k++) {
            const double *source = p.pivots[p.first + k] + left;
            memcpy(strip[k], source, sizeof strip[k]);
            for (int j = p.to - left; j < WIDTH; j++)
                strip[k][j] = 0;
            UNROLLED for (int v = 1; v <= 3; v++) __builtin_prefetch(source + WIDTH + v * LANES, 0, 2);
        }
        for (int top = 0; top < p.count; top += HEIGHT) {
            const double *factors[HEIGHT];
            Lanes sum[HEIGHT][3];
            UNROLLED for (int i = 0; i < HEIGHT; i++) {
                const double *row = p.rows[top + i < p.count ? top + i : top];
                factors[i] = row + p.first;
                UNROLLED for (int v = 0; v < 3; v++) {
                    __builtin_prefetch(row + left + (v + 1) * LANES - 1, 1);
                    sum[i][v] = (Lanes){0};
                }
            }
            for (int k = 0; k < depth; k++)
                UNROLLED for (int i = 0; i < HEIGHT; i++)
                    UNROLLED for (int v = 0; v < 3; v++)
                        sum[i][v] = multiply_add(((Lanes *)strip[k])[v], factors[i][k], sum[i][v]);
            UNROLLED for (int i = 0; i < HEIGHT; i++)
                if (top + i < p.count)
                    UNROLLED for (int v = 0; v < 3; v++) ((Lanes *)(p.rows[top + i] + left))[v] -= sum[i][v];
        }
    }
}

#undef NAME
#undef TARGET
#undef LANES
#undef HEIGHT
