/* The graph has no copy of a pattern, some of whose pairs are edges and some non-edges.
 *
 * A copy must use a pair that was not known to be as it is when the graph last passed. So the
 * search starts from each such pair, with a matching order for each kind of pair in the pattern. An
 * order lists the pattern's vertices, with that pair first. The witness is the image of each
 * vertex.
 *
 * Settings: `n`, the pattern's `size` k, and the `orders`. For each of its k places, an order has
 * the vertex, an earlier place whose image must be less (or -1), and k entries that are 1 for an
 * edge, -1 for a non-edge and 0 for either. */
#include "lazy/partial_graph.h"

typedef struct {
    word edges, non_edges; /* to earlier places */
    int vertex, after;
    int twins_to_come; /* the later places that need greater images among the same candidates */
} place;

typedef struct {
    partial_graph graph;
    word old_edges[MAX_VERTICES], old_non_edges[MAX_VERTICES];
    place *orders;
    int size, order_count;
    int image[MAX_VERTICES];
} subgraph;

static inline bool has_more_than(word set, int count) {
    for (; count && set; count--)
        set &= set - 1;
    return set;
}

/* The unused vertices that can take a place, given the images of the earlier ones. */
static inline word candidates_for(const subgraph *s, const place *p, word unused) {
    word candidates = p->after < 0 ? unused : unused & ~(bit(s->image[p->after]) - 1);
    FOR_EACH(earlier, p->edges)
    candidates &= s->graph.edges[s->image[earlier]];
    FOR_EACH(earlier, p->non_edges)
    candidates &= s->graph.non_edges[s->image[earlier]];
    return candidates;
}

static outcome find_copy(subgraph *s, const place *order, int depth, word unused, watch *timer) {
    if (depth == s->size)
        return FAILS;
    const place *p = &order[depth];
    word candidates = candidates_for(s, p, unused);
    if (spend(&s->graph.base, 5 + depth, timer))
        return INTERRUPTED;
    while (has_more_than(candidates, p->twins_to_come)) {
        int vertex = s->image[depth] = lowest_bit(candidates);
        candidates ^= bit(vertex);
        outcome result = find_copy(s, order, depth + 1, unused ^ bit(vertex), timer);
        if (result != HOLDS)
            return result;
    }
    return HOLDS;
}

static outcome blame_copy(subgraph *s, const place *order, lazy_set *set) {
    int image_of[MAX_VERTICES];
    for (int i = 0; i < s->size; i++) {
        image_of[order[i].vertex] = s->image[i];
        FOR_EACH(j, order[i].edges | order[i].non_edges)
        blame(set,
              edge_literal(&s->graph, s->image[i], s->image[j]) ^ (int)(order[i].edges >> j & 1));
    }
    for (int vertex = 0; vertex < s->size; vertex++)
        list_push(&set->witness, image_of[vertex]);
    return FAILS;
}

static outcome test(lazy *l, lazy_set *set, watch *timer) {
    subgraph *s = (subgraph *)l;
    partial_graph *g = &s->graph;
    read_graph(g, set);
    for (const place *order = s->orders; order < s->orders + s->order_count * s->size;
         order += s->size)
        for (int a = 0; a < g->n; a++) {
            word fresh = order[1].edges ? g->edges[a] & ~s->old_edges[a]
                                        : g->non_edges[a] & ~s->old_non_edges[a];
            FOR_EACH(b, order[1].after < 0 ? fresh : fresh & ~(bit(a) - 1)) {
                s->image[0] = a, s->image[1] = (int)b;
                word unused = all_vertices(g->n) ^ bit(a) ^ bit((int)b);
                outcome result = find_copy(s, order, 2, unused, timer);
                if (result != HOLDS)
                    return result == FAILS ? blame_copy(s, order, set) : result;
            }
        }
    set_copy(s->old_edges, g->edges, g->n);
    set_copy(s->old_non_edges, g->non_edges, g->n);
    return HOLDS;
}

/* Of these rows, the ones for which the images so far can be completed to a copy. The new vertex
 * has the first place, and is taken to be both joined and not joined to all others. */
static word rows_with_copy(subgraph *s, const place *order, int depth, word unused, word rows,
                           const word *joined, watch *timer) {
    if (depth == s->size)
        return rows;
    const place *p = &order[depth];
    word found = 0, candidates = depth == 1 ? unused : candidates_for(s, p, unused);
    if (!candidates || must_stop(timer, 5 + depth))
        return 0;
    FOR_EACH(vertex, candidates) {
        word fitting = rows & ~found;
        fitting &= p->edges & 1 ? joined[vertex] : p->non_edges & 1 ? ~joined[vertex] : fitting;
        s->image[depth] = (int)vertex;
        if (fitting)
            found |= rows_with_copy(s, order, depth + 1, unused ^ bit((int)vertex), fitting, joined,
                                    timer);
    }
    return found;
}

word rows_without_subgraph(lazy *l, const uint16_t *edges, int size, word rows, const word *joined,
                           watch *timer) {
    subgraph *s = (subgraph *)l;
    if (size + 1 < s->size)
        return rows;
    for (int vertex = 0; vertex < size; vertex++)
        s->graph.non_edges[vertex] = ~(s->graph.edges[vertex] = edges[vertex]);
    s->graph.edges[size] = s->graph.non_edges[size] = ~(word)0;
    s->image[0] = size;
    /* One order is enough for each orbit of the pattern's vertices. */
    word tried = 0;
    for (const place *order = s->orders; order < s->orders + s->order_count * s->size;
         order += s->size)
        if (order[1].edges && !(tried & bit(order->vertex))) {
            tried |= bit(order->vertex);
            rows &= ~rows_with_copy(s, order, 1, all_vertices(size), rows, joined, timer);
        }
    return rows;
}

static status open_subgraph(lazy *l, arguments *settings, pool *memory) {
    subgraph *s = (subgraph *)l;
    status result = open_graph(l, settings, memory);
    int k = s->size = number_in(settings, "size", 2, s->graph.n);
    int_array orders = array_in(settings, "orders", -1, k - 1);
    if (result != OK || settings->faulty)
        return BAD_INPUT;
    s->order_count = (int)orders.size / (k * (k + 2));
    if (!(s->orders = POOL_NEW(memory, place, s->order_count * k)))
        return NO_MEMORY;
    for (int index = s->order_count * k - 1; index >= 0; index--) {
        const int32_t *given = orders.at + index * (k + 2);
        place *p = &s->orders[index];
        int depth = index % k;
        if ((p->vertex = given[0]) < 0 || (p->after = given[1]) >= depth)
            return BAD_INPUT;
        for (int earlier = 0; earlier < depth; earlier++) {
            p->edges |= (word)(given[2 + earlier] > 0) << earlier;
            p->non_edges |= (word)(given[2 + earlier] < 0) << earlier;
        }
        if (p->after >= 0)
            p[p->after - depth].twins_to_come = p->twins_to_come + 1;
    }
    return OK;
}

const lazy_kind WITHOUT_SUBGRAPH = {"without_subgraph", sizeof(subgraph), open_subgraph, test,
                                    NULL};
