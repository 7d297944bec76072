/* Two properties of simple graphs, as conditions on the row of a new vertex. Both are exact, so
 * they take the place of a lazy test of each graph. */
#ifndef SATENUM_ROW_RULES_H
#define SATENUM_ROW_RULES_H

#include "search/augmentation/edge_bounds.h"

/* Three of fifteen vertices can be chosen in 455 ways, and each leaves at most twelve components.
 */
enum { MOST_CONNECTIVITY_BOUNDS = 455 * 12 + 1 };

static inline unsigned next_to(const small_graph *g, unsigned vertices) {
    return lane_mask((g->rows & every_lane(vertices)) != 0);
}

static inline int bounds_without(const small_graph *g, unsigned left, int first, int more,
                                 row_bound *bounds) {
    int count = 0;
    for (int vertex = first; more && vertex < g->size; vertex++)
        count += bounds_without(g, left ^ 1u << vertex, vertex + 1, more - 1, bounds + count);
    for (unsigned rest = more ? 0 : left, part = 0; rest; rest &= ~part) {
        for (unsigned grown = rest & -rest; part != grown && part != left;) {
            part = grown;
            grown |= next_to(g, part) & left;
        }
        if (part != left)
            bounds[count++] = (row_bound){part, 0, 1, LANES};
    }
    return count;
}

/* The graph is (k - 1)-connected. The larger one is k-connected if its new vertex has k neighbours,
 * and has one in each component that is left when k - 1 vertices are taken away. */
static inline int connectivity_bounds(const small_graph *g, int k, row_bound *bounds) {
    unsigned all = (1u << g->size) - 1;
    *bounds = (row_bound){all, 0, k, LANES};
    return 1 + bounds_without(g, all, 0, k - 1, bounds + 1);
}

/* The two sides of each component of a bipartite graph that has an edge. */
typedef struct {
    int count;
    unsigned sides[LANES / 2][2];
} bipartition;

static inline void find_sides(const small_graph *g, bipartition *b) {
    b->count = 0;
    for (unsigned rest = lane_mask(g->rows != 0); rest;) {
        unsigned *sides = b->sides[b->count++];
        sides[0] = 0;
        for (unsigned grown = rest & -rest; sides[0] != grown;) {
            sides[1] = next_to(g, sides[0] = grown);
            grown = next_to(g, sides[1]);
        }
        rest &= ~(sides[0] | sides[1]);
    }
}

static inline lanes stays_bipartite(const bipartition *b, lanes rows) {
    lanes odd = {0};
    for (int i = 0; i < b->count; i++)
        odd |=
            ((rows & every_lane(b->sides[i][0])) != 0) & ((rows & every_lane(b->sides[i][1])) != 0);
    return ~odd;
}

#endif
