/* Single pushes where the tableau is dense, so that each update of the factor would add a full line to it.
 *
 * For a round of pivots the factor is frozen instead. Each pivot keeps its line of the tableau as a dense vector,
 * and a later line is the frozen factor's, less a multiple of each of those (the product form). Lines are found
 * a group at a time, which makes that a product of matrices. */
#include <string.h>

#include "push.h"
#include "sparselp/linalg/native/lu/group.h"
#include "sparselp/platform/native/wide.h"

#define FULL 0.25 /* the share of nonzeros in a dense line, */
#define DEAR 15   /* and the work of a push for each of its places */

#define MOST_PIVOTS 256 /* in a round, and for memory's sake fewer where lines are long: */
#define MOST_ENTRIES 6e6
#define STRIP 256 /* places of a group's lines that stay in the cache */
#define PRODUCTS_PER_WORK 12

/* A line has a place for each variable that can block. One that a pivot exchanges hands its place on. */
typedef struct {
    Crossover *s;
    int dual, length, most;
    int *variable, *place; /* at each place; of each variable that has one */
    int *first_variable;   /* at each place when the factor was frozen */
    Entries *solved;
    double *group, *lines;
    int pivots;
    struct {
        int place;
        double value;
        double crossing[MOST_PIVOTS]; /* the earlier lines at this place */
    } *pivot;
    double multiple[GROUP][MOST_PIVOTS];
    int64_t work; /* that the lines of the round have added */
} Round;

static int longest_line(const Crossover *s, int dual) {
    return dual ? s->blocking.count : s->m;
}

int is_dense(const Crossover *s, int dual, double work) {
    double length = longest_line(s, dual);
    return (dual ? s->row.count : s->column.count) > FULL * length && work > DEAR * length &&
           4 * GROUP * length < MOST_ENTRIES;
}

static void begin_round(Round *r) {
    Crossover *s = r->s;
    r->length = r->pivots = r->work = 0;
    for (int q = 0; q < longest_line(s, r->dual); q++) {
        int k = r->dual ? s->blocking.item[q].j : s->lu.column[q]; /* so a primal place is a slot */
        if (is_basic(s, k) != r->dual)
            r->variable[r->place[k] = r->length++] = k;
    }
    memcpy(r->first_variable, r->variable, r->length * sizeof(int));
}

/* The members' lines as the frozen factor has them: B⁻¹aⱼ, or row j of B⁻¹ times the columns. */
static void find_group(Round *r, const int *member, int members) {
    Crossover *s = r->s;
    Entries *x = memset(r->solved, 0, s->m * sizeof(Entries));
    for (int g = 0; g < members; g++)
        if (r->dual)
            x[s->lu.column_slot[member[g]]].of[g] = 1;
        else
            FOR_COLUMN(p, s->A, member[g])
                x[s->lu.row_slot[s->A.index[p]]].of[g] = s->A.value[p];
    lu_solve_group(&s->lu, x, r->dual);
    for (int i = 0; i < r->length; i++) {
        Entries found = r->dual ? lu_price_group(&s->lu, r->first_variable[i], x) : x[i];
        for (int g = 0; g < members; g++)
            r->group[(size_t)g * r->length + i] = found.of[g];
    }
    task_spend(s->task, GROUP * (int64_t)r->length + 2 * r->dual * (int64_t)s->A.start[s->total]);
}

WIDE_FUSED static void subtract_lines(double *restrict line, const double *lines, size_t stride,
                                      const double *f, int count, int length) {
    for (; count >= 4; count -= 4, f += 4, lines += 4 * stride) {
        const double *a = lines, *b = a + stride, *c = b + stride, *d = c + stride;
        for (int i = 0; i < length; i++)
            line[i] = line[i] - f[0] * a[i] - f[1] * b[i] - f[2] * c[i] - f[3] * d[i];
    }
    for (; count > 0; count--, f++, lines += stride)
        for (int i = 0; i < length; i++)
            line[i] -= *f * lines[i];
}

/* Take `count` lines through the pivots from `first` on: line −= (line[place] / value) × the pivot's line. */
static void catch_up(Round *r, double *lines, int count, int first) {
    size_t length = r->length;
    for (int g = 0; g < count; g++)
        for (int t = first; t < r->pivots; t++) {
            double entry = lines[g * length + r->pivot[t].place];
            for (int u = first; u < t; u++)
                entry -= r->multiple[g][u] * r->pivot[t].crossing[u];
            r->multiple[g][t] = entry / r->pivot[t].value;
        }
    for (int from = 0; from < r->length; from += STRIP)
        for (int g = 0; g < count; g++)
            subtract_lines(lines + g * length + from, r->lines + first * length + from, length,
                           r->multiple[g] + first, r->pivots - first,
                           r->length - from < STRIP ? r->length - from : STRIP);
    int64_t work = count * length * (r->pivots - first) / PRODUCTS_PER_WORK;
    r->work += work;
    task_spend(r->s->task, work + count * length);
}

/* Superbasic j takes the blocker's place. Until the round ends, `column_slot` only says what is basic. */
static void record_exchange(Round *r, int j, Move move, const double *line) {
    int t = r->pivots++, k = move.blocker, place = r->place[k], *slot = r->s->lu.column_slot;
    double *kept = memcpy(r->lines + (size_t)t * r->length, line, r->length * sizeof(double));
    kept[place] += r->dual ? 1 : -1; /* which leaves a later line with j's entry there */
    r->pivot[t].place = place, r->pivot[t].value = move.pivot;
    for (int u = 0; u < t; u++)
        r->pivot[t].crossing[u] = r->lines[(size_t)u * r->length + place];
    r->variable[r->place[j] = place] = j;
    slot[r->dual ? k : j] = 0, slot[r->dual ? j : k] = -1;
}

/* No factor can confirm a pivot here, so a doubtful push is left for later. */
static void push_along(Round *r, int j, const double *line) {
    Crossover *s = r->s;
    Sparse *rates = r->dual ? &s->row : &s->column;
    int count = 0;
    for (int i = 0; i < r->length; i++) {
        rates->index[count] = r->variable[i], rates->value[count] = line[i];
        count += fabs(line[i]) > NOISE;
    }
    rates->count = count;
    double target = 0;
    Move move = r->dual ? choose_dual_move(s, j) : choose_primal_move(s, j, &target);
    if (!(harm(move) <= 1))
        return;
    if (r->dual)
        move_dual(s, j, move);
    else
        move_primal(s, j, move, target);
    if (move.blocker >= 0)
        record_exchange(r, j, move, line);
    s->job->pushes++;
}

/* Returns how many of the queue it has been through. */
static int push_group(Round *r, const Keyed *queue, int count) {
    int member[GROUP], members = 0, q = 0, before = r->pivots;
    for (; q < count && members < GROUP; q++)
        if (distance(r->s, queue[q].j, r->dual) > 0)
            member[members++] = queue[q].j;
    find_group(r, member, members);
    catch_up(r, r->group, members, 0);
    for (int g = 0; g < members; g++) {
        double *line = r->group + (size_t)g * r->length;
        catch_up(r, line, 1, before);
        push_along(r, member[g], line);
    }
    return q;
}

static void end_round(Round *r) {
    LU *lu = &r->s->lu;
    int *basis = r->variable, count = lu_list_basis(lu, basis);
    for (int k = 0; k < count; k++)
        lu->column_slot[basis[k]] = -1;
    lu_restore(lu, basis, count);
}

void push_densely(Crossover *s, const Keyed *queue, int count, int dual) {
    Task *task = s->task;
    size_t length = longest_line(s, dual);
    Round *r = TASK_NEW(task, Round, 1);
    *r = (Round){s, dual, .most = fmin(MOST_PIVOTS, MOST_ENTRIES / length)};
    r->variable = TASK_NEW(task, int, 3 * (size_t)s->total);
    r->place = r->variable + s->total, r->first_variable = r->place + s->total;
    r->solved = TASK_NEW(task, Entries, s->m);
    r->group = TASK_NEW(task, double, (GROUP + r->most) * length);
    r->lines = r->group + GROUP * length;
    r->pivot = TASK_NEW(task, __typeof__(*r->pivot), r->most);
    lu_refactor(&s->lu);
    for (int q = 0; q < count;) {
        if (dual)
            release_dependent_rows(s);
        begin_round(r);
        do
            q += push_group(r, queue + q, count - q);
        while (q < count && r->pivots + GROUP <= r->most && r->work < s->lu.factor_work);
        end_round(r);
    }
    task_free(r->variable);
    task_free(r->solved);
    task_free(r->group);
    task_free(r->pivot);
    task_free(r);
}
