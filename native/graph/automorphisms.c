/* The automorphism group of a coloured graph of any size, by individualisation and refinement.
 *
 * Arguments: those of a `given_graph`.
 * Result: a number d, and d orbit sizes whose product is the order. Then each generator, as the
 * number of vertices that it moves, and each of those with its image.
 *
 * A first path singles out vertices until all cells are single. Its levels are left deepest first:
 * below each other choice, a search looks for one automorphism, which is checked on the arcs. */
#include <stdlib.h>

#include "graph/refinement_tree.h"
#include "variant.h"

static bool follow_first_path(group_search *s) {
    partition *p = &s->partition;
    partition_by_colour(p, s->colours, s->timer);
    for (int n = s->graph.n; p->split_count + 1 < n; s->depth++) {
        int cell = target_cell(s);
        path_level *level = &s->level[s->depth];
        *level = (path_level){.cell = cell, .end = p->end[cell], .split_count = p->split_count};
        level->vertex = least_above(p, level, -1);
        level->trace = partition_single_out(p, level->vertex, s->timer);
        if (must_stop(s->timer, 2 * n))
            return false;
    }
    s->level[s->depth].split_count = p->split_count;
    memcpy(s->first_leaf, p->order, (size_t)s->graph.n * sizeof *p->order);
    return true;
}

/* Maps the first path's cells to the current ones, moving as few vertices as it can. At a leaf
 * there is no choice, and above one the guess often holds already. */
static bool guess_automorphism(group_search *s) {
    const partition *p = &s->partition;
    int n = s->graph.n;
    for (int cell = 0; cell < n; cell = p->end[cell])
        for (int place = cell; place < p->end[cell]; place++)
            s->local_orbit[s->first_leaf[place]] = cell;
    for (int place = 0, spare = 0; place < n; place++) {
        int vertex = s->first_leaf[place], cell = s->local_orbit[vertex];
        if (p->cell[vertex] == cell) {
            s->image[vertex] = vertex;
            continue;
        }
        while (s->local_orbit[p->order[spare]] == p->cell[p->order[spare]])
            spare++;
        s->image[vertex] = p->order[spare++];
    }
    for (int vertex = 0; vertex < n; vertex++)
        if (s->image[vertex] != vertex && !keeps_arcs(s, vertex))
            return false;
    return true;
}

/* Looks for an automorphism that takes the first path's vertex at level `top` to another. The
 * levels below `top` are free to use. */
static void search_below(group_search *s, int top, int vertex) {
    partition *p = &s->partition;
    int depth = top;
    bool found = false;
    for (;;) {
        path_level *level = &s->level[depth];
        if (vertex != INT32_MAX) {
            s->on_path[level->vertex = vertex] = true;
            bool alike = partition_single_out(p, vertex, s->timer) == level->trace &&
                         p->split_count == level[1].split_count;
            found = alike && guess_automorphism(s);
            if (alike && !found && depth + 1 < s->depth &&
                p->cell[p->order[level[1].cell]] == level[1].cell &&
                p->end[level[1].cell] == level[1].end) {
                s->level[++depth].vertex = -1;
                vertex = next_choice(s, level + 1);
                continue;
            }
        } else {
            level = &s->level[--depth];
        }
        s->on_path[level->vertex] = false;
        partition_undo(p, level->split_count);
        bool leaving = must_stop(s->timer, 6 * s->graph.n) || found;
        if (depth == top)
            break;
        vertex = leaving ? INT32_MAX : next_choice(s, level);
    }
    if (found)
        record_generator(s);
}

static status find_group(group_search *s, int32_t *members) {
    if (!follow_first_path(s))
        return STOPPED;
    for (int i = 0; i <= s->depth; i++)
        list_push(s->result, s->depth);
    s->generators_at = s->result->size;
    make_singletons(s->orbit, s->graph.n);
    for (int depth = s->depth - 1; depth >= 0 && !s->result->failed; depth--) {
        const path_level *level = &s->level[depth];
        int own = level->vertex, size = level->end - level->cell, orbit_size = 0;
        partition_undo(&s->partition, level->split_count);
        memcpy(members, s->partition.order + level->cell, (size_t)size * sizeof *members);
        for (int i = 0; i < size && !s->timer->stopped && !s->result->failed; i++)
            if (members[i] != own && leader_of(s->orbit, members[i]) == members[i])
                search_below(s, depth, members[i]);
        for (int i = 0; i < size; i++)
            orbit_size += leader_of(s->orbit, members[i]) == own;
        if (must_stop(s->timer, 4 * size))
            return STOPPED;
        s->result->at[1 + depth] = orbit_size;
    }
    return OK;
}

static status group_of(given_graph graph, int_list *result, pool *memory, watch *timer) {
    group_search s = {.result = result, .timer = timer};
    int32_t *members = POOL_NEW(memory, int32_t, graph.colours.size);
    status opened = open_tree(&s, graph, (int)graph.colours.size, memory);
    return opened == OK ? find_group(&s, members) : opened;
}

status VARIANT(find_graph_automorphisms)(arguments *input, int_list *result, pool *memory,
                                         watch *timer) {
    given_graph graph = graph_in(input);
    return input->faulty ? BAD_INPUT : group_of(graph, result, memory, timer);
}

/* The same arguments, but `label` has so many `labellings`, one after another. The result has the
 * orbit sizes of each, after their number, and no generators. */
status VARIANT(find_group_orders)(arguments *input, int_list *result, pool *memory, watch *timer) {
    given_graph graph = graph_in(input);
    int labellings = number_in(input, "labellings", 0, INT32_MAX);
    if (input->faulty || graph.label.size != graph.head.size * (size_t)labellings)
        return BAD_INPUT;
    graph.label.size = graph.head.size;
    int_list group = {0};
    status outcome = OK;
    for (int i = 0; i < labellings && outcome == OK; i++, graph.label.at += graph.label.size) {
        group.size = 0;
        outcome = group_of(graph, &group, memory, timer);
        outcome = group.failed ? NO_MEMORY : outcome;
        for (int k = 0; outcome == OK && k <= group.at[0]; k++)
            list_push(result, group.at[k]);
        pool_free(memory);
    }
    free(group.at);
    return outcome;
}
