#include "product.h"

#include <string.h>

#include "sparselp/platform/native/vectors.h"

#define MOST_DEPTH 128 /* so that a strip of the pivot rows fits in the first-level cache */

#define NAME product_128
#define TARGET
#define LANES 2
#define HEIGHT 4
#include "product_kernel.h"

#if defined(WIDER_VECTORS)
#define NAME product_256
#define TARGET TARGET_256
#define LANES 4
#define HEIGHT 4
#include "product_kernel.h"

#define NAME product_512
#define TARGET TARGET_512
#define LANES 8
#define HEIGHT 8
#include "product_kernel.h"
#endif

void subtract_product(Product product) {
    void (*kernel)(Product) = product_128;
#if defined(WIDER_VECTORS)
    if (vector_bits() > 128)
        kernel = vector_bits() == 512 ? product_512 : product_256;
#endif
    for (int last = product.last; product.first < last; product.first = product.last) {
        product.last = product.first + MOST_DEPTH < last ? product.first + MOST_DEPTH : last;
        kernel(product);
    }
}
