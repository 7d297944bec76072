/* Individualisation and refinement, with all vertices in one register.
 *
 * A vertex's rank is the number of vertices in earlier cells. Twins are singled out together, so an
 * order is complete once each cell is one class of twins. Two hashes that collide leave a cell
 * coarser than it could be, which costs time but is the same in every labelling. */
#include "search/augmentation/small_graph.h"

typedef struct {
    const small_graph *graph;
    lanes unused, twin_count, earlier_twins;
    lanes best; /* the rows of the canonical form so far */
    int_list *places;
    int64_t nodes;
} order_walk;

static void reach_order(order_walk *w, lanes place) {
    const small_graph *g = w->graph;
    lanes image = {0}, form = {0};
    for (int vertex = 0; vertex < g->size; vertex++)
        image |= having(g->rows, vertex) & every_lane(1u << place[vertex]);
    for (int vertex = 0; vertex < g->size; vertex++)
        form |= (LANE_NUMBERS == every_lane((unsigned)place[vertex])) &
                every_lane((unsigned)image[vertex]);
    word larger = lane_mask(form > w->best), smaller = lane_mask(form < w->best);
    if (!w->places->size || set_greater(&larger, &smaller, 1)) {
        w->best = form;
        w->places->size = 0;
    } else if (smaller) {
        return;
    }
    for (int vertex = 0; vertex < g->size; vertex++)
        list_push(w->places, place[vertex]);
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
    int first = LANES;
    FOR_EACH(vertex, open)
    first = min_int(first, rank[vertex]);
    lanes cell = (rank == every_lane((unsigned)first)) & ~w->unused;
    FOR_EACH(vertex, lane_mask(cell & (w->earlier_twins == 0))) {
        lanes others = cell & ((LANE_BITS & every_lane(twins_of(g, (int)vertex))) == 0);
        refine(w, rank + (others & w->twin_count[vertex]));
    }
}

bool best_orders(const small_graph *g, int_list *places, watch *timer) {
    order_walk w = {g, LANE_NUMBERS >= every_lane((unsigned)g->size), .places = places};
    for (int vertex = 0; vertex < g->size; vertex++) {
        lanes twin = (LANE_BITS & every_lane(twins_of(g, vertex))) != 0;
        w.twin_count -= twin;
        w.earlier_twins -= twin & (LANE_NUMBERS > every_lane((unsigned)vertex));
    }
    places->size = 0;
    lanes base = every_lane((unsigned)g->base);
    refine(&w, (LANE_NUMBERS >= base) & ~w.unused & base);
    timer->budget -= 50 * w.nodes;
    return !places->failed;
}
