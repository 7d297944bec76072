/* Bounds on how many of some edges and non-edges a graph has, for a search that adds vertices.
 *
 * A clause is such a bound too. The pairs are numbered vertex by vertex, so that the row of each
 * vertex is a run of them. */
#ifndef SATENUM_EDGE_BOUNDS_H
#define SATENUM_EDGE_BOUNDS_H

#include "graph/small_graph.h"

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

enum { BLOCK_WORDS = 4, BLOCK = 64 * BLOCK_WORDS };
typedef word clause_block __attribute__((vector_size(8 * BLOCK_WORDS), aligned(8)));

/* All bounds that read the row of one vertex. Clauses may be thousands, and are kept apart. For
 * each block of them and each earlier pair, `satisfied` has those that hold without it, and with
 * it. */
typedef struct {
    int first, width; /* of the pairs in the row */
    int count, clause_count;
    bound_at_vertex *others;
    row_bound *clauses;
    clause_block *satisfied;
} vertex_bounds;

static inline bool reserve_bounds(vertex_bounds *b, size_t most, int first, int width,
                                  pool *memory) {
    *b = (vertex_bounds){.first = first, .width = width};
    b->others = POOL_NEW(memory, bound_at_vertex, most);
    b->clauses = POOL_NEW(memory, row_bound, most);
    b->satisfied = POOL_NEW(memory, clause_block, (most / BLOCK + 1) * 2 * (size_t)first);
    return !memory->failed;
}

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

static inline void add_bound(vertex_bounds *b, const edge_bound *bound) {
    bound_at_vertex split = split_at(bound, b->first, b->first + b->width);
    int size = popcount(split.row.edges | split.row.non_edges);
    if (!size)
        return;
    for (int w = 0; w < PAIR_WORDS; w++)
        size += popcount(split.edges[w] | split.non_edges[w]);
    if (split.row.low > 1 || split.row.high < size) {
        b->others[b->count++] = split;
    } else if (split.row.low == 1) {
        int place = b->clause_count % BLOCK;
        clause_block *block = b->satisfied + b->clause_count / BLOCK * 2 * b->first;
        for (int pair = 0; pair < b->first; pair++) {
            block[2 * pair][place / 64] |= (word)set_has(split.non_edges, pair) << place % 64;
            block[2 * pair + 1][place / 64] |= (word)set_has(split.edges, pair) << place % 64;
        }
        b->clauses[b->clause_count++] = split.row;
    }
}

static inline int cost_of_opening(const vertex_bounds *b) {
    return 2 * b->count + (b->clause_count + BLOCK - 1) / BLOCK * b->first;
}

/* Writes the bounds that some rows would break, given the edges so far. Returns their number. */
static inline int open_bounds(const vertex_bounds *b, const word *edges, row_bound *open) {
    int kept = 0;
    const clause_block *satisfied = b->satisfied;
    for (int first = 0; first < b->clause_count; first += BLOCK) {
        clause_block holds = {0};
        for (int pair = 0; pair < b->first; pair++, satisfied += 2)
            holds |= satisfied[set_has(edges, pair)];
        for (int w = 0; w < BLOCK_WORDS; w++)
            FOR_EACH(i, ~holds[w] & range_mask(0, b->clause_count - first, w))
        open[kept++] = b->clauses[first + 64 * w + (int)i];
    }
    for (const bound_at_vertex *bound = b->others; bound < b->others + b->count; bound++) {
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
