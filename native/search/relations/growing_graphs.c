/* Counts graphs up to isomorphism by adding a vertex at a time (McKay's canonical augmentation).
 *
 * Arguments: `n`, `connected`, `rigid`, the `bounds` of edge_bounds.h, and `lazy` constraints on
 * the pairs, which are the variables from 1 on. The class must not depend on the labelling, and a
 * graph of it must stay in it when a vertex loses all its edges. The objects are not maxicodes.
 * With the matrix of a graph as `towards`, it keeps to the nodes that can lead to that one's class.
 *
 * The node at depth d is a graph on d vertices. Its children have one row from each orbit of its
 * group, and a child is kept if its new vertex is, up to automorphism, the one that its class would
 * choose to lose. That vertex has the least degree, then the largest colours after each of a few
 * rounds of refinement, and then the first place in the canonical order. All but the last of these
 * are tested for sixteen rows at once. A child's key is its row's place in `rows_by_size`. */
#include <stdlib.h>

#include "lazy/lazy.h"
#include "search/relations/edge_bounds.h"
#include "search/search.h"

enum { ROUNDS = 3, SHAPES = 1 << 16, MAX_PAIRS = LANES * (LANES - 1) / 2 };

typedef struct {
    small_graph graph;
    word edges[PAIR_WORDS];
    bool expanded;
    uint16_t *children; /* their keys */
    int child_count, cursor;

    /* These depend on the depth alone. */
    int16_t *rows_by_size;
    int first_of_size[LANES + 2];
    bound_at_vertex *bounds;
    int bound_count;
} growing_node;

/* What the test of a node's children needs to know of it. */
typedef struct {
    const small_graph *graph;
    lanes degrees;
    int edge_count, twin_count, component_count, bound_count;
    uint8_t ends[MAX_PAIRS][2], twins[LANES][2];
    unsigned components[LANES];
} parent_facts;

typedef struct {
    int n;
    bool connected, rigid;
    growing_node node[LANES + 1];
    row_bound *open;
    int_list parent_orders, child_orders;
    lazy_set lazy;
    uint8_t truth[2 * MAX_PAIRS + 4];
    uint8_t *on_the_way; /* or NULL; by the `shape` of a graph */
} growing_search;

static inline small_graph with_vertex(const small_graph *g, unsigned row) {
    lanes gained = ((LANE_BITS & every_lane(row)) != 0) & every_lane(1u << g->size);
    lanes own = (LANE_NUMBERS == every_lane((unsigned)g->size)) & every_lane(row);
    return (small_graph){g->size + 1, g->rows | gained | own};
}

static void find_facts(const growing_search *t, const growing_node *node, parent_facts *p) {
    const small_graph *g = p->graph = &node->graph;
    p->degrees = lane_sizes(g->rows);
    p->edge_count = p->twin_count = p->component_count = 0;
    for (int vertex = 0; vertex < g->size; vertex++) {
        word earlier = bit(vertex) - 1, twins = twins_of(g, vertex) & earlier;
        FOR_EACH(other, neighbours_of(g, vertex) & earlier) {
            p->ends[p->edge_count][0] = (uint8_t)other;
            p->ends[p->edge_count++][1] = (uint8_t)vertex;
        }
        p->twins[p->twin_count][0] = (uint8_t)(63 - __builtin_clzll(twins | 1));
        p->twins[p->twin_count][1] = (uint8_t)vertex;
        p->twin_count += twins != 0;
    }
    unsigned rest = t->connected && g->size + 1 == t->n ? (1u << g->size) - 1 : 0;
    for (unsigned part = 0; rest; rest &= ~(p->components[p->component_count++] = part))
        for (unsigned grown = rest & -rest; part != grown;) {
            part = grown;
            grown |= lane_mask((g->rows & every_lane(part)) != 0);
        }
    p->bound_count = open_bounds(node->bounds, node->bound_count, node->edges, t->open);
}

/* A row stands for its orbit if it takes the first of any twins, and if no other canonical order of
 * the parent gives it a larger image than the first does. */
static inline lanes first_in_orbit(const growing_search *t, const parent_facts *p, lanes rows) {
    lanes later = {0}, own = {0};
    for (int i = 0; i < p->twin_count; i++)
        later |= having(rows, p->twins[i][1]) & ~having(rows, p->twins[i][0]);
    const int_list *orders = &t->parent_orders;
    size_t size = (size_t)p->graph->size;
    for (size_t first = 0; orders->size > size && first < orders->size; first += size) {
        lanes image = {0};
        for (int vertex = 0; vertex < (int)size; vertex++)
            image |= having(rows, vertex) & every_lane(1u << orders->at[first + (size_t)vertex]);
        own = first ? own : image;
        later |= image > own;
    }
    return ~later;
}

/* For each row, the old vertices that the colours do not tell from the new one, other than its
 * twins. Rows that one of them beats are taken from `alive`. */
static inline lanes rivals(const parent_facts *p, lanes rows, lanes *alive) {
    int size = p->graph->size;
    lanes tied = {0}, degree = lane_sizes(rows);
    colours colour[LANES], own = (colours)degree, given[LANES], near[LANES];
    for (int vertex = 0; vertex < size; vertex++) {
        lanes adjacent = having(rows, vertex), other = p->degrees[vertex] - adjacent;
        lanes twin = (rows & ~every_lane(1u << vertex)) == p->graph->rows[vertex];
        tied |= (other == degree) & ~twin & every_lane(1u << vertex);
        colour[vertex] = (colours)other;
        near[vertex] = (colours)adjacent;
    }
    for (int round = 0; round < ROUNDS && lane_mask(*alive & (tied != 0)); round++) {
        colours own_given = scrambled(own);
        for (int vertex = 0; vertex < size; vertex++) {
            given[vertex] = scrambled(colour[vertex]);
            colour[vertex] += near[vertex] & own_given;
            own += near[vertex] & given[vertex];
        }
        for (int e = 0; e < p->edge_count; e++) {
            colour[p->ends[e][0]] += given[p->ends[e][1]];
            colour[p->ends[e][1]] += given[p->ends[e][0]];
        }
        lanes larger = {0}, equal = {0};
        for (int vertex = 0; vertex < size; vertex++) {
            larger |= ((lanes)colour[vertex] > (lanes)own) & every_lane(1u << vertex);
            equal |= (colour[vertex] == own) & every_lane(1u << vertex);
        }
        *alive &= (tied & larger) == 0;
        tied &= equal;
    }
    return tied;
}

/* Whether a canonical order puts the new vertex, or a twin of it, before all its rivals. */
static bool comes_first(const small_graph *g, const int_list *orders, unsigned others) {
    int leader = lowest_bit(twins_of(g, g->size - 1));
    for (const int32_t *place = orders->at; place < orders->at + orders->size; place += g->size) {
        bool first = true;
        FOR_EACH(other, others)
        first &= place[leader] < place[other];
        if (first)
            return true;
    }
    return false;
}

static bool is_rigid(const small_graph *g, const int_list *orders) {
    for (int vertex = 0; vertex < g->size; vertex++)
        if (twins_of(g, vertex) != 1u << vertex)
            return false;
    return orders->size == (size_t)g->size;
}

static outcome passes_lazily(growing_search *t, const small_graph *g, watch *timer) {
    uint8_t *value = t->truth + 2;
    for (int vertex = 1; vertex < t->n; vertex++)
        for (int other = 0; other < vertex; other++, value += 2)
            value[1] = !(value[0] = neighbours_of(g, vertex) >> other & 1);
    return lazy_test(&t->lazy, true, 0, timer);
}

/* The tests that take one child at a time. */
static outcome passes_alone(growing_search *t, small_graph g, unsigned others, watch *timer) {
    bool rigid = t->rigid && g.size == t->n;
    if ((others || rigid) && !best_orders(&g, &t->child_orders, timer))
        return INTERRUPTED;
    if ((others && !comes_first(&g, &t->child_orders, others)) ||
        (rigid && !is_rigid(&g, &t->child_orders)))
        return FAILS;
    return t->lazy.count ? passes_lazily(t, &g, timer) : HOLDS;
}

/* Writes the keys of the rows that pass the quick tests, and returns their number. */
static int list_candidates(const growing_search *t, growing_node *node, const parent_facts *p) {
    int size = node->graph.size, least = size, count = 0;
    for (int vertex = 0; vertex < size; vertex++)
        least = min_int(least, p->degrees[vertex]);
    /* A row may exceed the least degree by one, if it raises all that have that degree. */
    lanes lowest = every_lane(lane_mask(p->degrees == (int16_t)least) & ((1u << size) - 1));
    int longer = node->first_of_size[least + 1], end = node->first_of_size[least + 2];
    for (int first = 0; first < end; first += LANES) {
        lanes rows;
        memcpy(&rows, node->rows_by_size + first, sizeof rows);
        lanes keep =
            (LANE_NUMBERS < (int16_t)min_int(end - first, LANES)) &
            ((LANE_NUMBERS < (int16_t)min_int(longer - first, LANES)) | ((lowest & ~rows) == 0));
        for (int i = 0; i < p->component_count; i++)
            keep &= (rows & every_lane(p->components[i])) != 0;
        if (!lane_mask(keep) || !lane_mask(keep &= within_bounds(rows, t->open, p->bound_count)))
            continue;
        count += lanes_keep(node->children + count, LANE_NUMBERS + (int16_t)first,
                            keep & first_in_orbit(t, p, rows));
    }
    return count;
}

/* Lists a node's children, or with `total` only counts them. False means that it was halted. */
static bool expand(growing_search *t, growing_node *node, uint64_t *total, watch *timer) {
    parent_facts p;
    find_facts(t, node, &p);
    if (!best_orders(&node->graph, &t->parent_orders, timer))
        return false;
    int count = list_candidates(t, node, &p), kept = 0;
    bool each_alone = t->lazy.count || (t->rigid && node->graph.size + 1 == t->n);
    timer->fuel -= 200 + 3 * node->bound_count + count * p.bound_count;
    for (int first = 0; first < count; first += LANES) {
        lanes rows, alive = LANE_NUMBERS < (int16_t)min_int(count - first, LANES);
        for (int i = 0; i < LANES; i++)
            rows[i] = node->rows_by_size[node->children[min_int(first + i, count - 1)]];
        lanes tied = rivals(&p, rows, &alive);
        word passed = lane_mask(alive);
        FOR_EACH(i, each_alone ? passed : passed & lane_mask(tied != 0)) {
            small_graph g = with_vertex(&node->graph, (unsigned)rows[i]);
            outcome result = passes_alone(t, g, (unsigned)tied[i], timer);
            if (result == INTERRUPTED)
                return false;
            passed ^= (word)(result == FAILS) << i;
        }
        if (must_stop(timer, 200))
            return false;
        if (total)
            *total += (uint64_t)popcount(passed);
        FOR_EACH(i, total ? 0 : passed)
        node->children[kept++] = node->children[first + (int)i];
    }
    node->expanded = !total;
    node->child_count = kept;
    node->cursor = 0;
    return true;
}

/* A hash of the subgraph on some vertices that does not depend on their numbers. */
static unsigned shape(const small_graph *g, unsigned vertices) {
    word total = 0;
    FOR_EACH(vertex, vertices) {
        word near = neighbours_of(g, (int)vertex) & vertices, own = 1;
        FOR_EACH(other, near) {
            word theirs = neighbours_of(g, (int)other) & vertices;
            own += mix((word)(LANES * popcount(theirs) + popcount(theirs & near)));
        }
        total += mix(own);
    }
    return (unsigned)(total % SHAPES);
}

/* Marks all that is left of a graph as it loses one vertex of least degree after another. */
static void mark_ancestors(growing_search *t, const small_graph *g, unsigned left, uint8_t *seen) {
    int least = LANES;
    seen[left] = t->on_the_way[shape(g, left)] = 1;
    FOR_EACH(vertex, left)
    least = min_int(least, popcount(neighbours_of(g, (int)vertex) & left));
    FOR_EACH(vertex, left)
    if (popcount(neighbours_of(g, (int)vertex) & left) == least && !seen[left ^ 1u << vertex])
        mark_ancestors(t, g, left ^ 1u << vertex, seen);
}

static status aim(growing_search *t, int_array matrix, pool *memory) {
    uint8_t *seen = POOL_NEW(memory, uint8_t, 1 << t->n);
    t->on_the_way = POOL_NEW(memory, uint8_t, SHAPES);
    if (memory->failed || matrix.size != (size_t)(t->n * t->n))
        return memory->failed ? NO_MEMORY : BAD_INPUT;
    small_graph g = {0};
    for (int vertex = 0; vertex < t->n; vertex++) {
        unsigned row = 0;
        for (int other = 0; other < vertex; other++)
            row |= (unsigned)matrix.at[vertex * t->n + other] << other;
        g = with_vertex(&g, row);
    }
    mark_ancestors(t, &g, (1u << t->n) - 1, seen);
    return OK;
}

static child_kind child(search *s, int depth, uint64_t *key, watch *timer) {
    growing_search *t = s->state;
    growing_node *node = &t->node[depth], *next = node + 1;
    if (!node->expanded && !expand(t, node, NULL, timer))
        return HALTED;
    while (node->cursor && node->children[node->cursor - 1] >= *key)
        node->cursor--;
    while (node->cursor < node->child_count && node->children[node->cursor] < *key)
        node->cursor++;
    if (node->cursor == node->child_count)
        return NO_CHILD;
    unsigned row = (unsigned)node->rows_by_size[ *key = node->children[node->cursor]];
    assert(node->graph.size == depth && !(row >> depth));
    next->graph = with_vertex(&node->graph, row);
    next->expanded = false;
    if (t->on_the_way && !t->on_the_way[shape(&next->graph, (2u << depth) - 1)])
        return EMPTY;
    set_copy(next->edges, node->edges, PAIR_WORDS);
    FOR_EACH(other, row)
    set_add(next->edges, first_pair(depth) + (int)other);
    return depth + 1 == t->n ? OBJECT : INNER;
}

static bool count_below(search *s, int depth, uint64_t *count, watch *timer) {
    growing_search *t = s->state;
    return depth + 1 == t->n && expand(t, &t->node[depth], count, timer);
}

static void write_matrix(const search *s, int depth, uint8_t *cells) {
    const small_graph *g = &((const growing_search *)s->state)->node[depth].graph;
    for (int vertex = 0; vertex < depth; vertex++)
        set_unpack(&(word){neighbours_of(g, vertex)}, depth, cells + vertex * depth);
}

static void release(search *s) {
    growing_search *t = s->state;
    free(t->parent_orders.at);
    free(t->child_orders.at);
    lazy_free(&t->lazy);
}

enum { BOUND_FIELDS = 4 * PAIR_WORDS + 2 };

static edge_bound read_bound(const int32_t *fields) {
    edge_bound bound = {.low = fields[BOUND_FIELDS - 2], .high = fields[BOUND_FIELDS - 1]};
    for (int i = 0; i < 2 * PAIR_WORDS; i++) {
        bound.edges[i / 2] |= (word)(uint32_t)fields[i] << 32 * (i & 1);
        bound.non_edges[i / 2] |= (word)(uint32_t)fields[2 * PAIR_WORDS + i] << 32 * (i & 1);
    }
    return bound;
}

static status prepare_depth(growing_node *node, int depth, int_array bounds, pool *memory) {
    node->children = POOL_NEW(memory, uint16_t, (1 << depth) + LANES);
    node->rows_by_size = POOL_NEW(memory, int16_t, (1 << depth) + LANES);
    node->bounds = POOL_NEW(memory, bound_at_vertex, bounds.size / BOUND_FIELDS);
    if (memory->failed)
        return NO_MEMORY;
    for (int size = 0, count = 0; size <= depth + 1; node->first_of_size[++size] = count)
        for (int row = 0; row < 1 << depth; row++)
            if (popcount((word)row) == size)
                node->rows_by_size[count++] = (int16_t)row;
    for (size_t i = 0; i < bounds.size; i += BOUND_FIELDS) {
        if (!all_within((int_array){bounds.at + i + BOUND_FIELDS - 2, 2}, 0, MAX_PAIRS))
            return BAD_INPUT;
        edge_bound bound = read_bound(bounds.at + i);
        bound_at_vertex split = node->bounds[node->bound_count] = split_at(&bound, depth);
        node->bound_count += (split.row.edges | split.row.non_edges) != 0;
    }
    return OK;
}

status VARIANT(make_growing_graphs)(search *s, arguments *input) {
    int n = number_in(input, "n", 1, LANES), never = first_pair(n) + 1;
    bool connected = flag_in(input, "connected"), rigid = flag_in(input, "rigid");
    int_array bounds = array_in(input, "bounds", ANY_VALUE);
    if (input->faulty || bounds.size % BOUND_FIELDS)
        return BAD_INPUT;
    growing_search *t = s->state = POOL_NEW(&s->memory, growing_search, 1);
    if (!t)
        return NO_MEMORY;
    s->release = release;
    s->max_depth = t->n = n;
    t->connected = connected;
    t->rigid = rigid;
    t->open = POOL_NEW(&s->memory, row_bound, bounds.size / BOUND_FIELDS + 1);
    t->truth[literal_of(-never)] = 1;
    status result = lazy_open(&t->lazy, input, t->truth, never, never);
    for (int depth = 0; depth < n && result == OK; depth++)
        result = prepare_depth(&t->node[depth], depth, bounds, &s->memory);
    if (result == OK && has_argument(input, "towards"))
        result = aim(t, array_in(input, "towards", 0, 1), &s->memory);
    s->cells = n * n;
    s->child = child;
    s->count_below = count_below;
    s->write = write_matrix;
    return result;
}
