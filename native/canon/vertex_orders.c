#include "canon/vertex_orders.h"

#include "canon/orders_in_lanes.h"

void vertex_orders_init(vertex_orders *m, int n, pool *memory) {
    tie_walk_init(&m->walk, n, memory);
    m->state = pool_alloc(memory, (size_t)n + 1, sizeof *m->state);
}

static inline bool word_greater(word a, word b) { return set_greater(&a, &b, 1); }

/* The row-major code. The state is the unplaced vertices in ordered cells, split by the rows of the
 * placed ones. The next vertex comes from the first cell, and its row reads as its arcs to the
 * placed vertices, its loop, and its arcs into each cell, packed to the left. */

static void split_cells(tie_walk *walk, int depth, int vertex) {
    vertex_orders *m = (vertex_orders *)walk;
    word row = m->graph->out[vertex], *to = m->state[depth + 1];
    int count = 0;
    for (int c = 0; c < m->cell_count[depth]; c++) {
        word cell = m->state[depth][c] & ~bit(vertex);
        count += (to[count] = cell & row) != 0;
        count += (to[count] = cell & ~row) != 0;
    }
    m->cell_count[depth + 1] = count;
    m->waiting[depth + 1] = m->waiting[depth] & ~m->next_twin[vertex];
}

static int row_major_ties(tie_walk *walk, int depth, uint16_t *restrict ties) {
    const vertex_orders *m = (vertex_orders *)walk;
    const word *cells = m->state[depth];
    word own = m->graph->out[depth], tied = cells[0] & ~m->waiting[depth], larger = 0;
    /* In a symmetric relation, the vertices of a cell have the same arcs to the placed ones. */
    for (int place = m->symmetric ? depth : 0; place <= depth; place++) {
        word ones = place < depth ? m->graph->in[walk->order[place]] : m->loops;
        word own_zero = (own >> place & 1) - 1;
        larger |= tied & ones & own_zero;
        tied &= ones ^ own_zero;
    }
    word own_rest = own >> depth >> 1;
    int count = 0;
    FOR_EACH(vertex, tied) {
        word others = ~bit((int)vertex), row = m->graph->out[vertex] & others, image = 0;
        for (int c = 0, offset = 0; c < m->cell_count[depth]; c++) {
            image |= (bit(popcount(cells[c] & row)) - 1) << offset;
            offset += popcount(cells[c] & others);
        }
        larger |= (word)word_greater(image, own_rest) << vertex;
        ties[count] = (uint16_t)vertex;
        count += image == own_rest;
    }
    return larger && depth < m->known ? larger_item(lowest_bit(larger)) : count;
}

/* Vertices with the same neighbours can be placed in ascending order only. A sparse graph has many:
 * the leaves at one vertex, and in a partial one all that have no edge yet. Those in a canonical
 * matrix follow each other, so no others are looked for. */
static void order_twins(vertex_orders *m) {
    const digraph *g = m->graph;
    m->waiting[0] = 0;
    for (int vertex = 0; vertex < g->n; vertex++) {
        int next = min_int(vertex + 1, g->n - 1);
        word pair = bit(vertex) | bit(next);
        bool is_twin = m->skips_twins & m->symmetric & (next > vertex) &
                       !((g->out[vertex] ^ g->out[next]) & ~pair) & !(m->loops & pair);
        m->waiting[0] |= m->next_twin[vertex] = (word)is_twin << next;
    }
}

verdict test_row_major(vertex_orders *m, const digraph *g, int known, walk_goal goal,
                       watch *timer) {
    m->graph = g;
    m->known = known;
    m->symmetric = true;
    m->loops = 0;
    for (int vertex = 0; !m->always_simple && vertex < g->n; vertex++) {
        m->symmetric &= g->out[vertex] == g->in[vertex];
        m->loops |= g->out[vertex] & bit(vertex);
    }
    m->state[0][0] = all_vertices(g->n);
    m->cell_count[0] = 1;
    if (m->skips_twins && m->symmetric && !m->loops && g->n && g->n <= LANES) {
        verdict result = test_in_lanes(g, known, &m->walk, timer);
        if (result != UNDECIDED)
            return result;
    }
    order_twins(m);
    m->walk.find_ties = row_major_ties;
    m->walk.place = split_cells;
    m->walk.follow = NULL;
    return tie_walk_run(&m->walk, g->n, 4 * g->n, goal, timer);
}

void complete_row_major(vertex_orders *m) {
    int depth = m->walk.better_at, place = depth + 1;
    for (int earlier = 0; earlier <= depth; earlier++)
        split_cells(&m->walk, earlier, m->walk.better[earlier]);
    for (int c = 0; c < m->cell_count[depth + 1]; c++)
        FOR_EACH(vertex, m->state[depth + 1][c])
    m->walk.better[place++] = (uint16_t)vertex;
}

/* The triangular code. The state is each vertex's arcs to the placed ones, by their places. A
 * vertex can be placed once those are all its arcs. */

static void record_arcs(tie_walk *walk, int depth, int placed) {
    vertex_orders *m = (vertex_orders *)walk;
    for (int vertex = 0; vertex < walk->count; vertex++)
        m->state[depth + 1][vertex] = m->state[depth][vertex] | (m->graph->in[placed] >> vertex & 1)
                                                                    << depth;
}

static int triangular_ties(tie_walk *walk, int depth, uint16_t *restrict ties) {
    const vertex_orders *m = (vertex_orders *)walk;
    int count = 0, best = -1;
    word largest = m->graph->out[depth];
    for (int place = depth; place < walk->count; place++) {
        int vertex = walk->order[place];
        word row = m->state[depth][vertex];
        if (popcount(row) != popcount(m->graph->out[vertex]))
            continue;
        if (word_greater(row, largest)) {
            largest = row;
            best = vertex;
        }
        ties[count] = (uint16_t)vertex;
        count += row == largest;
    }
    return best < 0 ? count : larger_item(best);
}

verdict test_triangular(vertex_orders *m, const digraph *g, walk_goal goal, watch *timer) {
    m->walk.find_ties = triangular_ties;
    m->walk.place = record_arcs;
    m->walk.follow = NULL;
    m->graph = g;
    set_clear(m->state[0], g->n);
    return tie_walk_run(&m->walk, g->n, 4 * g->n, goal, timer);
}

/* Automorphisms. The state is a colour for each vertex: a hash of its surroundings, with the placed
 * vertices told apart. Unequal colours only prune. A tie is checked on the arcs themselves. */

static void spread_colours(const digraph *g, word *colour) {
    word next[MAX_VERTICES];
    for (int vertex = 0; vertex < g->n; vertex++) {
        word outward = 0, inward = 0;
        FOR_EACH(other, g->out[vertex])
        outward += colour[other];
        FOR_EACH(other, g->in[vertex])
        inward += colour[other];
        next[vertex] = mix(mix(mix(colour[vertex]) + outward) + inward);
    }
    set_copy(colour, next, g->n);
}

static void single_out(tie_walk *walk, int depth, int vertex) {
    vertex_orders *m = (vertex_orders *)walk;
    set_copy(m->state[depth + 1], m->state[depth], walk->count);
    m->state[depth + 1][vertex] = mix((word)depth + 2);
    spread_colours(m->graph, m->state[depth + 1]);
}

static word colour_sum(const vertex_orders *m, int depth) {
    word sum = 0;
    for (int vertex = 0; vertex < m->walk.count; vertex++)
        sum += m->state[depth][vertex];
    return sum;
}

static void record_colours(tie_walk *walk, int depth) {
    vertex_orders *m = (vertex_orders *)walk;
    m->own_sum[depth] = colour_sum(m, depth);
    m->state[depth][MAX_VERTICES] = m->state[depth][depth];
}

static int matching_vertices(tie_walk *walk, int depth, uint16_t *restrict ties) {
    const vertex_orders *m = (vertex_orders *)walk;
    const digraph *g = m->graph;
    if (colour_sum(m, depth) != m->own_sum[depth])
        return 0;
    word tied = all_vertices(g->n) & (m->loops ^ ((m->loops >> depth & 1) - 1));
    for (int place = 0; place < depth; place++) {
        int placed = walk->order[place];
        tied &= ~bit(placed) & (g->in[placed] ^ ((g->out[depth] >> place & 1) - 1)) &
                (g->out[placed] ^ ((g->in[depth] >> place & 1) - 1));
    }
    int count = 0;
    FOR_EACH(vertex, tied) {
        ties[count] = (uint16_t)vertex;
        count += m->state[depth][vertex] == m->state[depth][MAX_VERTICES];
    }
    return count;
}

verdict find_automorphisms(vertex_orders *m, const digraph *g, watch *timer) {
    m->walk.find_ties = matching_vertices;
    m->walk.place = single_out;
    m->walk.follow = record_colours;
    m->graph = g;
    m->loops = 0;
    for (int vertex = 0; vertex < g->n; vertex++) {
        m->loops |= g->out[vertex] & bit(vertex);
        m->state[0][vertex] = mix(m->loops >> vertex);
    }
    for (int round = 0; round <= g->n / 2; round++)
        spread_colours(g, m->state[0]);
    return tie_walk_run(&m->walk, g->n, g->n * (g->n + 8), DECIDE, timer);
}
