/* An order of the vertices in which isomorphic coloured graphs are equal.
 *
 * Arguments: those of automorphisms.c, for several graphs one after another, each of which numbers
 * its own vertices from 0; and the number of `vertices` in each. Result: the order for each.
 *
 * The canonical leaf has the greatest traces along its path, and then the greatest hash of its
 * arcs. A leaf that ties with the best gives an automorphism, by which the rest of the tree is
 * pruned. */
#include <stdlib.h>

#include "graph/canonical_order.h"

static word hash_of_arcs(const group_search *s) {
    const labelled_graph *g = &s->graph;
    word hash = 0;
    for (int vertex = 0; vertex < g->n; vertex++)
        for (int arc = g->first[vertex]; arc < g->first[vertex + 1]; arc++)
            hash += mix(mix((word)s->partition.place[vertex] << 32 |
                            (word)s->partition.place[g->head[arc]]) +
                        (word)g->label[arc]);
    s->timer->budget -= 4 * (g->first[g->n] - g->first[0]);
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

/* Returns the depth at which the search is to go on. */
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

/* Goes back to a depth, and further while a level has no choice left. Returns the next vertex to
 * single out at `s->depth`, or INT32_MAX at the end of the search. */
static int next_branch(group_search *s, int depth) {
    for (;; depth--) {
        while (s->depth > max_int(depth, 0)) {
            const path_level *left = &s->level[--s->depth];
            s->on_path[left->vertex] = false;
            partition_undo(&s->partition, left->split_count);
        }
        int vertex = depth < 0 ? INT32_MAX : next_choice(s, &s->level[depth]);
        if (vertex != INT32_MAX || depth < 0)
            return vertex;
    }
}

/* Walks the tree in a loop, since a large graph may make it deeper than the stack allows. */
static void walk_tree(order_search *o) {
    group_search *s = &o->tree;
    partition *p = &s->partition;
    for (bool is_new_node = true;;) {
        int depth = s->depth - 1;
        if (is_new_node && p->split_count + 1 >= s->graph.n) {
            depth = visit_leaf(o);
        } else if (is_new_node) {
            int cell = target_cell(s);
            s->level[depth = s->depth] =
                (path_level){cell, p->end[cell], p->split_count, .vertex = -1};
        }
        if (must_stop(s->timer, 6 * s->graph.n) || s->result->failed)
            depth = -1;
        int vertex = next_branch(s, depth);
        if (vertex == INT32_MAX)
            return;
        depth = s->depth;
        path_level *level = &s->level[depth];
        s->on_path[level->vertex = vertex] = true;
        level->trace = partition_single_out(p, vertex, s->timer);
        if (o->best_depth <= depth || level->trace > o->best[depth].trace)
            o->best_depth = -1;
        s->depth = depth + 1;
        is_new_node = o->best_depth < 0 || level->trace == o->best[depth].trace;
    }
}

status order_search_open(order_search *o, given_graph graph, int most_vertices, pool *memory) {
    *o = (order_search){{.result = &o->generators},
                        .best = POOL_NEW(memory, path_level, most_vertices)};
    return list_grow(&o->generators) ? open_tree(&o->tree, graph, most_vertices, memory)
                                     : NO_MEMORY;
}

bool order_search_run(order_search *o, watch *timer) {
    group_search *s = &o->tree;
    s->timer = timer;
    o->generators.size = 0;
    o->best_depth = -1;
    s->depth = s->partition.split_count = 0;
    make_singletons(s->orbit, s->graph.n);
    partition_by_colour(&s->partition, s->colours, timer);
    walk_tree(o);
    return !must_stop(timer, 50 * s->graph.n) && !o->generators.failed;
}

status VARIANT(find_canonical_orders)(arguments *input, int_list *result, pool *memory,
                                      watch *timer) {
    given_graph graphs = graph_in(input);
    int n = number_in(input, "vertices", 1, 1 << 24);
    if (input->faulty)
        return BAD_INPUT;
    order_search o;
    group_search *s = &o.tree;
    status found = order_search_open(&o, graphs, n, memory);
    for (size_t left = graphs.colours.size / (size_t)n; found == OK && left; left--) {
        found = order_search_run(&o, timer) ? OK : why_halted(timer);
        for (int place = 0; place < n; place++)
            list_push(result, s->first_leaf[place]);
        s->colours += n;
        s->graph.first += n;
    }
    free(o.generators.at);
    return found;
}
