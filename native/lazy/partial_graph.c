#include "lazy/partial_graph.h"

status open_graph(lazy *l, arguments *settings, pool *memory) {
    (void)memory;
    partial_graph *g = (partial_graph *)l;
    g->n = number_in(settings, "n", 1, MAX_VERTICES);
    return !settings->faulty && l->count == g->n * g->n ? OK : BAD_INPUT;
}

status open_graph_with_bound(lazy *l, arguments *settings, pool *memory) {
    partial_graph *g = (partial_graph *)l;
    status result = open_graph(l, settings, memory);
    g->bound = number_in(settings, "bound", 1, g->n);
    return settings->faulty ? BAD_INPUT : result;
}

void read_graph(partial_graph *g, const lazy_set *set) {
    const uint8_t *value = set->value;
    for (int a = 0, n = g->n; a < n; a++) {
        const literal *row = g->base.literals + a * n;
        word edges = 0, unset = 0;
        for (int b = n - 1; b >= 0; b--) {
            edges = 2 * edges + (value[row[b]] & 1);
            unset = 2 * unset + (value[row[b]] >> 1);
        }
        g->edges[a] = edges & ~bit(a);
        g->non_edges[a] = all_vertices(n) & ~(edges | unset | bit(a));
    }
    g->base.cost += g->base.count;
}

outcome blame_edges(partial_graph *g, lazy_set *set,
                    outcome (*property)(partial_graph *, const word *, watch *), watch *timer) {
    /* The last edges are dropped first, since a clause on the earlier ones prunes more. */
    for (int a = g->n - 1; a >= 0; a--)
        for (int b = g->n - 1; b > a; b--) {
            if (!(g->edges[a] & bit(b)))
                continue;
            toggle_edge(g->edges, a, b);
            outcome without = set->minimal ? property(g, g->edges, timer) : HOLDS;
            if (without == INTERRUPTED)
                return INTERRUPTED;
            if (without == FAILS)
                continue;
            toggle_edge(g->edges, a, b);
            blame(set, edge_literal(g, a, b) ^ 1);
            list_push(&set->witness, a);
            list_push(&set->witness, b);
        }
    return FAILS;
}
