/* The walk of `test_row_major` for a simple graph that has a lane for each place. It finds no
 * group.
 *
 * A partial order is one register, in which each lane holds the cell that covers its place. The
 * cell of a placed vertex is that vertex alone. A vertex ties if it has as many neighbours in each
 * cell as the given order's has. It then splits the cells alike, so no cell ever has to move.
 *
 * All the orders that tie grow side by side, a place at a time. Their steps then do not wait for
 * each other, and the larger order that is found is one that differs as early as any does. */
#ifndef SATENUM_ORDERS_IN_LANES_H
#define SATENUM_ORDERS_IN_LANES_H

#include "canon/vertex_orders.h"
#include "lanes.h"

enum { MOST_TYING_ORDERS = 512 };

typedef struct {
    lanes rows[LANES], others[LANES]; /* by vertex, the same in every lane */
    unsigned twins;                   /* the vertices whose successors are their twins */
    unsigned roots;                   /* those that are worth trying in the first place */
    lanes seconds;                    /* and for each of those, in the second */
} lane_graph;

/* Each vertex of each set is replaced by its successor. */
static inline lanes successors(lanes sets) {
    typedef uint16_t unsigned_lanes __attribute__((vector_size(2 * LANES)));
    return (lanes)((unsigned_lanes)sets << 1);
}

static inline void load_lanes(lane_graph *g, const digraph *given, int known) {
    int n = given->n;
    lanes rows = {0}, next_rows = {0}, in_use = LANE_NUMBERS < (int16_t)n;
    for (int vertex = 0; vertex < LANES; vertex++) {
        rows[vertex] = (int16_t)given->out[vertex];
        next_rows[vertex] = (int16_t)given->out[vertex + 1];
    }
    rows &= in_use;
    lanes differences = (rows ^ next_rows) & ~(LANE_BITS | successors(LANE_BITS));
    g->twins = lane_mask((differences == 0) & (LANE_NUMBERS < (int16_t)(n - 1)));
    /* Most edges cannot come first, since they lie in fewer triangles than the given first edge. */
    lanes own = every_lane((unsigned)popcount(given->out[0] & given->out[1])), most = {0},
          seconds = {0};
    for (int vertex = 0; vertex < n; vertex++) {
        lanes row = g->rows[vertex] = every_lane((unsigned)given->out[vertex]);
        lanes others = g->others[vertex] = ~every_lane(1u << vertex);
        lanes edges = rows & ~others, triangles = lane_sizes(rows & row);
        seconds |= edges & ~(own > triangles);
        most |= edges & (triangles > own);
    }
    lanes degrees = lane_sizes(rows), own_degree = every_lane((unsigned)popcount(given->out[0]));
    /* A vertex with a larger degree wins in the first row, and one with more triangles in the
     * second. Then no other need be tried. */
    unsigned winners = lane_mask((degrees > own_degree) | ((degrees == own_degree) & (most != 0)));
    bool has_first_edge = given->out[0] & 2;
    g->seconds = has_first_edge ? seconds : ~(lanes){0};
    g->roots = !has_first_edge        ? lane_mask(in_use)
               : winners && known > 1 ? winners & -winners
                                      : winners | lane_mask(seconds != 0);
}

static inline verdict beaten_by(tie_walk *walk, lanes cells, int depth, int vertex) {
    for (int place = 0; place < depth; place++)
        walk->better[place] = (uint16_t)lowest_bit((uint16_t)cells[place]);
    walk->better[walk->better_at = depth] = (uint16_t)vertex;
    return BEATEN;
}

/* UNDECIDED means that too many orders tie, as
 * they do in a graph with a large group. */
static verdict test_in_lanes(const digraph *given, int known, tie_walk *walk, watch *timer) {
    lane_graph g;
    load_lanes(&g, given, known);
    lanes orders[2][MOST_TYING_ORDERS + LANES], twins = every_lane(g.twins);
    lanes own = orders[0][0] =
        every_lane((1u << given->n) - 1) & (LANE_NUMBERS < (int16_t)given->n);
    for (int depth = 0, count = 1; depth < known; depth++) {
        const lanes *from = orders[depth & 1];
        lanes *first = orders[~depth & 1], *to = first;
        lanes own_counts = lane_sizes(own & g.rows[depth]);
        lanes own_zeros = (g.rows[depth] & LANE_BITS) == 0, here = LANE_NUMBERS == (int16_t)depth;
        /* A row in which a one follows a zero of the same cell is smaller than its own image. */
        if (byte_mask(~own_zeros & ((own & ~g.rows[depth] & g.others[depth] & EARLIER_LANES) != 0)))
            return beaten_by(walk, own, depth, depth);
        for (const lanes *order = from; order < from + count; order++) {
            unsigned cell = (uint16_t)(*order)[depth];
            unsigned left = cell & ~((cell & g.twins) << 1);
            if (depth < 2)
                left &= depth ? (uint16_t)g.seconds[lowest_bit((uint16_t)(*order)[0])] : g.roots;
            FOR_EACH(vertex, left) {
                lanes counts = lane_sizes(*order & g.rows[vertex]);
                unsigned differing = ~byte_mask(counts == own_counts);
                if (byte_mask(counts > own_counts) & differing & -differing)
                    return beaten_by(walk, *order, depth, (int)vertex);
                *to = *order & (g.rows[vertex] ^ own_zeros) & (g.others[vertex] ^ here);
                to += !differing;
            }
            if (to > first + MOST_TYING_ORDERS)
                return UNDECIDED;
        }
        own &= (g.rows[depth] ^ own_zeros) & (g.others[depth] ^ here);
        timer->budget -= 10 + 5 * count;
        /* If the given order is the only one left, and has no choice to make, it has won. After
         * the first place, the one that is left may be a winner's. */
        lanes choices = own & ~successors(own & twins);
        if ((count = (int)(to - first)) == 1 && depth && !byte_mask(lane_sizes(choices) > 1))
            break;
    }
    return CANONICAL;
}

#endif
