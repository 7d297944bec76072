/* A graph on up to sixteen vertices, with a lane for each, and its canonical orders. */
#ifndef SATENUM_SMALL_GRAPH_H
#define SATENUM_SMALL_GRAPH_H

#include "digraph.h"
#include "lanes.h"
#include "variant.h"

typedef struct {
    int size;
    int base;            /* So many vertices come first, and are never exchanged with the others. */
    bool directed;       /* If not, it has no loops, and `columns` is not kept. */
    lanes rows, columns; /* Vertex u is bit u. A row has the heads of a vertex's arcs. */
} small_graph;

static inline small_graph with_rows(const word *rows, int n) {
    small_graph g = {.size = n};
    for (int vertex = 0; vertex < n; vertex++) {
        lanes row = every_lane((unsigned)rows[vertex]), own = every_lane(1u << vertex);
        g.rows |= row & (LANE_BITS == own);
        g.columns |= ((row & LANE_BITS) != 0) & own;
    }
    g.directed = lane_mask((g.rows != g.columns) | ((g.rows & LANE_BITS) != 0));
    return g;
}

static inline unsigned neighbours_of(const small_graph *g, int vertex) {
    return (uint16_t)g->rows[vertex];
}

/* All ones in the lanes whose sets have this vertex. */
static inline lanes having(lanes sets, int vertex) {
    return (sets & every_lane(1u << vertex)) == every_lane(1u << vertex);
}

/* The vertices that can be exchanged with this one while all others stay. It is one of them. */
static inline unsigned twins_of(const small_graph *g, int vertex) {
    lanes differ = g->rows ^ every_lane(neighbours_of(g, vertex)), alike = ~(lanes){0};
    if (g->directed) {
        lanes loops = (g->rows & LANE_BITS) != 0;
        differ |= g->columns ^ g->columns[vertex];
        alike = (loops == loops[vertex]) & (having(g->rows, vertex) == having(g->columns, vertex));
    }
    alike &= (differ & ~every_lane(1u << vertex) & ~LANE_BITS) == 0;
    unsigned base = (1u << g->base) - 1;
    return lane_mask(alike) & (vertex < g->base ? base : (1u << g->size) - 1 - base);
}

/* The rows of the graph once each vertex has moved to its place. */
static inline lanes relabelled(const small_graph *g, lanes place) {
    lanes image = {0}, form = {0};
    for (int vertex = 0; vertex < g->size; vertex++)
        image |= having(g->rows, vertex) & every_lane(1u << place[vertex]);
    for (int vertex = 0; vertex < g->size; vertex++)
        form |= (LANE_NUMBERS == every_lane((unsigned)place[vertex])) &
                every_lane((unsigned)image[vertex]);
    return form;
}

/* The order of the group, given the number of the best orders. The exchanges of twins among the
 * first `ignored` vertices are left out. */
static inline uint64_t group_order(const small_graph *g, uint64_t orders, int ignored) {
    for (int vertex = ignored; vertex < g->size; vertex++)
        orders *= (uint64_t)popcount(twins_of(g, vertex) >> vertex);
    return orders;
}

/* A hash for each vertex, or for one vertex of sixteen graphs. */
typedef uint16_t colours __attribute__((vector_size(2 * LANES), aligned(2)));

static inline colours scrambled(colours c) {
    c = c * 40503 + 12347;
    return (c ^ c >> 7) * 25173;
}

#define best_orders VARIANT(best_orders)
#define quick_group_order VARIANT(quick_group_order)

/* Lists the orders that give the graph its canonical form and that keep twins in their own order,
 * each as the place of every vertex. Any two differ by an automorphism, and together with the
 * exchanges of twins they give all automorphisms. False means a want of memory. */
bool best_orders(const small_graph *, int_list *places, watch *);

/* The order of a relation's group. It is 0 if the relation has too many vertices, or so many
 * automorphisms that a search for generators is quicker. */
uint64_t quick_group_order(const digraph *, watch *);

#endif
