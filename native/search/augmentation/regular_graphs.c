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

/* The last few vertices have no edges among them yet. So the ways to finish a graph depend only on
 * their degrees and cells, and are listed once for all the nodes that agree in those. An ending is
 * the edges that are still to come. It is held in the corner of the matrix that belongs to the last
 * eight vertices, with a byte for each row. */
enum { CORNER_VERTICES = 8, ENDING_SLOTS = 1 << 13 };

/* So many sets of edges in the corner are remembered, each of which spoils a graph that has it. */
enum { FATAL_SETS = 32 };

typedef struct {
    word signature;
    int_list halves; /* two for each ending, in the order of the search */
} ending_list;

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
    int corner; /* its first vertex */
    ending_list endings[ENDING_SLOTS];
    word fatal[FATAL_SETS]; /* They hold for as long as the rows above the corner stay. */
    unsigned fatal_count;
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
 * beats every graph that has the rows up to the last of those, which is the result. */
static int last_row_read(const regular_search *t, int depth) {
    const tie_walk *walk = &t->orders.walk;
    int last = walk->better_at;
    for (int place = 0; place <= walk->better_at; place++) {
        int vertex = walk->better[place];
        word row = t->graph.out[vertex];
        bool is_full = popcount(row) == t->degree;
        last = max_int(last, is_full ? min_int(vertex, 63 - __builtin_clzll(row)) : depth);
    }
    return last;
}

static void leave_nodes_after(regular_search *t, int last, int depth) {
    while (depth > last)
        t->node[depth--].rows.size = 0;
}

static void go_back_to(regular_search *t, int depth) {
    digraph *g = &t->graph;
    for (; t->written > depth; t->written--)
        toggle_row(g, t->written - 1, g->out[t->written - 1] & from_mask(t->written, 0));
}

/* Builds a child, with no test of whether it is canonical. */
static child_kind add_row(regular_search *t, int depth, uint64_t key, watch *timer) {
    regular_node *node = &t->node[depth], *next = node + 1;
    digraph *g = &t->graph;
    go_back_to(t, depth);
    if (depth < t->corner)
        t->fatal_count = 0;
    word later = range_mask(depth + 1, g->n, 0);
    if (!node->is_listed) {
        node->rows.size = 0;
        list_rows(node, later & ~node->full, 0, t->degree - popcount(g->out[depth]));
        timer->budget -= 10 * (int64_t)node->rows.size;
        if (!(node->is_listed = !node->rows.failed))
            return HALTED;
    }
    if (key >= node->rows.size || g->n * t->degree % 2)
        return NO_CHILD;
    word row = (word)node->rows.at[key] << 1;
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
    return later & ~next->full ? INNER : OBJECT;
}

static child_kind child(search *s, int depth, uint64_t *key, watch *timer) {
    regular_search *t = s->state;
    child_kind kind = add_row(t, depth, *key, timer);
    int edges_left = t->node[depth + 1].edges_left;
    bool is_new = edges_left < t->node[depth].edges_left;
    if (kind != OBJECT &&
        !(kind == INNER && is_new && edges_left >= EDGES_WORTH_A_TEST && !s->seeking))
        return kind;
    verdict result = test_row_major(&t->orders, &t->graph, kind == OBJECT ? t->graph.n : depth + 1,
                                    kind == OBJECT ? DECIDE : TRY_TO_BEAT, timer);
    if (result == BEATEN)
        leave_nodes_after(t, last_row_read(t, depth), depth);
    return result == BEATEN ? EMPTY : result == CANONICAL ? kind : HALTED;
}

/* The edges so far that lie in the corner. */
static word corner_of(const regular_search *t) {
    word edges = 0;
    for (int vertex = t->graph.n - 1; vertex >= t->corner; vertex--)
        edges = edges << 8 | t->graph.out[vertex] >> t->corner;
    return edges;
}

static inline word ending_at(const int_list *halves, size_t place) {
    return (uint32_t)halves->at[place] | (word)(uint32_t)halves->at[place + 1] << 32;
}

static inline void push_ending(int_list *halves, word ending) {
    list_push(halves, (int32_t)(uint32_t)ending);
    list_push(halves, (int32_t)(uint32_t)(ending >> 32));
}

/* Those of the node at `depth`, or NULL for want of memory. They last until the next call. */
static const int_list *endings_of(regular_search *t, int depth, watch *timer) {
    word signature =
        (word)depth << CORNER_VERTICES | (uint8_t)(t->node[depth].cell_starts >> depth);
    for (int vertex = t->corner; vertex < t->graph.n; vertex++)
        signature = signature << 5 | (word)(vertex < depth ? 0 : popcount(t->graph.out[vertex]));
    ending_list *slot = &t->endings[mix(++signature) % ENDING_SLOTS];
    if (slot->signature == signature)
        return &slot->halves;
    int_list found = {0};
    word before = corner_of(t);
    child_kind kind = EMPTY;
    for (uint64_t key = 0; kind != NO_CHILD && !found.failed; key++) {
        kind = add_row(t, depth, key, timer);
        word row = corner_of(t) ^ before;
        if (kind == OBJECT)
            push_ending(&found, row);
        const int_list *later = kind == INNER ? endings_of(t, depth + 1, timer) : NULL;
        for (size_t place = 0; later && place < later->size; place += 2)
            push_ending(&found, row | ending_at(later, place));
        found.failed |= kind == HALTED || (kind == INNER && !later);
    }
    go_back_to(t, depth);
    free(slot->halves.at);
    *slot = (ending_list){found.failed ? 0 : signature, found};
    return found.failed ? NULL : &slot->halves;
}

/* The edges in the corner by which the larger order that was just found wins. It also wins in every
 * other graph that has those. An edge to a vertex that has no other placed neighbour is not among
 * them: all degrees are equal, and whichever edge replaces it can only make the order larger. */
static word winning_edges(const regular_search *t) {
    const tie_walk *walk = &t->orders.walk;
    const word *rows = t->graph.out;
    word placed = 0, reached = 0, shared = 0, edges = 0;
    for (int place = 0; place <= walk->better_at; place++) {
        int vertex = walk->better[place];
        shared |= reached & rows[vertex];
        reached |= rows[vertex], placed |= bit(vertex);
    }
    for (int vertex = t->graph.n - 1; vertex >= t->corner; vertex--) {
        bool is_beaten_row = vertex <= walk->better_at;
        word needed = is_beaten_row ? ~(word)0 : placed >> vertex & 1 ? shared | placed : 0;
        edges = edges << 8 | (rows[vertex] & needed) >> t->corner;
    }
    return edges;
}

static bool has_a_fatal_set(const regular_search *t, word edges) {
    word found = 0;
    for (unsigned k = 0; k < (t->fatal_count < FATAL_SETS ? t->fatal_count : FATAL_SETS); k++)
        found |= !(t->fatal[k] & ~edges);
    return found;
}

static bool count_below(search *s, int depth, uint64_t *count, watch *timer) {
    regular_search *t = s->state;
    digraph *g = &t->graph;
    if (t->node[depth].edges_left >= EDGES_WORTH_A_TEST || depth < t->corner)
        return false;
    const int_list *halves = endings_of(t, depth, timer);
    if (!halves)
        return false;
    uint64_t found = 0;
    word earlier = bit(depth) - 1, before = corner_of(t);
    verdict result = CANONICAL;
    for (size_t place = 0; place < halves->size && result != UNDECIDED; place += 2) {
        word ending = ending_at(halves, place);
        if (has_a_fatal_set(t, before | ending))
            continue;
        for (int vertex = depth; vertex < g->n; vertex++) {
            word row = (ending >> 8 * (vertex - t->corner) & 255) << t->corner;
            g->in[vertex] = g->out[vertex] = (g->out[vertex] & earlier) | row;
        }
        result = test_row_major(&t->orders, g, g->n, DECIDE, timer);
        found += result == CANONICAL;
        if (result == BEATEN) {
            leave_nodes_after(t, last_row_read(t, g->n - 1), depth);
            t->fatal[t->fatal_count++ % FATAL_SETS] = winning_edges(t);
        }
    }
    for (int vertex = depth; vertex < g->n; vertex++)
        g->in[vertex] = g->out[vertex] &= earlier;
    *count += result == UNDECIDED ? 0 : found;
    return result != UNDECIDED;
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
    for (int slot = 0; slot < ENDING_SLOTS; slot++)
        free(t->endings[slot].halves.at);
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
    t->corner = max_int(n - CORNER_VERTICES, 0);
    t->node[0].edges_left = n * t->degree / 2;
    t->orders.skips_twins = t->orders.always_simple = true;
    vertex_orders_init(&t->orders, n, &s->memory);
    s->cells = n * n;
    s->max_depth = n;
    s->child = child;
    s->count_below = t->towards.size ? NULL : count_below;
    s->key_count = key_count;
    s->write = write_matrix;
    s->release = release;
    return s->memory.failed ? NO_MEMORY : OK;
}
