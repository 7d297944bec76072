/* A constraint on a simple graph. Its literals are a symmetric matrix, whose diagonal is unused. */
#ifndef SATENUM_PARTIAL_GRAPH_H
#define SATENUM_PARTIAL_GRAPH_H

#include "digraph.h"
#include "lazy/lazy.h"

typedef struct {
    lazy base;
    int n;
    int bound;                                         /* if the constraint has one */
    word edges[MAX_VERTICES], non_edges[MAX_VERTICES]; /* as far as they are known */
} partial_graph;

/* The one setting is `n`, the number of vertices. */
status open_graph(lazy *, arguments *settings, pool *);

/* The same, for a constraint with a `bound` too, which is from 1 to n. */
status open_graph_with_bound(lazy *, arguments *settings, pool *);

void read_graph(partial_graph *, const lazy_set *);

static inline literal edge_literal(const partial_graph *g, int a, int b) {
    return g->base.literals[a * g->n + b];
}

/* The graph in which every pair that may still become an edge is one. */
static inline void possible_edges(const partial_graph *g, word *rows) {
    for (int vertex = 0; vertex < g->n; vertex++)
        rows[vertex] = all_vertices(g->n) & ~g->non_edges[vertex] & ~bit(vertex);
}

static inline void toggle_edge(word *rows, int a, int b) {
    rows[a] ^= bit(b);
    rows[b] ^= bit(a);
}

/* For a property that subgraphs inherit, and that the known edges lack: blames those edges, or if
 * the clause is to be minimal, a set of them from which no further one can be left out. */
outcome blame_edges(partial_graph *, lazy_set *,
                    outcome (*property)(partial_graph *, const word *rows, watch *), watch *);

#endif
