/* WIDE compiles a function a second time for AVX2, and the loader picks the version that the processor can
 * run. Neither fuses a multiplication with an addition, so both give the same bits. */
#ifndef SPARSELP_WIDE_H
#define SPARSELP_WIDE_H

#include <stdlib.h> /* defines __GLIBC__ */

#if defined(__x86_64__) && defined(__GLIBC__)
#define WIDE __attribute__((target_clones("avx2", "default")))
#else
#define WIDE
#endif

#endif
