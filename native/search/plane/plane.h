/* Points in the plane and their possible edges, as the bitsets that the searches use.
 *
 * No coordinate reaches C. Every plane search takes the number of `points`, the `turns` of all
 * triples (1 left, -1 right, 0 straight), and the two `ends` of every edge, ascending.
 * An edge passes through no third point, so two edges either cross properly or not at all.
 * With no turns, it is any small graph, in which nothing crosses. */
#ifndef SATENUM_PLANE_H
#define SATENUM_PLANE_H

#include "bits.h"
#include "search/search.h"
#include "variant.h"

typedef struct {
    int points, edges, words;
    const int32_t *turns, *ends;
    word *incident; /* for each point, its edges */
    word *crossing; /* for each edge, those that cross it */
    uint8_t *cells; /* scratch for two vectors */
} plane;

#define plane_init VARIANT(plane_init)
status plane_init(plane *, arguments *, pool *);

static inline int turn(const plane *p, int a, int b, int c) {
    return p->turns[(a * p->points + b) * p->points + c];
}

static inline const word *edges_at(const plane *p, int point) {
    return p->incident + point * WORDS(p);
}

static inline const word *edges_across(const plane *p, int edge) {
    return p->crossing + edge * WORDS(p);
}

/* `kind` if the search keeps this edge set, and otherwise what became of it. With `absent`, the
 * set is partial, and the edges in neither are undecided. */
static inline child_kind if_canonical(search *s, plane *p, const word *chosen, const word *absent,
                                      child_kind kind, watch *timer) {
    if (!s->symmetry)
        return kind;
    set_unpack(chosen, p->edges, p->cells);
    if (absent) {
        uint8_t *restrict cells = p->cells, *restrict zeros = p->cells + p->edges;
        set_unpack(absent, p->edges, zeros);
        for (int e = 0, edges = p->edges; e < edges; e++)
            cells[e] |= (cells[e] | zeros[e]) ? 0 : UNSET;
    }
    timer->budget -= p->edges / 4;
    verdict result = s->symmetry->test(s->symmetry, p->cells, timer);
    return result == CANONICAL ? kind : result == BEATEN ? EMPTY : HALTED;
}

#endif
