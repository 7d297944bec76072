/* Regular graphs, a row of the canonical matrix at a time (Meringer, Fast
 * generation of regular graphs and construction of cages, 1999).
 *
 * Little can be told of a part of a regular graph, so adding vertices would meet dead ends. The
 * node at depth d has the rows of d vertices. Later vertices that have the same column so far form
 * a cell, and a row takes the first few of each cell. A child's key is its row's place among those.
 *
 * Arguments: `n`, the `degree`, and whether it is `connected`. With the pairs
 * (1,0), (2,0), (2,1) and so on of a canonical matrix as `towards`, it keeps to that one's rows. */
#include <stdlib.h>

#include "canon/vertex_orders.h"
#include "search/search.h"

/* With fewer edges to come, testing the whole graphs alone is cheaper than testing here as well. */
enum { EDGES_WORTH_A_TEST = 9 };

typedef struct {
    word cell_starts, full; /* A full vertex has all its edges. */
    int edges_left;
    int_list rows;
    bool is_listed;
} regular_node;

typedef struct {
    int degree;
    bool connected;
    digraph graph;
    int written; /* the number of rows in the graph */
    regular_node node[MAX_SPARSE_VERTICES + 1];
    vertex_orders orders;
    int_array towards;
} regular_search;

static void list_rows(regular_node *node, word open, word row, int lacking) {
    if (!lacking)
        list_push(&node->rows, (int32_t)(row >> 1));
    if (!lacking || popcount(open) < lacking)
        return;
    word first = open & -open, next_starts = node->cell_starts & -(first << 1);
    list_rows(node, open ^ first, row | first, lacking - 1);
    list_rows(node, open & -(next_starts & -next_starts), row, lacking);
}

/* Adds or removes the edges from a vertex to later ones. */
static void toggle_row(digraph *g, int vertex, word row) {
    g->in[vertex] = g->out[vertex] ^= row;
    FOR_EACH(other, row)
    g->in[other] = g->out[other] ^= bit(vertex);
}

/* Whether each later vertex can still get all its edges. */
static bool can_complete(const regular_search *t, word open) {
    bool can = true;
    for (word rest = popcount(open) <= t->degree ? open : 0; rest; rest &= rest - 1)
        can &= popcount(t->graph.out[lowest_bit(rest)]) + popcount(open) > t->degree;
    return can;
}

static bool is_on_the_way(const regular_search *t, int vertex, word row) {
    for (int later = vertex + 1; t->towards.size && later < t->graph.n; later++)
        if (t->towards.at[later * (later - 1) / 2 + vertex] != (int)(row >> later & 1))
            return false;
    return true;
}

/* The larger order that was just found reads only the rows of the vertices that it has placed. It
 * beats every graph that has those, so the nodes after the last of them have no more to give. */
static void leave_beaten_nodes(regular_search *t, int depth) {
    const tie_walk *walk = &t->orders.walk;
    int last = walk->better_at;
    for (int place = 0; place <= walk->better_at; place++) {
        int vertex = walk->better[place];
        word row = t->graph.out[vertex];
        bool is_full = popcount(row) == t->degree;
        last = max_int(last, is_full ? min_int(vertex, 63 - __builtin_clzll(row)) : depth);
    }
    while (depth > last)
        t->node[depth--].rows.size = 0;
}

static child_kind child(search *s, int depth, uint64_t *key, watch *timer) {
    regular_search *t = s->state;
    regular_node *node = &t->node[depth], *next = node + 1;
    digraph *g = &t->graph;
    for (; t->written > depth; t->written--)
        toggle_row(g, t->written - 1, g->out[t->written - 1] & from_mask(t->written, 0));
    word later = range_mask(depth + 1, g->n, 0);
    if (!node->is_listed) {
        node->rows.size = 0;
        list_rows(node, later & ~node->full, 0, t->degree - popcount(g->out[depth]));
        timer->budget -= 10 * (int64_t)node->rows.size;
        if (!(node->is_listed = !node->rows.failed))
            return HALTED;
    }
    if (*key >= node->rows.size || g->n * t->degree % 2)
        return NO_CHILD;
    word row = (word)node->rows.at[*key] << 1;
    toggle_row(g, t->written++, row);
    next->is_listed = false;
    next->cell_starts = node->cell_starts | (row ^ row << 1);
    next->edges_left = node->edges_left - popcount(row);
    next->full = node->full;
    FOR_EACH(other, row)
    next->full |= (word)(popcount(g->out[other]) == t->degree) << other;
    /* The vertices of a canonical matrix come in the order of a breadth-first search. */
    if ((t->connected && later && !g->out[depth + 1]) || !can_complete(t, later & ~next->full) ||
        !is_on_the_way(t, depth, row))
        return EMPTY;
    bool is_whole = !(later & ~next->full);
    if (!is_whole && (!row || next->edges_left < EDGES_WORTH_A_TEST || s->seeking))
        return INNER;
    verdict result = test_row_major(&t->orders, g, is_whole ? g->n : depth + 1,
                                    is_whole ? DECIDE : TRY_TO_BEAT, timer);
    if (result == BEATEN)
        leave_beaten_nodes(t, depth);
    return result == BEATEN ? EMPTY : result != CANONICAL ? HALTED : is_whole ? OBJECT : INNER;
}

static uint64_t key_count(const search *s, int depth) {
    const regular_node *node = &((const regular_search *)s->state)->node[depth];
    return node->is_listed ? node->rows.size : 0;
}

static void write_matrix(const search *s, int depth, uint8_t *cells) {
    const digraph *g = &((const regular_search *)s->state)->graph;
    (void)depth;
    for (int vertex = 0; vertex < g->n; vertex++)
        set_unpack(g->out + vertex, g->n, cells + vertex * g->n);
}

static void release(search *s) {
    regular_search *t = s->state;
    for (int depth = 0; depth < MAX_SPARSE_VERTICES; depth++)
        free(t->node[depth].rows.at);
}

status VARIANT(make_regular_graphs)(search *s, arguments *input) {
    regular_search *t = s->state = POOL_NEW(&s->memory, regular_search, 1);
    if (!t)
        return NO_MEMORY;
    int n = t->graph.n = number_in(input, "n", 2, MAX_SPARSE_VERTICES);
    t->degree = number_in(input, "degree", 1, n - 1);
    t->connected = flag_in(input, "connected");
    if (has_argument(input, "towards"))
        t->towards = array_in(input, "towards", 0, 1);
    if (input->faulty || (t->towards.size && t->towards.size != (size_t)(n * (n - 1) / 2)))
        return BAD_INPUT;
    t->node[0].edges_left = n * t->degree / 2;
    t->orders.skips_twins = true;
    vertex_orders_init(&t->orders, n, &s->memory);
    s->cells = n * n;
    s->max_depth = n;
    s->child = child;
    s->key_count = key_count;
    s->write = write_matrix;
    s->release = release;
    return s->memory.failed ? NO_MEMORY : OK;
}
