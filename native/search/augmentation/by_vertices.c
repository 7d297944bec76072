/* One small graph, tournament, digraph or matrix of each class, by adding a vertex at a time
 * (McKay, Isomorph-free exhaustive generation, 1998). The class must not depend on the labelling.
 *
 * The node at depth d has d vertices besides its base, and its children have the rows that
 * new_vertex.h accepts. A child's key is its row's place in `rows_by_size`. The bits of all rows,
 * one row after another, are the variables from 1 on, and the next variable is always false.
 *
 * Arguments: the `kind`; the `n` vertices that are added, and those of the `base`; whether rows
 * have `loops`; and the literal of each of the `cells`. The objects obey the `bounds` of
 * edge_bounds.h, the `circuit`, and `lazy` constraints that hold again when a vertex is stripped of
 * its edges. Those that forbid a subgraph come apart, as the `lazy` of `patterns`. A graph may have
 * a `connectivity` or be `bipartite`, and any object may be `rigid`. With `unordered`, the exchange
 * of twins in the base is no automorphism. It can `tally` the group orders. With the variables of
 * an object as `towards`, it keeps to the nodes that can lead to that one's class. */
#include <stdlib.h>

#include "search/augmentation/ancestors.h"
#include "search/augmentation/circuit.h"
#include "search/augmentation/row_rules.h"
#include "search/search.h"

enum { CHUNK_BITS = 5, CHUNKS = 3, BYTES = 32, BOUND_FIELDS = 4 * PAIR_WORDS + 2 };

typedef uint8_t bytes __attribute__((vector_size(BYTES), aligned(1), may_alias));

typedef struct {
    small_graph graph;
    word edges[PAIR_WORDS]; /* the true variables */
    bool expanded, is_written;
    uint16_t *children; /* their keys */
    int child_count, cursor;

    /* These depend on the depth alone. */
    int first, width; /* of the variables in the row of the next vertex */
    int16_t *rows_by_size;
    int first_of_size[LANES + 1];
    vertex_bounds bounds;
} vertex_node;

typedef struct {
    int kind, n, connectivity, unordered;
    bool bipartite, rigid, tallies;
    vertex_node node[LANES + 1];
    circuit circuit;
    lazy_set lazy, patterns;
    uint8_t truth[2 * MAX_PAIRS + 4];
    uint8_t *on_the_way; /* or NULL; by the `shape` of a graph */

    /* For the node that is being expanded: each child's row, rivals and group order. */
    uint16_t *rows, *tied;
    uint64_t *orders;
    row_bound *open;
    int_list parent_orders, child_orders;

    /* An object's cells are those of its parent, changed by a patch for each chunk of its row. */
    int_array cells;
    unsigned last_row;
    uint8_t *parent_cells, *patches;
    int stride;
} vertex_search;

/* Writes the keys and the rows that pass the quick tests, and returns their number. */
SPECIALISED int list_candidates(int kind, vertex_search *t, vertex_node *node,
                                const parent_facts *p, watch *timer) {
    const small_graph *g = &node->graph;
    int bound_count = open_bounds(&node->bounds, node->edges, t->open);
    /* Without j of its vertices, a k-connected graph is still (k - j)-connected. */
    int connectivity = t->connectivity - (t->n - 1 - g->size), least = node->width, count = 0;
    if (kind == AUGMENTS_GRAPH && connectivity > 0 && g->size)
        bound_count += connectivity_bounds(g, connectivity, t->open + bound_count);
    bipartition halves;
    halves.count = 0;
    if (kind == AUGMENTS_GRAPH && t->bipartite)
        find_sides(g, &halves);
    for (int vertex = g->base; vertex < g->size; vertex++)
        least = min_int(least, p->degrees[vertex]);
    /* A row may exceed the least degree only if it raises those that would be lower. */
    unsigned low =
        lane_mask(p->degrees < (int16_t)(least + most_gain(kind))) & ((1u << g->size) - 1);
    int longer = node->first_of_size[least + 1];
    int end = node->first_of_size[min_int(least + most_gain(kind), node->width) + 1];
    for (int first = 0; first < end; first += LANES) {
        lanes rows, keys = LANE_NUMBERS + (int16_t)first;
        memcpy(&rows, node->rows_by_size + first, sizeof rows);
        lanes keep = keys <= (int16_t)(end - 1);
        if (kind != AUGMENTS_DIGRAPH)
            keep &= (keys <= (int16_t)(longer - 1)) |
                    ((every_lane(low) & ~tails_of(kind, rows, g->size)) == 0);
        FOR_EACH(vertex, kind == AUGMENTS_DIGRAPH && first + LANES > longer ? low : 0)
        keep &= raised_degree(kind, p, rows, (int)vertex) >= lane_sizes(rows);
        if (!lane_mask(keep &= stays_bipartite(&halves, rows)) ||
            !lane_mask(keep &= within_bounds(rows, t->open, bound_count)))
            continue;
        keep &= first_in_orbit(kind, p, rows);
        lanes_keep(t->rows + count, rows, keep);
        count += lanes_keep(node->children + count, keys, keep);
    }
    timer->budget -= 150 + cost_of_opening(&node->bounds) + (end / LANES + 1) * (4 + bound_count) +
                     3 * count + (int64_t)p->orders->size * (count / LANES + 1);
    return count;
}

/* Each of the next four keeps some of the candidates, and returns their number. */

SPECIALISED int keep_unbeaten(int kind, vertex_search *t, vertex_node *node, const parent_facts *p,
                              int count) {
    int kept = 0;
    for (int first = 0; first < count; first += LANES) {
        lanes rows, keys, alive = LANE_NUMBERS < (int16_t)min_int(count - first, LANES);
        memcpy(&rows, t->rows + first, sizeof rows);
        memcpy(&keys, node->children + first, sizeof keys);
        lanes tied = rivals(kind, p, rows, &alive);
        lanes_keep(t->tied + kept, tied, alive);
        lanes_keep(t->rows + kept, rows, alive);
        kept += lanes_keep(node->children + kept, keys, alive);
    }
    return kept;
}

static inline void move_candidate(vertex_search *t, vertex_node *node, int from, int to) {
    t->rows[to] = t->rows[from];
    t->tied[to] = t->tied[from];
    node->children[to] = node->children[from];
}

/* For each variable of the row, which of up to 64 candidates from `first` on have it. */
static void transpose_rows(const vertex_search *t, int width, int first, int count, word *has) {
    for (int i = 0; i < width; i++) {
        has[i] = 0;
        for (int part = 0; part < min_int(64, count - first); part += LANES) {
            lanes rows;
            memcpy(&rows, t->rows + first + part, sizeof rows);
            has[i] |= (word)lane_mask(having(rows, i)) << part;
        }
    }
}

static int keep_without_patterns(vertex_search *t, vertex_node *node, int count, watch *timer) {
    uint16_t edges[LANES];
    memcpy(edges, &node->graph.rows, sizeof edges);
    int kept = 0;
    for (int first = 0; first < count; first += 64) {
        word joined[LANES], rows = range_mask(0, count - first, 0);
        transpose_rows(t, node->width, first, count, joined);
        for (int i = 0; i < t->patterns.count && rows; i++)
            rows = rows_without_subgraph(t->patterns.constraints[i], edges, node->width, rows,
                                         joined, timer);
        FOR_EACH(i, rows)
        move_candidate(t, node, first + (int)i, kept++);
    }
    return timer->stopped ? -1 : kept;
}

static int keep_allowed(vertex_search *t, vertex_node *node, int count, watch *timer) {
    circuit *c = &t->circuit;
    int kept = 0, variables = t->node[t->n].first;
    for (int i = 0; i < variables; i++) {
        word is_true = -(word)set_has(node->edges, i), unknown = -(word)(i >= node->first);
        circuit_set(c, i, is_true | unknown, ~is_true);
    }
    for (int first = 0; first < count; first += 64) {
        word has[LANES];
        transpose_rows(t, node->width, first, count, has);
        for (int i = 0; i < node->width; i++)
            circuit_set(c, node->first + i, has[i], ~has[i]);
        timer->budget -= (int64_t)c->size + variables;
        FOR_EACH(i, circuit_allows(c, range_mask(0, count - first, 0))) {
            bool is_whole = node->first + node->width == variables;
            outcome result = is_whole ? circuit_passes_lazily(c, (int)i, true, timer) : HOLDS;
            if (result == INTERRUPTED)
                return -1;
            if (result == HOLDS)
                move_candidate(t, node, first + (int)i, kept++);
        }
    }
    return kept;
}

static outcome passes_lazily(vertex_search *t, const small_graph *g, watch *timer) {
    uint8_t *value = t->truth + 2;
    for (int vertex = 1; vertex < t->n; vertex++)
        for (int other = 0; other < vertex; other++, value += 2)
            value[1] = !(value[0] = neighbours_of(g, vertex) >> other & 1);
    timer->budget -= t->n * t->n;
    return lazy_test(&t->lazy, true, 0, timer);
}

/* The tests that take one child at a time. */
SPECIALISED int keep_canonical(int kind, vertex_search *t, vertex_node *node, const parent_facts *p,
                               int count, watch *timer) {
    bool needs_order = (t->rigid || t->tallies) && node + 1 == t->node + t->n;
    bool has_symmetry = p->twin_count || p->orders->size > (size_t)node->graph.size;
    int kept = 0;
    for (int i = 0; i < count; i++) {
        unsigned others = t->tied[i];
        outcome result = HOLDS;
        if (others || needs_order || t->lazy.count) {
            small_graph g = with_vertex(kind, &node->graph, t->rows[i]);
            /* Without rivals, an automorphism keeps the new vertex or exchanges it with a twin. */
            bool needs_orders = others || (needs_order && has_symmetry);
            if (needs_orders && !best_orders(&g, &t->child_orders, timer))
                return -1;
            if (needs_order)
                t->orders[kept] =
                    needs_orders
                        ? group_order(&g, t->child_orders.size / (size_t)g.size, t->unordered)
                        : (uint64_t)popcount(twins_of(&g, g.size - 1));
            if ((others && !comes_first(&g, &t->child_orders, others)) ||
                (needs_order && t->rigid && t->orders[kept] > 1))
                continue;
            result = t->lazy.count ? passes_lazily(t, &g, timer) : HOLDS;
            if (result == INTERRUPTED || must_stop(timer, 10))
                return -1;
        }
        node->children[kept] = node->children[i];
        kept += result == HOLDS;
    }
    return kept;
}

SPECIALISED int list_children(int kind, vertex_search *t, vertex_node *node, watch *timer) {
    parent_facts p;
    find_facts(kind, &node->graph, &p);
    p.orders = &t->parent_orders;
    if (!best_orders(&node->graph, &t->parent_orders, timer))
        return -1;
    int count = keep_unbeaten(kind, t, node, &p, list_candidates(kind, t, node, &p, timer));
    if (t->patterns.count)
        count = keep_without_patterns(t, node, count, timer);
    if (count > 0 && (t->circuit.size || t->circuit.lazy.count))
        count = keep_allowed(t, node, count, timer);
    return count < 0 ? count : keep_canonical(kind, t, node, &p, count, timer);
}

/* Lists a node's children. False means that it was halted. */
static bool expand(vertex_search *t, vertex_node *node, watch *timer) {
    node->child_count =
        t->kind == AUGMENTS_GRAPH        ? list_children(AUGMENTS_GRAPH, t, node, timer)
        : t->kind == AUGMENTS_TOURNAMENT ? list_children(AUGMENTS_TOURNAMENT, t, node, timer)
        : t->kind == AUGMENTS_DIGRAPH    ? list_children(AUGMENTS_DIGRAPH, t, node, timer)
                                         : list_children(AUGMENTS_MATRIX, t, node, timer);
    node->cursor = 0;
    return node->expanded = node->child_count >= 0;
}

/* For the children from `first` up to `stop` of the node that was expanded last. */
static bool add_to_tally(search *s, int first, int stop) {
    const vertex_search *t = s->state;
    if (!tally_reserve(&s->tally, (size_t)(stop - first)))
        return false;
    for (int i = first; i < stop; i++)
        tally_add(&s->tally, (tally_entry){t->orders[i], .count = 1});
    return true;
}

static child_kind child(search *s, int depth, uint64_t *key, watch *timer) {
    vertex_search *t = s->state;
    vertex_node *node = &t->node[depth], *next = node + 1;
    if (!node->expanded && !expand(t, node, timer))
        return HALTED;
    while (node->cursor && node->children[node->cursor - 1] >= *key)
        node->cursor--;
    while (node->cursor < node->child_count && node->children[node->cursor] < *key)
        node->cursor++;
    if (node->cursor == node->child_count)
        return NO_CHILD;
    unsigned row = t->last_row =
        (unsigned)node->rows_by_size[ *key = node->children[node->cursor++]];
    bool is_object = depth + 1 == t->n;
    assert(node->graph.size == node->graph.base + depth && !(row >> node->width));
    if (is_object && t->tallies && !add_to_tally(s, node->cursor - 1, node->cursor))
        return HALTED;
    if (is_object && !t->on_the_way)
        return OBJECT;
    next->graph = with_vertex(t->kind, &node->graph, row);
    next->expanded = next->is_written = false;
    if (t->on_the_way && !t->on_the_way[shape(&next->graph, (1u << next->graph.size) - 1)])
        return EMPTY;
    set_copy(next->edges, node->edges, PAIR_WORDS);
    FOR_EACH(i, row)
    set_add(next->edges, node->first + (int)i);
    return is_object ? OBJECT : INNER;
}

static bool count_below(search *s, int depth, uint64_t *count, watch *timer) {
    vertex_search *t = s->state;
    vertex_node *node = &t->node[depth];
    if (depth + 1 != t->n || t->on_the_way || !expand(t, node, timer) ||
        (t->tallies && !add_to_tally(s, 0, node->child_count)))
        return false;
    *count += (uint64_t)node->child_count;
    return true;
}

static void write_cells(const search *s, int depth, uint8_t *cells) {
    vertex_search *t = s->state;
    vertex_node *parent = &t->node[depth - 1];
    int size = s->cells;
    if (!parent->is_written) {
        uint8_t values[64 * PAIR_WORDS + 1], *restrict to = t->parent_cells;
        for (int i = 0; i < 8 * PAIR_WORDS; i++)
            unpack_byte(parent->edges[i / 8] >> i % 8 * 8, values + 1 + 8 * i);
        for (int cell = 0; cell < size; cell++)
            to[cell] = values[abs(t->cells.at[cell])] ^ (t->cells.at[cell] < 0);
        parent->is_written = true;
    }
    const uint8_t *from = t->parent_cells, *patch[CHUNKS];
    for (int i = 0; i < CHUNKS; i++)
        patch[i] =
            t->patches + t->stride * (i << CHUNK_BITS | (int)(t->last_row >> CHUNK_BITS * i & 31));
    for (int at = 0; size < BYTES && at < size; at++)
        cells[at] = from[at] ^ patch[0][at] ^ patch[1][at] ^ patch[2][at];
    for (int next = 0; size >= BYTES && next < size; next += BYTES) {
        int at = min_int(next, size - BYTES);
        *(bytes *)(cells + at) = *(const bytes *)(from + at) ^ *(const bytes *)(patch[0] + at) ^
                                 *(const bytes *)(patch[1] + at) ^ *(const bytes *)(patch[2] + at);
    }
}

static void release(search *s) {
    vertex_search *t = s->state;
    free(t->parent_orders.at);
    free(t->child_orders.at);
    lazy_free(&t->lazy);
    lazy_free(&t->patterns);
    lazy_free(&t->circuit.lazy);
}

static edge_bound read_bound(const int32_t *fields) {
    edge_bound bound = {.low = fields[BOUND_FIELDS - 2], .high = fields[BOUND_FIELDS - 1]};
    for (int i = 0; i < 2 * PAIR_WORDS; i++) {
        bound.edges[i / 2] |= (word)(uint32_t)fields[i] << 32 * (i & 1);
        bound.non_edges[i / 2] |= (word)(uint32_t)fields[2 * PAIR_WORDS + i] << 32 * (i & 1);
    }
    return bound;
}

static status prepare_depth(vertex_node *node, int_array bounds, pool *memory) {
    int rows = 1 << node->width, next[LANES] = {0};
    node->children = POOL_NEW(memory, uint16_t, rows + LANES);
    node->rows_by_size = POOL_NEW(memory, int16_t, rows + LANES);
    if (!reserve_bounds(&node->bounds, bounds.size / BOUND_FIELDS, node->first, node->width,
                        memory))
        return NO_MEMORY;
    for (int size = 0, many = 1; size <= node->width; size++) {
        node->first_of_size[size + 1] = (next[size] = node->first_of_size[size]) + many;
        many = many * (node->width - size) / (size + 1);
    }
    for (int row = 0; row < rows; row++)
        node->rows_by_size[next[popcount((word)row)]++] = (int16_t)row;
    for (size_t i = 0; i < bounds.size; i += BOUND_FIELDS) {
        if (!all_within((int_array){bounds.at + i + BOUND_FIELDS - 2, 2}, 0, MAX_PAIRS))
            return BAD_INPUT;
        edge_bound bound = read_bound(bounds.at + i);
        add_bound(&node->bounds, &bound);
    }
    return OK;
}

static status prepare_writing(vertex_search *t, pool *memory) {
    const vertex_node *last = &t->node[t->n - 1];
    t->stride = (int)t->cells.size;
    t->parent_cells = POOL_NEW(memory, uint8_t, t->stride);
    t->patches = POOL_NEW(memory, uint8_t, t->stride * (CHUNKS << CHUNK_BITS));
    if (memory->failed)
        return NO_MEMORY;
    for (int cell = 0; cell < t->stride; cell++) {
        int place = abs(t->cells.at[cell]) - 1 - last->first;
        for (int chunk = 0; 0 <= place && place < last->width && chunk < 1 << CHUNK_BITS; chunk++)
            t->patches[t->stride * (place / CHUNK_BITS << CHUNK_BITS | chunk) + cell] =
                chunk >> place % CHUNK_BITS & 1;
    }
    return OK;
}

static status aim(vertex_search *t, int_array values, pool *memory) {
    small_graph g = t->node[0].graph;
    uint8_t *seen = POOL_NEW(memory, uint8_t, 1 << (g.base + t->n));
    t->on_the_way = POOL_NEW(memory, uint8_t, SHAPES);
    if (memory->failed || values.size != (size_t)t->node[t->n].first)
        return memory->failed ? NO_MEMORY : BAD_INPUT;
    for (const vertex_node *node = t->node; node < t->node + t->n; node++) {
        unsigned row = 0;
        for (int i = 0; i < node->width; i++)
            row |= (unsigned)values.at[node->first + i] << i;
        g = with_vertex(t->kind, &g, row);
    }
    mark_ancestors(t->kind, &g, (1u << g.size) - 1, t->on_the_way, seen);
    return OK;
}

status VARIANT(make_augmented_graphs)(search *s, arguments *input) {
    vertex_search *t = s->state = POOL_NEW(&s->memory, vertex_search, 1);
    if (!t)
        return NO_MEMORY;
    int kind = t->kind = number_in(input, "kind", AUGMENTS_GRAPH, AUGMENTS_MATRIX);
    int base =
        number_in(input, "base", kind == AUGMENTS_MATRIX, kind == AUGMENTS_MATRIX ? LANES - 1 : 0);
    int n = t->n = number_in(input, "n", 1, kind == AUGMENTS_DIGRAPH ? LANES / 2 : LANES - base);
    int loops = number_in(input, "loops", 0, kind == AUGMENTS_DIGRAPH);
    t->connectivity =
        number_in(input, "connectivity", 0, min_int(max_int(n - 1, 1), MOST_CONNECTIVITY));
    t->bipartite = flag_in(input, "bipartite");
    t->rigid = flag_in(input, "rigid");
    t->tallies = flag_in(input, "tally");
    t->unordered = flag_in(input, "unordered") ? base : 0;
    t->cells = array_in(input, "cells", ANY_VALUE);
    int_array bounds = array_in(input, "bounds", ANY_VALUE);
    for (int depth = 0; depth < n; depth++) {
        vertex_node *node = &t->node[depth];
        node->width = base ? base : kind == AUGMENTS_DIGRAPH ? 2 * depth + loops : depth;
        node[1].first = node->first + node->width;
    }
    int never = t->node[n].first + 1, room = (1 << t->node[n - 1].width) + LANES;
    if (input->faulty || bounds.size % BOUND_FIELDS || !are_literals(t->cells, never))
        return BAD_INPUT;
    s->release = release;
    t->node[0].graph = (small_graph){.size = base, .base = base, .directed = is_directed(kind)};
    t->open =
        POOL_NEW(&s->memory, row_bound, bounds.size / BOUND_FIELDS + MOST_CONNECTIVITY_BOUNDS);
    t->rows = POOL_NEW(&s->memory, uint16_t, room);
    t->tied = POOL_NEW(&s->memory, uint16_t, room);
    t->orders = POOL_NEW(&s->memory, uint64_t, room);
    t->truth[literal_of(-never)] = 1;
    status result = lazy_open(&t->lazy, input, t->truth, never, never);
    arguments *patterns = parts_in(input, "patterns");
    if (result == OK)
        result = patterns ? lazy_open(&t->patterns, patterns, t->truth, never, never) : BAD_INPUT;
    for (int i = 0; i < t->patterns.count; i++)
        if (t->patterns.constraints[i]->kind != &WITHOUT_SUBGRAPH)
            return BAD_INPUT;
    if (result == OK && t->lazy.count + t->patterns.count && kind != AUGMENTS_GRAPH)
        return BAD_INPUT;
    result = result == OK ? circuit_open(&t->circuit, input, never - 1, &s->memory) : result;
    result = result == OK ? prepare_writing(t, &s->memory) : result;
    for (int depth = 0; depth < n && result == OK; depth++)
        result = prepare_depth(&t->node[depth], bounds, &s->memory);
    if (result == OK && has_argument(input, "towards"))
        result = aim(t, array_in(input, "towards", 0, 1), &s->memory);
    s->cells = (int)t->cells.size;
    s->max_depth = n;
    s->child = child;
    s->count_below = count_below;
    s->write = write_cells;
    return result;
}
