/* Bounds on how many of some edges and non-edges a graph has, for a search that adds vertices.
 *
 * A clause is such a bound too. The pairs are numbered vertex by vertex, so that the row of each
 * vertex is a run of them. */
#ifndef SATENUM_EDGE_BOUNDS_H
#define SATENUM_EDGE_BOUNDS_H

#include "search/augmentation/small_graph.h"

typedef struct {
    word edges[PAIR_WORDS], non_edges[PAIR_WORDS];
    int32_t low, high;
} edge_bound;

/* What a bound asks of the row of a new vertex. */
typedef struct {
    unsigned edges, non_edges;
    int low, high;
} row_bound;

/* A bound that reads the row of one vertex, split into the pairs before that row and those in it.
 * The later pairs are taken to be as helpful as they can. */
typedef struct {
    word edges[PAIR_WORDS], non_edges[PAIR_WORDS];
    row_bound row;
} bound_at_vertex;

/* The vertex has the pairs from `first` up to `stop`. */
static inline bound_at_vertex split_at(const edge_bound *bound, int first, int stop) {
    bound_at_vertex split = {.row = {.low = bound->low, .high = bound->high}};
    word row[PAIR_WORDS];
    for (int w = 0; w < PAIR_WORDS; w++) {
        split.edges[w] = bound->edges[w] & range_mask(0, first, w);
        split.non_edges[w] = bound->non_edges[w] & range_mask(0, first, w);
        row[w] = range_mask(first, stop, w);
        word later = from_mask(stop, w);
        split.row.low -= popcount((bound->edges[w] | bound->non_edges[w]) & later);
    }
    split.row.edges = (unsigned)set_select(bound->edges, row, PAIR_WORDS);
    split.row.non_edges = (unsigned)set_select(bound->non_edges, row, PAIR_WORDS);
    return split;
}

/* Writes the bounds that some rows would break, given the edges so far. Returns their number. */
static inline int open_bounds(const bound_at_vertex *bounds, int count, const word *edges,
                              row_bound *open) {
    int kept = 0;
    for (const bound_at_vertex *bound = bounds; bound < bounds + count; bound++) {
        int known = 0;
        for (int w = 0; w < PAIR_WORDS; w++)
            known += popcount((bound->edges[w] & edges[w]) | (bound->non_edges[w] & ~edges[w]));
        row_bound row = bound->row;
        row.low -= known;
        row.high -= known;
        open[kept] = row;
        kept += (row.low > 0) | (row.high < popcount(row.edges | row.non_edges));
    }
    return kept;
}

static inline lanes within_bounds(lanes rows, const row_bound *bounds, int count) {
    lanes broken = {0};
    for (const row_bound *bound = bounds; bound < bounds + count; bound++) {
        unsigned read = bound->edges | bound->non_edges;
        lanes counted = (rows ^ every_lane(bound->non_edges)) & every_lane(read);
        if (bound->low == 1 && bound->high >= popcount(read)) {
            broken |= counted == 0;
        } else {
            lanes sum = lane_sizes(counted);
            broken |= (sum < (int16_t)bound->low) | (sum > (int16_t)bound->high);
        }
    }
    return ~broken;
}

#endif
