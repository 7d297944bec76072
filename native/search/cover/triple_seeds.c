/* The seeds of the Steiner triple systems on `v` points, in the form that seeds.c takes.
 *
 * The blocks through each point of the base {0, 1, 2} pair off the other points, which are here
 * called vertices. So a seed is a cubic graph with three colours of edges. Its table has each
 * vertex's partner in each colour, and numbers the vertices as they first appear. A table is kept
 * if no other start in each component, and no other order of the colours, gives a smaller one. */
#include "bits.h"
#include "common.h"

enum { MOST_VERTICES = 28, NONE = -1 };

typedef struct {
    int n, used; /* vertices in all, and so far */
    int8_t partner[MOST_VERTICES][3];
    const int *colours;
    int_list *out;
    watch *timer;
} tables;

typedef struct {
    int count;
    int8_t new_name[MOST_VERTICES], old_name[MOST_VERTICES];
} renaming;

static inline int name_of(renaming *r, int vertex) {
    if (r->new_name[vertex] == NONE)
        r->old_name[r->new_name[vertex] = (int8_t)r->count++] = (int8_t)vertex;
    return r->new_name[vertex];
}

/* Whether a renaming that ties up to this row can go on to a smaller table, with any start of the
 * next component. If one ties to the end, it is written out as an automorphism. */
static bool can_be_smaller(tables *t, const renaming *before, int row) {
    if (row == t->n) {
        for (int point = 0; point < t->n + 3; point++)
            list_push(t->out, point < 3 ? t->colours[point] : 3 + before->old_name[point - 3]);
        return false;
    }
    for (int start = 0; start < t->used; start++) {
        if (before->new_name[start] != NONE)
            continue;
        renaming r = *before;
        int i = name_of(&r, start), lead = 0;
        for (; i < r.count && !lead; i++)
            for (int colour = 0; colour < 3 && !lead; colour++) {
                int own = t->partner[i][colour],
                    other = t->partner[r.old_name[i]][t->colours[colour]];
                lead = own == NONE || other == NONE ? 1 : name_of(&r, other) - own;
            }
        t->timer->budget -= 10 * (i - row);
        if (lead < 0 || (!lead && can_be_smaller(t, &r, i)))
            return true;
    }
    return false;
}

static bool is_least(tables *t) {
    static const int ORDERS[6][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2},
                                     {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    renaming empty = {0};
    memset(empty.new_name, NONE, sizeof empty.new_name);
    for (int i = 0; i < 6; i++)
        if (t->colours = ORDERS[i], can_be_smaller(t, &empty, 0))
            return false;
    return true;
}

static void write_if_least(tables *t) {
    int_list *out = t->out;
    size_t start = out->size;
    for (int point = 0; point < 3; point++)
        list_push(out, point);
    for (int colour = 0; colour < 3; colour++)
        for (int vertex = 0; vertex < t->n; vertex++)
            if (vertex < t->partner[vertex][colour])
                list_push(out, colour), list_push(out, 3 + vertex),
                    list_push(out, 3 + t->partner[vertex][colour]);
    size_t order_at = out->size;
    list_push(out, 0);
    if (!is_least(t))
        out->size = start;
    else if (!out->failed)
        out->at[order_at] = (int32_t)(out->size - order_at - 1) / (t->n + 3);
}

/* Fills the table from this entry on. `is_new` says that it has changed since it was last tested.
 */
static void fill(tables *t, int entry, bool is_new) {
    int vertex = entry / 3, colour = entry % 3, used = t->used;
    int missing = 0;
    for (int i = entry; i < 3 * t->n; i++)
        missing += t->partner[i / 3][i % 3] == NONE;
    if (!missing) {
        write_if_least(t);
        return;
    }
    if (must_stop(t->timer, 50) || (!colour && is_new && !is_least(t)))
        return;
    if (t->partner[vertex][colour] != NONE) {
        fill(t, entry + 1, is_new && colour);
        return;
    }
    int8_t *own = t->partner[vertex];
    for (int other = vertex + 1; other <= max_int(used, vertex + 1) && other < t->n; other++)
        if (t->partner[other][colour] == NONE && own[0] != other && own[1] != other &&
            own[2] != other) {
            own[colour] = (int8_t)other, t->partner[other][colour] = (int8_t)vertex;
            t->used = max_int(used, other + 1);
            fill(t, entry + 1, true);
            own[colour] = t->partner[other][colour] = NONE;
        }
    t->used = used;
}

status list_triple_seeds(arguments *input, int_list *out, pool *memory, watch *timer) {
    tables t = {.n = number_in(input, "v", 5, MOST_VERTICES + 3) - 3, .out = out, .timer = timer};
    (void)memory;
    if (input->faulty)
        return BAD_INPUT;
    memset(t.partner, NONE, sizeof t.partner);
    fill(&t, 0, false);
    return timer->stopped ? STOPPED : OK;
}
