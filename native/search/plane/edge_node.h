/* A node of a search that appends edges in ascending order, as Popov's does.
 *
 * A canonical edge set stays canonical without its last edge, so up to symmetry every node is
 * tested. */
#ifndef SATENUM_EDGE_NODE_H
#define SATENUM_EDGE_NODE_H

#include "search/plane/plane.h"

typedef struct {
    word *chosen;
    word *usable; /* the later edges that may still be added */
    word *cuts;   /* for each component, the edges that leave it */
} edge_node;

/* A node for each depth. The first has no edge, and all are usable. */
static inline edge_node *edge_nodes_new(const plane *p, int count, pool *memory) {
    edge_node *node = POOL_NEW(memory, edge_node, count);
    for (int d = 0; d < count && !memory->failed; d++)
        node[d] = (edge_node){POOL_NEW(memory, word, p->words), POOL_NEW(memory, word, p->words),
                              POOL_NEW(memory, word, p->points * p->words)};
    if (memory->failed)
        return NULL;
    set_copy(node->cuts, p->incident, p->points * p->words);
    for (int w = 0; w < p->words; w++)
        node->usable[w] = range_mask(0, p->edges, w);
    return node;
}

static inline int degree_in(const plane *p, const word *edges, int point) {
    return meet_size(edges, edges_at(p, point), WORDS(p));
}

/* Starts the child that appends an edge. The edge itself is still usable. */
static inline void append_edge(const plane *p, const edge_node *from, edge_node *to, int edge) {
    for (int w = 0; w < WORDS(p); w++) {
        to->chosen[w] = from->chosen[w] | (w == edge >> 6 ? bit(edge) : 0);
        to->usable[w] = from->usable[w] & from_mask(edge, w);
    }
}

/* Whether a component has none of these edges. */
static inline bool strands(const plane *p, const word *cuts, int components, const word *edges) {
    for (int c = 0; c < components; c++)
        if (!sets_meet(cuts + c * WORDS(p), edges, WORDS(p)))
            return true;
    return false;
}

/* Rules out the edges that cross the one just appended, and those at an end that is full. */
static inline void exclude_conflicts(const plane *p, edge_node *node, int edge, int max_degree) {
    for (int w = 0; w < WORDS(p); w++)
        node->usable[w] &= ~edges_across(p, edge)[w] & from_mask(edge + 1, w);
    for (int end = 0; end < 2; end++) {
        int point = p->ends[2 * edge + end];
        if (degree_in(p, node->chosen, point) == max_degree)
            for (int w = 0; w < WORDS(p); w++)
                node->usable[w] &= ~edges_at(p, point)[w];
    }
}

/* How many edges the points lack of `degree`, even if they take all that are usable. */
static inline int degree_shortfall(const plane *p, const edge_node *node, int degree) {
    word possible[WORDS(p)];
    for (int w = 0; w < WORDS(p); w++)
        possible[w] = node->chosen[w] | node->usable[w];
    int shortfall = 0;
    for (int point = 0; point < p->points; point++)
        shortfall += max_int(0, degree - degree_in(p, possible, point));
    return shortfall;
}

/* An edge leaves the union of two components when it leaves exactly one of them. The
 * edges that become internal are taken out of `usable`, if that is given. */
static inline void merge(const plane *p, const edge_node *from, edge_node *to, int components,
                         int edge, word *usable) {
    int words = WORDS(p), kept = 1;
    const word *first = NULL;
    for (int c = 0; c < components; c++) {
        const word *cut = from->cuts + c * words;
        if (!set_has(cut, edge)) {
            set_copy(to->cuts + kept++ * words, cut, words);
        } else if (!first) {
            first = cut;
        } else {
            for (int w = 0; w < words; w++) {
                to->cuts[w] = first[w] ^ cut[w];
                if (usable)
                    usable[w] &= ~(first[w] & cut[w]);
            }
        }
    }
}

/* Whether the usable edges, crossings aside, connect the components. */
static inline bool can_span(const plane *p, const edge_node *f, int components) {
    int words = WORDS(p), waiting = components - 1;
    word frontier[words];
    uint8_t outside[MAX_POINTS];
    for (int w = 0; w < words; w++)
        frontier[w] = f->cuts[w] & f->usable[w];
    for (int i = 0; i < waiting; i++)
        outside[i] = (uint8_t)(i + 1);
    while (waiting) {
        int still = 0;
        for (int i = 0; i < waiting; i++) {
            const word *cut = f->cuts + outside[i] * words;
            if (!sets_meet(cut, frontier, words)) {
                outside[still++] = outside[i];
                continue;
            }
            for (int w = 0; w < words; w++)
                frontier[w] |= cut[w] & f->usable[w];
        }
        if (still == waiting)
            return false;
        waiting = still;
    }
    return true;
}

#endif
