/* Gathers the statistics of relations that were found elsewhere.
 *
 * Arguments: the options of relations.h, of which `n` and `acyclic` count; and the `matrices`,
 * which are the children of the root. A group order past 64 bits is tallied as the largest that
 * fits. */
#include "canon/vertex_orders.h"
#include "graph/small_graph.h"
#include "search/relations/relations.h"

typedef struct {
    relation_options options;
    const int32_t *matrices;
    uint64_t count;
    uint8_t *cells;
    digraph graph;
    vertex_orders orders;
} given_relations;

static child_kind child(search *s, int depth, uint64_t *key, watch *timer) {
    given_relations *t = s->state;
    if (depth || *key >= t->count)
        return NO_CHILD;
    for (int i = 0; i < s->cells; i++)
        t->cells[i] = t->matrices[*key * (uint64_t)s->cells + (uint64_t)i] != 0;
    digraph_load(&t->graph, t->options.n, t->cells);
    uint64_t order = quick_group_order(&t->graph, timer);
    if (!order && find_automorphisms(&t->orders, &t->graph, timer) == UNDECIDED)
        return HALTED;
    order = order ? order : tie_walk_order(&t->orders.walk);
    return tally_relation(s, &t->graph, t->options.acyclic, order, timer) ? OBJECT : HALTED;
}

static void write_matrix(const search *s, int depth, uint8_t *cells) {
    (void)depth;
    memcpy(cells, ((const given_relations *)s->state)->cells, (size_t)s->cells);
}

status VARIANT(make_given_relations)(search *s, arguments *input) {
    given_relations *t = POOL_NEW(&s->memory, given_relations, 1);
    if (!t)
        return NO_MEMORY;
    int_array matrices = array_in(input, "matrices", ANY_VALUE);
    if (!read_options(&t->options, input, MAX_VERTICES))
        return BAD_INPUT;
    s->cells = t->options.n * t->options.n;
    t->matrices = matrices.at;
    t->count = s->cells ? matrices.size / (size_t)s->cells : 1;
    t->cells = POOL_NEW(&s->memory, uint8_t, s->cells);
    vertex_orders_init(&t->orders, t->options.n, &s->memory);
    s->state = t;
    s->max_depth = 1;
    s->child = child;
    s->write = write_matrix;
    return s->memory.failed ? NO_MEMORY : OK;
}
