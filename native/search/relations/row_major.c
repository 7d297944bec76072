/* Relations, a row of the matrix at a time, in descending order of the row-major code.
 *
 * Arguments: the options of relations.h. Up to symmetry this gives the row-major maxicodes.
 *
 * The node at depth d has d rows, and a child's key is the complement of its row's free entries,
 * with column 0 as the highest bit. Invariant: the rows so far extend to a relation of the class by
 * empty ones (apart from loops and mirrored entries). Up to symmetry, later columns that agree on
 * those rows form a cell, in which the next row is packed to the left; and since further arcs can
 * only enlarge an image, a node that is beaten within its rows has no canonical descendant. */
#include "canon/vertex_orders.h"
#include "search/relations/relations.h"

/* Columns as the bits of a key. */
typedef struct {
    uint32_t free, fixed_ones;
    uint32_t joined; /* those in one cell with the column before */
} row_shape;

typedef struct {
    relation_options options;
    digraph graph;
    int filled; /* the rows of `graph` from this one on hold only what earlier rows imply */
    row_shape shape[MAX_SEARCH_VERTICES + 1];
    vertex_orders orders;
} row_search;

/* Turns a set of vertices into the bits of a key, and back. */
static inline uint32_t mirrored(word set) {
    uint32_t x = __builtin_bswap16((uint16_t)set);
    x = (x & 0x0f0f) << 4 | (x >> 4 & 0x0f0f);
    x = (x & 0x3333) << 2 | (x >> 2 & 0x3333);
    return (x & 0x5555) << 1 | (x >> 1 & 0x5555);
}

static void write_row(row_search *t, int vertex, word row) {
    digraph *g = &t->graph;
    if (!t->options.symmetric) {
        set_row(g, vertex, row);
        return;
    }
    FOR_EACH(other, (g->out[vertex] ^ row) & ~bit(vertex))
    g->in[other] = g->out[other] ^= bit(vertex);
    g->in[vertex] = g->out[vertex] = row;
}

static word implied_row(const row_search *t, int vertex) {
    word mirror = t->options.symmetric ? t->graph.in[vertex] & (bit(vertex) - 1) : 0;
    return mirror | (t->options.reflexive ? bit(vertex) : 0);
}

static void shape_row(row_search *t, int vertex, uint32_t joined) {
    const relation_options *o = &t->options;
    const digraph *g = &t->graph;
    word earlier = bit(vertex) - 1, free = all_vertices(o->n);
    if (o->symmetric)
        free &= ~earlier;
    if (o->reflexive || o->loopless)
        free &= ~bit(vertex);
    if (o->transitive)
        FOR_EACH(source, g->in[vertex] & earlier)
    free &= g->out[source];
    for (word above = g->in[vertex]; o->acyclic && (above & free); above = neighbours(g->in, above))
        free &= ~above;
    t->shape[vertex] = (row_shape){mirrored(free), mirrored(implied_row(t, vertex)),
                                   joined & mirrored(~all_vertices(vertex + 2))};
}

/* The largest choice of free entries, packed to the left in each cell, that is at most `bound`. */
static uint32_t largest_row(row_shape shape, uint32_t bound) {
    uint32_t wrong = bound & (~shape.free | (shape.joined & ~(bound >> 1)));
    if (!wrong)
        return bound;
    uint32_t place = 1u << (31 - __builtin_clz(wrong)), kept = bound & ~(2 * place - 1);
    while (shape.joined & place >> 1)
        place >>= 1;
    return kept | (shape.free & (place - 1));
}

static bool keeps_transitive(const digraph *g, int vertex, word row) {
    return !(neighbours(g->out, row & (bit(vertex) - 1)) & ~row);
}

static bool has_meets(const digraph *g, bool top) {
    if (top && popcount(neighbours(g->out, all_vertices(g->n))) != g->n - 1)
        return false;
    for (int a = 0; a < g->n; a++)
        for (int b = 0; b < a; b++) {
            word common = (g->out[a] | bit(a)) & (g->out[b] | bit(b));
            if (popcount(common & ~neighbours(g->out, common)) != 1)
                return false;
        }
    return true;
}

static child_kind finish(search *s, row_search *t, watch *timer) {
    const relation_options *o = &t->options;
    const digraph *g = &t->graph;
    if ((o->connected && !is_connected(g)) || (o->height >= 0 && height_of(g) != o->height) ||
        (o->meets && !has_meets(g, o->top)))
        return EMPTY;
    if (!o->canonical && !o->rigid && o->task == TASK_PLAIN)
        return OBJECT;
    verdict result = o->canonical ? test_row_major(&t->orders, g, o->n, DECIDE, timer)
                                  : find_automorphisms(&t->orders, g, timer);
    if (result != CANONICAL)
        return result == BEATEN ? EMPTY : HALTED;
    uint64_t order = tie_walk_order(&t->orders.walk);
    if (o->rigid && order > 1)
        return EMPTY;
    if (o->task == TASK_ORDERS) {
        if (!tally_reserve(&s->tally, 1))
            return HALTED;
        tally_add(&s->tally, (tally_entry){order, 0, 0, 0, 1});
        return OBJECT;
    }
    return o->task == TASK_PLAIN || tally_relation(s, g, o->acyclic, order, timer) ? OBJECT
                                                                                   : HALTED;
}

static child_kind child(search *s, int depth, uint64_t *key, watch *timer) {
    row_search *t = s->state;
    const relation_options *o = &t->options;
    if (!o->n)
        return *key ? NO_CHILD : finish(s, t, timer);
    if (*key > UINT16_MAX)
        return NO_CHILD;
    row_shape shape = t->shape[depth];
    uint32_t chosen = largest_row(shape, UINT16_MAX - (uint32_t)*key);
    assert(!(chosen & ~shape.free) && chosen <= UINT16_MAX - *key);
    *key = UINT16_MAX - chosen;
    word row = mirrored(chosen | shape.fixed_ones);
    if (o->transitive && !keeps_transitive(&t->graph, depth, row))
        return EMPTY;
    while (t->filled > depth + 1) {
        t->filled--;
        write_row(t, t->filled, implied_row(t, t->filled));
    }
    write_row(t, depth, row);
    t->filled = depth + 1;
    if (depth + 1 == o->n)
        return finish(s, t, timer);

    if (o->height >= 0 && height_of(&t->graph) > o->height)
        return EMPTY;
    shape_row(t, depth + 1, shape.joined & ~(chosen ^ chosen >> 1));
    /* With few entries left, testing the leaves alone is cheaper than testing here as well. */
    int later = o->n - depth - 1;
    if (!o->canonical || (o->symmetric && later <= 2))
        return INNER;
    verdict result = test_row_major(&t->orders, &t->graph, depth + 1, TRY_TO_BEAT, timer);
    return result == CANONICAL ? INNER : result == BEATEN ? EMPTY : HALTED;
}

static void write_matrix(const search *s, int depth, uint8_t *cells) {
    const digraph *g = &((const row_search *)s->state)->graph;
    for (int i = 0; i < min_int(depth, g->n); i++)
        set_unpack(g->out + i, g->n, cells + i * g->n);
}

status VARIANT(make_row_major)(search *s, arguments *input) {
    row_search *t = POOL_NEW(&s->memory, row_search, 1);
    if (!t)
        return NO_MEMORY;
    if (!read_options(&t->options, input, MAX_SEARCH_VERTICES) || t->options.task == TASK_CLOSURES)
        return BAD_INPUT;
    int n = t->graph.n = t->options.n;
    t->orders.skips_twins = !t->options.rigid && t->options.task == TASK_PLAIN;
    t->orders.always_simple = t->options.symmetric && t->options.loopless;
    vertex_orders_init(&t->orders, n, &s->memory);
    for (int vertex = 0; vertex < n; vertex++)
        write_row(t, vertex, implied_row(t, vertex));
    shape_row(t, 0, t->options.canonical ? mirrored(all_vertices(n)) : 0);
    s->state = t;
    s->cells = n * n;
    s->max_depth = n + 1;
    s->child = child;
    s->write = s->write_known = write_matrix;
    return s->memory.failed ? NO_MEMORY : OK;
}
