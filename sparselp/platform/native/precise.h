/* Sums in about twice a double's precision, the same on every system, which `long double` is not.
 * They rest on each operation being rounded as written; see the flags in setup.py. */
#ifndef SPARSELP_PRECISE_H
#define SPARSELP_PRECISE_H

#include <math.h>

typedef struct {
    double high, low; /* the sum is high + low */
} Precise;

/* a · b − product, which a double holds exactly. In a WIDE_FUSED function this is one instruction. */
static inline double error_of_product(double a, double b, double product) {
#if defined(_WIN32) /* mingw-w64's own fma rounds more than once, so this is Dekker's product, by halves of 26 bits */
    double a_spread = a * (0x1p27 + 1), a_high = a_spread - (a_spread - a), a_low = a - a_high;
    double b_spread = b * (0x1p27 + 1), b_high = b_spread - (b_spread - b), b_low = b - b_high;
    return a_low * b_low - (((product - a_high * b_high) - a_low * b_high) - a_high * b_low);
#else
    return fma(a, b, -product);
#endif
}

/* Knuth's two-sum keeps the rounding error of the addition. */
static inline void precise_add(Precise *sum, double term) {
    double high = sum->high + term, part = high - sum->high;
    sum->low += (sum->high - (high - part)) + (term - part);
    sum->high = high;
}

static inline void precise_add_product(Precise *sum, double a, double b) {
    double product = a * b;
    precise_add(sum, product);
    sum->low += error_of_product(a, b, product);
}

static inline double precise_value(Precise sum) { return isinf(sum.high) ? sum.high : sum.high + sum.low; }

#endif
