/* The tasks of the factorization and the solves. ldl.c includes this once for each precision and instruction
 * set, with
 *   Real           the type of the factor's entries; the solves always add in double precision
 *   BITS           the width of a vector register
 *   TILES, COLUMNS the block of a product that the registers hold
 *   PAIRED         defined if a register holds two tiles' worth of a column
 *   CRAMPED        defined if GCC 12 spills a sum of that block when the product is inlined, which halves its speed
 *   NAMED(name)    the name of a function in this copy
 *   TARGET         the attribute that selects the instructions */

#define VALUES(panel) ((Real *)f->storage + (panel)->at)
#include "ldl_kernels.h"

static TARGET void NAMED(load_matrix)(const Ldl *f, const Panel *p, int *place) {
    int padded = p->width == 1 ? p->height : (p->height + TILE - 1) & -TILE;
    memset(VALUES(p), 0, (size_t)padded * p->width * sizeof(Real));
    for (int r = 0; r < p->height; r++) place[p->rows[r]] = (int)tile_offset(r, p->width);
    for (int j = p->first; j < p->first + p->width; j++) f->terms[j] = fabs(first_terms(f, j));
    for (int k = 0; k < p->width; k++)
        for (int t = f->start[p->first + k]; t < f->start[p->first + k + 1]; t++)
            VALUES(p)[place[f->index[t]] + k * TILE] = f->matrix[t];
}

static TARGET void NAMED(apply_update)(const Ldl *f, Update u, const Panel *target, const Scratch *s) {
    const Panel *source = &f->panels[u.source];
    const int *rows = source->rows;
    if (source->width == 1) {
        for (int c = u.from; c < u.to; c++) {
            Real *column = VALUES(target) + (rows[c] - target->first) * TILE,
                   scale = VALUES(source)[c] * f->d[source->first];
            f->terms[rows[c]] += fabs(scale * VALUES(source)[c]);
            for (int r = c; r < source->height; r++) column[s->place[rows[r]]] -= scale * VALUES(source)[r];
        }
        return;
    }
    for (int r = u.from; r < source->height; r++) s->offset[r] = s->place[rows[r]];
    NAMED(subtract_product)(source, u.from, u.to, source->width, f, target, s);
}

static TARGET void NAMED(factor_panel)(Ldl *f, const Panel *p, const Scratch *s) {
    if (p->width == 1) {
        double inverse = take_pivot(f, p->first, VALUES(p)[0]);
        for (int r = 1; r < p->height; r++) VALUES(p)[r] *= inverse;
        return;
    }
    if (p->width > TILE)
        for (int r = 0; r < p->height; r++) s->offset[r] = (int)tile_offset(r, p->width);
    for (int k = 0; k < p->width; k += TILE) {
        if (k) NAMED(subtract_product)(p, k, least(k + TILE, p->width), k, f, p, s);
        NAMED(factor_strip)(f, p, k);
    }
}

static TARGET void NAMED(factor_task)(void *context, int task, int thread) {
    Ldl *f = context;
    const Scratch *s = &f->scratch[thread];
    uint64_t mode = flush_subnormals(); /* fill decays into subnormal numbers, which are slow and mean nothing here */
    for (int j = f->tasks[task].from; j < f->tasks[task].to; j++) {
        int64_t flops = (int64_t)f->panels[j].height * f->panels[j].height * f->panels[j].width;
        if (thread ? meter_stopped(f->meter) : meter_poll(f->meter, flops / FLOPS_PER_WORK)) {
            finish(f, j);
            continue;
        }
        NAMED(load_matrix)(f, &f->panels[j], s->place);
        for (int64_t u = f->update_start[j]; u < f->update_start[j + 1]; u++) {
            await(f, f->updates[u].source);
            NAMED(apply_update)(f, f->updates[u], &f->panels[j], s);
        }
        NAMED(factor_panel)(f, &f->panels[j], s);
        finish(f, j);
    }
    restore_subnormals(mode);
}

INLINE void NAMED(forward)(const Ldl *f, const Panel *p, int from, int to) {
    if (p->width > 1) return NAMED(forward_panel)(f, p, from, to, f->x);
    double *x = f->x, value = x[p->first];
    for (int r = from ? from : 1; r < to; r++) x[p->sinks[r]] -= VALUES(p)[r] * value;
}

static TARGET void NAMED(forward_subtree)(void *context, int task, int thread) {
    const Ldl *f = context;
    for (int j = f->tasks[task].from; j < f->tasks[task].to; j++)
        NAMED(forward)(f, &f->panels[j], 0, f->panels[j].height);
}

/* A panel above the subtrees collects from the others there, as each is finished. */
static TARGET void NAMED(forward_above)(void *context, int task, int thread) {
    Ldl *f = context;
    int j = f->tasks[f->subtree_count + task].from;
    for (const Update *u = f->above + f->above_start[task]; u < f->above + f->above_start[task + 1]; u++) {
        await(f, u->source);
        NAMED(forward)(f, &f->panels[u->source], u->from, u->to);
    }
    NAMED(forward)(f, &f->panels[j], 0, f->panels[j].width);
    finish(f, j);
}

INLINE void NAMED(backward)(const Ldl *f, const Panel *p) {
    if (p->width > 1) return NAMED(backward_panel)(f, p, f->x);
    if (p->above && p->parent >= 0) await(f, p->parent);
    double *x = f->x, value = x[p->first] * f->inverse[p->first];
    for (int r = p->height - 1; r > 0; r--) value -= VALUES(p)[r] * x[p->rows[r]];
    x[p->first] = value;
}

static TARGET void NAMED(backward_above)(void *context, int task, int thread) {
    Ldl *f = context;
    int j = f->tasks[f->task_count - 1 - task].from, parent = f->panels[j].parent;
    if (parent >= 0 && f->panels[parent].parent >= 0) await(f, f->panels[parent].parent);
    NAMED(backward)(f, &f->panels[j]);
    finish(f, j);
}

static TARGET void NAMED(backward_subtree)(void *context, int task, int thread) {
    const Ldl *f = context;
    for (int j = f->tasks[task].to - 1; j >= f->tasks[task].from; j--) NAMED(backward)(f, &f->panels[j]);
}

static const struct Kernels NAMED(kernels) = {NAMED(factor_task), NAMED(forward_subtree), NAMED(forward_above),
                                              NAMED(backward_above), NAMED(backward_subtree)};

#undef PARTS
#undef Picks
#undef Route
#undef SHUFFLES
#undef PICKED
#undef Lanes
#undef AT
#undef INLINE
#undef UNROLLED
#undef LANES
#undef FITS
#undef PAIRED
#undef CRAMPED
#undef TILES
#undef COLUMNS
#undef NAMED
#undef TARGET
#undef Real
#undef BITS
#undef VALUES
#undef SUMS
#undef Sums
#undef SUM_AT
#undef WIDENED
