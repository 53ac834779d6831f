/* The passes of a step, each over one chunk of columns and their sides. */
#ifndef SPARSELP_PASSES_H
#define SPARSELP_PASSES_H

#include "newton.h"

typedef struct {
    int from, to;
} Sides;

static inline Sides sides_of(const Newton *k, int chunk, int upper) {
    int first = upper ? k->bounded : 0;
    return (Sides){first + chunk * CHUNK, first + chunk_end(chunk, upper ? k->boxed : k->bounded)};
}

/* passes.c, in the order of a step. Each is a PoolTask on a Newton. */
void newton_linearise(void *context, int chunk, int thread);
void newton_complete_predictor(void *context, int chunk, int thread);
void newton_aim_at_path(void *context, int chunk, int thread);
void newton_aim_at_band(void *context, int chunk, int thread);
void newton_try_weights(void *context, int chunk, int thread);
void newton_blend(void *context, int chunk, int thread);
void newton_blend_untried(void *context, int chunk, int thread);
void newton_advance(void *context, int chunk, int thread);

/* reflect.c, likewise in order. */
void newton_tally_sizes(const Newton *k, int chunk);
void set_allowance(Newton *k);
void tally_overshoots(const Newton *k, int chunk); /* of a chunk whose falls are tallied */
double reach_of(const Newton *k, int dual);
void reflect(const Newton *k, int chunk);

#endif
