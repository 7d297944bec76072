/* Lazy clauses for "the true cells, as edges, form a spanning tree": cuts and cycles. */
#ifndef SATENUM_SPANNING_TREE_H
#define SATENUM_SPANNING_TREE_H

#include "common.h"

typedef struct {
    int vertices, edges;
    const int32_t *ends;
    int32_t *leader, *tally;
} spanning_tree;

/* Arguments: [vertices], and the two ends of each cell's edge. */
status spanning_tree_init(spanning_tree *, arguments, int cells, pool *);

/* If no completion of a partial vector is a tree, writes a clause that the vector falsifies (at
 * most a literal an edge) and returns its length. Otherwise returns -1. */
int spanning_tree_clause(spanning_tree *, const uint8_t *cells, int32_t *clause);

#endif
