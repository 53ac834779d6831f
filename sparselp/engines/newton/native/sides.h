/* What the passes of a step share. */
#ifndef SPARSELP_SIDES_H
#define SPARSELP_SIDES_H

#include "newton.h"

typedef struct {
    int from, to;
} Sides;

static inline Sides sides_of(const Newton *k, int chunk, int upper) {
    int first = upper ? k->bounded : 0;
    return (Sides){first + chunk * CHUNK, first + chunk_end(chunk, upper ? k->boxed : k->bounded)};
}

/* overstep.c, in the order of a step. */
void tally_sizes(const Newton *k, int chunk);
void set_allowance(Newton *k);
void tally_overshoots(const Newton *k, int chunk); /* of a chunk whose falls are tallied */
double reach_of(const Newton *k, int dual);
void reflect(const Newton *k, int chunk);

#endif
