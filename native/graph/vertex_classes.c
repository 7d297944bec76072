/* Three ways to put the vertices of a graph into classes, each in about linear time. They prepare a
 * large graph for the search in canonical_order.c.
 *
 * Arguments: those of a `given_graph`. Result: a number for each vertex. */
#include "graph/refinement_tree.h"
#include "variant.h"

static status opened(group_search *s, arguments *input, pool *memory) {
    given_graph graph = graph_in(input);
    return input->faulty ? BAD_INPUT : open_tree(s, graph, (int)graph.colours.size, memory);
}

/* The cell of each vertex in the coarsest equitable partition that keeps the colours apart. The
 * numbers of the cells do not depend on how the vertices are numbered. */
status VARIANT(find_equitable_cells)(arguments *input, int_list *result, pool *memory,
                                     watch *timer) {
    group_search s = {0};
    status outcome = opened(&s, input, memory);
    if (outcome != OK)
        return outcome;
    partition_by_colour(&s.partition, s.colours, timer);
    for (int vertex = 0; vertex < s.graph.n; vertex++)
        list_push(result, s.partition.cell[vertex]);
    return OK;
}

/* The least vertex in the component of each vertex. */
status VARIANT(find_components)(arguments *input, int_list *result, pool *memory, watch *timer) {
    group_search s = {0};
    status outcome = opened(&s, input, memory);
    if (outcome != OK)
        return outcome;
    const labelled_graph *g = &s.graph;
    make_singletons(s.orbit, g->n);
    for (int vertex = 0; vertex < g->n; vertex++)
        for (int arc = g->first[vertex]; arc < g->first[vertex + 1]; arc++)
            join_sets(s.orbit, vertex, g->head[arc]);
    for (int vertex = 0; vertex < g->n; vertex++)
        list_push(result, leader_of(s.orbit, vertex));
    return must_stop(timer, g->first[g->n]) ? STOPPED : OK;
}

/* A hash of the sizes of the layers around a vertex, as far as `most_arcs` reach. `seen_from` says
 * from which centre each vertex was last reached. */
static word hash_of_ball(const labelled_graph *g, int centre, int most_arcs, int32_t *queue,
                         int32_t *seen_from) {
    word hash = 0;
    int layer = 0, size = 1, arcs = g->first[centre + 1] - g->first[centre];
    queue[0] = centre;
    seen_from[centre] = centre + 1;
    while (layer < size && arcs <= most_arcs) {
        for (int stop = size; layer < stop; layer++)
            for (int arc = g->first[queue[layer]]; arc < g->first[queue[layer] + 1]; arc++) {
                int head = g->head[arc];
                if (seen_from[head] == centre + 1)
                    continue;
                seen_from[queue[size++] = head] = centre + 1;
                arcs += g->first[head + 1] - g->first[head];
            }
        hash = mix(hash + (word)size);
    }
    return hash;
}

/* Refinement learns nothing about a regular graph, but most such graphs have a few short cycles,
 * and the balls around those are smaller than the others. This takes `most_arcs` too. */
status VARIANT(find_ball_hashes)(arguments *input, int_list *result, pool *memory, watch *timer) {
    int most_arcs = number_in(input, "most_arcs", 1, 1 << 20);
    group_search s = {0};
    status outcome = opened(&s, input, memory);
    for (int vertex = 0; outcome == OK && vertex < s.graph.n; vertex++) {
        word hash = hash_of_ball(&s.graph, vertex, most_arcs, s.image, s.label_at);
        list_push(result, (int32_t)(hash >> 33));
        outcome = must_stop(timer, 4 * most_arcs) ? STOPPED : OK;
    }
    return outcome;
}
