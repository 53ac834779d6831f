/* The separators that a breadth-first search finds in the graph of a matrix's rows and columns.
 *
 * Each layer of the search cuts those before it from those after it. So does each cluster of a layer: its nodes
 * that are connected through later layers. A tree has wide layers but clusters of one node. */
#ifndef SPARSELP_LAYERS_H
#define SPARSELP_LAYERS_H

#include "sparselp/core/native/matrix.h"
#include "sparselp/core/native/meter.h"

/* Sums over the connected components, of powers of the widest separator in each. */
typedef struct {
    double squares, cubes;
} Widths;

/* One search for each of `count` lengths, which leaves out the rows and columns that are longer.
 * Returns 0, or 1 if it was stopped, or −1 without memory. */
int layer_widths(Matrix A, int count, const int *longest, Meter *meter, Widths *widths);

#endif
