/* Walks over the orders of a relation's vertices. Each leaves its findings in `walk`. */
#ifndef SATENUM_VERTEX_ORDERS_H
#define SATENUM_VERTEX_ORDERS_H

#include "canon/tie_walk.h"
#include "digraph.h"
#include "variant.h"

typedef struct {
    tie_walk walk;
    const digraph *graph;
    int known; /* rows from this one on may still gain ones, so nothing beats them */
    bool symmetric;
    bool skips_twins;   /* set by an owner that does not need the group from `test_row_major` */
    bool always_simple; /* set by an owner whose graphs have no loops and no directions */
    word loops;
    word next_twin[MAX_VERTICES];    /* by vertex, as a set */
    word waiting[MAX_VERTICES + 1];  /* by depth: those whose earlier twins are not all placed */
    word (*state)[MAX_VERTICES + 2]; /* for each depth; what it holds depends on the walk */
    int cell_count[MAX_VERTICES + 1];
    word own_sum[MAX_VERTICES + 1];
} vertex_orders;

#define vertex_orders_init VARIANT(vertex_orders_init)
#define test_row_major VARIANT(test_row_major)
#define complete_row_major VARIANT(complete_row_major)
#define test_triangular VARIANT(test_triangular)
#define find_automorphisms VARIANT(find_automorphisms)

void vertex_orders_init(vertex_orders *, int n, pool *);

/* Can a relabelling enlarge the first `known` rows of the matrix, read row by row? */
verdict test_row_major(vertex_orders *, const digraph *, int known, walk_goal, watch *);

/* After BEATEN there, `better` is right only up to `better_at`. This sets the rest. */
void complete_row_major(vertex_orders *);

/* The graph has arcs to earlier vertices only. Can another such order enlarge the code, which
 * reads each vertex's arcs in turn? */
verdict test_triangular(vertex_orders *, const digraph *, walk_goal, watch *);

/* The group of any relation. The verdict is never BEATEN. */
verdict find_automorphisms(vertex_orders *, const digraph *, watch *);

#endif
