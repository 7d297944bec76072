/* Individualisation and refinement, with all vertices in one register.
 *
 * A vertex's rank is the number of vertices in earlier cells. Twins are singled out together, so an
 * order is complete once each cell is one class of twins. Two hashes that collide leave a cell
 * coarser than it could be, which costs time but is the same in every labelling. */
#include "graph/small_graph.h"

enum { QUICK_NODES = 100 };

typedef struct {
    const small_graph *graph;
    lanes unused, twin_count, earlier_twins;
    lanes best;       /* the rows of the canonical form so far */
    int_list *places; /* or NULL, if the best orders are only counted */
    uint64_t orders;
    int64_t nodes, most_nodes;
} order_walk;

static void reach_order(order_walk *w, lanes place) {
    const small_graph *g = w->graph;
    lanes form = relabelled(g, place);
    word larger = lane_mask(form > w->best), smaller = lane_mask(form < w->best);
    if (!w->orders || set_greater(&larger, &smaller, 1)) {
        w->best = form;
        w->orders = 0;
    } else if (smaller) {
        return;
    }
    if (w->places && !w->orders)
        w->places->size = 0;
    for (int vertex = 0; w->places && vertex < g->size; vertex++)
        list_push(w->places, place[vertex]);
    w->orders++;
}

static void refine(order_walk *w, lanes rank) {
    const small_graph *g = w->graph;
    unsigned open; /* the vertices whose cells have more than their twins */
    for (bool split = true; split;) {
        w->nodes++;
        colours own = scrambled((colours)rank), around = {0};
        for (int vertex = 0; vertex < g->size; vertex++)
            around += (colours)having(g->rows, vertex) & own[vertex];
        for (int vertex = 0; g->directed && vertex < g->size; vertex++)
            around += (colours)having(g->columns, vertex) & scrambled(own)[vertex];
        lanes key = rank << 11 | (lanes)(around >> 5), finer = {0}, cell_size = {0};
        for (int vertex = 0; vertex < g->size; vertex++) {
            finer -= key > key[vertex];
            cell_size -= key == key[vertex];
        }
        open = lane_mask((cell_size != w->twin_count) & ~w->unused);
        split = open && lane_mask((finer != rank) & ~w->unused);
        rank = finer & ~w->unused;
    }
    if (!open) {
        reach_order(w, rank + w->earlier_twins);
        return;
    }
    if (w->nodes > w->most_nodes)
        return;
    int first = LANES;
    FOR_EACH(vertex, open)
    first = min_int(first, rank[vertex]);
    lanes cell = (rank == every_lane((unsigned)first)) & ~w->unused;
    FOR_EACH(vertex, lane_mask(cell & (w->earlier_twins == 0))) {
        lanes others = cell & ((LANE_BITS & every_lane(twins_of(g, (int)vertex))) == 0);
        refine(w, rank + (others & w->twin_count[vertex]));
    }
}

static inline order_walk walk_orders(const small_graph *g, int_list *places, int64_t most_nodes,
                                     watch *timer) {
    order_walk w = {g, LANE_NUMBERS >= every_lane((unsigned)g->size), .places = places,
                    .most_nodes = most_nodes};
    for (int vertex = 0; vertex < g->size; vertex++) {
        lanes twin = (LANE_BITS & every_lane(twins_of(g, vertex))) != 0;
        w.twin_count -= twin;
        w.earlier_twins -= twin & (LANE_NUMBERS > every_lane((unsigned)vertex));
    }
    lanes base = every_lane((unsigned)g->base);
    refine(&w, (LANE_NUMBERS >= base) & ~w.unused & base);
    timer->budget -= 50 * w.nodes;
    return w;
}

bool best_orders(const small_graph *g, int_list *places, watch *timer) {
    walk_orders(g, places, INT64_MAX, timer);
    return !places->failed;
}

uint64_t quick_group_order(const digraph *given, watch *timer) {
    if (given->n > LANES)
        return 0;
    small_graph g = with_rows(given->out, given->n);
    order_walk w = walk_orders(&g, NULL, QUICK_NODES, timer);
    return w.nodes > QUICK_NODES ? 0 : group_order(&g, w.orders, 0);
}
