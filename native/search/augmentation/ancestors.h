/* For spot checks: the small graphs from which a given one can be built, known by a hash. */
#ifndef SATENUM_ANCESTORS_H
#define SATENUM_ANCESTORS_H

#include "search/augmentation/new_vertex.h"

enum { SHAPES = 1 << 16 };

/* A hash of the subgraph on some vertices that does not depend on their numbers. */
static unsigned shape(const small_graph *g, unsigned vertices) {
    word total = 0;
    FOR_EACH(vertex, vertices) {
        word near = neighbours_of(g, (int)vertex) & vertices, own = (int)vertex < g->base;
        FOR_EACH(other, near) {
            word theirs = neighbours_of(g, (int)other) & vertices;
            own += mix((word)(LANES * popcount(theirs) + popcount(theirs & near)));
        }
        total += mix(own);
    }
    return (unsigned)(total % SHAPES);
}

/* Marks all that is left of a graph as one vertex of least degree after another is deleted. `seen`
 * is by sets of vertices. */
static void mark_ancestors(int kind, const small_graph *g, unsigned left, uint8_t *shapes,
                           uint8_t *seen) {
    small_graph part = *g;
    part.rows &= every_lane(left);
    part.columns &= every_lane(left);
    lanes degrees = degrees_of(kind, &part);
    unsigned losable = left >> g->base << g->base;
    int least = 2 * LANES;
    seen[left] = shapes[shape(g, left)] = 1;
    FOR_EACH(vertex, losable)
    least = min_int(least, degrees[vertex]);
    FOR_EACH(vertex, losable)
    if (degrees[vertex] == least && !seen[left ^ 1u << vertex])
        mark_ancestors(kind, g, left ^ 1u << vertex, shapes, seen);
}

#endif
