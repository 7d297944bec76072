/* Crossing-free graphs of a kind, ascending as sorted edge lists, a prefix before its extensions.
 *
 * Arguments: those of plane.h, whether a graph must be `acyclic` or `connected`, and the `degree`
 * that every point must have, unless it is 0.
 *
 * The node at depth d has d edges. Its child with key 0 is the graph itself, and key e + 1 appends
 * edge e. */
#include "search/plane/edge_node.h"

enum { BULK_EDGES = 36 }; /* at worst some hundred thousand steps */

typedef struct {
    plane plane;
    bool acyclic, connected;
    int degree;
    edge_node *node;
    int *components; /* at each depth */
} graph_search;

static bool is_complete(const graph_search *t, int depth) {
    return (!t->connected || t->components[depth] == 1) &&
           (!t->degree || 2 * depth == t->degree * t->plane.points);
}

static child_kind child(search *s, int depth, uint64_t *key, watch *timer) {
    graph_search *t = s->state;
    plane *p = &t->plane;
    int words = WORDS(p), components = t->components[depth];
    edge_node *from = &t->node[depth], *to = from + 1;
    if (!*key && is_complete(t, depth)) {
        set_copy(to->chosen, from->chosen, words);
        return OBJECT;
    }
    int first = max_int((int)(*key <= (uint64_t)p->edges ? *key : (uint64_t)p->edges + 1) - 1, 0);
    int edge = set_next(from->usable, first, words);
    if (edge < 0)
        return NO_CHILD;
    *key = (uint64_t)edge + 1;
    timer->budget -= 4 * p->points * words;
    assert(set_size(from->chosen, words) == depth);
    assert(!sets_meet(from->chosen, edges_across(p, edge), words));
    append_edge(p, from, to, edge);
    if ((t->connected && components > 1 && strands(p, from->cuts, components, to->usable)) ||
        (t->degree && degree_shortfall(p, to, t->degree))) /* as in every later child */
        return NO_CHILD;
    exclude_conflicts(p, to, edge, t->degree);
    if (t->degree && degree_shortfall(p, to, t->degree))
        return EMPTY;

    if (t->acyclic || t->connected) {
        bool joins = false;
        for (int c = 0; c < components; c++)
            joins |= set_has(from->cuts + c * words, edge);
        if (joins)
            merge(p, from, to, components--, edge, t->acyclic ? to->usable : NULL);
        else
            set_copy(to->cuts, from->cuts, components * words);
        if (t->connected && !can_span(p, to, components))
            return EMPTY;
    }
    t->components[depth + 1] = components;
    return if_canonical(s, p, to->chosen, NULL, INNER, timer);
}

static void write_graph(const search *s, int depth, uint8_t *cells) {
    const graph_search *t = s->state;
    set_unpack(t->node[depth].chosen, s->cells, cells);
}

/* The crossing-free subsets: each edge that nothing crosses doubles them, and the search branches
 * on the edge that is crossed most. */
static uint64_t count_subsets(const word *crossing, word usable, watch *timer) {
    int most = 0, busiest = 0, free = 0;
    for (word rest = usable; rest; rest &= rest - 1) {
        int edge = lowest_bit(rest), crossed = popcount(crossing[edge] & usable);
        usable &= crossed ? usable : ~bit(edge);
        free += !crossed;
        busiest = crossed > most ? edge : busiest;
        most = max_int(most, crossed);
    }
    timer->budget -= 60;
    if (!usable)
        return bit(free);
    usable &= ~bit(busiest);
    return bit(free) * (count_subsets(crossing, usable, timer) +
                        count_subsets(crossing, usable & ~crossing[busiest], timer));
}

static bool count_below(search *s, int depth, uint64_t *count, watch *timer) {
    const graph_search *t = s->state;
    const word *usable = t->node[depth].usable;
    int words = WORDS(&t->plane), edges = set_size(usable, words);
    if (t->acyclic && edges > 1 && t->components[depth] > 2)
        return false;
    if (t->acyclic) {
        *count += 1 + (uint64_t)edges;
        return true;
    }
    if (edges > BULK_EDGES || !is_complete(t, depth))
        return false;
    word crossing[BULK_EDGES];
    for (int i = 0, e = -1; i < edges; i++) {
        e = set_next(usable, e + 1, words);
        crossing[i] = set_select(edges_across(&t->plane, e), usable, words);
    }
    *count += count_subsets(crossing, range_mask(0, edges, 0), timer);
    return true;
}

status VARIANT(make_plane_graphs)(search *s, arguments *input) {
    plane p;
    status result = plane_init(&p, input, &s->memory);
    if (result != OK)
        return result;
    bool acyclic = flag_in(input, "acyclic"), connected = flag_in(input, "connected");
    int degree = number_in(input, "degree", 0, MAX_POINTS);
    if (input->faulty || !p.turns || (acyclic && (connected || degree)))
        return BAD_INPUT;
    s->max_depth = 3 * p.points;
    graph_search *t = POOL_NEW(&s->memory, graph_search, 1);
    edge_node *node = edge_nodes_new(&p, s->max_depth + 1, &s->memory);
    int *components = POOL_NEW(&s->memory, int, s->max_depth + 1);
    if (s->memory.failed)
        return NO_MEMORY;
    *t = (graph_search){p, acyclic, connected, degree, node, components};
    components[0] = p.points;
    if (t->degree * p.points % 2) /* the degrees would have an odd sum */
        set_clear(node->usable, p.words);
    s->state = t;
    s->cells = p.edges;
    s->child = child;
    s->write = write_graph;
    s->write_known = write_leading_edges;
    s->count_below = s->symmetry ? NULL : count_below;
    return OK;
}
