/* Four doubles as one value of the compiler's vector type: one AVX2 register, or two of SSE2 or NEON. */
#ifndef SPARSELP_PACK_H
#define SPARSELP_PACK_H

#include <stdint.h>

#include "sparselp/platform/native/wide.h"

typedef double Pack __attribute__((vector_size(32), aligned(8), may_alias));
typedef int64_t Mask __attribute__((vector_size(32), aligned(8)));

#define ZERO ((Pack){0})
#define CHOOSE(mask, yes, no) ((Pack)(((Mask)(yes) & (Mask)(mask)) | ((Mask)(no) & ~(Mask)(mask))))
#define MAGNITUDE(pack) ((Pack)((Mask)(pack) & INT64_MAX))
#define TOTAL(pack) (((pack)[0] + (pack)[1]) + ((pack)[2] + (pack)[3]))
#define INLINE static inline __attribute__((always_inline))

#endif
