/* Lazy clauses for "the true cells, as edges, connect the vertices" and "close no cycle". */
#ifndef SATENUM_CONNECTIVITY_H
#define SATENUM_CONNECTIVITY_H

#include "common.h"

typedef struct {
    int vertices, edges;
    bool connected, acyclic;
    bool mirrored; /* whether each edge has two equal cells, one for each direction */
    const int32_t *ends;
    int32_t *leader, *tally;
} connectivity;

/* Arguments: [vertices, connected, acyclic, mirrored], and the two ends of each cell's edge. */
status connectivity_init(connectivity *, arguments, int cells, pool *);

/* If no completion of a partial vector complies, writes a clause that the vector falsifies (at
 * most a literal an edge) and returns its length. Otherwise returns -1. */
int connectivity_clause(connectivity *, const uint8_t *cells, int32_t *clause);

#endif
