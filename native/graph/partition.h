/* An ordered partition of a graph's vertices, refined until it is equitable (McKay).
 *
 * A cell is a range of `order`, known by its first place. Splits are undone in reverse, which
 * restores the cells as sets. Labels are compared by hash: a collision only splits less. */
#ifndef SATENUM_PARTITION_H
#define SATENUM_PARTITION_H

#include "bits.h"
#include "common.h"

/* Each arc has a label, and comes with its reverse. No two have the same ends. */
typedef struct {
    int n;
    const int32_t *first; /* vertex v has the arcs first[v] to first[v + 1] - 1 */
    const int32_t *head, *label;
} labelled_graph;

typedef struct {
    const labelled_graph *graph;
    int32_t *order, *place;
    int32_t *cell, *end; /* the cell of a vertex, and where a cell ends */
    int32_t *splits;     /* the cells in the order in which they were made */
    int split_count;

    int32_t *queue, *slot; /* slot[v] - 1 is where v is in `touched` */
    int queue_size;
    bool *queued;
    struct touch *touched;
    word trace;
} partition;

void partition_init(partition *, const labelled_graph *, pool *);

/* Both refine, and return a hash of the steps that isomorphic cases share. */
word partition_by_colour(partition *, const int32_t *colours, watch *);
word partition_single_out(partition *, int vertex, watch *);

void partition_undo(partition *, int split_count);

#endif
