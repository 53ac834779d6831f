/* WIDE compiles a function a second time for AVX2, and the processor's version is picked at run time. WIDE_FUSED
 * also makes fma() one instruction. On Arm both are empty: every processor there has NEON and fused multiply-add.
 *
 * GCC exports such a function unless it is static, so give it a prefix: the C library's `advance` would win.
 * Clang refuses to pass it a 256-bit vector by value, or to return one to it: use a pointer or a macro. */
#ifndef SPARSELP_WIDE_H
#define SPARSELP_WIDE_H

#include <stdlib.h> /* defines __GLIBC__ */

/* GCC leaves the choice to glibc's loader, before ThreadSanitizer has started. Clang needs no help on Windows. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define CLONED_FOR(target) __attribute__((target_clones(target, "default")))
#elif defined(__x86_64__) && defined(_WIN32) && __clang_major__ >= 19
#define CLONED_FOR(target) __attribute__((target_clones(target, "default")))
#else
#define CLONED_FOR(target)
#endif

#define WIDE CLONED_FOR("avx2")
#if __GNUC__ >= 12 || defined(__clang__)
#define WIDE_FUSED CLONED_FOR("arch=x86-64-v3")
#else
#define WIDE_FUSED CLONED_FOR("fma")
#endif

/* Before a loop whose iterations do not depend on each other through memory. */
#ifdef __clang__
#define INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define INDEPENDENT _Pragma("GCC ivdep")
#endif

#endif
