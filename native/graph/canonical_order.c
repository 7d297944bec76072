/* An order of the vertices in which isomorphic coloured graphs are equal.
 *
 * Arguments: those of automorphisms.c, for several graphs one after another, each of which numbers
 * its own vertices from 0; and the number of `vertices` in each. Result: the order for each.
 *
 * The canonical leaf has the greatest traces along its path, and then the greatest hash of its
 * arcs. A leaf that ties with the best gives an automorphism, by which the rest of the tree is
 * pruned. */
#include <stdlib.h>

#include "graph/refinement_tree.h"
#include "variant.h"

typedef struct {
    group_search tree; /* Its `first_leaf` is the best so far. */
    path_level *best;
    int best_depth; /* or -1 while the current path is better than any leaf that is known */
    word best_hash;
} order_search;

static word hash_of_arcs(const group_search *s) {
    const labelled_graph *g = &s->graph;
    word hash = 0;
    for (int vertex = 0; vertex < g->n; vertex++)
        for (int arc = g->first[vertex]; arc < g->first[vertex + 1]; arc++)
            hash += mix(mix((word)s->partition.place[vertex] << 32 |
                            (word)s->partition.place[g->head[arc]]) +
                        (word)g->label[arc]);
    s->timer->fuel -= 4 * (g->first[g->n] - g->first[0]);
    return hash;
}

static bool is_image_of_best(group_search *s) {
    for (int place = 0; place < s->graph.n; place++)
        s->image[s->first_leaf[place]] = s->partition.order[place];
    for (int vertex = 0; vertex < s->graph.n; vertex++)
        if (s->image[vertex] != vertex && !keeps_arcs(s, vertex))
            return false;
    return true;
}

/* Both return the depth at which the search is to go on. */
static int visit_leaf(order_search *o) {
    group_search *s = &o->tree;
    word hash = s->depth ? hash_of_arcs(s) : 0;
    if (o->best_depth == s->depth && hash == o->best_hash && is_image_of_best(s)) {
        record_generator(s);
        int shared = 0;
        while (s->level[shared].vertex == o->best[shared].vertex)
            shared++;
        return shared;
    }
    if (o->best_depth < 0 || hash > o->best_hash) {
        memcpy(s->first_leaf, s->partition.order, (size_t)s->graph.n * sizeof *s->first_leaf);
        memcpy(o->best, s->level, (size_t)s->depth * sizeof *o->best);
        o->best_depth = s->depth;
        o->best_hash = hash;
    }
    return s->depth - 1;
}

static int visit(order_search *o) {
    group_search *s = &o->tree;
    partition *p = &s->partition;
    if (p->split_count + 1 >= s->graph.n)
        return visit_leaf(o);
    int depth = s->depth, cell = target_cell(s), resume = depth;
    path_level *level = &s->level[depth];
    *level = (path_level){cell, p->end[cell], p->split_count, .vertex = -1};
    for (int vertex; resume >= depth && (vertex = next_choice(s, level)) != INT32_MAX;) {
        s->on_path[level->vertex = vertex] = true;
        level->trace = partition_single_out(p, vertex, s->timer);
        if (o->best_depth <= depth || level->trace > o->best[depth].trace)
            o->best_depth = -1;
        s->depth = depth + 1;
        if (must_stop(s->timer, 6 * s->graph.n) || s->result->failed)
            resume = -1;
        else if (o->best_depth < 0 || level->trace == o->best[depth].trace)
            resume = visit(o);
        s->on_path[vertex] = false;
        partition_undo(p, level->split_count);
    }
    return min_int(resume, depth - 1);
}

status VARIANT(find_canonical_orders)(arguments *input, int_list *result, pool *memory,
                                      watch *timer) {
    given_graph graphs = graph_in(input);
    int n = number_in(input, "vertices", 1, 1 << 14);
    if (input->faulty)
        return BAD_INPUT;
    int_list generators = {0};
    order_search o = {{.result = &generators, .timer = timer},
                      .best = POOL_NEW(memory, path_level, n)};
    group_search *s = &o.tree;
    status opened = list_grow(&generators) ? open_tree(s, graphs, n, memory) : NO_MEMORY;
    for (size_t left = graphs.colours.size / (size_t)n;
         opened == OK && left && !must_stop(timer, 50 * n); left--) {
        generators.size = 0;
        o.best_depth = -1;
        s->depth = s->partition.split_count = 0;
        make_singletons(s->orbit, n);
        partition_by_colour(&s->partition, s->colours, timer);
        visit(&o);
        for (int place = 0; place < n; place++)
            list_push(result, s->first_leaf[place]);
        s->colours += n;
        s->graph.first += n;
    }
    free(generators.at);
    return timer->stopped ? STOPPED : generators.failed ? NO_MEMORY : opened;
}
