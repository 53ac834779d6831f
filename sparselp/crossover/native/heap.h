/* A binary heap of variables, with the largest key on top. */
#ifndef SPARSELP_CROSSOVER_HEAP_H
#define SPARSELP_CROSSOVER_HEAP_H

typedef struct {
    double key;
    int j;
} Keyed;

typedef struct {
    Keyed *item;
    int size;
} Heap;

static inline void heap_add(Heap *heap, Keyed added) {
    int i = heap->size++;
    for (; i && heap->item[(i - 1) / 2].key < added.key; i = (i - 1) / 2)
        heap->item[i] = heap->item[(i - 1) / 2];
    heap->item[i] = added;
}

static inline Keyed heap_take(Heap *heap) {
    Keyed *item = heap->item, top = item[0], last = item[--heap->size];
    int i = 0;
    for (int child; (child = 2 * i + 1) < heap->size; i = child) {
        child += child + 1 < heap->size && item[child + 1].key > item[child].key;
        if (item[child].key <= last.key)
            break;
        item[i] = item[child];
    }
    item[i] = last;
    return top;
}

#endif
