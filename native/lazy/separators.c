/* No set of fewer than k vertices separates the graph. By Menger's theorem it is enough to find k
 * disjoint paths from each of k vertices to every other, among the edges that are still possible.
 *
 * The witness gives each vertex 1 or 2 for its side, or 0 if it is in the separator. */
#include "lazy/partial_graph.h"

typedef struct {
    partial_graph graph;
    word passed[MAX_VERTICES]; /* the latest graph that did */
    word rows[MAX_VERTICES];
    /* Each vertex is an entrance and an exit, between which only one path may go. */
    word entrances, exits;       /* that the latest search reached */
    int8_t before[MAX_VERTICES]; /* on the path through a vertex, or -1 */
} separators;

static bool add_path(separators *s, int source, int target) {
    int8_t exit_before[MAX_VERTICES], entrance_before[MAX_VERTICES];
    s->entrances = s->exits = bit(source);
    for (word waiting = bit(source); waiting;) {
        int from = lowest_bit(waiting);
        waiting ^= bit(from);
        /* A path may be undone, which leads from an exit back to its entrance. */
        word reached = (s->rows[from] | (s->before[from] < 0 ? 0 : bit(from))) & ~s->entrances;
        if (reached & bit(target)) {
            for (int to; from != source; from = exit_before[to]) {
                to = entrance_before[from];
                s->before[to] = exit_before[to] == to ? -1 : exit_before[to];
            }
            return true;
        }
        s->entrances |= reached;
        FOR_EACH(to, reached) {
            int next = s->before[to] < 0 ? (int)to : s->before[to];
            exit_before[to] = (int8_t)from;
            if (!(s->exits & bit(next))) {
                entrance_before[next] = (int8_t)to;
                s->exits |= bit(next);
                waiting |= bit(next);
            }
        }
    }
    return false;
}

static outcome blame_separator(const separators *s, lazy_set *set) {
    const partial_graph *g = &s->graph;
    word far = all_vertices(g->n) & ~(s->entrances | s->exits);
    for (int a = 0; a < g->n; a++) {
        list_push(&set->witness, s->exits & bit(a) ? 1 : far & bit(a) ? 2 : 0);
        FOR_EACH(b, s->exits & bit(a) ? far : 0)
        blame(set, edge_literal(g, a, (int)b));
    }
    return FAILS;
}

static outcome test(lazy *l, lazy_set *set, watch *timer) {
    separators *s = (separators *)l;
    partial_graph *g = &s->graph;
    int k = g->bound;
    read_graph(g, set);
    possible_edges(g, s->rows);
    word lost = !s->passed[0];
    for (int vertex = 0; vertex < g->n; vertex++)
        lost |= s->passed[vertex] & ~s->rows[vertex];
    for (int source = 0; lost && source < k; source++)
        FOR_EACH(target, g->non_edges[source] & ~(bit(source) - 1)) {
            word common = s->rows[source] & s->rows[target];
            int paths = popcount(common);
            if (paths >= k)
                continue;
            if (spend(l, 5 * g->n * (k - paths), timer))
                return INTERRUPTED;
            for (int vertex = 0; vertex < g->n; vertex++)
                s->before[vertex] = (int8_t)(common & bit(vertex) ? source : -1);
            for (; paths < k; paths++)
                if (!add_path(s, source, (int)target))
                    return blame_separator(s, set);
        }
    if (lost)
        set_copy(s->passed, s->rows, g->n);
    return HOLDS;
}

const lazy_kind WITHOUT_SEPARATOR = {"without_separator", sizeof(separators), open_graph_with_bound,
                                     test, NULL};
