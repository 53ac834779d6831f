/* WIDE compiles a function a second time for AVX2, and the loader picks the version that the processor can
 * run. Neither fuses a multiplication with an addition, so both give the same bits. WIDE_FUSED also allows
 * fused multiply-add, for dense loops whose last bit may differ between processors.
 *
 * GCC exports such a function unless it is static, so give it a prefix: the C library's `advance` would win. */
#ifndef SPARSELP_WIDE_H
#define SPARSELP_WIDE_H

#include <stdlib.h> /* defines __GLIBC__ */

/* ThreadSanitizer cannot run the code that chooses a clone, which comes before it has started. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define CLONED_FOR(target) __attribute__((target_clones(target, "default")))
#else
#define CLONED_FOR(target)
#endif

#define WIDE CLONED_FOR("avx2")
#if __GNUC__ >= 12
#define WIDE_FUSED CLONED_FOR("arch=x86-64-v3")
#else
#define WIDE_FUSED WIDE
#endif

#endif
