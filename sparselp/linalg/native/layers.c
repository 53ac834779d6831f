#include "layers.h"

#include <limits.h>
#include <math.h>

#include "arrays.h"

enum { EDGE_WORK = 2, NODE_WORK = 4 };

/* A node's state is one of these, or its parent in a cluster, or at the root minus the size of the cluster. */
enum { UNSEEN = INT_MIN, QUEUED, LEFT_OUT };

/* Row i is node i, and column j is node m + j. Columns of one entry connect nothing, and are not in the rows. */
typedef struct {
    Matrix A;
    int *row_start, *row_index, *state, *queue;
    Meter *meter;
} Search;

typedef struct {
    const int *from, *to;
    int shift; /* from an index to its node */
} Neighbours;

static inline Neighbours neighbours_of(const Search *s, int v) {
    int m = s->A.rows;
    if (v < m) return (Neighbours){s->row_index + s->row_start[v], s->row_index + s->row_start[v + 1], m};
    return (Neighbours){s->A.index + s->A.start[v - m], s->A.index + s->A.start[v - m + 1], 0};
}

static inline int spend_on(const Search *s, Neighbours list) {
    return meter_spend(s->meter, NODE_WORK + EDGE_WORK * (list.to - list.from));
}

static void list_rows(Search *s) {
    Matrix A = s->A;
    for (int j = 0; j < A.columns; j++)
        for (int t = A.start[j]; A.start[j + 1] - A.start[j] > 1 && t < A.start[j + 1]; t++) s->row_start[A.index[t]]++;
    for (int i = 0; i < A.rows; i++) s->row_start[i + 1] += s->row_start[i];
    for (int j = A.columns - 1; j >= 0 && !spend_on(s, neighbours_of(s, A.rows + j)); j--)
        for (int t = A.start[j]; A.start[j + 1] - A.start[j] > 1 && t < A.start[j + 1]; t++)
            s->row_index[--s->row_start[A.index[t]]] = j;
}

/* Fills the queue with the component of `first`, layer by layer, and returns its size. */
static int explore(Search *s, int first) {
    int size = 1;
    s->queue[0] = first, s->state[first] = QUEUED;
    for (int k = 0; k < size; k++) {
        Neighbours list = neighbours_of(s, s->queue[k]);
        if (spend_on(s, list)) return 0;
        for (const int *index = list.from; index < list.to; index++) {
            int u = *index + list.shift;
            if (s->state[u] == UNSEEN) s->state[u] = QUEUED, s->queue[size++] = u;
        }
    }
    return size;
}

static inline int root_of(int *state, int v) {
    for (; state[v] >= 0; v = state[v])
        if (state[state[v]] >= 0) state[v] = state[state[v]];
    return v;
}

/* Makes v the root of all that it reaches in later layers. Returns the size of its cluster so far. */
static int join_cluster(Search *s, int v, Neighbours list) {
    int size = 1, m = s->A.rows;
    s->state[v] = -1;
    for (const int *index = list.from; index < list.to; index++) {
        if (s->state[*index + list.shift] <= LEFT_OUT) continue;
        int root = root_of(s->state, *index + list.shift);
        if (root == v) continue;
        if ((root < m) == (v < m)) size -= s->state[root]; /* layers are rows and columns in turn */
        s->state[root] = v;
    }
    s->state[v] = -size;
    return size;
}

/* Of two layers in a row, the narrower serves as the separator. */
static int widest_separator(Search *s, int size) {
    int m = s->A.rows, widest = 0, layer = 0, next_layer = 0;
    for (int k = size - 1; k > 0; k--) {
        int v = s->queue[k];
        Neighbours list = neighbours_of(s, v);
        if (spend_on(s, list)) break;
        int cluster = join_cluster(s, v, list);
        layer = cluster > layer ? cluster : layer;
        if ((s->queue[k - 1] < m) == (v < m)) continue;
        widest = (int)fmax(widest, fmin(layer, next_layer));
        next_layer = layer, layer = 0;
    }
    return widest;
}

static Widths search(Search *s, int longest) {
    Widths sums = {0};
    for (int v = 0; v < s->A.rows + s->A.columns; v++) {
        Neighbours list = neighbours_of(s, v);
        s->state[v] = list.to - list.from > longest ? LEFT_OUT : UNSEEN;
    }
    for (int i = 0; i < s->A.rows && !meter_stopped(s->meter); i++) {
        double width = s->state[i] == UNSEEN ? widest_separator(s, explore(s, i)) : 0;
        sums.squares += width * width, sums.cubes += width * width * width;
    }
    return sums;
}

int layer_widths(Matrix A, int count, const int *longest, Meter *meter, Widths *widths) {
    size_t nodes = (size_t)A.rows + A.columns;
    Search s = {A, new_zeros(A.rows, sizeof(int)), new_array(A.start[A.columns], sizeof(int)),
                new_array(nodes, sizeof(int)), new_array(nodes, sizeof(int)), meter};
    int enough = s.row_start && s.row_index && s.state && s.queue;
    if (enough) list_rows(&s);
    for (int k = 0; enough && k < count && !meter_stopped(meter); k++) widths[k] = search(&s, longest[k]);
    free(s.row_start), free(s.row_index), free(s.state), free(s.queue);
    return enough ? meter_stopped(meter) : -1;
}
