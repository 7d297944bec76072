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
    int n;
    lanes rows[LANES], others[LANES]; /* by vertex, the same in every lane */
} lane_graph;

/* The vertices that can come first, where `own` is the number of triangles on the given first edge.
 * Most cannot, since none of their edges lies in as many. */
static inline unsigned possible_roots(const lane_graph *g, lanes rows, int own) {
    lanes found = {0};
    for (int vertex = 0; vertex < g->n; vertex++)
        found |= (lane_sizes(rows & g->rows[vertex]) > (int16_t)(own - 1)) &
                 ((rows | g->others[vertex]) == -1);
    return lane_mask(found);
}

static inline verdict beaten_by(tie_walk *walk, lanes cells, int depth, int vertex) {
    for (int place = 0; place < depth; place++)
        walk->better[place] = (uint16_t)lowest_bit((uint16_t)cells[place]);
    walk->better[walk->better_at = depth] = (uint16_t)vertex;
    return BEATEN;
}

/* UNDECIDED means that too many orders tie, as they do in a graph with a large group. */
static verdict test_in_lanes(vertex_orders *m, watch *timer) {
    const word *out = m->graph->out;
    lane_graph g;
    lanes rows = {0};
    g.n = m->graph->n;
    for (int vertex = 0; vertex < g.n; vertex++) {
        g.rows[vertex] = every_lane((unsigned)out[vertex]);
        g.others[vertex] = ~every_lane(1u << vertex);
        rows |= g.rows[vertex] & ((g.others[vertex] & LANE_BITS) == 0);
    }
    unsigned all = (1u << g.n) - 1;
    unsigned twins = (unsigned)m->waiting[0] >> 1; /* those whose successors are their twins */
    lanes orders[2][MOST_TYING_ORDERS + LANES];
    lanes own = orders[0][0] = every_lane(all) & (LANE_NUMBERS < (int16_t)g.n);
    unsigned allowed = lane_mask(lane_sizes(rows) > (int16_t)popcount(out[0]));
    allowed |= out[0] & 2 ? possible_roots(&g, rows, popcount(out[0] & out[1])) : all;

    for (int depth = 0, count = 1; depth < m->known; depth++, allowed = all) {
        const lanes *from = orders[depth & 1];
        lanes *first = orders[~depth & 1], *to = first;
        lanes own_counts = lane_sizes(own & g.rows[depth]);
        lanes own_zeros = (g.rows[depth] & LANE_BITS) == 0, here = LANE_NUMBERS == (int16_t)depth;
        /* A row in which a one follows a zero of the same cell is smaller than its own image. */
        if (lane_mask(~own_zeros & ((own & ~g.rows[depth] & g.others[depth] & EARLIER_LANES) != 0)))
            return beaten_by(&m->walk, own, depth, depth);
        for (const lanes *order = from; order < from + count; order++) {
            unsigned cell = (uint16_t)(*order)[depth];
            FOR_EACH(vertex, cell & allowed & ~((cell & twins) << 1)) {
                lanes counts = lane_sizes(*order & g.rows[vertex]);
                unsigned differing = ~byte_mask(counts == own_counts);
                if (byte_mask(counts > own_counts) & differing & -differing)
                    return beaten_by(&m->walk, *order, depth, (int)vertex);
                *to = *order & (g.rows[vertex] ^ own_zeros) & (g.others[vertex] ^ here);
                to += !differing;
            }
            if (to > first + MOST_TYING_ORDERS)
                return UNDECIDED;
        }
        own &= (g.rows[depth] ^ own_zeros) & (g.others[depth] ^ here);
        timer->budget -= 10 + 5 * count;
        /* If the given order is the only one left, and has no choice to make, it has won. */
        lanes choices = own & ~((own & every_lane(twins)) + (own & every_lane(twins)));
        if ((count = (int)(to - first)) == 1 && !lane_mask(lane_sizes(choices) > 1))
            break;
    }
    return CANONICAL;
}

#endif
