/* Sparse LU factors modulo a prime, and Dixon's p-adic lifting on top of them.
 *
 * Arithmetic modulo a prime has no rounding, so pivots are chosen for sparsity alone. The prime is below
 * 2^48: 2^31 products of two residues then add up in 128 bits, and a dot product is reduced only once.
 */
#ifndef SPARSELP_MODULAR_H
#define SPARSELP_MODULAR_H

#include <stdint.h>

typedef struct Modular Modular;

/* Take a matrix by rows, with values in [0, prime). NULL if memory runs out. */
Modular *modular_new(int rows, int columns, const int64_t *start, const int64_t *index, const int64_t *value,
                     int64_t prime);
void modular_free(Modular *lu);

/* Eliminate for about `work` operations. Returns 1 when no pivot is left, 0 to go on, -1 without memory. */
int modular_eliminate(Modular *lu, int64_t work);

/* The number of pivots so far. Their rows and columns go to arrays with room for that many. */
int modular_pivots(const Modular *lu, int64_t *rows, int64_t *columns);

/* The integer matrix as a sum of terms value * prime^power, with |value| < prime. */
typedef struct {
    int64_t count;
    const int64_t *row, *column, *power, *value;
} Terms;

/* Digits `first` to `last` - 1 of the p-adic solution of a square system of full rank, or of its transpose.
 *
 * `terms` describes the matrix of the system, transposed already if need be. `right` holds `right_digits`
 * signed digits of the right-hand side, and `digits` those of the solution, one vector after another.
 * `carry` is two words for each row, zero before the first call. Returns -1 if memory runs out.
 */
int modular_lift(const Modular *lu, int transposed, const Terms *terms, const int64_t *right,
                 int64_t right_digits, int64_t *digits, int64_t first, int64_t last, void *carry);

#endif
