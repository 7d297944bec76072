/* The tree in which each node singles out a vertex and refines the partition (McKay). The search
 * for automorphisms and the one for a canonical order both walk it. */
#ifndef SATENUM_REFINEMENT_TREE_H
#define SATENUM_REFINEMENT_TREE_H

#include "graph/partition.h"
#include "union_find.h"

typedef struct {
    int cell, end, split_count; /* the cell that is split here, and the state before that */
    word trace;
    int vertex; /* singled out, on the current path */
} path_level;

typedef struct {
    labelled_graph graph;
    const int32_t *colours;
    partition partition;
    path_level *level;
    int depth;
    int32_t *first_leaf, *image, *orbit, *local_orbit, *label_at;
    bool *on_path;
    int_list *result;
    size_t generators_at; /* in the result: each is its number of moves, and those */
    watch *timer;
} group_search;

static inline int least_above(const partition *p, const path_level *level, int bound) {
    int least = INT32_MAX;
    for (int place = level->cell; place < level->end; place++)
        if (p->order[place] > bound)
            least = min_int(least, p->order[place]);
    return least;
}

/* The largest cell that the latest possible step has touched. Independent parts of the graph are
 * then settled one after another, and a failure in one is not repeated for each choice in another.
 * A part is entered by its smallest cell. */
static inline int target_cell(const group_search *s) {
    const partition *p = &s->partition;
    int best = 0, size = 1;
    for (int depth = s->depth - 1, split = p->split_count; depth >= 0 && size == 1; depth--)
        while (split > s->level[depth].split_count) {
            int after = p->splits[--split], sides[] = {after, p->cell[p->order[after - 1]]};
            for (int i = 0; i < 2; i++)
                if (p->end[sides[i]] - sides[i] > size)
                    best = sides[i], size = p->end[best] - best;
        }
    for (int cell = 0, found = size > 1; !found && cell < s->graph.n; cell = p->end[cell])
        if (p->end[cell] - cell > 1 && (size == 1 || p->end[cell] - cell < size))
            best = cell, size = p->end[cell] - cell;
    return best;
}

static inline bool keeps_arcs(group_search *s, int vertex) {
    const labelled_graph *g = &s->graph;
    int image = s->image[vertex], first = g->first[image], stop = g->first[image + 1];
    bool kept = stop - first == g->first[vertex + 1] - g->first[vertex];
    for (int arc = first; arc < stop; arc++)
        s->label_at[g->head[arc]] = g->label[arc] + 1;
    for (int arc = g->first[vertex]; kept && arc < g->first[vertex + 1]; arc++)
        kept = s->label_at[s->image[g->head[arc]]] == g->label[arc] + 1;
    for (int arc = first; arc < stop; arc++)
        s->label_at[g->head[arc]] = 0;
    s->timer->budget -= 4 * (stop - first);
    return kept;
}

static inline void record_generator(group_search *s) {
    int_list *out = s->result;
    int moved = 0;
    for (int vertex = 0; vertex < s->graph.n; vertex++)
        moved += s->image[vertex] != vertex;
    list_push(out, moved);
    for (int vertex = 0; vertex < s->graph.n; vertex++)
        if (s->image[vertex] != vertex) {
            list_push(out, vertex);
            list_push(out, s->image[vertex]);
            join_sets(s->orbit, vertex, s->image[vertex]);
        }
}

/* The next choice at a level off the first path: the least in its orbit, under the generators that
 * fix the vertices singled out above it. */
static inline int next_choice(group_search *s, const path_level *level) {
    const partition *p = &s->partition;
    if (level->vertex < 0)
        return least_above(p, level, -1);
    make_singletons(s->local_orbit, s->graph.n);
    const int32_t *at = s->result->at + s->generators_at, *stop = s->result->at + s->result->size;
    s->timer->budget -= 2 * (stop - at);
    for (; at < stop; at += 1 + 2 * *at) {
        int fixed = 0;
        while (fixed < *at && !s->on_path[at[1 + 2 * fixed]])
            fixed++;
        for (int i = 0; fixed == *at && i < *at; i++)
            join_sets(s->local_orbit, at[1 + 2 * i], at[2 + 2 * i]);
    }
    int least = INT32_MAX;
    for (int place = level->cell; place < level->end; place++) {
        int vertex = p->order[place];
        if (vertex > level->vertex && leader_of(s->local_orbit, vertex) == vertex)
            least = min_int(least, vertex);
    }
    return least;
}

/* The `colours` of the vertices, and the arcs as `first`, `head` and `label` of partition.h. */
typedef struct {
    int_array colours, first, head, label;
} given_graph;

static inline given_graph graph_in(arguments *input) {
    return (given_graph){array_in(input, "colours", ANY_VALUE), array_in(input, "first", ANY_VALUE),
                         array_in(input, "head", ANY_VALUE), array_in(input, "label", ANY_VALUE)};
}

/* No graph that is then searched may have more than n vertices. */
static inline status open_tree(group_search *s, given_graph given, int n, pool *memory) {
    int_array first = given.first, head = given.head, label = given.label;
    if (first.size != given.colours.size + 1 || head.size != label.size ||
        !all_within(head, 0, n - 1) || !all_within(first, 0, (int64_t)head.size) ||
        !all_within(label, 0, INT32_MAX - 1))
        return BAD_INPUT;
    s->graph = (labelled_graph){n, first.at, head.at, label.at};
    s->colours = given.colours.at;
    partition_init(&s->partition, &s->graph, memory);
    int32_t **lists[] = {&s->first_leaf, &s->image, &s->orbit, &s->local_orbit, &s->label_at};
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++)
        *lists[i] = POOL_NEW(memory, int32_t, n);
    s->level = POOL_NEW(memory, path_level, n + 1);
    s->on_path = POOL_NEW(memory, bool, n);
    return memory->failed ? NO_MEMORY : OK;
}

#endif
