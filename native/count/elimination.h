/* The order in which to eliminate the vertices of a sparse graph, and the entries that then fill.
 */
#ifndef SATENUM_ELIMINATION_H
#define SATENUM_ELIMINATION_H

#include "common.h"

typedef struct {
    int n;
    int32_t *number; /* by vertex: its place in the order */
    size_t *start;   /* by column: where its entries below the diagonal begin */
    int32_t *rows;   /* of those entries, ascending in each column */
} elimination;

/* The graph has no loops. The result is NO_MEMORY if there would be more than so many entries. */
status order_elimination(elimination *, int n, int_array ends, size_t most_entries, pool *,
                         watch *);

#endif
