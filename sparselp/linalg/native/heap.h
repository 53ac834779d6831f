/* A binary heap of nodes whose keys only rise. The largest key is first. */
#ifndef SPARSELP_NODE_HEAP_H
#define SPARSELP_NODE_HEAP_H

typedef struct {
    int key, node;
} Keyed;

typedef struct {
    Keyed *entries;
    int size;
    int *place; /* of each node, or −1 */
} Heap;

static inline void heap_put(Heap *h, int at, Keyed entry) { h->entries[at] = entry, h->place[entry.node] = at; }

/* Adds to the key of a node, which first joins with a key of zero if it is not there. */
static inline void heap_raise(Heap *h, int node, int by) {
    int at = h->place[node];
    Keyed entry = {at < 0 ? by : h->entries[at].key + by, node};
    if (at < 0) at = h->size++;
    for (; at && h->entries[(at - 1) / 2].key < entry.key; at = (at - 1) / 2) heap_put(h, at, h->entries[(at - 1) / 2]);
    heap_put(h, at, entry);
}

static inline int heap_pop(Heap *h) {
    int top = h->entries[0].node, at = 0;
    Keyed last = h->entries[--h->size];
    for (int child = 1; child < h->size; at = child, child = 2 * at + 1) {
        child += child + 1 < h->size && h->entries[child + 1].key > h->entries[child].key;
        if (h->entries[child].key <= last.key) break;
        heap_put(h, at, h->entries[child]);
    }
    heap_put(h, at, last);
    h->place[top] = -1;
    return top;
}

static inline void heap_clear(Heap *h) {
    while (h->size) h->place[h->entries[--h->size].node] = -1;
}

#endif
