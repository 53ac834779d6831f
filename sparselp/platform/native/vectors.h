/* For dense kernels that are written once for each width of vector register.
 *
 * Every processor has 128 bits: SSE2 or NEON. Where WIDER_VECTORS is defined, a function marked TARGET_256 or
 * TARGET_512 may be called if vector_bits() allows it. */
#ifndef SPARSELP_VECTORS_H
#define SPARSELP_VECTORS_H

#include <stdint.h>

typedef double Doubles2 __attribute__((vector_size(16)));
typedef float Floats4 __attribute__((vector_size(16)));
#define PRIMITIVE static inline __attribute__((always_inline))

#if defined(__x86_64__)
#include <immintrin.h>

#define WIDER_VECTORS
#define TARGET_256 __attribute__((target("avx2,fma")))
#define TARGET_512 __attribute__((target("avx512f,avx512dq,avx512vl,fma")))

typedef double Doubles4 __attribute__((vector_size(32)));
typedef double Doubles8 __attribute__((vector_size(64)));
typedef float Floats8 __attribute__((vector_size(32)));
typedef float Floats16 __attribute__((vector_size(64)));

static inline int vector_bits(void) {
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return 128;
    return __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") ? 512 : 256;
}

PRIMITIVE TARGET_256 Doubles4 multiply_add_4d(Doubles4 a, double b, Doubles4 c) {
    return _mm256_fmadd_pd(a, _mm256_set1_pd(b), c);
}
PRIMITIVE TARGET_256 Floats8 multiply_add_8f(Floats8 a, float b, Floats8 c) {
    return _mm256_fmadd_ps(a, _mm256_set1_ps(b), c);
}
PRIMITIVE TARGET_512 Doubles8 multiply_add_8d(Doubles8 a, double b, Doubles8 c) {
    return _mm512_fmadd_pd(a, _mm512_set1_pd(b), c);
}
PRIMITIVE TARGET_512 Floats16 multiply_add_16f(Floats16 a, float b, Floats16 c) {
    return _mm512_fmadd_ps(a, _mm512_set1_ps(b), c);
}
#define WIDER_MULTIPLY_ADDS \
    Doubles4: multiply_add_4d, Floats8: multiply_add_8f, Doubles8: multiply_add_8d, Floats16: multiply_add_16f,

PRIMITIVE TARGET_512 Floats16 joined_halves(Floats8 low, Floats8 high) {
    return _mm512_insertf32x8(_mm512_castps256_ps512(low), high, 1);
}
PRIMITIVE TARGET_512 Floats8 low_half(Floats16 both) { return _mm512_castps512_ps256(both); }
PRIMITIVE TARGET_512 Floats8 high_half(Floats16 both) { return _mm512_extractf32x8_ps(both, 1); }

#else
#define WIDER_MULTIPLY_ADDS
static inline int vector_bits(void) { return 128; }
#endif

#if defined(__aarch64__)
#include <arm_neon.h>
PRIMITIVE Doubles2 multiply_add_2d(Doubles2 a, double b, Doubles2 c) { return vfmaq_n_f64(c, a, b); }
PRIMITIVE Floats4 multiply_add_4f(Floats4 a, float b, Floats4 c) { return vfmaq_n_f32(c, a, b); }
#else
PRIMITIVE Doubles2 multiply_add_2d(Doubles2 a, double b, Doubles2 c) { return a * b + c; }
PRIMITIVE Floats4 multiply_add_4f(Floats4 a, float b, Floats4 c) { return a * b + c; }
#endif

/* a·b + c for vectors a and c and a number b. It rounds once, except with SSE2, which has no such instruction. */
#define multiply_add(a, b, c) \
    _Generic((a), WIDER_MULTIPLY_ADDS Doubles2: multiply_add_2d, Floats4: multiply_add_4f)(a, b, c)

/* This thread takes subnormal numbers for zero, until restore_subnormals is given the value. */
static inline uint64_t flush_subnormals(void) {
    uint64_t mode = 0;
#if defined(__x86_64__)
    mode = _mm_getcsr();
    _mm_setcsr(mode | 0x8040); /* FTZ and DAZ */
#elif defined(__aarch64__)
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    __asm__ volatile("msr fpcr, %0" : : "r"(mode | 1 << 24) : "memory"); /* FZ */
#endif
    return mode;
}

static inline void restore_subnormals(uint64_t mode) {
#if defined(__x86_64__)
    _mm_setcsr(mode);
#elif defined(__aarch64__)
    __asm__ volatile("msr fpcr, %0" : : "r"(mode) : "memory");
#endif
}

#undef PRIMITIVE
#endif
