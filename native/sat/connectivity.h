/* Lazy clauses for "these edges connect the vertices", optionally "and close no cycle". */
#ifndef SATENUM_CONNECTIVITY_H
#define SATENUM_CONNECTIVITY_H

#include "common.h"

typedef struct {
    int vertices, edges;
    bool acyclic;
    const int32_t *edge; /* three entries each: its two ends and its cell */
    int32_t *leader, *degree;
} connectivity;

/* `description` is [vertices, acyclic], then the edges. */
status connectivity_init(connectivity *, int_array description, int cells, pool *);

/* If no completion of a partial vector can comply, writes a clause that the vector falsifies (at
 * most a literal an edge) and returns its length. Otherwise returns -1. */
int connectivity_clause(connectivity *, const uint8_t *cells, int32_t *clause);

#endif
