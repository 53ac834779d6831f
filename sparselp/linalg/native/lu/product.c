#include "product.h"

#include <string.h>

#define MOST_DEPTH 128 /* so that a strip of the pivot rows fits in the first-level cache */

#define NAME product_128
#define TARGET
#define LANES 2
#define HEIGHT 4
#include "product_kernel.h"

#if defined(__x86_64__)
#define NAME product_256
#define TARGET __attribute__((target("avx2,fma")))
#define LANES 4
#define HEIGHT 4
#include "product_kernel.h"

#define NAME product_512
#define TARGET __attribute__((target("avx512f,fma")))
#define LANES 8
#define HEIGHT 8
#include "product_kernel.h"
#endif

void subtract_product(Product product) {
    void (*kernel)(Product) = product_128;
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        kernel = __builtin_cpu_supports("avx512f") ? product_512 : product_256;
#endif
    for (int last = product.last; product.first < last; product.first = product.last) {
        product.last = product.first + MOST_DEPTH < last ? product.first + MOST_DEPTH : last;
        kernel(product);
    }
}
